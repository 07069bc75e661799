"""The default sum over sectors, among which equal dyons are counted once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from operator import mul

from sage.all import ZZ, Integer

from ..charges import Charges
from ..charges.sectors import Part, Parts
from ..costs.crossovers import SMALL_DYON
from ..support.limits import Cost, require_cost
from ..support.running.meter import metered
from ..walls.chambers import Place
from .black_holes import single_center
from .decays import continued_fraction

_WORK = "the work on the sectors"


def in_r(places: list[Place]) -> list[Part]:
    """Return each sector in a frame where the chamber is R."""
    return Parts(place.in_r() for place in metered(places, _WORK))


def _seconds(charges: Charges) -> float:
    """Return the time of a black hole. A decay estimates its own, and the first is the longest."""
    if not charges.is_black_hole():
        return 0
    return single_center.estimated_seconds(single_center.smallest_equivalent(charges))


def _degeneracy(charges: Charges) -> Integer:
    return (single_center if charges.is_black_hole() else continued_fraction).degeneracy(charges)


def degeneracies(in_r: list[Charges]) -> list[Integer]:
    """Return the degeneracy of each. Many sectors have equal charges, which are counted once."""
    seconds, total = {}, 0.0
    for charges in metered(dict.fromkeys(in_r), _WORK):
        seconds[charges] = _seconds(charges)
        total += seconds[charges]
        require_cost(Cost(total), "the sum over the sectors", is_part=True)
    # The dearest goes first, so that a lack of memory is known before any work is done.
    order = sorted(seconds, key=lambda charges: -seconds[charges])
    values = {charges: _degeneracy(charges) for charges in metered(order, _WORK)}
    return [values[charges] for charges in in_r]


def _collected(parts: Iterable[Part]) -> Counter[Charges]:
    """Return the factor of each dyon in the sum, leaving out those that have no states."""
    factors: Counter[Charges] = Counter()
    for part in parts:
        if not part.charges.is_below_vacuum():
            factors[part.charges] += part.factor
    return factors


def total(parts: Sequence[Part]) -> Integer:
    """Return the sum in the R-chamber. Either all the sectors are black holes, or none is."""
    first = parts[0].charges
    if not first.is_black_hole():
        if len(parts) > 1:
            parts = [Part(*term) for term in _collected(parts).items()]
        return continued_fraction.sum_over(parts)
    if len(parts) == 1:
        return single_center.degeneracy(first) * parts[0].factor
    if first.scaled_discriminant() < SMALL_DYON:
        return sum([_degeneracy(part.charges) * part.factor for part in parts], ZZ.zero())
    factors = _collected(parts)
    return ZZ.sum(map(mul, factors.values(), degeneracies([*factors])))
