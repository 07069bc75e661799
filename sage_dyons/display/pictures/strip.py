"""The zigzag of the convergents across fans of triangles, broken into rows that fit the page."""

from __future__ import annotations

from statistics import fmean
from typing import NamedTuple

from sage.all import QQ, Graphics

from ...charges import IDENTITY, Charges, Frame
from ...charges.whole import Whole
from ...support.arithmetic.progressions import size
from ...support.text.messages import Message, Method
from ...support.text.typeset import plain
from ...walls.runs import Run
from ..drawing.canvas import AXIS, Canvas
from ..drawing.labels import amount, extent, fraction, number
from ..drawing.options import Options
from ..drawing.page import Page
from ..drawing.primitives import Point, Stroke
from .titles import by_sector, whole_title
from .trail import ATTRACTOR, KINDS, Trail

_ZIGZAG = Stroke("convergents", "#fde3a7", 7, zorder=1)
_OMITTED = Stroke("edges left out", "black", 0.7, "--")
_BRACKET = Stroke("", "#737373", 0.5)
_MOST_EDGES, _MOST_FANS = 10, 14


class _Fan(NamedTuple):
    """
    The edges that follow ``base``, each with whether some are left out before it.

    First columns lie along the top of the strip, where U moves them, and second ones below.
    """

    base: Frame
    letter: str
    edges: list[tuple[Frame, bool]]
    name: str
    ends_on_convergent: bool


def _name(frame: Frame, letter: str) -> str:
    return f"${fraction(frame.p, frame.r) if letter == 'U' else fraction(frame.q, frame.s)}$"


class _Row:
    """One stretch of the strip. It is measured as fans are added, and drawn at the end."""

    def __init__(self, page: Page, base: Frame) -> None:
        self._page, self._base = page, base
        self.fans: list[_Fan] = []
        self._height, self._step = (0.7, 0.3) if page.narrow else (1.1, 0.5)

    def _width(self, frame: Frame, letter: str) -> float:
        return extent(_name(frame, letter), self._page.size).width

    def _positions(self, fans: list[_Fan]) -> tuple[list[list[float]], float]:
        """Return where the vertices of each fan go, and the width of the row."""
        widths = {letter: self._width(self._base, letter) for letter in "UT"}
        ends = dict.fromkeys("UT", max(widths.values()) / 2 + 0.03)
        positions = [[ends["U"]]]
        for fan in fans:
            pivot, x = ends["T" if fan.letter == "U" else "U"], ends[fan.letter]
            least = max(self._step, (pivot + self._step - x) / len(fan.edges))
            least = max(least, (extent(fan.name, self._page.size).width + 0.1) / len(fan.edges))
            positions.append([])
            for frame, after_gap in fan.edges:
                width = self._width(frame, fan.letter)
                x += max(least, (widths[fan.letter] + width) / 2 + 0.1) + 0.15 * after_gap
                positions[-1].append(x)
                ends[fan.letter], widths[fan.letter] = x, width
        return positions, max(ends[letter] + widths[letter] / 2 + 0.03 for letter in "UT")

    def holds(self, fans: list[_Fan]) -> bool:
        return self._positions(self.fans + fans)[1] <= self._page.width

    def draw(self, trail: Trail, shown: set[int]) -> Canvas:
        canvas, ([start], *positions) = self._page.canvas(), self._positions(self.fans)[0]
        ends = {"U": (start, self._height), "T": (start, 0.0)}
        labels: list[tuple[str, Point]] = []
        reach = self._page.size / 72

        def vertex(frame: Frame, letter: str) -> None:
            (x, y), name = ends[letter], _name(frame, letter)
            offset = 0.08 + extent(name, canvas.size).height / 2
            labels.append((name, (x, y + offset if letter == "U" else y - offset)))

        def edge(frame: Frame, *, convergent: bool) -> None:
            index = trail.index(frame)
            shown.update([] if index is None else [index])
            canvas.line([*ends.values()], AXIS if index is None else trail.stroke(index))
            if convergent:
                canvas.line([*ends.values()], _ZIGZAG)

        for letter in "UT":
            vertex(self._base, letter)
        floor = trail.charges.ell // (2 * trail.charges.m)
        edge(self._base, convergent=self._base != IDENTITY or floor == 0)
        for fan, xs in zip(self.fans, positions, strict=True):
            corners = [*ends.values()]
            left, y = ends[fan.letter]
            for (frame, after_gap), x in zip(fan.edges, xs, strict=True):
                canvas.line([ends[fan.letter], (x, y)], _OMITTED if after_gap else AXIS)
                ends[fan.letter] = x, y
                vertex(frame, fan.letter)
                edge(frame, convergent=fan.ends_on_convergent and x == xs[-1])
            if fan.name:
                # The partial quotient stands outside the fan, on a bracket as long as the fan.
                side = 1 if fan.letter == "U" else -1
                level, left, right = y + side * (0.17 + 2.6 * reach), left + 0.03, xs[-1] - 0.03
                tick = level - 0.03 * side
                canvas.line([(left, tick), (left, level), (right, level), (right, tick)], _BRACKET)
                offset = 0.045 + extent(fan.name, canvas.size).height / 2
                labels.append((fan.name, ((left + right) / 2, level + side * offset)))
            elif trail.charges.is_black_hole():
                # An attractor point on an arc is on the edge by which this triangle is entered.
                if trail.charges.form().act(fan.base).b:
                    corners.append((xs[0], y))
                x, y = map(fmean, zip(*corners, strict=True))
                canvas.mark((x, y), ATTRACTOR._replace(radius=0.17 * self._step))
        for label, place in labels:
            canvas.label(label, [place])
        return canvas


