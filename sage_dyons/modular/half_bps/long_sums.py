"""
A sum of very many values of d_1 with small weights, found without any of those values.

The sum of w_n d_1(n) over n <= x is the coefficient of q^x in (sum of w_n q^(x - n))/eta_g.
"""

from __future__ import annotations

from collections.abc import Collection
from functools import partial

from sage.all import Integer

from ...costs import half_bps as costs
from ...support.interrupts import in_child_if
from ...support.limits import Cost, limits, require_argument, require_cost
from ...support.running.parallel import workers
from ...support.running.progress import announced
from ...support.text.typeset import plain
from ...theories import Theory
from . import halving
from .degeneracies import anticipate, inverse_shape, is_in_series, plan


def require_affordable(theory: Theory, count: int, size: int) -> None:
    """Refuse a sum before it is listed, if ``count`` of its arguments are at least this size."""
    alone = Cost(count * costs.circle_method_seconds(theory, size))
    if alone.seconds > limits.seconds:
        what = f"d_1 at {plain(count)} or more arguments past {plain(size - 1)}"
        require_cost(min(alone, costs.long_sum(theory, size)), what)


def reach(theory: Theory, arguments: Collection[int]) -> int | None:
    """Return the argument up to which :func:`total` is the quickest route, if it is for any."""
    require_argument(largest := max(arguments, default=-1))
    if is_in_series(theory, largest):
        return None
    wanted = sorted(filter(theory.has_half_bps, arguments))
    count, cost = plan(theory, wanted, partial(costs.long_sum, theory), workers())
    last = wanted[count - 1] if count else -1
    seconds = costs.long_sum(theory, last).seconds
    if is_in_series(theory, last) or seconds > costs.series(theory, last).seconds:
        return None
    require_cost(cost, f"d_1 at {len(wanted)} arguments up to {plain(largest)}")
    anticipate(theory, last, seconds)
    return None if is_in_series(theory, last) else last


def total(theory: Theory, weights: list[int]) -> Integer:
    """Return the sum of weights[n + 1] d_1(n)."""
    last = len(weights) - 2
    seconds = costs.long_sum(theory, last).seconds
    with announced("long run", seconds):
        return in_child_if(
            seconds > 1, lambda: halving.coefficient(inverse_shape(theory), last, weights[::-1])
        )
