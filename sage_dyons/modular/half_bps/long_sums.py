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
from ...support.limits import limits, require_argument, require_cost
from ...support.running.parallel import workers
from ...support.running.progress import announced
from ...support.text.typeset import plain
from ...theories import Theory
from . import halving
from .degeneracies import anticipate, inverse_shape, is_in_series, plan


def _what(count: int, largest: int) -> str:
    return f"the sum of d_1 over {plain(count)} arguments that reach {plain(largest)}"


def require_affordable(theory: Theory, count: int, size: int) -> None:
    """Refuse a sum before it is listed, if ``count`` of its arguments are at least this size."""
    if count * costs.circle_method_seconds(theory, size) > limits.seconds:
        require_cost(costs.long_sum(theory, size), _what(count, size))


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
    require_cost(cost, _what(len(wanted), largest))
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
