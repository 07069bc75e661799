"""
An index as a weighted sum over primitive dyons, its sectors.

A dyon with torsion and a pair of charge vectors are both such sums. They differ only in how their
sectors are listed.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from sage.all import QQ, Infinity

from ..support.running.meter import metered
from .action import IDENTITY, Charges, Form, Frame, involution, stretched_frame


class Geodesic(NamedTuple):
    """The geodesic from q/s to p/r, for fractions in lowest terms with p s - q r > 0."""

    p: int
    q: int
    r: int
    s: int

    @classmethod
    def of(cls, matrix: Frame) -> Geodesic:
        """Return that between the columns of a matrix whose determinant is positive."""
        return cls(*stretched_frame(matrix, 1, 1))

    def identity(self) -> frozenset[tuple[int, int]]:
        """Return the two ends, without their order or signs."""
        p, q, r, s = self
        return frozenset((max((p, r), (-p, -r)), max((q, s), (-q, -s))))

    def endpoints(self) -> tuple[Any, Any]:
        p, q, r, s = self
        start, end = (QQ(a) / b if b else Infinity for a, b in ((q, s), (p, r)))
        return start, end


class Part(NamedTuple):
    """
    A sector: it adds ``factor``, a weight with a sign, times the degeneracy of ``charges``.

    It sees the point z at (a z + b)/d, where ``view`` is (a b; 0 d). As 0 <= b < d, the R-chamber
    of the whole charge is its own R-chamber.
    """

    charges: Charges
    factor: int = 1
    view: Frame = IDENTITY
    # The sector's ``charges`` and ``view`` come after the involution of this determinant.
    turn: int = 1

    def sees(self, point: Form) -> Form:
        # The inverse of a frame is its adjugate, which moves a root in the same way.
        return point if self.view == IDENTITY else point.act(self.view.inverse())

    def geodesic(self, frame: Frame) -> Geodesic:
        """Return where one of its Farey arcs lies in the moduli space of the whole charge."""
        return Geodesic.of(self.view.inverse() @ frame)

    def matrix(self) -> Frame:
        """Return the matrix of the sector before it was turned."""
        if self.turn == 1:
            return self.view
        (p, q, r, s), (a, b, _, d) = involution(self.charges.N, self.turn), self.view
        return -Frame(self.turn * p, q, r, s // self.turn).inverse() @ Frame(
            a, b, 0, d // self.turn
        )

    def own_charges(self) -> Charges:
        return self.charges.act(involution(self.charges.N, self.turn))

    def version(self) -> int:
        """Return the first format that can hold it. Format 1 knows no turn but that by N."""
        return 1 if self.turn in (1, self.charges.N) else 4

    def to_stored(self) -> tuple[Any, ...]:
        turn = self.turn > 1 if self.version() == 1 else self.turn
        return self.charges.to_stored(), self.factor, tuple(self.view), turn

    @classmethod
    def from_stored(cls, values: tuple[Any, ...]) -> Part:
        stored, factor, view, turn = values
        charges = Charges.from_stored(stored)
        return cls(charges, factor, Frame(*view), charges.N if turn is True else turn or 1)


class Parts(list[Part]):
    """A loop over these counts as one computation, however small each sector is."""

    def __iter__(self) -> Iterator[Part]:
        return metered(super().__iter__(), "the work on the sectors")
