"""A point of moduli space as each sector sees it, and the sum of their degeneracies there."""

from __future__ import annotations

from collections import Counter
from operator import mul
from typing import Any, NamedTuple

from sage.all import AA, ZZ, Integer, parent

from ..charges import Charges, Form
from ..charges.points import read_point
from ..counting import choice
from ..counting.black_holes import single_center
from ..counting.decays import continued_fraction as decay_path
from ..support.interrupts import in_child_if
from ..support.limits import Cost, limits, require_cost
from ..support.running.meter import metered
from ..support.text.messages import Given, Message, Option
from ..support.text.typeset import plain
from ..support.threads.calls import in_any_thread
from ..walls.arcs import Arc
from ..walls.chambers import Place, require_black_hole
from ..walls.paths import UndecidedSideError, path_to_point
from .crossing import Split
from .pairs import Pair
from .sectors import Part, sectors

_WORK = "the work on the sectors"


class Location(NamedTuple):
    """A point, as the root of a form, and its place in each sector."""

    point: Form
    places: list[Place]

    def charges_in_r(self) -> list[Charges]:
        """Return the charges of each sector in a frame where this point is in the R-chamber."""
        return [place.charges.act(place.frame()) for place in metered(self.places, _WORK)]


def read_chamber(pair: Pair, chamber: Any) -> Form:
    name = chamber if isinstance(chamber, str) else None
    if name == "attractor":
        require_black_hole(pair.charges(), ", so give another ", Option("chamber"))
        return pair.charges().form()
    if name in ("R", "L"):
        # No sector stretches or shrinks by more than h, so each sees +-1/2h + h i beside its x = 0.
        h = 2 * pair.theory.N * pair.torsion()
        return Form(4 * h * h, -4 * h if name == "R" else 4 * h, 1 + 4 * h**4)
    return read_point(chamber)


def _place(part: Part, point: Form) -> Place:
    path = path_to_point(seen := part.sees(point))
    return Place(part.charges, 1, path, bool(seen.act(path.end).b == 0))


def locate(pair: Pair, parts: list[Part], chamber: Any) -> Location:
    """Return the chamber in each sector, and refuse a point at which the index jumps."""
    point, given = read_chamber(pair, chamber), Given("chamber", chamber)
    try:
        places = in_child_if(
            parent(point.a) is AA, lambda: [_place(part, point) for part in metered(parts, _WORK)]
        )
    except UndecidedSideError:
        problem = " is too close to a wall to tell its side: give rational or algebraic coordinates"
        raise ValueError(Message(given, problem)) from None
    for part, place in zip(parts, places, strict=True):
        # The jumps of the sectors that share a wall have one sign, so they cannot cancel.
        if place.is_on_arc and Arc(part.charges, place.path.end).term():
            ends = Split.of(part.view.inverse() @ place.path.end).endpoints()
            problem = " lies on the wall from {} to {}, where the index jumps: move it to one side"
            raise ValueError(Message(given, problem.format(*map(plain, ends))))
    return Location(point, places)


def _seconds(charges: Charges) -> float:
    """Return the time of a black hole. A decay estimates its own, and the first is the longest."""
    if not charges.is_black_hole():
        return 0
    return single_center.estimated_seconds(single_center.smallest_equivalent(charges))


def degeneracies(in_r: list[Charges]) -> list[Integer]:
    """Return the degeneracy of each. Many sectors have equal charges, which are counted once."""
    seconds = {charges: _seconds(charges) for charges in metered(dict.fromkeys(in_r), _WORK)}
    # The dearest goes first, so that it is refused, in its own words, before any work is done.
    order = sorted(seconds, key=lambda charges: -seconds[charges])
    if seconds[order[0]] <= limits.seconds:
        require_cost(Cost(sum(seconds.values())), "the sum over the sectors")
    values = {charges: choice.degeneracy(charges) for charges in metered(order, _WORK)}
    return [values[charges] for charges in in_r]


def collected(parts: list[Part], in_r: list[Charges]) -> Counter[Charges]:
    """Return the factor of each dyon in the sum, leaving out those that have no states."""
    factors: Counter[Charges] = Counter()
    for part, charges in zip(parts, in_r, strict=True):
        if not charges.is_below_vacuum():
            factors[charges] += part.factor
    return factors


@in_any_thread
def degeneracy(pair: Pair, chamber: Any) -> Integer:
    parts = sectors(pair)
    factors = collected(parts, locate(pair, parts, chamber).charges_in_r())
    if not pair.charges().is_black_hole():
        return decay_path.sum_over([(factor, c) for c, factor in factors.items()])
    return ZZ.sum(map(mul, factors.values(), degeneracies([*factors])))
