"""Chambers of moduli space, and the walls between them."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.all import AA, parent

from ..charges import IDENTITY, Charges, Form, Frame, T
from ..charges.points import read_point
from ..charges.torsion import sectors
from ..support.interrupts import in_child_if
from ..support.text.messages import Given, Message, Option
from ..support.text.typeset import plain
from ..support.threads.calls import in_any_thread
from .arcs import Arc
from .fans import Fans
from .jumps import add_up
from .paths import Path, UndecidedSideError, path_to_point

# The points 1/10 + 2i and -1/10 + 2i.
_NAMED_POINTS = {"R": Form(100, -20, 401), "L": Form(100, 20, 401)}


class Place(NamedTuple):
    """A point of moduli space as one torsion sector sees it, with the path to it from R."""

    charges: Charges
    sector: int
    path: Path
    is_on_arc: bool

    def walls(self) -> Fans:
        return Fans.along(self.charges, self.path.runs, self.sector)

    def frame(self) -> Frame:
        """Return a wall with the point on its right, so that in its frame the chamber is R."""
        walls = self.walls()
        if not walls:
            return IDENTITY
        last = walls[-1]
        # The R-chamber is on the right of the elementary wall, and its translate on the left.
        step = self.charges.theory.units(last.frame.r)[1]
        return last.frame if last.direction > 0 else last.frame @ T(-step)


def require_black_hole(charges: Charges, *remedy: Any) -> None:
    if not charges.is_black_hole():
        problem = (
            f"(m, n, ell) = {plain(charges.triple())} has no attractor point and no "
            "single-centre black hole: they need Delta = 4mn - ell^2 > 0 and m > 0"
        )
        raise ValueError(Message(problem, *remedy))


def _place(charges: Charges, sector: int, point: Form) -> Place:
    path = path_to_point(point)
    return Place(charges, sector, path, bool(point.act(path.end).b == 0))


def locate(charges: Charges, torsion: int, chamber: Any) -> list[Place]:
    """Return the chamber in each sector, and refuse a point at which the degeneracy jumps."""
    name = chamber if isinstance(chamber, str) else None
    parts = sectors(charges, torsion)
    if name == "attractor":
        require_black_hole(charges, ", so give another ", Option("chamber"))
        return [_place(part, t, part.form()) for t, part in parts.items()]
    if name in _NAMED_POINTS:
        return [_place(part, t, _NAMED_POINTS[name]) for t, part in parts.items()]
    return _locate_point(charges, torsion, chamber)


@in_any_thread
def _locate_point(charges: Charges, torsion: int, chamber: Any) -> list[Place]:
    (a, b, c), parts = read_point(chamber), sectors(charges, torsion).items()
    try:
        # Sage may take any time to compare algebraic numbers.
        places = in_child_if(
            parent(a) is AA,
            lambda: [_place(part, t, Form(a * t * t, b * t, c)) for t, part in parts],
        )
    except UndecidedSideError:
        problem = (
            " is too close to a Farey arc to tell its side: give rational or algebraic coordinates"
        )
        raise ValueError(Message(Given("chamber", chamber), problem)) from None
    _require_no_jump(places, chamber)
    return places


def _require_no_jump(places: list[Place], chamber: Any) -> None:
    walls = [
        Arc(place.charges, place.path.end, place.sector) for place in places if place.is_on_arc
    ]
    terms = [(wall, term) for wall in walls if (term := wall.term())]
    # Sectors that share a wall can have jumps that cancel.
    changes = [(wall.change_sign() * term[0], *term[1:]) for wall, term in terms]
    if len(terms) == 1 or (terms and add_up(changes, places[0].charges.theory)):
        wall = plain(terms[0][0].oriented().description())
        problem = (
            " lies on a wall where the degeneracy jumps, so move the point to one side of it: "
        )
        raise ValueError(Message(Given("chamber", chamber), problem, wall))


def walls_between(charges: Charges, torsion: int, start: Any, end: Any) -> Fans:
    pairs = zip(locate(charges, torsion, start), locate(charges, torsion, end), strict=True)
    return Fans.joined(_between(here, there) for here, there in pairs)


def _between(here: Place, there: Place) -> Fans:
    # The centre of the triangle stands for the point, which may be on its edge.
    centre = Form(1, -1, 1).act(there.path.end.inverse())
    return Fans.along(here.charges, path_to_point(centre, here.path.end).runs, here.sector)
