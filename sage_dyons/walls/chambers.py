"""Chambers of moduli space, and the walls between them."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.all import AA, parent

from ..charges import IDENTITY, Charges, Form, Frame, T
from ..charges.points import read_point
from ..charges.sectors import Part
from ..charges.whole import Whole
from ..support.interrupts import in_child_if
from ..support.running.meter import metered
from ..support.text.messages import Given, Message, Option
from ..support.text.typeset import plain
from ..support.threads.calls import in_any_thread
from .arcs import Arc
from .fans import Fans
from .jumps import add_up
from .paths import Path, UndecidedSideError, path_to_point


class Place(NamedTuple):
    """A point of moduli space as one sector sees it, with the path to it from R."""

    part: Part
    path: Path
    is_on_arc: bool

    def walls(self) -> Fans:
        return Fans.along(self.part.charges, self.path.runs, self.part.factor)

    def frame(self) -> Frame:
        """Return a wall with the point on its right, so that in its frame the chamber is R."""
        walls = self.walls()
        if not walls:
            return IDENTITY
        last = walls[-1]
        # The R-chamber is on the right of the elementary wall, and its translate on the left.
        step = self.part.charges.theory.units(last.frame.r)[1]
        return last.frame if last.direction > 0 else last.frame @ T(-step)

    def in_r(self) -> Part:
        """Return the term that is in the R-chamber what this sector is here."""
        charges, frame = self.part.charges, self.frame()
        return Part(charges.act(frame), self.part.factor * charges.theory.sign_at(frame.r))


def require_black_hole(charges: Charges, *remedy: Any) -> None:
    if not charges.is_black_hole():
        problem = (
            f"(m, n, ell) = {plain(charges.triple())} has no attractor point and no "
            "single-centre black hole: they need Delta = 4mn - ell^2 > 0 and m > 0"
        )
        raise ValueError(Message(problem, *remedy))


def _is_named(chamber: Any) -> bool:
    return isinstance(chamber, str) and chamber in ("R", "L", "attractor")


def read_chamber(whole: Whole, chamber: Any) -> Form:
    """Return a form whose root is a point of the chamber."""
    if not _is_named(chamber):
        return read_point(chamber)
    if chamber == "attractor":
        require_black_hole(whole.charges, ", so give another ", Option("chamber"))
        return whole.charges.form()
    # No sector stretches or shrinks by more than h, so each sees +-1/2h + h i beside its x = 0.
    h = 2 * whole.charges.N * whole.torsion
    return Form(4 * h * h, -4 * h if chamber == "R" else 4 * h, 1 + 4 * h**4)


def place(part: Part, point: Form) -> Place:
    path = path_to_point(seen := part.sees(point))
    return Place(part, path, bool(seen.act(path.end).b == 0))


def places(whole: Whole, chamber: Any) -> list[Place]:
    """Return the chamber in each sector. A point on a wall counts as on its right."""
    if not _is_named(chamber):
        return _places_of_point(whole, chamber)
    point = read_chamber(whole, chamber)
    return [place(part, point) for part in whole.parts]


@in_any_thread
def _places_of_point(whole: Whole, chamber: Any) -> list[Place]:
    point, parts = read_point(chamber), whole.parts
    try:
        # Sage may take any time to compare algebraic numbers.
        return in_child_if(parent(point.a) is AA, lambda: [place(part, point) for part in parts])
    except UndecidedSideError:
        problem = (
            " is too close to a Farey arc to tell its side: give rational or algebraic coordinates"
        )
        raise ValueError(Message(Given("chamber", chamber), problem)) from None


def locate(whole: Whole, chamber: Any) -> list[Place]:
    """Return the :func:`places`, and refuse a point at which the index jumps."""
    found = places(whole, chamber)
    if not _is_named(chamber):
        _require_no_jump(whole, found, chamber)
    return found


def _require_no_jump(whole: Whole, places: list[Place], chamber: Any) -> None:
    arcs = [(part, Arc(part.charges, path.end, part.factor)) for part, path, on in places if on]
    walls = [(part, arc, term) for part, arc in arcs if (term := arc.term())]
    if not walls:
        return
    # The jumps of the sectors that share a wall have one sign, unless it changes with ell.
    if whole.has_sign_change() and len(walls) > 1:
        changes = [(arc.change_sign() * term[0], *term[1:]) for _, arc, term in walls]
        if not add_up(changes, whole.charges.theory):
            return
    part, arc, _ = walls[0]
    if whole.vectors():  # Then the matrix of one sector would mean nothing to the user.
        start, end = map(plain, part.geodesic(arc.frame).endpoints())
        problem = f" lies on the wall from {start} to {end}, where the index jumps"
        raise ValueError(Message(Given("chamber", chamber), problem, ": move it to one side"))
    problem = " lies on a wall where the degeneracy jumps, so move the point to one side of it: "
    raise ValueError(
        Message(Given("chamber", chamber), problem, plain(arc.oriented().description()))
    )


def between(part: Part, start: Frame, end: Frame) -> Fans:
    """Return the walls of one sector between two Farey triangles."""
    # The centre of the triangle stands for the point, which may be on its edge.
    centre = Form(1, -1, 1).act(end.inverse())
    return Fans.along(part.charges, path_to_point(centre, start).runs, part.factor)


def crossed(whole: Whole, start: Any, end: Any) -> list[Fans]:
    """Return the walls of each sector that separate two chambers."""
    pairs = metered(
        zip(locate(whole, start), locate(whole, end), strict=True), "listing these walls"
    )
    return [between(here.part, here.path.end, there.path.end) for here, there in pairs]


def walls_between(whole: Whole, start: Any, end: Any) -> Fans:
    return Fans.joined(crossed(whole, start, end))