class _Strip:
    def __init__(self, page: Page, charges: Charges) -> None:
        self._page, self._trail = page, Trail(charges)
        self._count = len(self._trail.arcs.fans)

    def _fan(self, position: int, most: int) -> _Fan:
        """Return a fan with its ends and where its jumps begin and end, or as many as fit."""
        trail = self._trail
        run, first = trail.arcs.fans[position].run, trail.arcs.starts[position]
        count, direction = size(run.powers), run.powers.step
        offsets = [*range(count)] if count <= most else [count - 1, 0]
        if count > most:
            jumps = [trail.last_jump - first, trail.next_jump(first) - first]
            offsets += [k for k in (*jumps, 1, jumps[0] + 1, count - 2) if 0 <= k < count]
            offsets = sorted([*dict.fromkeys(offsets)][:most])
        edges = [
            (run.frame(direction * (k + 1)), k > previous + 1)
            for previous, k in zip([-1, *offsets], offsets, strict=False)
        ]
        name = f"${run.letter}^{{{number(direction * count)}}}$"
        on_path = first < trail.path_length
        if trail.charges.is_black_hole() and position == self._count - 1:
            on_path = self._last_triangle().letter != run.letter
        return _Fan(run.base, run.letter, edges, name, on_path)

    def _last_triangle(self) -> _Fan:
        """Return the triangle in which the path ends."""
        base, letter = IDENTITY, "U"
        if self._count:
            run = self._trail.arcs.fans[-1].run
            base, letter = run.frame(run.powers.step * size(run.powers)), run.letter
        m, _, ell, _ = self._trail.charges
        if excess := 2 * m * (base.p + base.q) - ell * (base.r + base.s):
            letter = "U" if excess > 0 else "T"
        return _Fan(base, letter, [(Run(base, letter, range(0)).frame(1), False)], "", False)

    def _rows(self, positions: list[int]) -> list[_Row | int]:
        """Return rows for these fans, and between them the numbers of fans left out."""
        rows: list[_Row | int] = []
        row, previous = _Row(self._page, IDENTITY), -1
        for position in positions:
            closes = position == self._count - 1 and self._trail.charges.is_black_hole()
            for most in range(_MOST_EDGES, 0, -1):
                fans = [self._fan(position, most), *([self._last_triangle()] if closes else [])]
                if (fresh := _Row(self._page, fans[0].base)).holds(fans):
                    break
            if position > previous + 1:
                rows += [row, position - previous - 1]
                row = fresh
            elif row.fans and not row.holds(fans):
                rows.append(row)
                row = fresh
            row.fans += fans
            previous = position
        row.fans = row.fans or [self._last_triangle()]
        return [*rows, row]

    def draw(self, most_rows: int) -> None:
        page, trail, count = self._page, self._trail, self._count
        last_jump = trail.fan_at(max(0, trail.last_jump))
        wanted = [*dict.fromkeys([0, count - 1, last_jump, *range(min(count, _MOST_FANS))])]
        wanted = wanted[:_MOST_FANS] if count else []
        rows = self._rows(sorted(wanted))
        while sum(isinstance(row, _Row) for row in rows) > most_rows and len(wanted) > 2:
            wanted.pop()
            rows = self._rows(sorted(wanted))
        shown: set[int] = set()
        for row in rows:
            if isinstance(row, _Row):
                page.add(row.draw(trail, shown), centred=len(rows) == 1)
            else:
                page.write(f"The strip goes on after {amount(row)} more fan{'s' * (row > 1)}:")
        page.write(trail.note(shown, "edges"))


def plot(whole: Whole, options: Options) -> Graphics:
    charges = whole.charges
    if charges.m <= 0:
        problem = f"m = {plain(charges.m)}: the path to ell/2m has a strip only for m > 0; use "
        raise ValueError(Message(problem, Method("plot"), " or ", Method("plot_topograph")))
    ratio = number(QQ(charges.ell) / (2 * charges.m))
    page = Page(options, whole_title(whole) + rf", $\ell/2m = {ratio}$" * (whole.torsion == 1))
    for part in by_sector(page, whole):
        _Strip(page, part).draw(3 if whole.torsion == 1 else 2)
    return page.graphics([_ZIGZAG, *KINDS, _OMITTED, ATTRACTOR])
