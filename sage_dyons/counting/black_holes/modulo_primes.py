"""
One large coefficient with 0 <= ell <= m, from its residues modulo primes.

Where the Rademacher series is implemented, its first terms and the proved bound on its tail fix
most of the bits, and the primes are needed only for the others.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from sage.all import Integer

from ...charges import Charges
from ...costs import leading as leading_costs
from ...costs import modulo_primes as costs
from ...costs.expansion import value_bytes
from ..psi.plan import Plan, plans
from ..psi.wanted import Wanted
from ..routes import Route
from . import rounding
from .equivalence import Site
from .rademacher.leading import Leading


def _coefficient(plan: Plan, place: Charges, ranks: int) -> Integer:
    from ..psi import jobs  # This loads numpy, which takes a tenth of a second.

    return jobs.coefficient(plan, place.ell, Leading(place, ranks).jobs() if ranks else None)


def route(plan: Plan, place: Charges, ranks: int = 0) -> Route:
    """Return the route that takes the leading bits from the Rademacher terms up to this rank."""
    m, Nn, _, theory = place
    if ranks:
        bits, series = Leading(place, ranks).estimate()
        built_from, cost = plan.built_from() | rounding.BUILT_FROM, series.plus(plan.cost(bits))
    else:
        built_from, cost = plan.built_from(), plan.cost()
    run, size = partial(_coefficient, plan, place, ranks), value_bytes(theory, m, Nn)
    return Route(plan.name(), built_from, run, cost, size, loading=costs.LOADING_SECONDS)


def _with_series(plan: Plan, place: Charges, to_beat: float) -> Route:
    """Take more terms for as long as they cost less than the primes that they spare."""
    longer = (route(plan, place, ranks) for ranks in leading_costs.RANKS)
    found = next(longer)
    if plan.cost(0).seconds > to_beat:  # Even the fewest primes are too slow.
        return found
    for other in longer:
        if other.cost.seconds >= found.cost.seconds:
            break
        found = other
    return found


def routes(site: Site, to_beat: float) -> Iterator[Route]:
    m, Nn, _, theory = site.place
    every = plans(Wanted(theory, m, Nn, lone=site.lone), to_beat)
    for plan in sorted(every, key=lambda plan: not plan.by_ladder):
        yield route(plan, site.place)
        if theory.has_polar_methods:
            yield (found := _with_series(plan, site.place, to_beat))
            to_beat = min(to_beat, found.cost.seconds)
