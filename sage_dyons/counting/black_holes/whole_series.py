"""
A black hole read off all of psi_m.

A series often costs more than one coefficient, but it serves the rest of a loop. So it is credited
with what its index has cost so far, and pays once the single values have cost as much as it does.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from sage.all import Integer

from ...costs import expansion as costs
from ...support.limits import limits
from ...support.limits.cache import cache
from ..psi import expansions as psi
from ..psi.wanted import Wanted
from ..routes import Route
from .equivalence import Site


def _ledger(site: Site) -> tuple[object, ...]:
    return "seconds spent", site.place.theory, site.place.m, site.lone


def spend(site: Site, route: Route) -> None:
    """Count a route towards the next series. One too dear to look ahead starts the count again."""
    seconds, spent = route.cost.seconds, cache.get(_ledger(site), 0)
    is_settled = seconds > costs.LOOK_AHEAD_SECONDS and route.size == math.inf
    cache.put(_ledger(site), 0 if is_settled else spent + seconds, costs.NOTE_BYTES)


def _read(route: Route, wanted: Wanted, ell: int) -> Integer:
    return psi.taken(route, wanted).coefficient(wanted.Nn, ell)


def routes(site: Site, _to_beat: float) -> Iterator[Route]:
    m, Nn, ell, theory = site.place
    wanted = Wanted(theory, m, Nn, lone=site.lone)
    credit = costs.NEGLIGIBLE_SECONDS + cache.get(_ledger(site), 0)
    for route in psi.looking_ahead(wanted):
        reading = route._replace(run=partial(_read, route, wanted, ell))
        if route.size < costs.BYTES_KEPT and route.cost.seconds <= limits.seconds:
            # The series stays, so the value itself need not.
            yield reading._replace(size=math.inf, bias=route.bias - credit)
        else:
            yield reading._replace(size=costs.value_bytes(theory, m, Nn))
