"""Conway's topograph: the river level and the path across it, or the path to the well or lake."""

from __future__ import annotations

import cmath
import math
from collections import Counter
from itertools import pairwise, product

from sage.all import Graphics

from ....charges import Charges
from ....charges.whole import Whole
from ...drawing.canvas import START, Mark, Shade
from ...drawing.labels import extent, number
from ...drawing.options import Options
from ...drawing.page import Page
from ...drawing.primitives import Point, Stroke
from ..titles import by_sector, whole_title
from ..trail import CONTRIBUTES, TERMINAL
from .layout import DETAILS, R_VERTEX, Detail, Edge, Face, Topograph, face_ahead, frame_of

_RIVER = Stroke("river", "#b8d8f0", 8, zorder=1)
_LAKE = Shade("lake", "#d7f0ea")
_PATH = Stroke("path", "black", 1.8, zorder=4)
_EDGE = Stroke("", "#737373", 0.8)
_OMITTED = Stroke("edges left out", "#404040", 1.0, ":")
_JUMPS = {
    CONTRIBUTES: Mark(CONTRIBUTES.name, CONTRIBUTES.color, 4, 0.06),
    TERMINAL: Mark(TERMINAL.name, TERMINAL.color, 4, 0.06, math.pi / 4),
}
_PARTNER = Mark("partner of a wall", CONTRIBUTES.color, 4, 0.06, hollow=True)
_WELL = Mark("well", "#b2182b", 24, 0.062, hollow=True)
_R_CHAMBER = START._replace(name="R-chamber")
_BESIDE = (-0.16j, 0.16j, 0.15, -0.15, 0.12 - 0.14j, 0.12 + 0.14j, -0.12 - 0.14j, -0.12 + 0.14j)


def _point(z: complex) -> Point:
    return z.real, z.imag


def _hull(points: list[complex]) -> list[Point]:
    """Return the points that reach furthest in each direction, in order."""
    turns = [cmath.rect(1, math.radians(angle + 0.5)) for angle in range(0, 360, 3)]
    return [*dict.fromkeys(_point(max(points, key=lambda z: (z / turn).real)) for turn in turns)]


def _follows(first: Edge, second: Edge) -> bool:
    return second in ((first[0], face_ahead(first)), (face_ahead(first), first[1]))


