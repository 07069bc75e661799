"""The half-BPS degeneracies d_1(n): from one power series, one at a time, or both."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Collection
from functools import partial

from sage.all import ZZ, Integer

from ...costs import half_bps as costs
from ...support.limits import Cost, fits_in_memory, limits, require_argument, require_cost
from ...support.limits.cache import cache
from ...support.running.parallel import Job, spread, workers
from ...support.running.progress import announced
from ...support.text.typeset import plain
from ...support.threads.calls import in_any_thread
from ...theories import Shape, Theory
from ..q_series import eta_quotient, padded
from . import circle_method


def inverse_shape(theory: Theory) -> Shape:
    return {d: -r for d, r in theory.shape.items()}


def inverse_form(theory: Theory) -> circle_method.Form:
    """Return 1/eta_g, as the circle method sees it."""
    return circle_method.eta_form(inverse_shape(theory))


def _known(theory: Theory) -> list[Integer]:
    return cache.get(("half-BPS series", theory.name), [])


def is_in_series(theory: Theory, n: int) -> bool:
    """Return whether d_1(n) is in a series that is at hand, or that costs next to nothing."""
    return n + 2 <= max(len(_known(theory)), costs.SHORTEST_SERIES)


def _series(theory: Theory, terms: int) -> list[Integer]:
    period, series = theory.period, [ZZ.zero()] * terms
    length = -(-terms // period)
    inverse = eta_quotient({d // period: -r for d, r in theory.shape.items()}, length)
    series[::period] = padded(inverse.shift(theory.vacuum + 1), length)
    return series


def coefficients(theory: Theory, terms: int) -> list[Integer]:
    """Return d_1(-1), d_1(0), ..., at least ``terms`` of them. The list is shared: only read it."""
    known = _known(theory)
    if len(known) >= terms:
        return known
    require_cost(costs.series(theory, terms), f"the half-BPS series to {plain(terms)} terms")
    terms = max(terms, costs.SHORTEST_SERIES)
    with announced("series", costs.series(theory, terms).seconds):
        known = _series(theory, terms)
    cache.put(("half-BPS series", theory.name), known, costs.series_bytes(theory, terms))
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
    key, series = ("half-BPS seconds", theory.name), costs.series(theory, terms)
    spent = cache.get(key, 0) + seconds
    if series.seconds < min(spent, limits.seconds) and fits_in_memory(series.memory):
        coefficients(theory, terms)
        spent = 0
    cache.put(key, spent, 0)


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
        cache.put(("half-BPS", theory.name, n), d, costs.value_bits(theory, n) / 8 + 256)
    return dict(zip(together + alone, read + summed, strict=True))


@in_any_thread
def values(theory: Theory, arguments: Collection[int]) -> dict[int, Integer]:
    """Return d_1 at arguments that are at least -1, by the cheapest route for the whole set."""
    wanted = set(arguments)
    largest = max(wanted, default=-1)
    require_argument(largest)
    if is_in_series(theory, largest):
        series = coefficients(theory, largest + 2)
        return {n: series[n + 1] for n in wanted}
    result = {
        n: value for n in wanted if (value := cache.get(("half-BPS", theory.name, n))) is not None
    }
    result.update({n: ZZ.zero() for n in wanted if not theory.has_half_bps(n)})
    missing = sorted(wanted - result.keys())
    count, cost = plan(theory, missing, partial(costs.series, theory))
    require_cost(cost, f"d_1 at {len(missing)} arguments up to {plain(largest)}")
    if count < len(missing):
        anticipate(theory, largest, cost.seconds)
        count = max(count, bisect_right(missing, len(_known(theory)) - 2))
    return result | _computed(theory, missing[:count], missing[count:])


def value(theory: Theory, n: int) -> Integer:
    """Return d_1(n), which is zero below -1."""
    return values(theory, [n])[n] if n >= -1 else ZZ.zero()
