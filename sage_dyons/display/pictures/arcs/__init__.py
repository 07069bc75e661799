"""The arcs that a path from the R-chamber crosses, with the small ones in magnified panels."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, Graphics, Infinity

from ....charges import Charges, Form, Frame, T, U
from ....charges.whole import Whole
from ...drawing.canvas import AXIS, START, Canvas
from ...drawing.labels import amount, extent
from ...drawing.options import Options
from ...drawing.page import Page
from ...drawing.primitives import Point, Stroke
from ..half_plane import MAGNIFIED, R_CHAMBER, Window, coordinates, ends, walls_under
from ..names import Drawn, Room, charges_on, name_walls
from ..titles import by_sector, whole_title
from ..trail import (
    ATTRACTOR,
    END,
    KINDS,
    PATH,
    PATH_TO_POINT,
    Trail,
    attractor,
    end_mark,
    where_it_ends,
)
from .panels import first_too_small, magnified, still_visible, thinned

_OTHER_WALL = Stroke("other walls", "#9db7d1", 0.6, zorder=1)
_OVERHANG = 0.18
_MOST_NAMES = 8
_HIGHEST_END = 2.5
_KEYS = (*KINDS, _OTHER_WALL, PATH, PATH_TO_POINT, ATTRACTOR, END, R_CHAMBER, MAGNIFIED)


class _Picture:
    def __init__(self, page: Page, charges: Charges, point: Form | None = None) -> None:
        self._page, self._charges = page, charges
        self._trail = trail = Trail(charges, point)
        self._verticals = trail.first_above(0)
        self._shown: set[int] = set()
        self._target: Any = QQ(charges.ell) / (2 * charges.m) if charges.m > 0 else None
        self._rise: Any = None
        if trail.point:
            self._target, self._rise = coordinates(trail.point)
        self._swerve = self._find_swerve()

    def _find_swerve(self) -> Any:
        """
        Return how far beside ell/2m the path comes down.

        Straight down it would only touch the walls that end at ell/2m. If one of them has a jump,
        it comes down through the widest instead, and across the others on a slant.
        """
        trail = self._trail
        first = max(trail.path_length - 1, self._verticals)
        if self._target is None or self._rise or trail.last_jump < first:
            return 0
        return (sum(trail.arcs[first].endpoints()) - 2 * self._target) * QQ(2) / 5

    def _vertical_at(self, index: int) -> Any:
        return next(point for point in self._trail.arcs[index].endpoints() if point is not Infinity)

    def _draw_path(self, window: Window, start: Point, *, to_the_end: bool) -> None:
        canvas, level = window.canvas, start[1]
        x, foot = window.position(self._target + self._swerve), window.position(self._target)
        points = [start, (x, level)] if start[0] != x else [start]
        if not self._rise:
            points += [(x, abs(x - foot)), (foot, 0)] if abs(x - foot) > 0.02 else [(x, 0)]
            canvas.line(points, PATH)
            if to_the_end:
                canvas.arrowhead(*points[-2:])
        elif self._rise > _HIGHEST_END:
            canvas.line([*points, (x, level + 0.35)], PATH_TO_POINT)
            canvas.arrowhead((x, level), (x, level + 0.37))
        else:
            canvas.line([*points, (x, window.length(self._rise))], PATH_TO_POINT)
            if to_the_end:
                canvas.mark(
                    (x, window.length(self._rise)), end_mark(self._charges, self._trail.point)
                )

    def _draw_arcs(self, window: Window, indices: range) -> list[int]:
        shown = thinned(self._trail, window, indices)
        for index in shown:
            window.arc(*self._trail.arcs[index].endpoints(), self._trail.stroke(index))
        if self._rise and indices and indices.stop == self._trail.size:
            # The walls below the point close its chamber.
            last = self._trail.arcs[-1].frame
            for step in (U(1), T(1)):
                self._draw_floor(window, last @ step)
        return shown

    def _draw_floor(self, window: Window, frame: Frame) -> list[Frame]:
        floor = [*walls_under(self._charges.theory, frame, window.height_of(0.04), outermost=True)]
        for wall in floor:
            if self._trail.index(wall) is None:
                window.arc(*ends(wall), _OTHER_WALL)
        return floor

    def _label(self, window: Window, shown: list[int], room: Room) -> None:
        """Name the points and the walls, of which those with a jump come first."""
        trail, target = self._trail, self._target
        self._shown.update(shown)
        jumping = [index for index in shown if trail.has_jump(index)]
        points = [window.low, window.high]
        if (
            target is not None
            and window.holds(target)
            and (not trail.point or trail.point == attractor(self._charges))
        ):
            points.insert(2 * (window.length(target - window.low) < 0.2), target)
        window.name_points(points, 2, (0, room.width))
        order = [i for i in shown if i == trail.last_jump] + jumping + shown
        others = [x for i in order for x in trail.arcs[i].endpoints() if x is not Infinity]
        crowded = len(shown) > _MOST_NAMES
        window.name_points((x for x in others if x not in points), 2 - crowded, (0, room.width))
        drawn = {i: Drawn(trail.arcs[i], trail.arcs[i].endpoints(), trail.stroke(i)) for i in shown}
        name_walls(window, [drawn[i] for i in jumping], [*drawn.values()], room)

    def _windows(self, canvas: Canvas) -> list[Window]:
        """Return the strips from the R-chamber to the end: two windows, if they are many."""
        if self._target is not None:
            far = self._target.floor()
        else:
            last = self._vertical_at(self._verticals - 1) if self._verticals else 0
            far = last - 1 if last > 0 else last
        most = 4 if self._page.narrow else 5
        strips, room = int(min(abs(far) + 1, most)), self._page.width - 2 * _OVERHANG
        unit = room / strips
        if self._trail.size == self._verticals:
            unit = min(unit, 0.5 * room)
        if self._rise and self._rise > 0.5:
            unit = min(unit, 0.55 * room / float(min(self._rise, _HIGHEST_END)))
        if abs(far) < most:
            spans = [(min(far, 0), strips, 0)]
        elif far > 0:
            spans = [(0, most - 2, 0), (far, 1, most - 1)]
        else:
            spans = [(3 - most, most - 2, 2), (far, 1, 0)]
        left = (self._page.width - strips * unit) / 2
        return [
            Window(canvas, QQ(low), QQ(low + count), left + slot * unit, count * unit)
            for low, count, slot in spans
        ]

    def _draw_strips(self, window: Window, top: float) -> list[int]:
        """Draw the vertical walls and the chambers between them, and return those on the trail."""
        shown = []
        for x in range(int(window.low), int(window.high) + 1):
            index = self._trail.index(T(x))
            window.vertical(x, top, _OTHER_WALL if index is None else self._trail.stroke(index))
            shown += [] if index is None else [index]
            if x < window.high:
                floor = self._draw_floor(window, T(x) @ U(1))
                if x == 0:
                    window.shade_r_chamber(floor, top)
        return shown

    def _draw_axis(self, windows: list[Window]) -> None:
        canvas, stops = windows[0].canvas, [0.0, self._page.width]
        if len(windows) == 2:
            left, right = sorted(windows, key=lambda window: window.x)
            stops[1:1] = left.x + left.width + 0.1, right.x - 0.1
            canvas.label(r"$\cdots$", [((stops[1] + stops[2]) / 2, 0)], larger=2)
        for start, end in zip(stops[::2], stops[1::2], strict=True):
            canvas.line([(start, 0), (end, 0)], AXIS)

    def _draw_sequel(self, window: Window, start: int, later: list[range]) -> None:
        """Mark what the next panel shows, and draw as much of it as can be seen."""
        if later:
            window.mark_magnified(*sorted(self._trail.arcs[later[0].start].endpoints()))
        for index in still_visible(self._trail, window, start):
            window.arc(*self._trail.arcs[index].endpoints(), self._trail.stroke(index))
            self._shown.add(index)

    def _main_panel(self, windows: list[Window], stop: int, later: list[range]) -> None:
        """Draw the arcs before ``stop``."""
        page, trail, near, far = self._page, self._trail, windows[0], windows[-1]
        canvas, unit = far.canvas, far.length(1)
        # The path crosses the vertical walls at this level, above their labels.
        level = unit / 2 + 0.3
        if self._verticals:
            labels = (charges_on(trail.arcs[i]) for i in (0, self._verticals - 1))
            longest = max(extent(label, page.size - 1).width for label in labels)
            level = max(level, 0.3 * unit + longest + 0.25)
        too_high = self._rise and self._rise > _HIGHEST_END
        if self._rise and not too_high:
            level = max(level, far.length(self._rise))
        top = level + (0.45 if too_high else 0.25 if self._rise else 0.15)
        shown = [self._draw_strips(window, top) for window in windows]
        shown[-1] += self._draw_arcs(far, range(self._verticals, stop))
        self._draw_sequel(far, stop, later)
        self._draw_axis(windows)
        if self._target is not None:
            descent = self._target + self._swerve
            x = near.position(descent if 0 < descent < 1 else QQ(1) / 2)
            if self._rise and 0 < descent < 1 and abs(far.length(min(self._rise, 9)) - level) < 0.3:
                x = near.position(descent + QQ(1 if 2 * descent < 1 else -1) / 3)
            canvas.mark((x, level), START)
            self._draw_path(far, (x, level), to_the_end=not later)
        for window, indices in zip(windows[::-1], shown[::-1], strict=True):
            self._label(window, indices, Room(page.width, level, top))
        places = [
            (near.position(QQ(k) / 8), top - 0.14 - 0.1 * row)
            for row in range(6)
            for k in (6, 2, 4, 7, 1)
        ]
        canvas.label(r"$\mathcal{R}$", places, larger=2)
        page.add(canvas)
        (far if abs(far.low) < 10**6 else near).lend_coordinates(page)

    def _zoom(self, panels: list[range], skipped: int, width: float, unit: float) -> Canvas:
        """Draw the first of these panels."""
        canvas, trail, (indices, *later) = self._page.canvas(), self._trail, panels
        low, high = sorted(trail.arcs[indices.start].endpoints())
        window = Window(canvas, low, high, _OVERHANG, width - 2 * _OVERHANG)
        top = window.width / 2 + 0.22
        shown = self._draw_arcs(window, indices)
        self._draw_sequel(window, indices.stop, later)
        canvas.line([(0, 0), (width, 0)], AXIS)
        start = window.position(self._target + self._swerve), top
        self._draw_path(window, start, to_the_end=not later)
        self._label(window, shown, Room(width, top, top))
        caption = window.magnification(unit)
        if skipped:
            caption += f", {amount(skipped)} arc{'s' * (skipped > 1)} further on"
        canvas.write(caption, 0, top + 0.2)
        return canvas

    def draw(self, most_panels: int) -> None:
        page, trail = self._page, self._trail
        windows = self._windows(page.canvas())
        stop, width = first_too_small(trail, windows[-1]), page.column
        panels = magnified(trail, stop, width - 2 * _OVERHANG, most_panels)
        self._main_panel(windows, stop, panels)
        zooms = []
        for k, indices in enumerate(panels):
            zooms.append(self._zoom(panels[k:], indices.start - stop, width, windows[-1].length(1)))
            stop = indices.stop
        page.add_in_columns(zooms)
        page.write(trail.note(self._shown, "arcs"))
        if trail.point:
            page.write(where_it_ends(self._charges, trail.point, self._rise > _HIGHEST_END))


def plot(whole: Whole, options: Options) -> Graphics:
    page = Page(options, whole_title(whole))
    for part in by_sector(page, whole):
        _Picture(page, part).draw(2 if page.narrow or whole.torsion > 1 else 4)
    return page.graphics(_KEYS)


def plot_primitive(title: str, charges: Charges, point: Form | None, options: Options) -> Graphics:
    page = Page(options, title)
    _Picture(page, charges, point).draw(2 if page.narrow else 4)
    return page.graphics(_KEYS)
