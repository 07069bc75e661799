"""Bound state metamorphosis: the walls that describe one and the same bound state."""

from __future__ import annotations

import math
from typing import NamedTuple

from ....charges import Charges, Frame
from ....charges.action import stretched_frame
from ....forms import automorphs
from ....forms.reduction import power, power_cost
from ....support.arithmetic.progressions import size
from ....support.limits import Cost, magnitude, require_cost, require_steps
from ....support.text.typeset import ELLIPSIS, Formula, listing, plain
from ....theories import Theory
from ....walls.arcs import Arc
from ....walls.partners import moves, partners
from .search import exists_in_r_chamber

_KINDS = {
    (False, False): "none",
    (False, True): "electric",
    (True, False): "magnetic",
    (True, True): "dyonic",
}


def _standard(frame: Frame, theory: Theory) -> Frame:
    """Return one matrix for each wall: fix the sign, and the orientation where that is free."""
    if not theory.orientation(frame.r) and (frame.r * frame.s < 0 or frame.s == 0):
        frame = frame.reversed()
    return frame if frame.s > 0 else -frame


def lowest_wall(charges: Charges, frame: Frame) -> Frame:
    """
    Return the wall of the orbit with the least signed height sign(ell_gamma) rs.

    That height is convex along an infinite orbit, so walking downhill ends at the minimum.
    """

    def rank(wall: Frame) -> tuple[int, Frame]:
        sign = 1 if charges.act(wall).ell > 0 else -1
        return sign * wall.r * wall.s, _standard(wall, charges.theory)

    while (best := min([frame, *partners(charges, frame)], key=rank)) != frame:
        frame = best
    return _standard(frame, charges.theory)


def _is_power(matrix: Frame, base: Frame) -> bool:
    """Return whether a matrix is a power of a hyperbolic one, up to its sign."""
    trace, unit = abs(matrix.p + matrix.s), abs(base.p + base.s)
    # The trace of the power k is near eigenvalue^|k|. That proposes k, and the powers decide.
    log_eigenvalue = math.log(unit) + math.log((1 + math.sqrt(1 - 4 / unit**2)) / 2)
    k = round(math.log(max(trace, 1)) / log_eigenvalue) if trace > 2 else 0
    found = power(base, k)
    return matrix in (found, -found, found.inverse(), -found.inverse())


class BoundState(NamedTuple):
    """An orbit. ``lowest`` is a wall of ``dyon.act(chamber)``, for which the chamber is R."""

    dyon: Charges
    chamber: Frame
    lowest: Frame
    sector: int

    def _stretch(self) -> int:
        """Return the determinant of the involution that the frame of the chamber stands for."""
        return self.dyon.theory.units(self.chamber.r)[1]

    def first_wall(self) -> Arc:
        frame = self.chamber @ stretched_frame(self.lowest, self._stretch(), 1)
        return Arc(self.dyon, frame, self.sector)

    def holds(self, frame: Frame) -> bool:
        """Return whether the orbit has this wall, with either sign and either way round."""
        first = self.first_wall().frame
        nearest = [first, *partners(self.dyon, first)]
        if self.size():
            return frame.unoriented() in map(Frame.unoriented, nearest)
        # An infinite orbit is made of two neighbours, and their images under its automorph.
        steps = self._two_steps()
        return any(
            _is_power(first.inverse() @ way @ start.inverse() @ first, steps)
            for start in nearest[:2]
            for way in (frame, frame.reversed())
        )

    def kind(self) -> str:
        m, Nn, _, _ = self.dyon.act(self.first_wall().frame)
        return _KINDS[m == -1, Nn == -1]

    def size(self) -> int | None:
        """Return the number of walls, or None for infinitely many."""
        return {"none": 1, "dyonic": None}.get(self.kind(), 2)

    def counts(self) -> bool:
        # Past the neighbours of the lowest wall, every signed height is positive.
        charges = self.dyon.act(self.chamber)
        frames = [self.lowest, *partners(charges, self.lowest)]
        return all(exists_in_r_chamber(frame, charges.act(frame).ell) for frame in frames)

    def wall(self, index: int) -> Arc:
        """Return a wall. Those of an infinite orbit are listed outwards, on alternate sides."""
        first = self.first_wall()
        if self.size():
            return first._replace(frame=[first.frame, *partners(self.dyon, first.frame)][index])
        turns, odd = divmod((index + 1) // 2 * (1 if index % 2 else -1), 2)
        frame = first.frame @ power(self._two_steps(), turns)
        return first._replace(frame=partners(self.dyon, frame)[0] if odd else frame)

    def walls(self, indices: range) -> list[Arc]:
        """Return some walls of an infinite orbit, whose entries grow in length with the index."""
        require_steps(size(indices), "this slice of an orbit")
        if indices:
            last = power_cost(self._two_steps(), indices[-1] // 4)
            require_cost(
                Cost(*(magnitude(size(indices)) * x / 2 for x in last)), "this slice of an orbit"
            )
        return [self.wall(index) for index in indices]

    def _two_steps(self) -> Frame:
        magnetic, electric = moves(self.dyon, self.first_wall().frame)
        if not (magnetic and electric):
            raise ValueError(
                f"the orbit with charges {plain(self.first_wall().triple())} is of kind "
                f"{self.kind()!r}: only a dyonic orbit has an automorph and a Pell solution"
            )
        return magnetic @ electric.inverse()

    def automorph(self) -> Frame:
        frame = self.first_wall().frame
        return automorphs.normalised(self.dyon.form(), frame @ self._two_steps() @ frame.inverse())

    def matrices(self) -> Formula:
        frames = [self.wall(index).frame.formula() for index in range(self.size() or 3)]
        return listing(frames + [ELLIPSIS] * (self.size() is None))
