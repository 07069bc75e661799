"""A window on moduli space, with each region of constant degeneracy shaded and labelled."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, RR, Graphics, Integer

from ....charges import Charges
from ....charges.points import read_point
from ....charges.whole import Whole
from ....walls.chambers import place
from ...drawing.canvas import AXIS, Shade
from ...drawing.labels import equation, extent, rounded
from ...drawing.options import Options
from ...drawing.page import Page
from ...drawing.primitives import Stroke
from ..half_plane import Window, coordinates
from ..titles import whole_title
from ..trail import ATTRACTOR
from .bounds import Bounds, read_bounds
from .regions import Border, Count, Region, regions, walls_in
from .shades import ZERO, Names, key_to, shades_of

_WALL = Stroke("wall with a jump", "#1a1a1a", 1.1)
_TOO_SMALL = Shade("too small to shade", "#cfcfcf")
_LETTERS = "abcefg"
# In inches, beside the labels of the y axis: for its name, its ticks and the gaps.
_AXIS_ROOM = 0.32
# In inches: the room for a letter, and the least arcs that have named ends and a full line.
_LETTER_RADIUS, _NAMED_DIAMETER, _FULL_DIAMETER = 0.07, 0.6, 1.6


def _label(window: Window, found: list[Region], names: Names, r_chamber: Region | None) -> str:
    """Label the regions, and return the key to the letters that stand for values."""
    sides = window.x, window.x + window.width

    def written(texts: list[str], region: Region) -> bool:
        return any(
            window.canvas.label(f"${text}$", region.places[:600], larger=larger, between=sides)
            for text in dict.fromkeys(texts)
            for larger in (0, -1)
        )

    letters: dict[Integer, str] = {}
    for region in found:
        texts = names.spellings(region.value)
        named = [rf"\mathcal{{R}}\!:\ {text}" for text in texts if region is r_chamber]
        letter = letters.get(region.value) or _LETTERS[len(letters) :][:1]
        if not written(named + texts, region) and letter and written([letter], region):
            letters[region.value] = letter
    key = [f"${letter} = {names.in_key(value)}$" for value, letter in letters.items()]
    return ", ".join([*names.definitions(), *key])


def _r_chamber(window: Window, found: list[Region], whole: Whole) -> Region | None:
    for region in found[:12]:
        point = read_point(window.point(region.places[0]))
        if not any(place(part, point).walls().contributing() for part in whole.parts):
            return region
    return None


def _draw_walls(window: Window, top: float, walls: list[Border]) -> None:
    """Thin and pale the small arcs, so that they do not run into a blot."""
    sizes = {wall.ends: window.diameter(*wall.ends) for wall in walls}
    for (start, end), size in sizes.items():
        window.geodesic(start, end, top, _WALL.faded(min(1, size / _FULL_DIAMETER)))
    window.canvas.line([(window.x, 0), (window.x + window.width, 0)], AXIS)
    named = sorted((e for e in sizes if sizes[e] > _NAMED_DIAMETER), key=lambda e: -sizes[e])
    points = [x for ends in named for x in ends if window.holds(x)]
    if len(set(points)) < 2:
        points += [window.low, window.high]
    window.name_points(points, 1, (window.x, window.x + window.width))


def _heights(height: Any) -> dict[Any, str]:
    """Return a few round values of y, with their labels."""
    power = QQ(10) ** RR(height / 5).log10().floor()
    step = next(k * power for k in (1, 2, 5, 10, 20) if 6 * k * power > height)
    ticks = (k * step for k in range((height / step).floor() + 1))
    return {y: f"${rounded(y) if y else 0}$" for y in ticks}


def _draw_y_axis(window: Window, top: float, heights: dict[Any, str]) -> None:
    """It stands a little apart, so that it is not taken for a vertical wall."""
    canvas, x = window.canvas, window.x - 0.06
    canvas.line([(x, 0), (x, top)], AXIS)
    for y, name in heights.items():
        level = window.length(y)
        canvas.line([(x - 0.035, level), (x, level)], AXIS)
        canvas.label(name, [(x - 0.08 - extent(name, canvas.size - 1).width / 2, level)], larger=-1)
    canvas.label("$y$", [(0.075, top / 2)])


def _mark_attractor(window: Window, top: float, charges: Charges) -> str:
    """Mark the attractor point of a black hole, or return a note that says where it is."""
    if not charges.is_black_hole():
        return ""
    x, y = coordinates(charges.form())
    if window.holds(x) and window.length(y) < top - ATTRACTOR.radius:
        window.canvas.mark((window.position(x), window.length(y)), ATTRACTOR)
        return ""
    return f"The attractor point is outside, at ${equation('x', x)}$, ${equation('y', y)}$."


def plot(whole: Whole, count: Count, given: tuple[Any, ...], options: Options) -> Graphics:
    low, high, height = read_bounds(Bounds(*given), whole)
    page = Page(options, whole_title(whole))
    heights = _heights(height)
    margin = _AXIS_ROOM + max(extent(name, page.size - 1).width for name in heights.values())
    window = Window(page.canvas(), low, high, margin, page.width - margin)
    canvas, top = window.canvas, window.length(height)
    walls = walls_in(window, top, whole.parts)
    found = regions(window, top, walls, count)

    box = [(margin, 0), (page.width, 0), (page.width, top), (margin, top)]
    canvas.shade(box, _TOO_SMALL if len(walls) >= len(found) else _TOO_SMALL._replace(name=""))
    shades = shades_of({region.value for region in found})
    for region in found:
        canvas.shade(region.outline, shades[region.value])
    _draw_walls(window, top, walls)
    _draw_y_axis(window, top, heights)
    canvas.keep_clear(box[1:] + box[:1])
    note = _mark_attractor(window, top, whole.charges)
    roomy = [region for region in found if region.radius >= _LETTER_RADIUS]
    names = Names.of([region.value for region in roomy])
    key = _label(window, roomy, names, _r_chamber(window, found, whole))
    page.add(canvas)
    window.lend_coordinates(page)
    page.write(key)
    page.write(note)
    page.write("" if walls else "No wall with a jump can be seen in this window.")
    page.add_key(key_to(shades, names, page))
    return page.graphics([_WALL, ZERO, _TOO_SMALL, ATTRACTOR])
