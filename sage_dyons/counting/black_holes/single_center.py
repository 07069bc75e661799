"""Dyons with Delta > 0, at a cost that depends on their class alone."""

from __future__ import annotations

from sage.all import ZZ, Integer

from ...charges import Charges
from ...support.limits import require_cost
from ...support.limits.cache import cache
from ...support.text.typeset import plain
from ...walls import stretches
from ..decays.continued_fraction import above_attractor
from ..psi import store
from ..routes import Found, Route, best, run
from .candidates import candidates, index_at
from .equivalence import signed_smallest, sites, smallest_equivalent


def _known(smallest: Charges) -> Found | None:
    # A value that was computed alone comes first, so that verify() sees that very integer.
    if found := cache.get(("single centre", smallest)):
        return found
    for site in sites(smallest):
        m, Nn, ell, theory = site.place
        if found := store.known(theory, m, Nn, site.lone):
            return Found(index_at(site, found.value.coefficient(Nn, ell)), found.route)
    return None


def route_of(charges: Charges) -> Route:
    """Return the route that gave the index, or else the one that would."""
    found = _known(smallest := smallest_equivalent(charges))
    return found.route if found else best(candidates(smallest))


def estimated_seconds(smallest: Charges) -> float:
    return 0 if smallest.is_off_support() else best(candidates(smallest)).cost.seconds


def _name(smallest: Charges) -> str:
    return f"the black hole {plain(smallest.triple())}"


def require_affordable(charges: Charges) -> None:
    stretches.require_affordable(above_attractor(charges))
    if not charges.is_off_support() and not _known(smallest := smallest_equivalent(charges)):
        require_cost(best(candidates(smallest)).cost, _name(smallest), is_part=True)


def single_center_index(charges: Charges) -> Integer:
    if charges.is_off_support():
        return ZZ.zero()
    sign, smallest = signed_smallest(charges)
    if (found := _known(smallest)) is None:
        found = run(best(candidates(smallest)), _name(smallest))
        if found.route.is_kept:
            cache.put(("single centre", smallest), found, found.route.size)
    return found.value if sign > 0 else -found.value


def degeneracy(charges: Charges) -> Integer:
    if decays := above_attractor(charges):
        stretches.require_affordable(decays)  # Refuses before the expansion starts.
    return single_center_index(charges) + stretches.total(decays)
