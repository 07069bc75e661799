"""The walls that a path crosses: those of every sector, each once, in the order of the path."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.all import QQ, RealIntervalField

from ..charges import IDENTITY, Charges, Form, Frame, T, U
from ..costs import walks as costs
from ..counting.decays import continued_fraction as decay_path
from ..support.limits import require_steps
from ..support.running.meter import metered
from ..support.threads.calls import in_any_thread
from ..walls.fans import Fans
from ..walls.paths import path_to_point
from ..walls.runs import Run
from .chambers import locate, read_chamber
from .crossing import Split
from .pairs import Pair
from .sectors import Part, sectors

_LISTING = "listing these walls"


class Crossing(NamedTuple):
    """A wall on a path. The sign is 1 if its bound state forms there, and -1 if it decays."""

    split: Split
    sign: int


def _between(charges: Charges, start: Frame, end: Frame) -> Fans:
    """Return the walls of one sector between two Farey triangles."""
    return Fans.along(charges, path_to_point(Form(1, -1, 1).act(end.inverse()), start).runs)


def _rational(point: Form, bits: int) -> Form:
    if isinstance(point.a, int):
        return point
    return Form(*(RealIntervalField(bits)(entry).center().exact_rational() for entry in point))


def _merged(parts: list[Part], walls: list[Fans], start: Form, end: Form) -> list[Crossing]:
    """Return the walls of the sectors in the order in which the geodesic meets them."""
    require_steps(sum(fans.size for fans in walls), _LISTING)
    largest = max((abs(fan.run.base.s) for fans in walls for fan in fans.fans), default=0)
    arcs = ((part, arc) for part, fans in zip(parts, walls, strict=True) for arc in fans)
    found: dict[Any, Crossing] = {}
    for part, arc in metered(arcs, _LISTING, 4 * costs.frame_bytes(largest)):
        split = Split.of(part.view.inverse() @ arc.frame)
        found.setdefault(split.identity(), Crossing(split, arc.change_sign()))
    start, end = (_rational(point, 256 + 8 * largest.bit_length()) for point in (start, end))

    def position(crossing: Crossing) -> tuple[Any, Any]:
        # The forms (1 - t) start + t end trace the geodesic, and b is zero on the wall.
        p, q, r, s = frame = Frame(*crossing.split)
        here, there = abs(start.act(frame).b), abs(end.act(frame).b)
        # Walls that meet it at one point, such as a cusp, go by their distance from the start.
        return QQ(here) / (here + there or 1), QQ(here) / (p * s - q * r)

    positions = [position(crossing) for crossing in metered(found.values(), _LISTING)]
    return [crossing for _, crossing in sorted(zip(positions, found.values(), strict=True))]


@in_any_thread
def walls_between(pair: Pair, start: Any, end: Any) -> list[Crossing]:
    parts = sectors(pair)
    first, last = locate(pair, parts, start), locate(pair, parts, end)
    walls = [
        _between(here.charges, here.path.end, there.path.end)
        for here, there in metered(zip(first.places, last.places, strict=True), _LISTING)
    ]
    return _merged(parts, walls, first.point, last.point)


def _fan(charges: Charges, base: Frame, letter: str, direction: int) -> Fans:
    """Return the walls with a jump in a fan along which the form falls."""
    reach = sum(map(abs, charges.form().act(base))) + charges.N + 2
    powers = range(1, reach) if direction > 0 else range(0, -reach, -1)
    return Fans.along(charges, [Run(base, letter, powers)]).above_vacuum()


def _descent(charges: Charges, letter: str) -> Fans:
    """Return the walls to ell/2m, arriving by a run of this letter, and on about that point."""
    runs, end = decay_path.path(charges)
    if runs[-1].letter != letter:
        # A continued fraction [..., a] is also [..., a - 1, 1], which arrives from the other side.
        end @= U(-1) @ T(1) if letter == "T" else T(-1) @ U(1)
    return _between(charges, IDENTITY, end) + _fan(charges, end, "U" if letter == "T" else "T", 1)


def decay_fans(pair: Pair, parts: list[Part]) -> list[Fans]:
    """Return the walls of each sector from the R-chamber to where no bound state is left."""
    whole, each = pair.charges(), (part.charges for part in metered(parts, _LISTING))
    if whole.is_black_hole():
        return [decay_path.walls(charges) for charges in each]
    # All sectors must pass the cusp on one side, or a wall that they share would be missed by some.
    if whole.m > 0:
        letter = decay_path.path(whole).runs[-1].letter
        return [_descent(charges, letter) for charges in each]
    return [_fan(charges, IDENTITY, "T", 1 if whole.ell >= 0 else -1) for charges in each]


@in_any_thread
def decay_walls(pair: Pair) -> list[Crossing]:
    parts, whole = sectors(pair), pair.charges()
    # The path ends at the root of this form: the attractor point, or the cusp ell/2m or infinity.
    x, y = (whole.ell, 2 * whole.m) if whole.m > 0 else (1, 0)
    end = whole.form() if whole.is_black_hole() else Form(y * y, -2 * x * y, x * x)
    return _merged(parts, decay_fans(pair, parts), read_chamber(pair, "R"), end)
