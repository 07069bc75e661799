"""The walls with a jump that one path from the R-chamber crosses, in all sectors at once."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, repeat
from typing import Any, NamedTuple

from sage.all import QQ, RR, Graphics, Infinity

from ...charges.sectors import Part
from ...charges.whole import Whole
from ...walls.fans import Fans
from ..drawing.canvas import AXIS, START, Mark
from ..drawing.labels import amount
from ..drawing.options import Options
from ..drawing.page import Page
from ..drawing.primitives import Point, Stroke
from . import arcs
from .half_plane import MAGNIFIED, Window, coordinates
from .names import Drawn, Room, name_walls
from .points import point_for, r_point
from .titles import term_label, whole_title
from .trail import ATTRACTOR, END, PATH, PATH_TO_POINT, attractor, end_mark, where_it_ends

# Each is thinner than the one before and lies on top of it, so that a shared wall shows both.
_STROKES = (
    Stroke("", "#4a8cca", 3.0, zorder=2),
    Stroke("", "#d95f02", 1.8, "--", zorder=3),
    Stroke("", "#0b6b3a", 1.0, zorder=4),
    Stroke("", "#7a0177", 1.5, ":", zorder=5),
)
_OTHERS = Stroke("other sectors", "#6e6e6e", 0.6, zorder=1)
_R_CHAMBER = START._replace(name="R-chamber")
_AT_ENDS, _BETWEEN, _MOST_IN_A_PANEL, _MOST_NAMES = 6, 16, 60, 12
# In inches: a margin, the least arc that needs no further panel, and the least gap between walls.
_OVERHANG, _LEAST_DIAMETER, _LEAST_GAP = 0.18, 0.24, 0.06


class _Path(NamedTuple):
    """It ends at x + iy with a mark, or on the axis with none. For m <= 0 there is no x."""

    x: Any
    y: Any = 0
    mark: Mark | None = None

    def is_above(self, window: Window, top: float) -> bool:
        return bool(self.y > window.point((0, top))[1])

    def draw(self, window: Window, start: Point, top: float, *, to_the_end: bool) -> None:
        canvas, x, too_high = window.canvas, window.position(self.x), self.is_above(window, top)
        corner, end = (x, start[1]), (x, top if too_high else window.length(self.y))
        canvas.line([start, corner, end], PATH_TO_POINT if self.mark else PATH)
        if to_the_end and self.mark and not too_high:
            canvas.mark(end, self.mark)
        elif to_the_end:
            canvas.arrowhead(corner, end)


class _Panel(NamedTuple):
    window: Window
    walls: list[Drawn]
    room: Room

    def too_small(self) -> list[Drawn]:
        return [wall for wall in self.walls if self.window.diameter(*wall.ends) < _LEAST_DIAMETER]


def _diameter(wall: Drawn) -> Any:
    return Infinity if Infinity in wall.ends else abs(wall.ends[0] - wall.ends[1])


def _span(walls: list[Drawn], *points: Any) -> tuple[Any, Any]:
    ends = [*points, *(x for wall in walls for x in wall.ends if x is not Infinity)]
    return min(ends), max(ends)


def _sample(sector: Part, jumps: Fans, stroke: Stroke) -> Iterator[Drawn]:
    """Yield the first walls, the last, and some at even steps between."""
    indices = range(jumps.size)
    for index in sorted(
        {*indices[:_AT_ENDS], *indices[-_AT_ENDS:], *indices[:: 1 + jumps.size // _BETWEEN]}
    ):
        yield Drawn(jumps[index], sector.geodesic(jumps[index].frame).endpoints(), stroke)


def _draw_walls(window: Window, walls: list[Drawn], top: float) -> list[Drawn]:
    """Draw and return the walls that can be seen, and told from the others of their sector."""
    drawn: list[tuple[Drawn, list[float]]] = []
    for wall in walls:
        left, right = window.feet(*wall.ends)
        gaps = (
            max(abs(left - feet[0]), abs(right - feet[1]))
            for other, feet in drawn
            if other.stroke == wall.stroke
        )
        if len(drawn) < _MOST_IN_A_PANEL and min([right - left, *gaps]) >= _LEAST_GAP:
            window.geodesic(*wall.ends, top, wall.stroke)
            drawn.append((wall, [left, right]))
    return [wall for wall, _ in drawn]


def _main_panel(page: Page, whole: Whole, walls: list[Drawn], path: _Path) -> _Panel:
    """It holds the widest arc of any sector, so that the path can start above them all."""
    widest = r_point(whole)[1]
    low, high = _span(walls, QQ(0), widest, path.x or 0)
    width = (page.width - 2 * _OVERHANG) * (1 if page.narrow or high - low > 2 * widest else 0.8)
    window = Window(page.canvas(), low, high, (page.width - width) / 2, width)
    level = max(window.length(widest) / 2 + 0.25, 1.2)
    too_high = path.is_above(window, level + 0.8)
    top = level + 0.35 if too_high else max(level, window.length(path.y)) + 0.2
    return _Panel(window, walls, Room(page.width, level, top))


def _magnified(page: Page, panel: _Panel) -> Iterator[_Panel]:
    """Yield panels for the arcs that are too small. The last skips to the smallest, if it must."""
    width = page.column - 2 * _OVERHANG
    for left in range(2 if page.narrow else 4, 0, -1):
        if not (walls := panel.too_small()):
            return
        if left == 1:
            widest = min(map(_diameter, walls)) * int(width / _LEAST_DIAMETER / 2)
            walls = [wall for wall in walls if _diameter(wall) <= widest]
        window = Window(page.canvas(), *_span(walls), _OVERHANG, width)
        top = window.length(max(map(_diameter, walls))) / 2 + 0.22
        yield (panel := _Panel(window, walls, Room(page.column, top, top)))


def _draw_panel(panel: _Panel, sequel: _Panel | None, path: _Path, start: Any) -> list[Drawn]:
    """Return the walls that it shows. The path comes in above the point ``start``."""
    window, walls, room = panel
    drawn = _draw_walls(window, walls, room.top)
    if sequel:
        window.mark_magnified(sequel.window.low, sequel.window.high)
    window.canvas.line([(0, 0), (room.width, 0)], AXIS)
    if path.x is not None:
        path.draw(window, (window.position(start), room.level), room.top, to_the_end=not sequel)
    small = panel.too_small()
    named = sorted((wall for wall in drawn if wall not in small), key=_diameter, reverse=True)
    points = [] if path.mark or path.x is None else [path.x]
    points += [x for wall in named for x in wall.ends if x is not Infinity]
    window.name_points([*points, window.low, window.high], 1 + (len(named) <= 4), (0, room.width))
    name_walls(window, [w for w in named if w.stroke != _OTHERS][:_MOST_NAMES], drawn, room)
    return drawn


def _draw(page: Page, main: _Panel, path: _Path, start: Any) -> int:
    """Draw the panels, and return how many walls they show."""
    window, zooms = main.window, [*_magnified(page, main)]
    window.canvas.mark((window.position(start), main.room.level), _R_CHAMBER)
    shown = set()
    for panel, sequel in zip([main, *zooms], [*zooms, None], strict=True):
        shown.update(_draw_panel(panel, sequel, path, start if panel is main else path.x))
    unit = RR(window.width) / (window.high - window.low)
    for zoom in zooms:
        zoom.window.canvas.write(zoom.window.magnification(unit), 0, zoom.room.top + 0.2)
    page.add(window.canvas)
    window.lend_coordinates(page)
    page.add_in_columns([zoom.window.canvas for zoom in zooms])
    return len(shown)


def plot(whole: Whole, chamber: Any, crossed: list[Fans], options: Options) -> Graphics:
    """Draw what each sector crosses on the way to a chamber, or with none to ell/2m."""
    charges, sectors = whole.charges, whole.parts
    point = None if chamber is None else point_for(whole, chamber)
    if sectors == [Part(charges)]:
        return arcs.plot_primitive(whole_title(whole), charges, point, options)
    if point := point or attractor(charges):
        path = _Path(*coordinates(point), end_mark(charges, point))
    else:
        path = _Path(QQ(charges.ell) / (2 * charges.m) if charges.m > 0 else None)

    jumps = [own.contributing() for own in crossed]
    keys, walls = [], list[Drawn]()
    active = (pair for pair in zip(sectors, jumps, strict=True) if pair[1])
    for (sector, own), stroke in zip(active, chain(_STROKES, repeat(_OTHERS)), strict=False):
        keys.append(stroke._replace(name=stroke.name or term_label(sector, charges)))
        walls += _sample(sector, own, keys[-1])
    page = Page(options, whole_title(whole))
    main = _main_panel(page, whole, walls, path)
    shown = _draw(page, main, path, r_point(whole)[0])
    if not (count := sum(own.size for own in jumps)):
        page.write("No wall with a jump is crossed.")
    elif shown < count:
        page.write(f"Drawn: ${shown}$ of the {amount(count)} walls with a jump.")
    if point:
        page.write(where_it_ends(charges, point, path.is_above(main.window, main.room.top)))
    marks = _R_CHAMBER, ATTRACTOR, END
    return page.graphics([*dict.fromkeys(keys), PATH, PATH_TO_POINT, *marks, MAGNIFIED])
