"""
When each method is used, and whether it is within the limits.

The values of d_1 come from one power series, one at a time by the circle method, or as one long
sum. A set of arguments is split between the first and one of the others.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Collection
from functools import partial

from sage.all import ZZ, Integer

from ...costs import half_bps as costs
from ...costs.crossovers import CHILD_SECONDS
from ...support.interrupts import in_child_if
from ...support.limits import (
    Cost,
    fits_in_memory,
    limits,
    magnitude,
    require_argument,
    require_cost,
)
from ...support.limits.cache import cache
from ...support.limits.ledger import ledger
from ...support.running.parallel import Job, spread, workers
from ...support.running.progress import announced
from ...support.text.typeset import plain
from ...support.threads.calls import in_any_thread
from ...theories import Theory
from ..q_series import Series
from . import circle_method, remnants
from .inverse_eta import first_values, inverse_form, weighted_sum


def _known(theory: Theory) -> list[Integer]:
    return cache.get(("half-BPS series", theory.cycles), [])


def is_in_series(theory: Theory, n: int) -> bool:
    """Return whether d_1(n) is in a series that is at hand, or that costs next to nothing."""
    return n + 2 <= costs.SHORTEST_SERIES or n + 2 <= len(_known(theory))


def coefficients(theory: Theory, terms: int) -> list[Integer]:
    """Return d_1(-1), d_1(0), ..., at least ``terms`` of them. The list is shared: only read it."""
    known = _known(theory)
    if len(known) >= terms:
        return known
    require_cost(costs.series(theory, terms), f"the half-BPS series to {plain(terms)} terms")
    terms = max(terms, costs.SHORTEST_SERIES)
    with announced("series", costs.series(theory, terms).seconds):
        known = first_values(theory, terms)
    cache.put(("half-BPS series", theory.cycles), known, costs.series_bytes(theory, terms))
    return known


def plan(
    theory: Theory, arguments: list[int], together: Callable[[int], Cost], cores: int = 1
) -> tuple[int, Cost]:
    """
    Split increasing arguments into the first few, done together, and the others, done alone.

    ``together`` is the cost of so many terms. Return how many come first, and the cost of all.
    """
    best, least, alone = 0, Cost(math.inf), 0.0
    for count in range(len(arguments), -1, -1):
        last = arguments[count - 1] if count else -1
        is_free = is_in_series(theory, last)
        seconds, memory = Cost(0) if is_free else together(last + 2)
        if seconds + alone < least.seconds and fits_in_memory(memory):
            best, least = count, Cost(seconds + alone, memory)
        if is_free or alone >= least.seconds:
            break
        alone += costs.circle_method_seconds(theory, last) / cores
    return best, least


def anticipate(theory: Theory, n: int, seconds: float) -> None:
    """In a loop over charges, compute a series past n once other routes have cost as much."""
    terms = min(2 * n + 4, costs.LONGEST_ANTICIPATED)
    if terms < n + 2:
        return
    ledger.spend(account := theory.cycles, seconds)
    series = costs.series(theory, terms)
    if series.seconds < min(ledger.spent(account), limits.seconds) and fits_in_memory(
        series.memory
    ):
        coefficients(theory, terms)
        ledger.settle(account)


def _read(theory: Theory, arguments: list[int]) -> list[Integer]:
    series = coefficients(theory, arguments[-1] + 2) if arguments else []
    return [series[n + 1] for n in arguments]


def _jobs(theory: Theory, decreasing: list[int]) -> list[Job]:
    """A forked value computes Arb's constants anew, so on one core the next few go with it."""
    forms, room = [inverse_form(theory)], 0.0
    seconds = {n: costs.circle_method_seconds(theory, n) for n in decreasing}
    batches: list[list[int]] = []
    for n in decreasing:
        if seconds[n] > room:
            batches.append([])
            shares = workers() == 1 and circle_method.is_long(forms, n)
            room = costs.SHARED_PROCESS_SECONDS if shares else 0
        batches[-1].append(n)
        room -= seconds[n]
    return [
        Job(sum(seconds[n] for n in ns), circle_method.coefficients, (forms, ns)) for ns in batches
    ]


def _computed(theory: Theory, together: list[int], alone: list[int]) -> dict[int, Integer]:
    """Return d_1 at increasing arguments. The series is one job, beside those of the values."""
    # With the largest first, Arb's constants are computed and checked only once.
    alone = alone[::-1]
    terms = together[-1] + 2 if together else 0
    seconds = costs.series(theory, terms).seconds if terms > len(_known(theory)) else 0
    read, *batches = spread([Job(seconds, _read, (theory, together)), *_jobs(theory, alone)], "d_1")
    summed = [d for batch in batches for d in batch]
    for n, d in zip(alone, summed, strict=True):
        cache.put(("half-BPS", theory.cycles, n), d, costs.value_bytes(theory, n))
    return dict(zip(together + alone, read + summed, strict=True))


def _at_hand(theory: Theory, wanted: set[int]) -> tuple[dict[int, Integer], list[int]]:
    """Return the values that are zero or were found alone, and the other arguments in order."""
    known = {n: d for n in wanted if (d := cache.get(("half-BPS", theory.cycles, n))) is not None}
    known |= {n: ZZ.zero() for n in wanted if not theory.has_half_bps(n)}
    return known, sorted(wanted - known.keys())


