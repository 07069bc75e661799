"""
A black hole read off all of psi_m.

A series often costs more than one coefficient, but it serves the rest of a loop. So it is credited
with what its index has cost so far, and pays once the single values have cost as much as it does.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from sage.all import Integer

from ...costs import expansion as costs
from ...support.limits import limits
from ...support.limits.ledger import ledger
from ..psi import expansions as psi
from ..psi.wanted import Wanted
from ..routes import Route
from .equivalence import Site


def _account(site: Site) -> tuple[object, ...]:
    return site.place.theory, site.place.m, site.lone


def spend(site: Site, route: Route) -> None:
    """Count a route towards the next series. One too dear to look ahead starts the count again."""
    if route.credit and route.cost.seconds > costs.LOOK_AHEAD_SECONDS:
        ledger.settle(_account(site))
    else:
        ledger.spend(_account(site), route.cost.seconds)


def _read(route: Route, wanted: Wanted, ell: int) -> Integer:
    return psi.taken(route, wanted).coefficient(wanted.Nn, ell)


def routes(site: Site, _to_beat: float) -> Iterator[Route]:
    m, Nn, ell, theory = site.place
    wanted = Wanted(theory, m, Nn, lone=site.lone)
    credit = costs.NEGLIGIBLE_SECONDS + ledger.spent(_account(site))
    for route in psi.looking_ahead(wanted):
        reading = route._replace(run=partial(_read, route, wanted, ell))
        if route.is_kept and route.size < costs.BYTES_KEPT and route.cost.seconds <= limits.seconds:
            # The series stays, so the value itself need not.
            yield reading._replace(is_kept=False, credit=credit)
        else:
            yield reading._replace(size=costs.value_bytes(theory, m, Nn), is_kept=True)
