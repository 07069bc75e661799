"""The walls that a path crosses: those of every sector, each once, in the order of the path."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sage.all import QQ, RealIntervalField

from ...charges import IDENTITY, Form, Frame, T, U
from ...charges.points import reusable
from ...charges.sectors import Geodesic, Part
from ...charges.whole import Whole
from ...costs import walks as costs
from ...support.interrupts import guarded
from ...support.limits import require_steps
from ...support.running.meter import metered
from ...support.threads.calls import in_any_thread
from ...walls.chambers import between, crossed, read_chamber
from ...walls.fans import Fans
from ...walls.runs import Run
from . import continued_fraction

_LISTING = "listing these walls"


class Crossing(NamedTuple):
    """A wall on a path. The sign is 1 if its bound state forms there, and -1 if it decays."""

    wall: Geodesic
    sign: int


def _largest(walls: list[Fans]) -> int:
    return max((abs(fan.run.base.s) for fans in walls for fan in fans.fans), default=0)


def _rational(point: Form, bits: int) -> Form:
    if isinstance(point.a, int):
        return point
    return Form(*(RealIntervalField(bits)(entry).center().exact_rational() for entry in point))


@dataclass(frozen=True)
class Passage:
    """
    The walls of each sector, by runs, on the geodesic between the roots of two rational forms.

    Their jumps are summed by runs. Only to list them must they be written out and merged.
    """

    parts: Sequence[Part]
    walls: list[Fans]
    start: Form
    end: Form

    @classmethod
    def of(cls, whole: Whole, walls: list[Fans], start: Form, end: Form) -> Passage:
        bits = 256 + 8 * _largest(walls).bit_length()
        return cls(whole.parts, walls, _rational(start, bits), _rational(end, bits))

    def joined(self) -> Fans:
        return Fans.joined(self.walls)

    def contributing(self) -> Passage:
        """The jumps of the sectors that share a wall have one sign, so none is lost."""
        return replace(self, walls=[fans.contributing() for fans in metered(self.walls, _LISTING)])

    def holds(self, wall: Geodesic) -> bool:
        """Return whether some sector sees this geodesic as one of its walls on the path."""
        for part, fans in zip(self.parts, self.walls, strict=True):
            p, q, r, s = seen = Geodesic.of(part.view @ Frame(*wall))
            if p * s - q * r == 1 and any(fan.holds(Frame(*seen)) for fan in fans.fans):
                return True
        return False

    def require_within_limits(self) -> None:
        require_steps(sum(fans.size for fans in self.walls), _LISTING)

    def _position(self, crossing: Crossing) -> tuple[Any, Any]:
        # The forms (1 - t) start + t end trace the geodesic, and b is zero on the wall.
        p, q, r, s = frame = Frame(*crossing.wall)
        here, there = abs(self.start.act(frame).b), abs(self.end.act(frame).b)
        # Walls that meet it at one point, such as a cusp, go by their distance from the start.
        return QQ(here) / (here + there or 1), QQ(here) / (p * s - q * r)

    @guarded
    def crossings(self) -> list[Crossing]:
        """Return each wall once, in the order in which the geodesic meets them."""
        self.require_within_limits()
        each = zip(self.parts, self.walls, strict=True)
        arcs = ((part, arc) for part, fans in each for arc in fans)
        found: dict[Any, Crossing] = {}
        for part, arc in metered(arcs, _LISTING, 4 * costs.frame_bytes(_largest(self.walls))):
            wall = part.geodesic(arc.frame)
            found.setdefault(wall.identity(), Crossing(wall, arc.change_sign()))
        positions = [*map(self._position, metered(found.values(), _LISTING))]
        return [crossing for _, crossing in sorted(zip(positions, found.values(), strict=True))]


@in_any_thread
def walls_between(whole: Whole, start: Any, end: Any) -> Passage:
    start, end = reusable(start), reusable(end)
    walls = crossed(whole, start, end)
    return Passage.of(whole, walls, read_chamber(whole, start), read_chamber(whole, end))


def _fan(part: Part, base: Frame, letter: str, direction: int) -> Fans:
    """Return the walls with a jump in a fan along which the form falls."""
    charges = part.charges
    reach = sum(map(abs, charges.form().act(base))) + charges.N + 2
    powers = range(1, reach) if direction > 0 else range(0, -reach, -1)
    return Fans.along(charges, [Run(base, letter, powers)], part.factor).above_vacuum()


def _descent(part: Part, letter: str) -> Fans:
    """Return the walls to ell/2m, arriving by a run of this letter, and on about that point."""
    runs, end = continued_fraction.path(part.charges)
    if runs[-1].letter != letter:
        # A continued fraction [..., a] is also [..., a - 1, 1], which arrives from the other side.
        end @= U(-1) @ T(1) if letter == "T" else T(-1) @ U(1)
    walls = between(part, IDENTITY, end)
    return walls + _fan(part, end, "U" if letter == "T" else "T", 1)


def decay_fans(whole: Whole) -> list[Fans]:
    """Return the walls of each sector from the R-chamber to where no bound state is left."""
    charges, parts = whole.charges, whole.parts
    if charges.is_black_hole():
        return [continued_fraction.walls(part.charges, part.factor) for part in parts]
    # All sectors must pass the cusp on one side, or a wall that they share would be missed by some.
    if charges.m > 0:
        letter = continued_fraction.path(charges).runs[-1].letter
        return [_descent(part, letter) for part in parts]
    return [_fan(part, IDENTITY, "T", 1 if charges.ell >= 0 else -1) for part in parts]


@in_any_thread
def decay_walls(whole: Whole) -> Passage:
    charges = whole.charges
    # The path ends at the root of this form: the attractor point, or the cusp ell/2m or infinity.
    x, y = (charges.ell, 2 * charges.m) if charges.m > 0 else (1, 0)
    end = charges.form() if charges.is_black_hole() else Form(y * y, -2 * x * y, x * x)
    return Passage.of(whole, decay_fans(whole), read_chamber(whole, "R"), end)
