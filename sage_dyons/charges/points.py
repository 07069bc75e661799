"""Points of the upper half plane as people type them."""

from __future__ import annotations

import numbers
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from sage.all import AA, QQ, SR, QQbar, RealIntervalField, lcm, parent
from sage.categories.number_fields import NumberFields

from ..support.text.messages import Given, Message
from ..support.threads.calls import in_any_thread
from .action import Form
from .expressions import parse_point
from .reading import as_algebraic_real, as_float, as_rational, is_too_large
from .sequences import read_sequence

# A coordinate such as pi is held in an interval, whose comparisons are proved or else fail.
_INTERVALS = RealIntervalField(1024)
_POINT = 'a pair (x, y) or a complex number, also as text such as "0.3+0.2i"'


def _coordinates(point: Any, name: str) -> Sequence[Any] | None:
    if isinstance(point, str):
        return parse_point(point)
    if isinstance(point, bool):
        return None
    if parent(point) in NumberFields():
        with suppress(TypeError, ValueError):
            point = QQbar(point)
    if isinstance(point, numbers.Number) and not callable(getattr(point, "real", None)):
        return getattr(point, "real", point), getattr(point, "imag", 0)
    if hasattr(point, "imag") and callable(point.imag):
        return point.real(), point.imag()
    return read_sequence(point, 2, name)


def reusable(point: Any) -> Any:
    """Return a point that can be read twice, as an iterator of its coordinates cannot."""
    return tuple(islice(point, 3)) if isinstance(point, Iterator) else point


def read_real(value: Any) -> Any:
    """Return a rational, an algebraic real or an interval, or None for what is no real number."""
    if type(value).__module__.startswith("sympy"):
        value = SR(value)
    if parent(value) is AA:  # Asking whether it is rational can be slow.
        return value
    if (approximate := as_float(value)) is not None:
        finite = not (approximate.is_NaN() or approximate.is_infinity())
        # 0.2 means 1/5. Its binary value would miss a wall that the user's point is on.
        return approximate.simplest_rational() if finite else None
    is_expression = parent(value) is SR and not value.is_numeric()
    if not is_expression and (exact := as_rational(value)) is not None:
        return exact
    if not isinstance(value, (str, bool)) and (number := as_algebraic_real(value)) is not None:
        return QQ(number) if _is_small_fraction(number) else number
    if parent(value) is SR:
        with suppress(TypeError, ValueError, NotImplementedError):
            return _INTERVALS(value)
        with suppress(TypeError, ValueError, NotImplementedError):
            return _INTERVALS(value.real()) if value.imag().is_trivial_zero() else None
    return None


def _is_small_fraction(number: Any) -> bool:
    """Sage can take minutes to prove a number irrational, so intervals are asked first."""
    if parent(number) is not AA:
        return True
    guess = number.interval(RealIntervalField(512)).simplest_rational()
    return guess in number.interval(_INTERVALS) and number in QQ


def read_point(point: Any, name: str = "chamber") -> Form:
    """Return a positive definite form, with real coefficients, whose root is the point."""
    coordinates, given = _coordinates(point, name), Given(name, point)
    if coordinates is None:
        rule = (
            'a chamber is "R", "L", "attractor", or a point:' if name == "chamber" else "a point is"
        )
        problem = Message(given, f": {rule} {_POINT}")
        raise (ValueError if isinstance(point, str) else TypeError)(problem)
    x, y = map(read_real, coordinates)
    if x is None or y is None:
        raise ValueError(Message(given, ": x and y must be finite real numbers"))
    if (rough := as_float(coordinates[0])) is not None and is_too_large(rough):
        raise ValueError(Message(given, ": x is a float too large to be exact"))
    if not y > 0:
        raise ValueError(Message(given, " is not in the upper half plane: y must be positive"))
    if _INTERVALS in (parent(x), parent(y)):
        x, y = _INTERVALS(x), _INTERVALS(y)
        return Form(_INTERVALS.one(), -2 * x, x * x + y * y)
    entries = [1, -2 * x, x * x + y * y]
    if not all(map(_is_small_fraction, entries)):
        return Form(*map(AA, entries))
    scale = lcm([QQ(entry).denominator() for entry in entries])
    return Form(*(int(scale * QQ(entry)) for entry in entries))


def square_root(number: Any) -> Any:
    """Return that of a rational or an algebraic real, as a rational where that is plain."""
    return number.sqrt() if parent(number) is QQ and number.is_square() else AA(number).sqrt()


@in_any_thread
def root_of(point: Form) -> tuple[Any, Any]:
    """Return the root x + iy of a positive definite form with rational or algebraic entries."""
    a, b, c = (QQ(entry) if isinstance(entry, int) else entry for entry in point)
    # To compare a root exactly, Sage 9.5 would factor a denominator under it.
    return -b / (2 * a), square_root(4 * a * c - b * b) / (2 * a)
