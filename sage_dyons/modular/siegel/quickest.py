"""psi_m by the quickest route: the product in integers, its moments, or modulo primes."""

from __future__ import annotations

from types import ModuleType

from ...costs import modulo_primes as costs
from ...costs import thin as thin_costs
from ...costs.tables import all_columns
from ...support.limits import Cost, fits_in_memory
from ...theories import Theory
from ..jacobi.quotient import Coefficients
from . import expansion, modulo_primes, thin
from .modulo_primes.plan import Plan, choose, fits_in_doubles


def rank(cost: Cost) -> tuple[bool, float]:
    """Order routes by their time, with those that do not fit in memory last."""
    return not fits_in_memory(cost.memory), cost.seconds


def may_use_primes(m: int, Nn: int, in_integers: Cost) -> bool:
    is_slow = in_integers.seconds > costs.LOADING_SECONDS
    return is_slow and m > 0 and fits_in_doubles(m, Nn)


def _in_integers(theory: Theory, m: int, Nn: int) -> tuple[Cost, ModuleType]:
    """Return the quicker route in integers to the powers of y from 0 to m, after its cost."""
    routes = [(all_columns(theory, m, Nn, expansion.estimated_cost(theory, m, Nn)), expansion)]
    if m >= 0 and routes[0][0].seconds > costs.LOADING_SECONDS:
        routes.append((thin_costs.columns(theory, m, Nn, m + 1), thin))
    return min(routes, key=lambda route: rank(route[0]))


def _all_in_integers(theory: Theory, m: int, Nn: int, columns: int) -> Cost:
    """Return the cost of this many powers of y at every index up to m."""
    if _in_integers(theory, m, Nn)[1] is expansion:
        return expansion.cost_of_all(theory, m, Nn, columns)
    last = thin_costs.columns(theory, m, Nn, columns)
    return costs.all_indices(theory, m, Nn, columns, last, shared=False)


def _plan(theory: Theory, m: int, Nn: int, lower: bool) -> tuple[Plan, Cost] | None:
    """Return the plan modulo primes and its cost, if that is the quicker route."""
    if lower:
        in_integers = _all_in_integers(theory, m, Nn, m + 1)
    else:
        in_integers, _ = _in_integers(theory, m, Nn)
    if not may_use_primes(m, Nn, in_integers):
        return None
    plan = choose(theory, m, Nn, lower)
    cost = costs.whole(theory, m, Nn, plan.cost())
    total = costs.all_indices(theory, m, Nn, m + 1, cost, plan.lower) if lower else cost
    return (plan, cost) if rank(costs.with_loading(total)) < rank(in_integers) else None


def psi(theory: Theory, m: int, Nn: int, lower: bool = False) -> Coefficients:
    """
    Return psi_m as far as Q^Nn, for m, Nn >= -1.

    Pass ``lower`` if every lower index will be asked for next, to this order: they share work.
    """
    if (known := modulo_primes.known_psi(theory, m, Nn)) is not None:
        return known
    if chosen := _plan(theory, m, Nn, lower):
        return modulo_primes.psi(chosen[0])
    return _in_integers(theory, m, Nn)[1].psi(theory, m, Nn)


def cost_of_columns(theory: Theory, m: int, Nn: int) -> Cost:
    """Return the cost of psi_m as far as Q^Nn, with its powers of y from 0 to m."""
    if chosen := _plan(theory, m, Nn, False):
        seconds, memory = chosen[1]
        return Cost(seconds + costs.reading_seconds(theory, m, Nn), memory)
    return _in_integers(theory, m, Nn)[0]


def share(theory: Theory, m_max: int, Nn_max: int) -> None:
    """Do now, with the ambient runner, what every psi_m up to ``m_max`` has in common."""
    if (chosen := _plan(theory, m_max, Nn_max, True)) and chosen[0].lower:
        psi(theory, m_max, Nn_max, lower=True)


def require_all(theory: Theory, m_max: int, Nn_max: int, columns: int) -> None:
    """Refuse this many powers of y in every psi_m up to ``m_max``, if that is too much."""
    if chosen := _plan(theory, m_max, Nn_max, True):
        plan, last = chosen
        cost = costs.all_indices(theory, m_max, Nn_max, columns, last, plan.lower)
    else:
        cost = _all_in_integers(theory, m_max, Nn_max, columns)
    expansion.require_up_to(m_max, Nn_max, cost)
