"""A window on the upper half plane, placed on a canvas."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from sage.all import QQ

from ...charges import Frame, T, U
from ...theories import Theory
from ..drawing.canvas import Canvas, Shade, circle_points
from ..drawing.labels import extent, number
from ..drawing.primitives import Stroke

R_CHAMBER = Shade("R-chamber", "#e3edf7")
_LEADER = Stroke("", "#737373", 0.45)


def ends(frame: Frame) -> tuple[Any, Any]:
    return QQ(frame.q) / frame.s, QQ(frame.p) / frame.r


def walls_under(
    theory: Theory, frame: Frame, height: int, *, outermost: bool = False
) -> Iterator[Frame]:
    """Yield from left to right the walls up to a height, from the arc of a frame downwards."""
    stack = [frame]
    while stack:
        frame = stack.pop()
        if frame.r * frame.s <= height:
            if is_wall := theory.is_wall(frame.r, frame.s):
                yield frame
            if not (is_wall and outermost):
                stack += [frame @ T(1), frame @ U(1)]


class Window(NamedTuple):
    """The interval from ``low`` to ``high`` of the real axis, from x to ``x + width`` inches."""

    canvas: Canvas
    low: Any
    high: Any
    x: float
    width: float

    def length(self, size: Any) -> float:
        # The ratio is taken exactly, since the window may be far narrower than a float resolves.
        return float(QQ(size) / (self.high - self.low)) * self.width

    def position(self, point: Any) -> float:
        return self.x + self.length(point - self.low)

    def height_of(self, diameter: float) -> int:
        """Return the height |rs| of the smallest arcs that are this many inches across."""
        return int(QQ(round(64 * self.width / diameter)) / 64 / (self.high - self.low))

    def arc(self, start: Any, end: Any, stroke: Stroke) -> None:
        self.canvas.semicircle(self.position(start), self.position(end), stroke)

    def vertical(self, point: Any, top: float, stroke: Stroke) -> None:
        x = self.position(point)
        self.canvas.line([(x, 0), (x, top)], stroke)

    def shade_r_chamber(self, floor: Iterable[Frame], top: float) -> None:
        """Shade the strip from 0 to 1, above these walls."""
        left, right = self.position(0), self.position(1)
        outline = [(left, top), (left, 0.0)]
        for frame in floor:
            start, end = map(self.position, ends(frame))
            outline += circle_points(start, end, 8 + int(30 * (end - start)))
        self.canvas.shade([*outline, (right, 0), (right, top)], R_CHAMBER)

    def name_points(self, points: Iterable[Any], rows: int, between: tuple[float, float]) -> None:
        """Label points of the axis in order of importance. A crowded one moves down a row."""
        canvas, size = self.canvas, self.canvas.size - 1
        for point in dict.fromkeys(points):
            label, x = f"${number(point, stacked=True)}$", self.position(point)
            width, height, _ = extent(label, size)
            # A long label at the edge of the page stands off centre.
            centre = min(max(x, between[0] + width / 2 + 0.03), between[1] - width / 2 - 0.03)
            depths = [0.09 + row * size / 21 for row in range(rows)]
            places = [
                (centre, -depth - height / 2)
                for depth in depths
                if canvas.is_free((x - 0.01, -depth, x + 0.01, -0.06))
            ]
            if place := canvas.label(label, places, larger=-1):
                canvas.line([(x, 0), (x, place[1] + height / 2 + 0.045)], _LEADER)
