"""The degeneracy of any charge in any chamber, by the algorithm asked for or the fastest."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import nlargest
from typing import Any

from sage.all import ZZ, Integer

from ..charges import Charges
from ..charges.reading import read_choice
from ..charges.sectors import Part
from ..charges.whole import Whole
from ..costs.crossovers import MOST_FORESEEN, SMALL_DYON
from ..modular.jacobi.forms import flow
from ..support.text.messages import Message, Option
from ..support.text.typeset import plain
from ..support.threads.calls import in_any_thread
from ..walls.chambers import Place, locate, places
from . import sector_sums
from .black_holes import polar, siegel, single_center
from .decays import continued_fraction, reduction
from .decays.metamorphosis import orbit_sum
from .decays.polar_rows import require_polar_methods

_MODULES = {
    "continued_fraction": continued_fraction,
    "reduction": reduction,
    "siegel": siegel,
    "bsm": orbit_sum,
    "polar": polar,
}


def read_algorithm(algorithm: Any) -> str | None:
    return read_choice(algorithm, "algorithm", (None, *_MODULES))


def _require_applicable(algorithm: str | None, charges: Charges) -> None:
    if algorithm == "polar":
        require_polar_methods(charges.theory, Message(Option("algorithm", algorithm)))
    if algorithm == "bsm" and charges.scaled_discriminant() >= 0:
        fact, rule = "has Delta = 4mn - ell^2 >= 0", "needs Delta < 0"
    elif algorithm in ("continued_fraction", "reduction") and charges.is_black_hole():
        fact, rule = "is a black hole, with Delta > 0", "counts only decays"
    else:
        return
    problem = f"(m, n, ell) = {plain(charges.triple())} {fact}, and "
    remedy = f" {rule}: leave ", Option("algorithm"), " out"
    raise ValueError(Message(problem, Option("algorithm", algorithm), *remedy))


def _size(whole: Whole) -> int:
    charges, torsion, _ = whole
    return max(
        abs(charges.m), abs(charges.Nn), abs(charges.ell), torsion, charges.scaled_discriminant()
    )


@in_any_thread
def require_first_sector(whole: Whole, chamber: Any, algorithm: str | None = None) -> None:
    """Refuse a charge whose dearest sector is past the limits, before the others are listed."""
    if _size(whole) < SMALL_DYON:
        return
    _require_applicable(algorithm, whole.charges)
    if algorithm in ("siegel", "polar"):
        return _MODULES[algorithm].require_affordable(whole.charges)
    (first,) = places(Whole(whole.charges), chamber)
    # Metamorphosis needs the same values of d_1 as the continued fraction.
    decays = reduction if algorithm == "reduction" else continued_fraction
    module = single_center if whole.charges.is_black_hole() else decays
    module.require_affordable(first.in_r().charges)


@in_any_thread
def require_largest(dyons: list[Whole], chamber: Any, algorithm: str | None) -> None:
    """Refuse a batch before any of it is counted, if one of the largest is past the limits."""
    holes, decays = (
        [d for d in dyons if d.charges.is_black_hole() is kind] for kind in (True, False)
    )
    for kind in (decays, holes):
        for whole in nlargest(MOST_FORESEEN, kind, key=_size):
            require_first_sector(whole, chamber, algorithm)


def in_r_chamber(parts: Sequence[Part], algorithm: str | None) -> Integer:
    """Return the sum over the sectors. Either all of them are black holes, or none is."""
    if algorithm in (None, "continued_fraction"):
        return sector_sums.total(parts)
    module = _MODULES[algorithm]
    return ZZ.sum(part.factor * module.degeneracy(part.charges) for part in parts)


def _at(found: list[Place], algorithm: str | None) -> Integer:
    if algorithm in ("siegel", "polar"):
        # An expansion is far dearer at the charges of another frame than the jumps are.
        change = ZZ.sum(place.walls().total_change() for place in found)
        return change + in_r_chamber([place.part for place in found], algorithm)
    return in_r_chamber(sector_sums.in_r(found), algorithm)


@in_any_thread
def degeneracy(whole: Whole, chamber: Any = "R", algorithm: Any = None) -> Integer:
    if algorithm is not None:
        _require_applicable(read_algorithm(algorithm), whole.charges)
    if whole.torsion > 1:
        require_first_sector(whole, chamber, algorithm)
    if isinstance(chamber, str) and chamber == "R":
        return in_r_chamber(whole.parts, algorithm)
    return _at(locate(whole, chamber), algorithm)


def _flowed(charges: Charges) -> Charges | None:
    """Return the charges with 0 <= ell <= m that have this coefficient of psi^F_m, if any do."""
    if charges.ell and not charges.m:
        return None
    ell, shift = flow(charges.ell, charges.m)
    return charges._replace(Nn=charges.Nn - charges.N * shift, ell=ell)


@in_any_thread
def mock_jacobi_coefficient(whole: Whole, algorithm: Any) -> Integer:
    """Return the signed coefficient of psi^F_m, for m >= 0. The polar part has no 0 <= ell <= m."""
    if whole.torsion > 1 and (first := _flowed(whole.charges)):
        require_first_sector(Whole(first), "R", read_algorithm(algorithm))
    terms = ((part.factor, _flowed(part.charges)) for part in whole.parts)
    return ZZ.sum(t * degeneracy(Whole(own), "R", algorithm) for t, own in terms if own)
