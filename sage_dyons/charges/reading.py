"""Numbers and matrices as people type them, read exactly or refused."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from typing import Any

from cypari2.gen import Gen
from sage.all import (
    AA,
    QQ,
    RDF,
    RR,
    SR,
    ZZ,
    ComplexIntervalField,
    Integer,
    QQbar,
    Rational,
    RealField,
    parent,
)
from sage.categories.number_fields import NumberFields
from sage.rings.real_mpfr import RealNumber

from ..support.interrupts import in_child_if
from ..support.text.messages import Given, Message, Option
from ..support.text.typeset import plain, shown
from ..support.threads.calls import in_any_thread
from ..theories import MODELS, ORBIFOLDS, TWINED, TWININGS, Theory
from .action import Charges, Frame
from .sequences import is_scalar, read_sequence

_FRACTION = re.compile(r"([+-]?[0-9]+)\s*(?:/\s*(0*[1-9][0-9]*))?")
_DECIMAL = re.compile(r"([+-]?[0-9]*)\.([0-9]+)")
# Bits after the point tell a float k/N from the fractions of other models. Eight tell k/14 from
# k/15. For these denominators programs may rely on six.
_FRACTION_BITS, _FEWER_BITS = 8, dict.fromkeys((1, 2, 3, 5, 7), 6)


def as_float(value: Any) -> RealNumber | None:
    """Return a floating-point number of any type at its own precision, and None for the rest."""
    if parent(value) is SR and value.is_numeric():
        value = value.pyobject()
    if isinstance(value, RealNumber):
        return value
    if isinstance(value, float) or parent(value) is RDF:
        return RR(float(value))
    if type(value).__module__ == "numpy" and isinstance(value, numbers.Real):
        bits = {"float16": 11, "float32": 24, "longdouble": 53, "float128": 53}
        name = type(value).__name__
        return RealField(bits[name])(float(value)) if name in bits else None
    return None


def is_too_large(number: RealNumber, N: int = 1) -> bool:
    """Return whether a float has too few bits after the point to stand for an exact number."""
    return abs(number) >= ZZ(2) ** (number.precision() - _FEWER_BITS.get(N, _FRACTION_BITS))


def as_rational(value: Any) -> Rational | None:
    """Return an exact rational number of any type, and None for the rest."""
    if isinstance(value, bool):
        return None
    if isinstance(value, (int, Integer, Rational)):
        return QQ(value)
    if isinstance(value, numbers.Rational):
        return QQ(int(value.numerator)) / int(value.denominator)
    if isinstance(value, Decimal) and value.is_finite():
        return QQ(value.as_integer_ratio())
    if isinstance(value, Gen):
        return QQ(value) if value.type() in ("t_INT", "t_FRAC") else None
    if isinstance(value, str):
        return _parse(value.strip().replace("\N{MINUS SIGN}", "-"))
    if parent(value) in (SR, AA, QQbar) or parent(value) in NumberFields():
        return _algebraic_as_rational(value)
    return None


def as_algebraic_real(value: Any) -> Any:
    """Return a real algebraic number of any type in ``AA``, and None for the rest."""
    with suppress(TypeError, ValueError, NotImplementedError):
        # The terms of a real sum can be complex, and AA would take (-1)^(2/9) for 1.
        number = QQbar(value)
        rough = number.interval(ComplexIntervalField(256)).imag()
        # Sage may take any time to prove that they cancel.
        if rough.contains_zero() and in_child_if(
            not rough.is_exact(), lambda: bool(number.imag() == 0)
        ):
            return number.real()
    with suppress(TypeError, ValueError, NotImplementedError):
        return AA(value) if parent(value) is SR else None  # The real root, as in (-8)^(1/3).
    return None


@in_any_thread
def _algebraic_as_rational(value: Any) -> Rational | None:
    number = as_algebraic_real(value) if parent(value) is SR else value
    with suppress(TypeError, ValueError, NotImplementedError):
        return None if number is None else QQ(number)
    return None


def _parse(text: str) -> Rational | None:
    if match := _FRACTION.fullmatch(text):
        return Integer(match[1].lstrip("+"), 10) / Integer(match[2] or "1", 10)
    if match := _DECIMAL.fullmatch(text):
        return Integer(match[1].lstrip("+") + match[2], 10) / ZZ(10) ** len(match[2])
    return None


def read_multiple(value: Any, name: str, N: int = 1) -> int:
    """Return the integer k with ``value == k/N``."""
    if type(value) is int or type(value) is Integer:
        return int(value) * N
    if type(value) is Rational and N % value.denominator() == 0:
        return int(N * value)
    rule = "an integer" if N == 1 else f"a multiple of 1/{N} in the model N = {N}"
    complaint = Message(Given(name, value), ": ", Option(name), f" must be {rule}")
    if (approximate := as_float(value)) is not None:
        return _round_to_lattice(approximate, N, complaint)
    exact = as_rational(value)
    if exact is None:
        numeric = isinstance(value, (str, numbers.Number)) or parent(value) in (SR, AA, QQbar)
        raise (ValueError if numeric and not isinstance(value, bool) else TypeError)(complaint)
    if not (N * exact).is_integer():
        raise ValueError(complaint)
    return int(N * exact)


def _round_to_lattice(number: RealNumber, N: int, complaint: str) -> int:
    if number.is_NaN() or number.is_infinity():
        raise ValueError(complaint)
    if is_too_large(number, N):
        raise ValueError(
            Message(complaint, ", and this float is too large to be exact: give an exact one")
        )
    exact = number.exact_rational()
    nearest = (N * exact).round()
    # Python's 1 + 2/3 and 5/3 differ in the last place, so a few roundings are allowed.
    ulp = number.ulp().exact_rational() if number else 0
    if abs(exact - nearest / N) > max(ulp / 2, min(4 * ulp, QQ((1, 10**6)))):
        raise ValueError(complaint)
    return int(nearest)


def read_at_least(value: Any, name: str, least: int, N: int = 1) -> int:
    """Return the integer k >= ``least`` with ``value == k/N``."""
    multiple = read_multiple(value, name, N)
    if multiple < least:
        raise ValueError(
            Message(Given(name, value), ": ", Option(name), f" must be at least {QQ(least) / N}")
        )
    return multiple


def _class_named(value: Any) -> Theory | None:
    name = value.strip().upper() if isinstance(value, str) else ""
    # The classes 7A and 7B have one cycle shape, and so on.
    return TWININGS.get(name) or TWININGS.get(re.sub("[AB]$", "AB", name))


def _read_twining(twining: Any) -> Theory:
    if theory := _class_named(twining):
        return theory
    raise ValueError(
        Message(Given("twining", twining), f": name a class of M24, one of {', '.join(TWININGS)}")
    )


def _read_model(N: Any, manifold: Any) -> Theory:
    if (models := ORBIFOLDS.get(manifold.upper()) if isinstance(manifold, str) else None) is None:
        models = ORBIFOLDS[read_choice(manifold, "manifold", tuple(ORBIFOLDS))]
    try:
        return models[read_multiple(N, "N")]
    except (ValueError, KeyError):
        pass
    if models is not MODELS:
        rule = ": the type II orbifolds have N = " + " and ".join(map(str, models))
        raise ValueError(Message(f"N = {shown(N)} with ", Given("manifold", manifold), rule))
    if twined := _class_named(N):
        remedy = [": for the index twined by it, pass ", Option("twining", twined.insertion.name)]
        if (orbifold := MODELS.get(twined.order)) and orbifold.orbifold is twined.insertion:
            remedy += [", and for the orbifold by it, ", Option("N", orbifold.N)]
        raise ValueError(Message(Given("N", N), " is a class of M24, and not an order", *remedy))
    raise ValueError(
        f"N = {shown(N)}: the CHL models that are implemented have N = "
        + ", ".join(map(str, MODELS))
    )


def read_theory(N: Any, twining: Any = None, manifold: Any = "K3") -> Theory:
    model = _read_model(N, manifold)
    if twining is None or not (twined := _read_twining(twining)).twining:
        return model
    if model.manifold != "K3":
        problem = f" with {model}: twining is implemented only on K3"
    elif theory := TWINED[model.N].get(twined.insertion.name):
        return theory
    else:
        problem = f" with {model}: this model takes only {', '.join(TWINED[model.N])}"
    raise ValueError(Message(Given("twining", twining), problem))


def _read_n(n: Any, theory: Theory) -> int:
    try:
        return read_multiple(n, "n", theory.N)
    except ValueError as error:
        for N in () if theory.twining else ORBIFOLDS[theory.manifold]:
            with suppress(ValueError):
                read_multiple(n, "n", N)
                break
        else:
            raise
        raise ValueError(
            Message(error, "; the first model that has this n is ", Option("N", N))
        ) from None


def read_charges(m: Any, n: Any, ell: Any, theory: Theory) -> Charges:
    return Charges(read_multiple(m, "m"), _read_n(n, theory), read_multiple(ell, "ell"), theory)


def read_torsion(torsion: Any, theory: Theory) -> int:
    order = read_at_least(torsion, "torsion", 1)
    if order > 1 and not theory.has_torsion:
        problem = f" with {theory}: torsion is implemented only for N = 1, with no twining"
        raise ValueError(Message(Given("torsion", torsion), problem))
    return order


def require_flag(value: Any, name: str) -> None:
    if not isinstance(value, bool):
        raise TypeError(f"{name} = {shown(value)}: it must be True or False")


def read_choice(value: Any, name: str, choices: Sequence[Any]) -> Any:
    if not (value is None or isinstance(value, str)) or value not in choices:
        raise ValueError(f"{name} = {shown(value)}: choose from {', '.join(map(repr, choices))}")
    return value


def _matrix_entries(matrix: Any) -> list[Any] | None:
    if isinstance(matrix, Iterator):
        matrix = list(islice(matrix, 5))
    if (rows := read_sequence(matrix, 2, "g")) is not None:
        first, second = (read_sequence(row, 2, "a row of g") for row in rows)
        return first + second if first and second else None
    if (entries := read_sequence(matrix, 4, "g")) is None:
        return None
    # The entries may stand in one column.
    entries = [(read_sequence(entry, 1, "a row of g") or [entry])[0] for entry in entries]
    return None if any(read_sequence(entry, 4) for entry in entries) else entries


def read_matrix(matrix: Any) -> Frame:
    """Read a Sage matrix, a group element, two rows or four entries, of any determinant."""
    if hasattr(matrix, "matrix") and not is_scalar(matrix):
        matrix = matrix.matrix()
    if (entries := _matrix_entries(matrix)) is None:
        raise TypeError(f"g = {' '.join(shown(matrix).split())}: g must be a 2 x 2 matrix")
    return Frame(*(read_multiple(entry, "an entry of g") for entry in entries))


def read_frame(matrix: Any, N: int, torsion: int = 1) -> Frame:
    """Read an element of the wall group."""
    frame = read_matrix(matrix)
    name = f"g = {plain(frame.formula())}"
    determinant = frame.p * frame.s - frame.q * frame.r
    if determinant != 1:
        raise ValueError(f"{name} has determinant {plain(determinant)}: it must be 1")
    if frame.r % N:
        raise ValueError(f"{name} is not in Gamma0({N}): {N} must divide its lower left entry")
    if frame.q % torsion:
        order = plain(torsion)
        raise ValueError(
            f"{name} is not in Gamma^0({order}): the torsion must divide its upper right entry"
        )
    return frame
