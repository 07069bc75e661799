"""Which arcs of a route go into which panel, when they are too many or too small for one."""

from __future__ import annotations

from ....support.arithmetic.progressions import size
from ..half_plane import Window
from ..route import Route

# In inches: the smallest arc of a panel, one that ends a path with no jump, and one by a star.
_LEAST_DIAMETER, _LEAST_IDLE_DIAMETER, _LEAST_STARRED_DIAMETER = 0.24, 0.11, 0.45
_LEAST_SEEN = 0.05
_FEW_ARCS, _MOST_CANDIDATES = 12, 60


def _least_diameter(route: Route) -> float:
    return _LEAST_STARRED_DIAMETER if route.point else _LEAST_DIAMETER


def first_too_small(route: Route, window: Window) -> int:
    stop = route.first_above(window.height_of(_least_diameter(route)))
    is_idle = route.last_jump < stop and not route.point
    if is_idle and route.first_above(window.height_of(_LEAST_IDLE_DIAMETER)) == route.size:
        return route.size
    return stop


def still_visible(route: Route, window: Window, start: int) -> list[int]:
    """Return the arcs that the next panel takes over, but that can be seen in this one."""
    return thinned(route, window, range(start, route.first_above(window.height_of(_LEAST_SEEN))))


def magnified(route: Route, start: int, width: float, most: int) -> list[range]:
    """Return panels for the arcs from ``start``. If need be, skip to the last jump and the end."""
    ratio = int(width / _least_diameter(route))

    def stop(begin: int) -> int:
        return route.first_above(ratio * route.height(begin))

    def fits(begin: int, panels: int) -> bool:
        return begin == route.size or (panels > 0 and fits(stop(begin), panels - 1))

    panels: list[range] = []
    while start < route.size and (left := most - len(panels)):
        jumps_remain = route.last_jump >= start
        # The middle of a long run looks the same at every scale.
        repeats = route.fan_at(start) == route.fan_at(stop(start))
        if not fits(start, left) and (left <= 2 or repeats or not jumps_remain):
            needs_end = left == 1 and route.point
            goal = route.last_jump if jumps_remain and not needs_end else route.size - 1
            if stop(start) <= goal:
                start = route.first_above(route.height(goal) // (ratio // 2))
        panels.append(range(start, stop(start)))
        start = panels[-1].stop
    return panels


def thinned(route: Route, window: Window, indices: range) -> list[int]:
    """Keep the arcs that differ enough in size to be told apart, and prefer those with a jump."""
    if not indices:
        return []
    candidates = [*indices[:_MOST_CANDIDATES], indices[-1], route.last_jump]
    index = indices[:_MOST_CANDIDATES][-1]
    while (index := route.first_above(route.height(index) * 21 // 20)) < indices.stop:
        candidates += [index, route.next_jump(index)]

    def importance(index: int) -> tuple[bool, ...]:
        is_end = index in (indices[0], indices[-1], route.last_jump)
        jumps = route.has_jump(index)
        return index == route.last_jump, jumps, is_end, route.arcs[index].is_wall()

    kept: dict[int, float] = {}
    inside = sorted({index for index in candidates if index in indices})
    for index in sorted(inside, key=importance, reverse=True):
        start, end = route.arcs[index].endpoints()
        diameter = window.length(abs(end - start))
        gap = 0.035 if size(indices) <= _FEW_ARCS else max(0.06, diameter / 5)
        if all(abs(diameter - other) >= gap for other in kept.values()):
            kept[index] = diameter
    return sorted(kept)
