"""A route is one way to a result, as a value. Here routes are listed, compared and run."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

from ..support.limits import Cost, fits_in_memory, limits, require_cost
from ..support.running.progress import announced
from .ingredients import Ingredients

Subject = TypeVar("Subject")


class Route(NamedTuple):
    name: str
    built_from: Ingredients
    """All that its plan uses, but for the definitions."""
    run: Callable[[], Any]
    """The computation, with its plan bound: the frame, the primes, the number of terms."""
    cost: Cost
    """That of :attr:`run`, which must be within the limits."""
    size: float = 0
    """The bytes of the result."""
    later: Cost = Cost(0)
    """What using the result will add, such as reading the columns of a series."""
    is_kept: bool = True
    """Whether the result is worth its room in the cache."""
    loading: float = 0
    """The seconds to load numpy. They count in the choice, and not against the limits."""
    credit: float = 0
    """What a loop has already spent for want of this result, which counts in its favour."""
    serves_lower: bool = False
    """Whether it does the work of every lower index too."""
    is_one_step: bool = False
    """Whether it reports no steps, so that :func:`run` shows a bar for it."""

    def overall(self) -> Cost:
        return self.cost.plus(self.later)


class Found(NamedTuple):
    """A result, with the route that made it."""

    value: Any
    route: Route


# Yields the routes of one method. It may leave out those that cannot beat so many seconds.
Row = Callable[[Subject, float], Iterable[Route]]


def _seconds(route: Route) -> float:
    return route.overall().seconds + route.loading - route.credit


def best(routes: Iterable[Route], *, apart_from: Route | None = None) -> Route:
    """Return the quickest route that fits in memory, among those that share nothing with one."""
    shared = apart_from.built_from if apart_from else frozenset()
    ranked = sorted((r for r in routes if shared.isdisjoint(r.built_from)), key=_seconds)
    # Asking the system for its free memory is slow, and the first route nearly always fits.
    return next((route for route in ranked if fits_in_memory(route.overall().memory)), ranked[0])


def listed(rows: Iterable[Row[Subject]], subject: Subject) -> list[Route]:
    routes: list[Route] = []
    for row in rows:
        rivals = (route for route in routes if route.overall().memory <= limits.memory)
        routes += [*row(subject, min(map(_seconds, rivals), default=math.inf))]
    return routes


def run(route: Route, what: str) -> Found:
    """Refuse a route that is past the limits, or else run it."""
    require_cost(route.cost, what)
    with announced(what, route.cost.seconds if route.is_one_step else 0):
        return Found(route.run(), route)
