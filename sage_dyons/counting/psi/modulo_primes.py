"""psi_m from its residues modulo primes, with no large number on the way."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from functools import partial

from ...costs import modulo_primes as costs
from ...modular.jacobi.quotient import Coefficients
from ...support.limits import Cost
from ..routes import Route
from . import store
from .plan import Plan, plans
from .wanted import Wanted


def _psi(plan: Plan) -> Coefficients:
    from . import jobs  # This loads numpy, which takes a tenth of a second.

    forms = jobs.expand(plan)
    if plan.lower:
        store.keep_every_index(store.EveryIndex(plan, forms))
    return copy(forms[-1])


def route(plan: Plan, wanted: Wanted) -> Route:
    theory, m, Nn, columns, lower, _ = wanted
    cost, later = costs.whole(theory, m, Nn, plan.cost()), costs.reading(theory, m, Nn)
    if lower:
        later = costs.lower_indices(theory, m, Nn, columns, cost, Cost(0), shared=plan.lower)
    return Route(
        plan.name(),
        plan.built_from(),
        partial(_psi, plan),
        cost,
        wanted.size(),
        later,
        is_kept=not plan.lower,
        loading=costs.LOADING_SECONDS,
        serves_lower=plan.lower,
    )


def routes(wanted: Wanted, to_beat: float) -> Iterator[Route]:
    kept = None if wanted.lone else store.every_index(wanted.theory)
    if kept and 0 <= wanted.m < len(kept.forms) and wanted.Nn <= kept.plan.Nn:
        plan, read = kept.plan, partial(copy, kept.forms[wanted.m])
        size = wanted._replace(Nn=plan.Nn).size()
        # A table reads each index once, so it keeps none.
        yield Route(plan.name(), plan.built_from(), read, Cost(0), size, is_kept=not wanted.lower)
    else:
        yield from (route(plan, wanted) for plan in plans(wanted, to_beat))
