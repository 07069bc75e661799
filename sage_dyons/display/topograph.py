"""Conway's topograph, with the river level, and the path coming down to it and leaving below."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

from sage.all import Graphics

from ..charges import Charges
from .canvas import Canvas, Point, Stroke, by_sector, extent, number
from .route import CONTRIBUTES
from .topograph_layout import Edge, Face, Layout, are_adjacent

_RIVER = Stroke("river", "#b8d8f0", 8, zorder=1)
_PATH = Stroke("path", "black", 2.0, zorder=4)
_EDGE = Stroke("", "#737373", 0.8)
_OMITTED = Stroke("edges left out", "#404040", 1.0, ":")
_PARTNER_COLOR = "#b34700"
_BRANCH, _JUNCTION, _TRUNK_STEP, _GAP = 0.42, 0.75, 0.34, 0.45


class _Picture:
    def __init__(self, canvas: Canvas, charges: Charges) -> None:
        self._canvas, self._layout = canvas, Layout(charges)
        self._faces: list[tuple[Face, list[Point]]] = []
        self._tags: list[tuple[str, Point, str]] = []
        self.used: set[str] = set()

    def _name(self, face: Face) -> str:
        return f"${number(self._layout.value(face))}$"

    def _line(self, start: Point, end: Point, stroke: Stroke) -> None:
        self.used.add(stroke.name)
        self._canvas.line(start, end, stroke)

    def _edge(self, edge: Edge, start: Point, end: Point) -> None:
        layout, key = self._layout, frozenset(edge)
        if layout.is_river(edge):
            self._line(start, end, _RIVER)
        self._line(start, end, _EDGE if layout.arc_on_path(edge) is None else _PATH)
        middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        if layout.counts(edge):
            self.used.add("contributes")
            self._canvas.marker(middle, "D", CONTRIBUTES.color, size=42)
            if key in layout.numbers:
                self._tags.append((chr(96 + layout.numbers[key]), middle, CONTRIBUTES.color))
        elif key in layout.partners:
            self.used.add("partner")
            self._canvas.marker(middle, "D", _PARTNER_COLOR, size=42, hollow=True)
            self._tags.append((chr(96 + layout.partners[key]) + "'", middle, _PARTNER_COLOR))

    def _comb(
        self, edges: list[Edge], lengths: list[float], origin: Point, heading: Point, branch: float
    ) -> None:
        """Draw edges in a row. The first face of each is on the left of the heading."""

        def at(along: float, side: float = 0) -> Point:
            return origin[0] + along * heading[0] - side * heading[1], origin[1] + along * heading[
                1
            ] + side * heading[0]

        spans: dict[tuple[Face, int, int], list[float]] = {}
        along, row = 0.0, 0
        for index, (edge, length) in enumerate(zip(edges, lengths, strict=True)):
            if index and not are_adjacent(edges[index - 1], edge):
                self._line(at(along), at(along + _GAP), _OMITTED)
                along, row = along + _GAP, row + 1
            elif index:
                self._branch(
                    edges[index - 1], edge, at(along), at(along, branch), at(along, -branch)
                )
            self._edge(edge, at(along), at(along + length))
            for face, side in zip(edge, (1, -1), strict=True):
                spans.setdefault((face, side, row), [along, along])[1] = along + length
            along += length
        for (face, side, _), (start, end) in spans.items():
            offset = 0.27 if heading[0] else 0.13 + extent(self._name(face))[0] / 2
            places = [
                at((start + end) / 2 + shift, side * offset)
                for shift in (0, 0.12, -0.12, 0.2, -0.2)
            ]
            self._faces.append((face, places))

    def _branch(self, first: Edge, second: Edge, vertex: Point, left: Point, right: Point) -> None:
        side = 0 if first[0] != second[0] else 1
        edge = first[side], second[side]
        for trunk, upwards in ((self._layout.before, 1), (self._layout.after, -1)):
            if trunk and vertex[1] == 0 and set(trunk[0]) == set(edge):
                # Heading up, the earlier face of the river is on the left; heading down, the later.
                order = 1 if trunk[0] == edge[::upwards] else -1
                edges = [part[::order] for part in trunk]
                lengths = [_JUNCTION] + [_TRUNK_STEP] * (len(edges) - 1)
                widest = max(extent(self._name(face))[0] for part in edges for face in part)
                self._comb(edges, lengths, vertex, (0, upwards), max(_BRANCH, widest + 0.15))
                return
        self._edge(edge, vertex, right if side else left)

    def draw(self, title: str) -> None:
        layout, canvas = self._layout, self._canvas
        steps = [_TRUNK_STEP + _GAP * (not are_adjacent(*pair)) for pair in pairwise(layout.before)]
        top = _JUNCTION + sum(steps) if layout.before else _BRANCH
        canvas.make_room(top + 0.7)
        # An edge is as long as the label of any face that touches the spine only there.
        faces = [face for edge in layout.spine for face in edge]
        lengths = [
            max([0.42] + [extent(self._name(f))[0] + 0.16 for f in edge if faces.count(f) == 1])
            for edge in layout.spine
        ]
        self._comb(layout.spine, lengths, (0, 0), (1, 0), _BRANCH)
        for tag, (x, y), color in self._tags:
            shifts = [
                (0, -0.15),
                (0, 0.15),
                (0.14, 0),
                (-0.14, 0),
                (0.12, -0.13),
                (0.12, 0.13),
                (-0.12, -0.13),
                (-0.12, 0.13),
            ]
            canvas.label(f"${tag}$", [(x + dx, y + dy) for dx, dy in shifts], color=color, size=8)
        named: list[tuple[Face, Point]] = []
        for face, places in self._faces:
            # A face that borders two rows of edges is named twice only if they are far apart.
            if all(face != other or math.dist(place, places[0]) > 1 for other, place in named):
                canvas.label(self._name(face), places)
                named.append((face, places[0]))
        canvas.caption(title, 0, top + 0.22, size=10)


def plot_topograph(charges: Charges, torsion: int, options: dict[str, Any]) -> Graphics:
    canvas, used = Canvas(), set()
    for part, title in by_sector(charges, torsion):
        picture = _Picture(canvas, part)
        picture.draw(title)
        used |= picture.used
    legend = [canvas.sample(stroke) for stroke in (_RIVER, _PATH, _OMITTED) if stroke.name in used]
    if "contributes" in used:
        legend.append(("contributes", lambda _, end: canvas.marker(end, "D", CONTRIBUTES.color)))
    if "partner" in used:
        name = "partner under metamorphosis"
        legend.append((name, lambda _, end: canvas.marker(end, "D", _PARTNER_COLOR, hollow=True)))
    canvas.legend(legend)
    return canvas.graphics(options)
