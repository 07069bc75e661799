"""
A window on the upper half plane, placed on a canvas.

Sage's hyperbolic arcs are in floats, which cannot tell the ends of a deep wall apart.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from sage.all import QQ, RR, Infinity

from ...charges import Form, Frame, T, U
from ...theories import Theory
from ..drawing.canvas import Canvas, Shade, circle_points
from ..drawing.labels import extent, number, rounded
from ..drawing.page import Page
from ..drawing.primitives import Point, Stroke

R_CHAMBER = Shade("R-chamber", "#e3edf7")
MAGNIFIED = Shade("magnified next", "#ffe585")
_LEADER = Stroke("", "#737373", 0.45)
# A wall that ends this many inches away is as good as vertical.
_FAR = 10**8


def coordinates(point: Form) -> tuple[Any, Any]:
    """Return the root x + iy of a definite form as rationals, of which y is rounded."""
    a, b, _ = point
    y = RR(QQ(-point.discriminant()) / (4 * a * a)).sqrt()
    return QQ(-b) / (2 * a), y.simplest_rational()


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

    def point(self, place: Point) -> tuple[Any, Any]:
        """Return the exact point of the half plane at a place on the canvas."""
        x, y = (
            QQ(length / self.width) * (self.high - self.low)
            for length in (place[0] - self.x, place[1])
        )
        return self.low + x, y

    def holds(self, point: Any) -> bool:
        return point is not Infinity and self.low <= point <= self.high

    def feet(self, start: Any, end: Any) -> list[float]:
        """Return where a geodesic meets the axis, left and right. Infinity is far to the right."""
        reach = _FAR * (self.high - self.low)
        ends = (
            reach if x is Infinity else min(max(x - self.low, -reach), reach) for x in (start, end)
        )
        return sorted(self.x + self.length(x) for x in ends)

    def diameter(self, start: Any, end: Any) -> float:
        left, right = self.feet(start, end)
        return right - left

    def lend_coordinates(self, page: Page) -> None:
        """Give the page the coordinates of the half plane, if floats can hold them."""
        width = self.high - self.low
        if abs(self.low) < 10**6 * width and 10**-30 < width < 10**30:
            page.set_coordinates(self.x, float(self.low), self.length(1))

    def height_of(self, diameter: float) -> int:
        """Return the height |rs| of the smallest arcs that are this many inches across."""
        return int(QQ(round(64 * self.width / diameter)) / 64 / (self.high - self.low))

    def arc(self, start: Any, end: Any, stroke: Stroke) -> None:
        self.canvas.semicircle(self.position(start), self.position(end), stroke)

    def vertical(self, point: Any, top: float, stroke: Stroke) -> None:
        x = self.position(point)
        self.canvas.line([(x, 0), (x, top)], stroke)

    def geodesic(self, start: Any, end: Any, top: float, stroke: Stroke) -> None:
        """Draw what lies in the window, and below ``top``, of an arc or a vertical line."""
        left, right = self.feet(start, end)
        radius, sides = (right - left) / 2, (self.x, self.x + self.width)
        if Infinity in (start, end):
            for point in filter(self.holds, (start, end)):
                self.vertical(point, top, stroke)
            return
        if self.holds(start) and self.holds(end) and radius <= top:
            self.arc(start, end, stroke)
            return
        # Angles are measured from each foot, so that they stay accurate on a huge circle.
        for foot, sign in ((left, 1), (right, -1)):
            depths = sorted(min(max(sign * (x - foot), 0), radius) for x in sides)
            first, last = (2 * math.asin(math.sqrt(depth / (2 * radius))) for depth in depths)
            last = min(last, math.asin(min(1, top / radius)))
            if first < last:
                angles = (first + (last - first) * i / 40 for i in range(41))
                points = [
                    (foot + 2 * sign * radius * math.sin(a / 2) ** 2, radius * math.sin(a))
                    for a in angles
                ]
                self.canvas.line(points, stroke)

    def mark_magnified(self, low: Any, high: Any) -> None:
        """Shade a box round an arc, large enough to be seen."""
        left, right = self.position(low) - 0.05, self.position(high) + 0.05
        top = (right - left) / 2 + 0.07
        self.canvas.shade([(left, 0), (right, 0), (right, top), (left, top)], MAGNIFIED)

    def magnification(self, unit: Any) -> str:
        """Return a caption that compares this window with one of ``unit`` inches to a unit."""
        return f"Magnified ${rounded(RR(self.width) / unit / (self.high - self.low))}$ times"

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
