"""The part of moduli space that a map of the chambers shows."""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt
from typing import Any, NamedTuple

from sage.all import QQ, Infinity

from ....charges import Charges
from ....charges.reading import as_float, as_rational
from ....charges.whole import Whole
from ....counting.decays import continued_fraction
from ....support.text.messages import Given, Message, Option
from ....support.text.typeset import plain
from ..half_plane import coordinates
from ..points import r_point

_WIDEST = 6
_FLATTEST, _TALLEST = QQ(1) / 10, 2


class Bounds(NamedTuple):
    xmin: Any
    xmax: Any
    ymax: Any


def _read(name: str, value: Any) -> Any:
    if value is None:
        return None
    if (rough := as_float(value)) is not None and not (rough.is_NaN() or rough.is_infinity()):
        return rough.simplest_rational()
    if (exact := as_rational(value)) is None:
        raise ValueError(Message(Given(name, value), ": give a rational or a finite float"))
    return exact


def _focus(charges: Charges) -> Any:
    """Return ell/2m, or where the form changes sign its root nearest the R-chamber."""
    a, b, c = form = charges.form()
    if not a:
        return -QQ(c) / b if b else QQ(0)
    gap = isqrt(max(0, form.discriminant()))
    return min((QQ(-b + sign * gap) / (2 * a) for sign in (1, -1)), key=abs)


def _arcs_crossed(whole: Whole) -> Iterator[list[Any]]:
    """Yield the ends of the first and last semicircle of each run of jumps on the way down."""
    for sector in whole.parts:
        for fan in continued_fraction.all_walls(sector.charges).above_vacuum().fans:
            for power in (fan.run.powers[0], fan.run.powers[-1]):
                if Infinity not in (ends := sector.geodesic(fan.run.frame(power)).endpoints()):
                    yield sorted(ends)


def _usual_interval(whole: Whole) -> tuple[Any, Any]:
    """Return the widest arc at which the dyon decays, or else one strip, with a margin."""
    unit = min(r_point(whole)[1].ceil(), _WIDEST)
    strip = (_focus(whole.charges) / unit).floor() * unit
    spans = [ends for ends in _arcs_crossed(whole) if ends[1] - ends[0] <= _WIDEST]
    low, high = max(spans, key=lambda ends: ends[1] - ends[0], default=(strip, strip + unit))
    if high - low >= 1 and -1 <= low <= 1:
        low, high = min(low, 0), max(high, 1)
    margin = QQ(min(high - low, 2)) / 4
    return low - margin, high + margin


def read_bounds(given: Bounds, whole: Whole) -> Bounds:
    """Read the bounds that were given, and choose the others."""
    charges = whole.charges
    low, high, height = map(_read, Bounds._fields, given)
    if low is None or high is None:
        start, stop = _usual_interval(whole)
        if low is None:
            low = start if high is None or start < high else high - (stop - start)
        if high is None:
            high = stop if low < stop else low + (stop - start)
    if (width := high - low) <= 0:
        raise ValueError(
            Message(Given("xmax", given.xmax), " must be larger than ", Given("xmin", given.xmin))
        )
    if height is None:
        height = width * 9 / 20
        if charges.is_black_hole() and (y := coordinates(charges.form())[1]) < width * 2 / 3:
            height = max(height, y + width / 12)
    elif not _FLATTEST <= height / width <= _TALLEST:
        rule = (
            f" must be from {_FLATTEST} to {_TALLEST} times the width of the window, {plain(width)}"
        )
        raise ValueError(Message(Given("ymax", given.ymax), ": ", Option("ymax"), rule))
    return Bounds(low, high, height)
