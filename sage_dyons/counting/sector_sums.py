"""The index of a charge with many sectors, among which equal dyons are counted once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from operator import mul
from typing import Any

from sage.all import ZZ, Integer

from ..charges import Charges
from ..charges.sectors import Part, Parts, Whole
from ..support.limits import Cost, require_cost
from ..support.running.meter import metered
from ..walls.chambers import locate
from . import choice
from .black_holes import single_center
from .decays import continued_fraction

_WORK = "the work on the sectors"


def in_r(whole: Whole, chamber: Any) -> list[Part]:
    """Return each sector in a frame where the chamber is R."""
    return Parts(place.in_r() for place in metered(locate(whole, chamber), _WORK))


def _seconds(charges: Charges) -> float:
    """Return the time of a black hole. A decay estimates its own, and the first is the longest."""
    if not charges.is_black_hole():
        return 0
    return single_center.estimated_seconds(single_center.smallest_equivalent(charges))


def degeneracies(in_r: list[Charges]) -> list[Integer]:
    """Return the degeneracy of each. Many sectors have equal charges, which are counted once."""
    seconds, total = {}, 0.0
    for charges in metered(dict.fromkeys(in_r), _WORK):
        seconds[charges] = _seconds(charges)
        total += seconds[charges]
        require_cost(Cost(total), "the sum over the sectors", is_part=True)
    # The dearest goes first, so that a lack of memory is known before any work is done.
    order = sorted(seconds, key=lambda charges: -seconds[charges])
    values = {charges: choice.degeneracy(charges) for charges in metered(order, _WORK)}
    return [values[charges] for charges in in_r]


def _collected(parts: Iterable[Part]) -> Counter[Charges]:
    """Return the factor of each dyon in the sum, leaving out those that have no states."""
    factors: Counter[Charges] = Counter()
    for part in parts:
        if not part.charges.is_below_vacuum():
            factors[part.charges] += part.factor
    return factors


def degeneracy(whole: Whole, chamber: Any) -> Integer:
    if whole.torsion > 1:
        choice.require_first_sector(whole, chamber)
    factors = _collected(in_r(whole, chamber))
    if not whole.charges.is_black_hole():
        return continued_fraction.sum_over([Part(*term) for term in factors.items()])
    return ZZ.sum(map(mul, factors.values(), degeneracies([*factors])))
