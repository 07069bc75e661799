"""
An index as a weighted sum over primitive dyons, its sectors.

A dyon with torsion and a pair of charge vectors are both such sums. They differ only in how their
sectors are listed.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd
from typing import Any, NamedTuple

from sage.all import QQ, Infinity

from ..support.running.meter import metered
from .action import IDENTITY, Charges, Form, Frame, S


class Geodesic(NamedTuple):
    """The geodesic from q/s to p/r, for fractions in lowest terms with p s - q r > 0."""

    p: int
    q: int
    r: int
    s: int

    @classmethod
    def of(cls, matrix: Frame) -> Geodesic:
        """Return that between the columns of a matrix whose determinant is positive."""
        p, q, r, s = matrix
        first, second = gcd(p, r), gcd(q, s)
        return cls(p // first, q // second, r // first, s // second)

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
    # Whether ``charges`` and ``view`` are those of the sector after the Fricke involution.
    is_turned: bool = False

    def sees(self, point: Form) -> Form:
        # The inverse of a frame is its adjugate, which moves a root in the same way.
        return point if self.view == IDENTITY else point.act(self.view.inverse())

    def geodesic(self, frame: Frame) -> Geodesic:
        """Return where one of its Farey arcs lies in the moduli space of the whole charge."""
        return Geodesic.of(self.view.inverse() @ frame)

    def matrix(self) -> Frame:
        a, b, _, d = self.view
        return Frame(0, -d // self.charges.N, a, b) if self.is_turned else self.view

    def own_charges(self) -> Charges:
        return self.charges.act(S) if self.is_turned else self.charges

    def to_stored(self) -> tuple[Any, ...]:
        return self.charges.to_stored(), self.factor, tuple(self.view), self.is_turned

    @classmethod
    def from_stored(cls, values: tuple[Any, ...]) -> Part:
        charges, factor, view, is_turned = values
        return cls(Charges.from_stored(charges), factor, Frame(*view), is_turned)


class Parts(list[Part]):
    """A loop over these counts as one computation, however small each sector is."""

    def __iter__(self) -> Iterator[Part]:
        return metered(super().__iter__(), "the work on the sectors")
