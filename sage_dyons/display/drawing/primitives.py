"""
Sage's text, lines and shapes, made to shrink with the picture.

Matplotlib measures type and line widths in points, so a picture that is shown smaller than it was
laid out would overprint itself. These look at the scale of the axes each time they are drawn.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.artist import Artist, getp
from matplotlib.colors import to_hex
from sage.all import polygon2d
from sage.plot.arc import Arc
from sage.plot.colors import to_mpl_color
from sage.plot.line import Line
from sage.plot.polygon import Polygon
from sage.plot.text import Text

from .labels import font

Point = tuple[float, float]


class Stroke(NamedTuple):
    """A kind of line. Kinds differ in dash or weight too, so that they survive greyscale."""

    name: str
    color: str
    thickness: float
    linestyle: str = "-"
    zorder: int = 3

    def faded(self, strength: float) -> Stroke:
        """Return a thinner and paler line, which lies under the others. The strength is 0 to 1."""
        color = to_hex([c + 0.6 * (1 - strength) * (1 - c) for c in to_mpl_color(self.color)])
        thickness = 0.2 + (self.thickness - 0.2) * strength
        return self._replace(color=color, thickness=thickness, zorder=1 + (strength > 0.5))

    def options(self) -> dict[str, Any]:
        style = {name: getattr(self, name) for name in ("thickness", "linestyle", "zorder")}
        return {"rgbcolor": to_mpl_color(self.color), "alpha": 1, **style}


class _Adjuster(Artist):
    """Drawn before all else, this fits an artist to the axes as they have turned out."""

    zorder = -math.inf

    def __init__(self, pen: Pen, artist: Any, setting: str) -> None:
        super().__init__()
        self.pen, self._artist, self._setting = pen, artist, setting
        self._full_size = getp(artist, setting)
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        box, view = self.axes.bbox, self.axes.viewLim
        pixels = min(abs(box.width / view.width), abs(box.height / view.height))
        factor = min(1, pixels / self.figure.dpi / self.pen.scale)
        self._artist.update({self._setting: factor * self._full_size})
        if self.pen.gives_way:
            last = [artist for artist in self.axes.artists if isinstance(artist, _Adjuster)][-1]
            self._artist.set_visible(last.pen.page is self.pen.page)


class _Adjusted:
    """A primitive that knows its pen. A pickle holds Sage's own class instead."""

    def __init__(self, pen: Pen, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._pen, self._arguments = pen, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).__bases__[-1], self._arguments

    def _adjust(self, subplot: Any, artist: Any, setting: str = "linewidth") -> None:
        artist.set_in_layout(False)
        subplot.add_artist(_Adjuster(self._pen, artist, setting))


class _Text(_Adjusted, Text):
    def _render_on_subplot(self, subplot: Any) -> None:
        super()._render_on_subplot(subplot)
        subplot.texts[-1].set_fontproperties(font(self.string, self.options()["fontsize"]))
        self._adjust(subplot, subplot.texts[-1], "fontsize")


class _Line(_Adjusted, Line):
    def _render_on_subplot(self, subplot: Any) -> None:
        super()._render_on_subplot(subplot)
        subplot.lines[-1].set_solid_capstyle("butt")
        self._adjust(subplot, subplot.lines[-1])


class _Polygon(_Adjusted, Polygon):
    def _render_on_subplot(self, subplot: Any) -> None:
        super()._render_on_subplot(subplot)
        self._adjust(subplot, subplot.patches[-1])


class _Arc(_Adjusted, Arc):
    def _render_on_subplot(self, subplot: Any) -> None:
        # Sage's own method also fits the axes to each arc, which takes most of the time.
        arc, options = self._matplotlib_arc(), self.options()
        arc.set(edgecolor=options["rgbcolor"], linewidth=options["thickness"])
        arc.set(**{name: options[name] for name in ("alpha", "linestyle", "zorder")})
        self._adjust(subplot, subplot.add_artist(arc))


class Pen(NamedTuple):
    """
    Turns inches into Sage's coordinates: ``zero`` goes to (``left``, 0), with ``scale`` inches to a
    unit. What ``gives_way`` is hidden in a sum of pictures, unless its ``page`` comes last.
    """

    zero: Point = (0, 0)
    left: float = 0
    scale: float = 1
    weight: float = 1
    page: object = None
    gives_way: bool = False

    def moved(self, offset: Point) -> Pen:
        return self._replace(zero=(self.zero[0] - offset[0], self.zero[1] - offset[1]))

    def at(self, point: Point) -> Point:
        x, y = point[0] - self.zero[0], point[1] - self.zero[1]
        return self.left + x / self.scale, y / self.scale

    def _options(self, stroke: Stroke) -> dict[str, Any]:
        return stroke._replace(thickness=self.weight * stroke.thickness).options()

    def line(self, points: Sequence[Point], stroke: Stroke) -> Any:
        xs, ys = map(list, zip(*map(self.at, points), strict=True))
        return _Line(self, xs, ys, self._options(stroke) | {"legend_label": None})

    def semicircle(self, centre: Point, radius: float, stroke: Stroke) -> Any:
        shape = *self.at(centre), radius / self.scale, radius / self.scale, 0, 0, math.pi
        return _Arc(self, *shape, self._options(stroke))

    def polygon(self, points: Sequence[Point], color: str, zorder: int) -> Any:
        plain = polygon2d([*map(self.at, points)], color=color, zorder=zorder, thickness=0)[0]
        return _Polygon(self, plain.xdata, plain.ydata, plain.options())

    def text(self, label: str, point: Point, size: float, color: str, alignment: str) -> Any:
        """Write on a baseline, from its "left" or "center", or "upwards" about a centre."""
        upwards = alignment == "upwards"
        options = {
            "fontsize": size,
            "rgbcolor": to_mpl_color(color),
            "horizontal_alignment": "center" if upwards else alignment,
            "vertical_alignment": "center" if upwards else "baseline",
            "rotation": 90 * upwards,
            "axis_coords": False,
            "clip": True,
            "zorder": 9,
        }
        return _Text(self, label, self.at(point), options)
