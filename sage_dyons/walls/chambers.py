"""Chambers of moduli space, and the walls between them."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..charges import IDENTITY, Charges, Form, Frame, T
from ..charges.points import read_point
from ..charges.torsion import sectors
from ..support.text.typeset import plain, shown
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
    point: Form
    path: Path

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


def require_black_hole(charges: Charges) -> None:
    if not charges.is_black_hole():
        raise ValueError(
            f"(m, n, ell) = {plain(charges.triple())} has no attractor point and no "
            "single-centre black hole: they need Delta = 4mn - ell^2 > 0 and m > 0"
        )


def locate(charges: Charges, torsion: int, chamber: Any) -> list[Place]:
    """Return the chamber in each sector, and refuse a point at which the degeneracy jumps."""
    name = chamber if isinstance(chamber, str) else None
    parts = sectors(charges, torsion)
    if name == "attractor":
        require_black_hole(charges)
        points = {t: part.form() for t, part in parts.items()}
    elif name in _NAMED_POINTS:
        points = dict.fromkeys(parts, _NAMED_POINTS[name])
    else:
        a, b, c = read_point(chamber)
        points = {t: Form(a * t * t, b * t, c) for t in parts}
    try:
        places = [Place(parts[t], t, points[t], path_to_point(points[t])) for t in parts]
    except UndecidedSideError:
        raise ValueError(
            f"chamber = {shown(chamber)} is too close to a Farey arc to tell its side: "
            "give rational or algebraic coordinates"
        ) from None
    if name is None:
        _require_no_jump(places, chamber)
    return places


def _require_no_jump(places: list[Place], chamber: Any) -> None:
    walls = [
        Arc(place.charges, place.path.end, place.sector)
        for place in places
        if place.point.act(place.path.end).b == 0
    ]
    terms = [(wall, term) for wall in walls if (term := wall.term())]
    # Sectors that share a wall can have jumps that cancel.
    changes = [(wall.change_sign() * term[0], *term[1:]) for wall, term in terms]
    if len(terms) == 1 or (terms and add_up(changes, places[0].charges.theory)):
        wall = plain(terms[0][0].oriented().description())
        raise ValueError(
            f"chamber = {shown(chamber)} lies on a wall where the degeneracy jumps, so move "
            f"the point to one side of it: {wall}"
        )


def walls_between(charges: Charges, torsion: int, start: Any, end: Any) -> Fans:
    pairs = zip(locate(charges, torsion, start), locate(charges, torsion, end), strict=True)
    return Fans.joined(_between(here, there) for here, there in pairs)


def _between(here: Place, there: Place) -> Fans:
    # The centre of the triangle stands for the point, which may be on its edge.
    centre = Form(1, -1, 1).act(there.path.end.inverse())
    return Fans.along(here.charges, path_to_point(centre, here.path.end).runs, here.sector)