def require_values(theory: Theory, some: set[int]) -> None:
    """Refuse a sum before it is listed, from some of its arguments."""
    if missing := _at_hand(theory, some)[1]:
        what = f"d_1 at arguments up to {plain(missing[-1])}"
        require_cost(plan(theory, missing, partial(costs.series, theory))[1], what, is_part=True)


@in_any_thread
def values(theory: Theory, arguments: Collection[int]) -> dict[int, Integer]:
    """Return d_1 at arguments that are at least -1, by the cheapest route for the whole set."""
    require_argument(largest := max(arguments, default=-1))
    if is_in_series(theory, largest):
        series = coefficients(theory, largest + 2)
        return {n: series[n + 1] for n in arguments}
    result, missing = _at_hand(theory, set(arguments))
    count, cost = plan(theory, missing, partial(costs.series, theory))
    require_cost(cost, f"d_1 at {len(missing)} arguments up to {plain(largest)}")
    if count < len(missing):
        anticipate(theory, largest, cost.seconds)
        count = max(count, bisect_right(missing, len(_known(theory)) - 2))
    return result | _computed(theory, missing[:count], missing[count:])


def value(theory: Theory, n: int) -> Integer:
    """Return d_1(n), which is zero below -1. Once found alone, it stays that very integer."""
    if (kept := cache.get(("half-BPS", theory.cycles, n))) is not None:
        require_argument(n)
        return kept
    return values(theory, [n])[n] if n >= -1 else ZZ.zero()


def require_long_sum(theory: Theory, count: int, size: int) -> None:
    """Refuse a sum before it is listed, if ``count`` of its arguments are at least this size."""
    alone = Cost(count * costs.circle_method_seconds(theory, size))
    if alone.seconds > limits.seconds:
        what = f"d_1 at {plain(count)} or more arguments past {plain(size - 1)}"
        require_cost(min(alone, costs.long_sum(theory, size)), what, is_part=True)


def long_sum_reach(theory: Theory, arguments: Collection[int]) -> int | None:
    """Return the argument up to which :func:`long_sum` is the quickest route, if it is for any."""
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


def long_sum(theory: Theory, weights: list[int]) -> Integer:
    """Return the sum of weights[n + 1] d_1(n)."""
    seconds = costs.long_sum(theory, len(weights) - 2).seconds
    with announced("long run", seconds):
        return in_child_if(seconds > CHILD_SECONDS, partial(weighted_sum, theory, weights))


def _remnant_cost(theory: Theory, n: int, at_lone_cusp: bool) -> Cost:
    if at_lone_cusp or theory.order == 1:
        return Cost(costs.circle_method_seconds(theory, n))
    if theory.weight > 2:
        return Cost(2 * costs.circle_method_seconds(theory.dual, n))
    return costs.halving(theory.weight, magnitude(n))


def require_remnant(theory: Theory, n: int, at_lone_cusp: bool) -> None:
    if not at_lone_cusp and remnants.are_zero(theory):
        return
    require_argument(n)
    if n >= costs.SHORTEST_SERIES:
        require_cost(_remnant_cost(theory, n, at_lone_cusp), f"the immortal dyon at {plain(n)}")


def _remnant(theory: Theory, n: int, at_lone_cusp: bool, work: Callable[[], Integer]) -> Integer:
    require_remnant(theory, n, at_lone_cusp)
    seconds = _remnant_cost(theory, n, at_lone_cusp).seconds
    with announced(f"the immortal dyon at {plain(n)}", seconds):
        return work()


def _short_remnant(first: Callable[[Theory, int], Series], theory: Theory, n: int) -> Integer:
    """Read one off its series. That is kept, to a power of two, for the charges that follow."""
    require_argument(n)
    terms = 1 << (n + 2).bit_length()
    if (series := cache.get(key := (first, theory, terms))) is None:
        cache.put(key, series := first(theory, terms), costs.series_bytes(theory, terms))
    return series[n + 1]


def immortal_degeneracy(theory: Theory, Nn: int) -> Integer:
    """Return d(0, n, 0): minus a coefficient of psi^F_0 = (chi E_2/12 + T)/eta_g."""
    if Nn < -1 or remnants.are_zero(theory):
        return ZZ.zero()
    if theory.order == 1:  # E_2/eta^24 is a derivative.
        return 2 * Nn * value(theory, Nn)
    if Nn < costs.SHORTEST_SERIES:
        return _short_remnant(remnants.first_immortals, theory, Nn)
    # The series of the circle method converges absolutely only in negative weight.
    if theory.weight > 2:
        work = partial(remnants.by_circle_method, theory, Nn, partial(value, theory.dual))
    else:
        is_long = _remnant_cost(theory, Nn, False).seconds > CHILD_SECONDS
        work = partial(in_child_if, is_long, partial(remnants.by_halving, theory, Nn))
    return _remnant(theory, Nn, False, work)


def lone_cusp_coefficient(theory: Theory, n: int) -> Integer:
    """Return the raw coefficient that is left at a cusp where no wall ends."""
    if n < costs.SHORTEST_SERIES:
        return _short_remnant(remnants.first_at_lone_cusp, theory, n)
    return _remnant(theory, n, True, partial(remnants.at_lone_cusp, theory, n))
