"""The magnetic lattices L, and pairs of vectors in them, on plain integers."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from math import gcd
from typing import Any, NamedTuple

from sage.all import ZZ, CartanMatrix, IntegralLattice, block_diagonal_matrix, matrix

from ..charges import Charges, Frame
from ..charges.action import lattice_value
from ..support.text.typeset import Formula, phrase
from ..support.threads.calls import in_any_thread
from ..theories import MODELS, Theory
from ..theories.facts import PLANE

Vector = tuple[int, ...]


@cache
def gram_matrix(theory: Theory) -> Any:
    if not theory.lattice:
        orders = (str(N) for N, model in MODELS.items() if model.lattice)
        raise ValueError(
            f"the charge lattice of the theory {theory} is not implemented: charges can be vectors "
            f"only in the CHL models N = {', '.join(orders)}, with no twining"
        )
    blocks = [
        scale * matrix(ZZ, CartanMatrix(block) if isinstance(block, str) else block)
        for block, scale in theory.lattice
    ]
    gram = block_diagonal_matrix(blocks, subdivide=False, sparse=False)
    gram.set_immutable()
    return gram


# Sage's linear algebra, run in a thread, can leave OpenBLAS to crash the process as it exits.
@in_any_thread
def integral_lattice(theory: Theory) -> Any:
    return IntegralLattice(gram_matrix(theory))


@cache
def _entries(theory: Theory) -> list[tuple[int, int, int]]:
    return [(int(i), int(j), int(entry)) for (i, j), entry in gram_matrix(theory).dict().items()]


def in_dual_basis(vector: Sequence[int], theory: Theory) -> Vector:
    """Return the products of a vector with the basis of L."""
    products = [0] * len(vector)
    for i, j, entry in _entries(theory):
        products[i] += entry * vector[j]
    return tuple(products)


def product(left: Sequence[Any], right: Sequence[Any], theory: Theory) -> Any:
    return sum(entry * left[i] * right[j] for i, j, entry in _entries(theory))


def default_plane(theory: Theory) -> list[Vector]:
    """Return six vectors that span a positive plane. Their blocks come first in each lattice."""
    vectors: list[Vector] = []
    for index, (gram, _) in enumerate(theory.lattice[:6]):
        spans = [(1, 1)] if gram == PLANE else [(1, 0), (0, 1)]
        vectors += [(0, 0) * index + vector for vector in spans]
    return vectors[:6]


class Pair(NamedTuple):
    """
    Q in the dual lattice L* and P in L, in the basis of L. Q is stored as the integral N Q.

    The point (x, y) of its plane stands for the vector x P - y Q, whose square over two is the
    dyon's form m x^2 - ell x y + n y^2.
    """

    NQ: Vector
    P: Vector
    theory: Theory

    @classmethod
    def from_stored(cls, values: tuple[Any, ...]) -> Pair:
        NQ, P, theory = values
        return cls(NQ, P, Theory.from_stored(theory))

    def to_stored(self) -> tuple[Any, ...]:
        return self.NQ, self.P, self.theory.to_stored()

    def Q(self) -> list[Any]:
        return [lattice_value(entry, self.theory.N) for entry in self.NQ]

    def charges(self) -> Charges:
        NQ, P, theory = self
        m, Nn = product(P, P, theory) // 2, product(NQ, NQ, theory) // (2 * theory.N)
        return Charges(m, Nn, product(NQ, P, theory) // theory.N, theory)

    def in_dual_basis(self) -> tuple[Vector, Vector]:
        """Return Q and P in the basis of L*, where both are integral."""
        NQ, P, theory = self
        Q = tuple(entry // theory.N for entry in in_dual_basis(NQ, theory))
        return Q, in_dual_basis(P, theory)

    def torsion(self) -> int:
        """Return the index of Z Q + Z P among the vectors of L* in its plane, or 0 for no plane."""
        rows = [row for row in zip(*self.in_dual_basis(), strict=True) if any(row)]
        return gcd(*(q1 * p2 - q2 * p1 for (q1, p1), (q2, p2) in combinations(rows, 2)))

    def is_untwisted(self) -> bool:
        """Return whether Q lies in L."""
        return gcd(*self.NQ) % self.theory.N == 0

    def act(self, frame: Frame, divisor: int = 1) -> Pair:
        """Return (s Q - q P, p P - r Q)/divisor, which the caller knows to be in the lattices."""
        (p, q, r, s), N = frame, self.theory.N
        entries = list(zip(self.NQ, self.P, strict=True))
        return Pair(
            tuple((s * x - q * N * y) // divisor for x, y in entries),
            tuple((p * N * y - r * x) // (N * divisor) for x, y in entries),
            self.theory,
        )

    def formula(self) -> Formula:
        Q, P = vector_formula(self.Q()), vector_formula(self.P)
        return phrase(Formula("Q = ", "Q = "), Q, Formula(", P = ", r",\ P = "), P)


def vector_formula(entries: Any) -> Formula:
    """Return a vector as it may be typed: in full, but without its last zeros."""
    entries = list(entries)
    while len(entries) > 2 and entries[-1] == 0:
        entries.pop()
    return phrase(tuple(entries))
