"""A drawing measured in inches, on which a label goes only where it touches nothing else."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise, product
from typing import Any, NamedTuple

from .labels import extent
from .primitives import Pen, Point, Stroke

Box = tuple[float, float, float, float]
AXIS = Stroke("", "black", 0.7)
_MARGIN = 0.022
_CELL = 0.0125


class Mark(NamedTuple):
    """A regular polygon, or a star if every other corner is drawn in to ``waist``."""

    name: str
    color: str
    corners: int
    radius: float
    turn: float = math.pi / 2
    waist: float = 1
    hollow: bool = False


class Shade(NamedTuple):
    name: str
    color: str


Key = Stroke | Mark | Shade
START = Mark("", "black", 20, 0.032)


def circle_points(start: float, end: float, count: int) -> list[Point]:
    """Return points along the semicircle from (start, 0) to (end, 0)."""
    centre, radius = (start + end) / 2, (end - start) / 2
    angles = (math.pi * i / count for i in range(count + 1))
    return [(centre - radius * math.cos(a), abs(radius) * math.sin(a)) for a in angles]


def _cell(length: float) -> int:
    return math.floor(length / _CELL)


def _along(start: Point, end: Point) -> list[Point]:
    (x, y), (u, v) = start, end
    count = 1 + int(math.dist(start, end) / _CELL)
    return [(x + (u - x) * i / count, y + (v - y) * i / count) for i in range(count + 1)]


class Canvas:
    """
    ``size`` is that of its type, in points. ``keys`` collects what the legend must explain, and
    ``dropped`` counts the labels that found no room.
    """

    def __init__(self, size: float) -> None:
        self.size = size
        self.keys: set[str] = set()
        self.dropped = 0
        self.shapes: list[Callable[[Pen], Any]] = []
        self.box: Box = (math.inf, math.inf, -math.inf, -math.inf)
        self._ink: set[tuple[int, int]] = set()
        self._labels: list[Box] = []

    @property
    def width(self) -> float:
        return self.box[2] - self.box[0]

    def hold(self, points: Iterable[Point]) -> None:
        """Make the drawing large enough for these points."""
        xs, ys = zip(*points, strict=True)
        left, bottom, right, top = self.box
        self.box = min(left, *xs), min(bottom, *ys), max(right, *xs), max(top, *ys)

    def keep_clear(self, points: Sequence[Point]) -> None:
        """Let no label touch the line through these points."""
        self.hold(points)
        for start, end in pairwise(points):
            self._ink.update((_cell(x), _cell(y)) for x, y in _along(start, end))

    def line(self, points: Sequence[Point], stroke: Stroke) -> None:
        self.keys.add(stroke.name)
        self.keep_clear(points)
        self.shapes.append(lambda pen: pen.line(points, stroke))

    def semicircle(self, start: float, end: float, stroke: Stroke) -> None:
        self.keys.add(stroke.name)
        radius = abs(end - start) / 2
        self.keep_clear(circle_points(start, end, 4 + 2 * int(15 * math.sqrt(radius))))
        self.shapes.append(lambda pen: pen.semicircle(((start + end) / 2, 0), radius, stroke))

    def shade(self, points: Sequence[Point], shade: Shade) -> None:
        self.keys.add(shade.name)
        self.hold(points)
        self.shapes.append(lambda pen: pen.polygon(points, shade.color, 0))

    def mark(self, point: Point, mark: Mark) -> None:
        def outline(radius: float) -> list[Point]:
            angles = [mark.turn + 2 * math.pi * i / mark.corners for i in range(mark.corners + 1)]
            reach = [radius * (mark.waist if i % 2 else 1) for i in range(len(angles))]
            return [
                (point[0] + r * math.cos(a), point[1] + r * math.sin(a))
                for r, a in zip(reach, angles, strict=True)
            ]

        self.keys.add(mark.name)
        self.keep_clear(outline(mark.radius))
        self.shapes.append(lambda pen: pen.polygon(outline(mark.radius), mark.color, 7))
        if mark.hollow:
            self.shapes.append(lambda pen: pen.polygon(outline(0.66 * mark.radius), "white", 7))

    def arrowhead(self, start: Point, tip: Point) -> None:
        angle, radius = math.atan2(tip[1] - start[1], tip[0] - start[0]), self.size / 200
        centre = tip[0] - radius * math.cos(angle), tip[1] - radius * math.sin(angle)
        self.mark(centre, Mark("", "black", 3, radius, angle))

    def _meets_label(self, box: Box) -> bool:
        left, low, right, top = box
        return any(left < b[2] and b[0] < right and low < b[3] and b[1] < top for b in self._labels)

    def misses_labels(self, start: Point, end: Point) -> bool:
        return not any(self._meets_label((x, y, x, y)) for x, y in _along(start, end))

    def misses_lines(self, start: Point, end: Point) -> bool:
        # A line may pass between two cells that share only a corner.
        cells = ((_cell(x) + i, _cell(y)) for x, y in _along(start, end) for i in (0, 1))
        return self._ink.isdisjoint(cells)

    def is_free(self, box: Box) -> bool:
        if self._meets_label(box):
            return False
        left, bottom, right, top = box
        columns, rows = range(_cell(left), _cell(right) + 1), range(_cell(bottom), _cell(top) + 1)
        return self._ink.isdisjoint(product(columns, rows))

    def label(
        self,
        label: str,
        places: Iterable[Point],
        *,
        color: str = "black",
        larger: float = 0,
        upwards: bool = False,
        between: tuple[float, float] = (-math.inf, math.inf),
    ) -> Point | None:
        """Centre a label on the first free place and return that, or drop the label."""
        points = self.size + larger
        width, height, depth = extent(label, points)
        across, up = (length / 2 + _MARGIN for length in (width, height)[:: -1 if upwards else 1])
        for x, y in places:
            box = x - across, y - up, x + across, y + up
            if between[0] <= box[0] and box[2] <= between[1] and self.is_free(box):
                break
        else:
            self.dropped += 1
            return None
        self._labels.append(box)
        self.hold([box[:2], box[2:]])
        anchor = (x, y) if upwards else (x, y - height / 2 + depth)
        alignment = "upwards" if upwards else "center"
        self.shapes.append(lambda pen: pen.text(label, anchor, points, color, alignment))
        return x, y

    def write(self, text: str, left: float, top: float) -> float:
        """Write a line where the caller has left room, and return its lower edge."""
        width, height, depth = extent(text, self.size)
        self.hold([(left, top), (left + width, top - height)])
        anchor = left, top - height + depth
        self.shapes.append(lambda pen: pen.text(text, anchor, self.size, "black", "left"))
        return top - height

    def sample(self, key: Key, left: float, right: float, y: float) -> None:
        """Draw what stands for a key in the legend."""
        if isinstance(key, Stroke):
            self.line([(left, y), (right, y)], key)
        elif isinstance(key, Mark):
            self.mark(((left + right) / 2, y), key)
        else:
            low, high = y - 0.05, y + 0.05
            self.shade([(left, low), (right, low), (right, high), (left, high)], key)
