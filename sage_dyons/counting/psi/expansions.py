"""The list of the routes to psi_m, and the series that they have made."""

from __future__ import annotations

from collections.abc import Sequence

from ...charges import Charges
from ...costs import expansion as costs
from ...modular.jacobi.quotient import Coefficients
from ...support.limits import fits_in_memory, limits, require_cost
from ...support.limits.cache import cache
from ...support.text.typeset import plain
from ...theories import Theory
from ..routes import Found, Route, Row, best, listed, run
from . import in_integers, modulo_primes, moments, polar
from .wanted import Wanted

_ROWS = (
    in_integers.routes,
    moments.routes,
    polar.routes,
    modulo_primes.routes,
)


def candidates(wanted: Wanted) -> list[Route]:
    return listed(_ROWS, wanted)


def _made(name: str, theory: Theory, m: int, lone: bool) -> Found | None:
    return cache.get((name, theory, m, lone))


def looking_ahead(wanted: Wanted, rows: Sequence[Row[Wanted]] = _ROWS) -> list[Route]:
    """Return the candidates. After a shorter series, a loop over n is likely, so go further."""
    routes = listed(rows, wanted)
    made = (_made(route.name, wanted.theory, wanted.m, wanted.lone) for route in routes)
    terms = max((found.value.terms for found in made if found), default=0)
    if 0 < terms <= wanted.Nn + 1 <= 2 * terms:
        further = best(listed(rows, wanted._replace(Nn=2 * terms)))
        seconds, memory = further.cost
        if seconds < min(costs.LOOK_AHEAD_SECONDS, limits.seconds) and fits_in_memory(memory):
            return [further]
    return routes


def _reaching(name: str, wanted: Wanted) -> Found | None:
    found = _made(name, wanted.theory, wanted.m, wanted.lone)
    return found if found and found.value.terms >= wanted.Nn + 2 else None


def _name(wanted: Wanted) -> str:
    return f"the expansion of psi_m to index {plain(wanted.m)} and order Q^{plain(wanted.Nn)}"


def _series(route: Route, wanted: Wanted) -> Coefficients:
    key = route.name, wanted.theory, wanted.m, wanted.lone
    return (_reaching(route.name, wanted) or run(route, _name(wanted), key)).value


def taken(route: Route, wanted: Wanted) -> Coefficients:
    """Return psi_m by a route that the default has chosen, which :func:`known` then finds."""
    series, key = _series(route, wanted), ("routes taken", wanted.theory, wanted.m, wanted.lone)
    cache.put(key, dict.fromkeys([*cache.get(key, ()), route.name]), costs.NOTE_BYTES)
    return series


def known(theory: Theory, m: int, Nn: int, lone: bool = False) -> Found | None:
    """Return the first series of the default that reaches Q^Nn, so that no value changes route."""
    for name in cache.get(("routes taken", theory, m, lone), ()):
        if (found := _made(name, theory, m, lone)) and found.value.terms >= Nn + 2:
            return found
    return None


def psi(wanted: Wanted) -> Coefficients:
    """Return psi_m by the quickest route."""
    found = known(wanted.theory, wanted.m, wanted.Nn, wanted.lone)
    return found.value if found else taken(best(looking_ahead(wanted)), wanted)


def psi_by(row: Row[Wanted], wanted: Wanted) -> Coefficients:
    """Return psi_m by the method of one row."""
    return _series(best(looking_ahead(wanted, [row])), wanted)


def require_by(row: Row[Wanted], charges: Charges) -> None:
    """Refuse a dyon whose series is past the limits by the method of one row."""
    if not charges.is_below_vacuum():
        m, Nn, _, theory = charges.with_smaller_index()
        route = best(listed([row], wanted := Wanted(theory, m, Nn)))
        if not _reaching(route.name, wanted):
            require_cost(route.cost, _name(wanted), is_part=True)


def share(wanted: Wanted) -> None:
    """Do now, with the ambient runner, what every lower index has in common with this one."""
    if (route := best(candidates(wanted))).name.endswith(modulo_primes.EVERY_INDEX):
        taken(route, wanted)


def require_all(wanted: Wanted) -> None:
    """Refuse a request if it is too much, with all that it says will follow."""
    what = f"the expansion of 1/Phi_k to index {plain(wanted.m)} and order {plain(wanted.Nn)}"
    require_cost(best(candidates(wanted)).overall(), what)