class _Picture:
    """Points and headings are complex numbers. An edge's first face is on its left."""

    def __init__(self, page: Page, topograph: Topograph, detail: Detail, stretch: float) -> None:
        self.canvas, self._topograph, self._detail = page.canvas(), topograph, detail
        self._layout = topograph.layout(detail)
        self._step = stretch * (0.3 if page.narrow else 0.42)
        self._faces: list[tuple[Face, list[complex]]] = []
        self._tags: list[tuple[str, list[complex], str]] = []
        self._vertices: dict[frozenset[Face], complex] = {}
        self._shores: dict[Face, list[complex]] = {}
        self.shown: set[int] = set()

    def _name(self, face: Face) -> str:
        return f"${number(self._topograph.value(face))}$"

    def _width(self, face: Face) -> float:
        return extent(self._name(face), self.canvas.size).width

    def _edge(self, edge: Edge, start: complex, end: complex) -> None:
        trail, points = self._topograph.trail, [_point(start), _point(end)]
        if self._topograph.is_river(edge):
            self.canvas.line(points, _RIVER)
        index, mark = trail.index(frame_of(edge)), None
        self.canvas.line(points, _EDGE if index is None or trail.charges.m <= 0 else _PATH)
        if index is not None:
            self.shown.add(index)
            mark = _JUMPS.get(trail.stroke(index))
        tag = self._layout.tags.get(frozenset(edge))
        if mark := mark or (_PARTNER if tag else None):
            self.canvas.mark(_point((start + end) / 2), mark)
            # Past the tip of a branch, a tag takes no room from the faces.
            places = [end + 0.12 * (end - start) / abs(end - start)] * (start.real == end.real)
            places += [(start + end) / 2 + shift for shift in _BESIDE]
            self._tags += [(tag, places, mark.color)] if tag else []
        for face in edge:
            if not self._topograph.value(face):
                self._shores.setdefault(face, []).extend([start, end])
        self._vertices[frozenset([*edge, face_ahead(edge)])] = end
        self._vertices[frozenset([*edge, face_ahead(edge[::-1])])] = start

    def _comb(
        self, edges: list[Edge], lengths: list[float], origin: complex, heading: complex
    ) -> complex:
        """Draw edges in a row, with the branches between them, and return where they end."""
        widest = max(self._width(face) for edge in edges for face in edge)
        branch = 1.1 * self._step if heading.real else max(self._step, widest + 0.15)
        spans: dict[tuple[Face, complex, int], list[complex]] = {}
        here, row = origin, 0
        for index, (edge, length) in enumerate(zip(edges, lengths, strict=True)):
            if index and _follows(edges[index - 1], edge):
                self._branch(edges[index - 1], edge, here, 1j * heading * branch)
            elif index:
                self.canvas.line([_point(here), _point(here + self._step * heading)], _OMITTED)
                here, row = here + self._step * heading, row + 1
            self._edge(edge, here, here + length * heading)
            for face, side in zip(edge, (1j, -1j), strict=True):
                spans.setdefault((face, side, row), [here, here])[1] = here + length * heading
            here += length * heading
        for (face, side, _), (start, end) in spans.items():
            offset = 0.12 + 0.3 * self._step if heading.real else 0.125 + self._width(face) / 2
            middle = (start + end) / 2 + side * heading * offset
            shifts = [k * abs(end - start) / 10 for k in (0, 1, -1, 2, -2, 3, -3, 4, -4)]
            self._faces.append((face, [middle + shift * heading for shift in shifts]))
        return here

    def _branch(self, first: Edge, second: Edge, vertex: complex, leftwards: complex) -> None:
        on_left = first[0] != second[0]
        edge = (first[0], second[0]) if on_left else (second[1], first[1])
        reach = leftwards if on_left else -leftwards
        for trunk in self._layout.trunks:
            if vertex.imag == 0 and set(trunk[0]) == set(edge):
                edges = [part[:: 1 if trunk[0] == edge else -1] for part in trunk]
                lengths = [0.25 + 1.2 * self._step] + [0.85 * self._step] * (len(edges) - 1)
                self._comb(edges, lengths, vertex, reach / abs(reach))
                return
        self._edge(edge, vertex, vertex + reach)

    def _crown(self, edge: Edge, vertex: complex, heading: complex, depth: int) -> None:
        """Let the tree go on forking past the end of an edge."""
        face = face_ahead(edge)
        turn = cmath.rect(1, math.radians(60 if heading.imag == 0 else 42))
        length = self._step * (1.25 if depth > 1 else 0.8)
        for child, direction in (((edge[0], face), turn), ((face, edge[1]), 1 / turn)):
            end = vertex + length * heading * direction
            self._edge(child, vertex, end)
            if depth > 1:
                self._crown(child, end, heading * direction, depth - 1)
        distances = [0.7 * self._step + 0.04 * k for k in range(25)]
        self._faces.append((face, [vertex + distance * heading for distance in distances]))

    def draw_edges(self) -> None:
        spine = self._layout.spine
        # The edges along a face are together as long as its label.
        rows = [0]
        for pair in pairwise(spine):
            rows.append(rows[-1] + (not _follows(*pair)))
        counts = Counter((f, row) for edge, row in zip(spine, rows, strict=True) for f in edge)
        marked = {face for edge in self._layout.tags for face in edge}
        room = {face: self._width(face) + (0.22 if face in marked else 0.13) for face, _ in counts}
        lengths = [
            max(self._step, *(room[face] / counts[face, row] for face in edge))
            for edge, row in zip(spine, rows, strict=True)
        ]
        end = self._comb(spine, lengths, 0j, 1 + 0j)
        if not self._topograph.has_river:
            reach = self._detail.reach
            self._crown(spine[-1], end, 1 + 0j, 2 if reach > 1 else 1)
            self._crown(spine[0][::-1], 0j, -1 + 0j, 2 if reach > 2 and len(spine) < 3 else 1)
        for vertex, place in self._vertices.items():
            if self._topograph.is_well(vertex):
                self.canvas.mark(_point(place), _WELL)
        if R_VERTEX in self._vertices:
            self.canvas.mark(_point(self._vertices[R_VERTEX]), _R_CHAMBER)

    def draw_labels(self) -> None:
        for tag, places, color in self._tags:
            self.canvas.label(f"${tag}$", map(_point, places), color=color, larger=-1)
        named: list[tuple[Face, complex]] = []
        for face, places in self._faces:
            # A face that borders two rows of edges is named twice only if they are far apart.
            if all(face != other or abs(place - places[0]) > 1 for other, place in named) and (
                centre := self.canvas.label(self._name(face), map(_point, places))
            ):
                named.append((face, places[0]))
                self._shores.get(face, []).extend(complex(*centre) + 0.1 * 1j**k for k in range(4))
        for shore in self._shores.values():
            if self._topograph.has_river:
                # Every edge is level or upright, so the lake fills a rectangle.
                shore = [complex(z.real, w.imag) for z, w in product(shore, repeat=2)]
            self.canvas.shade(_hull(shore), _LAKE)


def _draw(page: Page, charges: Charges) -> None:
    """Draw the most detail that fits the page, with longer edges if its labels need them."""
    topograph = Topograph(charges)
    for detail, stretch in product(DETAILS, (1, 1.35)):
        picture = _Picture(page, topograph, detail, stretch)
        picture.draw_edges()
        if picture.canvas.width <= page.width or detail is DETAILS[-1]:
            picture.draw_labels()
            if picture.canvas.width <= page.width and not picture.canvas.dropped:
                break
    page.add(picture.canvas, centred=True)
    page.write(topograph.trail.note(picture.shown, "edges of the path"))


def plot(whole: Whole, options: Options) -> Graphics:
    page = Page(options, whole_title(whole))
    for part in by_sector(page, whole):
        _draw(page, part)
    return page.graphics(
        [_RIVER, _LAKE, _PATH, _OMITTED, *_JUMPS.values(), _PARTNER, _WELL, _R_CHAMBER]
    )
