r"""
The routes to psi_m, the coefficient of p^m in 1/Phi_k, and the choice among them.

A caller says what it wants, and gets the series by the quickest route, or from the store. For N = 1
the coefficient of Q y in psi_1 is 25353::

    sage: from sage_dyons.counting.psi.expansions import Wanted, candidates, psi
    sage: from sage_dyons.theories import MODELS
    sage: wanted = Wanted(MODELS[1], m=1r, Nn=1r)
    sage: {route.run().coefficient(1r, 1r) for route in candidates(wanted)}
    {25353}
    sage: psi(wanted).coefficient(1r, 1r)
    25353
"""

from __future__ import annotations

from collections.abc import Sequence

from ...charges import Charges
from ...costs import expansion as costs
from ...modular.jacobi.quotient import Coefficients, Zero
from ...support.limits import fits_in_memory, limits, require_cost
from ...support.text.typeset import plain
from ..routes import Route, Row, best, listed, run
from . import in_integers, modulo_primes, moments, polar, store
from .wanted import Wanted

_ROWS = (
    in_integers.routes,
    moments.routes,
    polar.routes,
    modulo_primes.routes,
)


def candidates(wanted: Wanted) -> list[Route]:
    return listed(_ROWS, wanted.on_support())


def looking_ahead(wanted: Wanted, rows: Sequence[Row[Wanted]] = _ROWS) -> list[Route]:
    """Return the candidates. After a shorter series, a loop over n is likely, so go further."""
    routes = listed(rows, wanted)
    made = (store.made(route.name, wanted) for route in routes)
    terms = max((found.value.terms for found in made if found), default=0)
    doubled = 2 * terms
    if 0 < terms <= wanted.Nn + 1 <= doubled:
        further = best(listed(rows, wanted._replace(Nn=doubled)))
        seconds, memory = further.cost
        if seconds < min(costs.LOOK_AHEAD_SECONDS, limits.seconds) and fits_in_memory(memory):
            return [further]
    return routes


def _name(wanted: Wanted) -> str:
    return f"the expansion of psi_m to index {plain(wanted.m)} and order Q^{plain(wanted.Nn)}"


def _series(route: Route, wanted: Wanted) -> Coefficients:
    found = None if route.serves_lower else store.reaching(route.name, wanted)
    if found is None:
        store.keep(found := run(route, _name(wanted)), wanted)
    return found.value


def taken(route: Route, wanted: Wanted) -> Coefficients:
    """Return psi_m by a route that the default has chosen, where later calls will find it."""
    series = _series(route, wanted)
    if route.is_kept:
        store.note_default(route.name, wanted)
    return series


def psi(wanted: Wanted) -> Coefficients:
    """Return psi_m by the quickest route."""
    if wanted.on_support() != wanted:
        return Zero(wanted.Nn + 2)
    found = store.known(wanted.theory, wanted.m, wanted.Nn, wanted.lone)
    return found.value if found else taken(best(looking_ahead(wanted)), wanted)


def psi_by(row: Row[Wanted], wanted: Wanted) -> Coefficients:
    """Return psi_m by the method of one row."""
    return _series(best(looking_ahead(wanted, [row])), wanted)


def require_by(row: Row[Wanted], charges: Charges) -> None:
    """Refuse a dyon whose series is past the limits by the method of one row."""
    if not charges.is_below_vacuum():
        m, Nn, _, theory = charges.with_smaller_index()
        route = best(listed([row], wanted := Wanted(theory, m, Nn)))
        if not store.reaching(route.name, wanted):
            require_cost(route.cost, _name(wanted), is_part=True)


def share(wanted: Wanted) -> None:
    """Do now, with the ambient runner, what every lower index has in common with this one."""
    if (route := best(candidates(wanted))).serves_lower:
        taken(route, wanted.on_support())


def require_all(wanted: Wanted) -> None:
    """Refuse a request if it is too much, with all that it says will follow."""
    what = f"the expansion of 1/Phi_k to index {plain(wanted.m)} and order {plain(wanted.Nn)}"
    require_cost(best(candidates(wanted)).overall(), what)
