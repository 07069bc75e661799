"""A window on the upper half plane, placed on a canvas."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from .canvas import AXIS, Canvas, Stroke, extent, number

_LEADER = Stroke("", "#8c8c8c", 0.4)


class Window(NamedTuple):
    """The interval from ``low`` to ``high``, ``width`` inches wide with its corner at (x, y)."""

    canvas: Canvas
    low: Any
    high: Any
    x: float
    y: float
    width: float

    def length(self, size: Any) -> float:
        # The ratio is taken exactly, since the window may be far narrower than a float resolves.
        return float(size / (self.high - self.low)) * self.width

    def position(self, point: Any) -> float:
        return self.x + self.length(point - self.low)

    def axis(self, overhang: float) -> None:
        self.canvas.line(
            (self.x - overhang, self.y), (self.x + self.width + overhang, self.y), AXIS
        )

    def arc(self, start: Any, end: Any, stroke: Stroke) -> None:
        self.canvas.semicircle(self.position(start), self.position(end), self.y, stroke)

    def vertical(self, point: Any, height: float, stroke: Stroke) -> None:
        x = self.position(point)
        self.canvas.line((x, self.y), (x, self.y + height), stroke)

    def name_points(self, points: Iterable[Any], size: float, rows: int) -> None:
        """Label points of the axis in order of importance. A crowded one moves down a row."""
        for point in dict.fromkeys(points):
            label, x = f"${number(point, stacked=True)}$", self.position(point)
            half = extent(label, size)[1] / 2
            depths = [0.08 + 0.36 * row for row in range(rows)]
            places = [
                (x, self.y - depth - half)
                for depth in depths
                if self.canvas.is_clear(x, self.y - depth, self.y - 0.05)
            ]
            if place := self.canvas.label(label, places, size=size):
                self.canvas.line((x, self.y), (x, place[1] + half + 0.035), _LEADER)
