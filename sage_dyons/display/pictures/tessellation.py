"""The lines of marginal stability of a model."""

from __future__ import annotations

from sage.all import QQ, Graphics

from ...charges import Frame, U
from ...support.limits import require_steps
from ...theories import Theory
from ..drawing.canvas import AXIS, Mark
from ..drawing.options import Options
from ..drawing.page import Page
from ..drawing.primitives import Stroke
from .half_plane import R_CHAMBER, Window, ends, walls_under
from .titles import theory_label

_WALL = Stroke("wall", "#262626", 1.1)
_OUTSIDE = Stroke(r"wall outside $\Gamma_0(N)$", "#d95f02", 1.1)
_LONE_CUSP = Mark("cusp where no wall ends", "black", 20, 0.03, hollow=True)
_MARGIN = 0.3
# In inches: the smallest arc that shows, and the gaps between walls that fade and that vanish.
_LEAST_DIAMETER, _FAINT_GAP, _LEAST_GAP = 0.02, 0.12, 0.012


def _gap(window: Window, theory: Theory, frame: Frame) -> float:
    """Return the distance to the next wall of the fan, at the end where the two part."""
    pivot, other = sorted((frame.r, frame.s))
    step = theory.units(pivot)[1]
    return window.length(QQ(step) / (other * (other + step * pivot)))


def plot(theory: Theory, height: int | None, options: Options) -> Graphics:
    require_steps(200 * (height or 1), "drawing the walls up to this height")
    page = Page(options, f"Walls of marginal stability, {theory_label(theory)}")
    canvas = page.canvas()
    window = Window(canvas, QQ(0), QQ(1), _MARGIN, page.width - _MARGIN - 0.1)
    bound = height or window.height_of(_LEAST_DIAMETER)
    floor = [*walls_under(theory, U(1), bound, outermost=True)]
    top = window.width / (2 * theory.N) + 0.42

    window.shade_r_chamber(floor, top)
    outermost, named = set(floor), list[Frame]()
    for frame in walls_under(theory, U(1), bound):
        gap, diameter = _gap(window, theory, frame), window.length(QQ(1) / (frame.r * frame.s))
        stroke = _OUTSIDE if frame.r % theory.N and frame.s % theory.N else _WALL
        if frame in outermost:
            stroke = stroke._replace(thickness=min(stroke.thickness, 0.25 + 4 * diameter))
        elif height or gap >= _LEAST_GAP:
            # Walls fade as they crowd, so that a cusp stays a fan of lines.
            stroke = stroke._replace(thickness=0.6).faded(min(1, gap / _FAINT_GAP))
        else:
            continue
        window.arc(*ends(frame), stroke)
        if diameter > (0.1 if frame in outermost else 0.8):
            named.append(frame)
    for point in (0, 1):
        window.vertical(point, top, _WALL)
    canvas.line([(0, 0), (page.width, 0)], AXIS)
    cusps = {QQ(p) / r for r in range(2, theory.N) if not theory.ends_a_wall(r) for p in range(r)}
    cusps = {point for point in cusps if not theory.ends_a_wall(int(point.denominator()))}
    for point in sorted(cusps):
        canvas.mark((window.position(point), 0), _LONE_CUSP)

    named.sort(key=lambda frame: frame.r * frame.s)
    points = [QQ(0), QQ(1), *sorted(cusps), *(point for frame in named for point in ends(frame))]
    window.name_points(points, 1, (0, page.width))
    for name, x in (("R", window.position(QQ(1) / 2)), ("L", _MARGIN / 2)):
        canvas.label(rf"$\mathcal{{{name}}}$", [(x, top - 0.18)], larger=4)
    page.add(canvas)
    page.set_coordinates(window.x, 0, window.width)
    return page.graphics([R_CHAMBER, _WALL, _OUTSIDE, _LONE_CUSP])
