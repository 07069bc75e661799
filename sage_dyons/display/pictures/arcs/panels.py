"""Which arcs of a trail go into which panel, when they are too many or too small for one."""

from __future__ import annotations

from ....support.arithmetic.progressions import size
from ..half_plane import Window
from ..trail import Trail

# In inches: the smallest arc of a panel, one that ends a path with no jump, and one by a star.
_LEAST_DIAMETER, _LEAST_IDLE_DIAMETER, _LEAST_STARRED_DIAMETER = 0.24, 0.11, 0.45
_LEAST_SEEN = 0.05
_FEW_ARCS, _MOST_CANDIDATES = 12, 60


def _least_diameter(trail: Trail) -> float:
    return _LEAST_STARRED_DIAMETER if trail.point else _LEAST_DIAMETER


def first_too_small(trail: Trail, window: Window) -> int:
    stop = trail.first_above(window.height_of(_least_diameter(trail)))
    is_idle = trail.last_jump < stop and not trail.point
    if is_idle and trail.first_above(window.height_of(_LEAST_IDLE_DIAMETER)) == trail.size:
        return trail.size
    return stop


def still_visible(trail: Trail, window: Window, start: int) -> list[int]:
    """Return the arcs that the next panel takes over, but that can be seen in this one."""
    return thinned(trail, window, range(start, trail.first_above(window.height_of(_LEAST_SEEN))))


def magnified(trail: Trail, start: int, width: float, most: int) -> list[range]:
    """Return panels for the arcs from ``start`` to the last jump, or to a point. Some may skip."""
    ratio = int(width / _least_diameter(trail))
    end = trail.size if trail.point else trail.last_jump + 1

    def stop(begin: int) -> int:
        return trail.first_above(ratio * trail.height(begin))

    def fits(begin: int, panels: int) -> bool:
        return begin >= end or (panels > 0 and fits(stop(begin), panels - 1))

    panels: list[range] = []
    while start < end and (left := most - len(panels)):
        jumps_remain = trail.last_jump >= start
        # The middle of a long run looks the same at every scale.
        repeats = trail.fan_at(start) == trail.fan_at(stop(start))
        if not fits(start, left) and (left <= 2 or repeats or not jumps_remain):
            needs_end = left == 1 and trail.point
            goal = trail.last_jump if jumps_remain and not needs_end else trail.size - 1
            if stop(start) <= goal:
                start = trail.first_above(trail.height(goal) // (ratio // 2))
        panels.append(range(start, stop(start)))
        start = panels[-1].stop
    return panels


def thinned(trail: Trail, window: Window, indices: range) -> list[int]:
    """Keep the arcs that differ enough in size to be told apart, and prefer those with a jump."""
    if not indices:
        return []
    candidates = [*indices[:_MOST_CANDIDATES], indices[-1], trail.last_jump]
    index = indices[:_MOST_CANDIDATES][-1]
    while (index := trail.first_above(trail.height(index) * 21 // 20)) < indices.stop:
        candidates += [index, trail.next_jump(index)]

    def importance(index: int) -> tuple[bool, ...]:
        is_end = index in (indices[0], indices[-1], trail.last_jump)
        jumps = trail.has_jump(index)
        return index == trail.last_jump, jumps, is_end, trail.arcs[index].is_wall()

    kept: dict[int, float] = {}
    inside = sorted({index for index in candidates if index in indices})
    for index in sorted(inside, key=importance, reverse=True):
        start, end = trail.arcs[index].endpoints()
        diameter = window.length(abs(end - start))
        gap = 0.035 if size(indices) <= _FEW_ARCS else max(0.06, diameter / 5)
        if all(abs(diameter - other) >= gap for other in kept.values()):
            kept[index] = diameter
    return sorted(kept)
