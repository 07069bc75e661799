"""
The terms of the index again, from the definition of a sector, for ``verify()``.

The default's matrices are only a witness. Multiplying the vectors by each shows which sectors it
has, and a count of subgroups shows that none is missing. Nothing else here comes from the default.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product
from math import prod
from typing import Any, NamedTuple

from sage.all import ZZ, gcd, matrix

from ..charges import Charges, Frame
from ..charges.factoring import factorisation
from ..checks.residue.plain import is_prime
from ..support.running.meter import metered
from ..theories import TWININGS, Theory

_CHECKING = "checking the sectors"
# The three kinds of sector: Q' and P' in L, only P' known to be in L, and both only in L*.
_MAGNETIC, _MIXED, _ELECTRIC = "first", "second", "third"


class Term(NamedTuple):
    """The index in the R-chamber is the sum of ``factor`` times that of ``in_r``."""

    kind: str
    factor: int
    dyon: Charges
    in_r: Charges


def _is_integral(rows: Any) -> bool:
    return bool(rows.denominator() == 1)


def _subgroups(rows: Any) -> int:
    """Return how many lattices of integer vectors in the plane of two rows hold both."""
    if not _is_integral(rows):
        return 0
    # They are the subgroups of Z/first x Z/second. The primes are one more witness.
    first = ZZ(gcd(rows.list()))
    second = ZZ(gcd(rows.minors(2))) // first
    primes = {ZZ(p) for p, _ in factorisation(int(second), _CHECKING)}
    tested = (p for p in primes if is_prime(int(p)))
    if prod(p ** second.valuation(p) for p in tested) != second:
        raise ArithmeticError("the torsion is not the product of the primes that were found")
    powers = ((p, range(first.valuation(p) + 1), range(second.valuation(p) + 1)) for p in primes)
    return prod(sum(p ** min(i, j) for i, j in product(*exponents)) for p, *exponents in powers)


class Plane(NamedTuple):
    """The matrix with the rows P and Q, in the basis of L, and the Gram matrix of L."""

    rows: Any
    gram: Any
    theory: Theory

    def _divided(self, A: Frame) -> Any:
        """Return the rows P' and Q' for which P = a P' - c Q' and Q = d Q' - b P'."""
        a, b, c, d = A
        return matrix(ZZ, 2, 2, [d, c, b, a]) * self.rows / (a * d - b * c)

    def terms(self, A: Frame) -> Iterator[Term]:
        """Yield the sectors that have this matrix. Each coset has one in these two shapes."""
        (a, b, c, d), model, N = A, self.theory, self.theory.N
        is_triangular = c == 0 and a > 0 and 0 <= b < d
        if not (is_triangular or (N > 1 and a == 0 and c > 0 and 0 <= d < -N * b)):
            raise ArithmeticError(f"the matrix {A.formula().text} is not in its normal form")
        rows, det = self._divided(A), a * d - b * c
        if not _is_integral(dual := rows * self.gram):
            return
        (PP, QP), (_, QQ) = dual * rows.transpose()
        ell = self.rows[0] * self.gram * self.rows[1]

        def term(kind: str, weight: int, theory: Theory, scale: int) -> Term:
            triple = scale * PP / 2, theory.N * scale * QQ / 2, scale * QP
            m, Nn, own_ell = (int(ZZ(entry)) for entry in triple)
            dyon = Charges(m, Nn, own_ell, theory)
            # The other shape takes R to the cusp 0, and the Fricke involution takes it back.
            in_r = dyon if is_triangular else Charges(Nn, m, -own_ell, theory)
            return Term(kind, -weight if (ell - own_ell) % 2 else weight, dyon, in_r)

        if is_triangular and _is_integral(rows):
            yield term(_MAGNETIC, det, TWININGS[model.orbifold.name], 1)
        if N > 1 and c % N == 0 and _is_integral(rows[0]):
            yield term(_MIXED, det, model, 1)
        if N > 1 and is_triangular and a % N == 0:
            yield term(_ELECTRIC, det // N, TWININGS[model.orbifold.name], N)

    def _counts(self, of_third_kind: list[Frame]) -> dict[str, int]:
        """
        Return how many sectors of each kind there must be.

        Those of the first are the lattices in L that hold P and Q, and those of the third the
        lattices in L* that hold P/N and Q. One of the second is a lattice M in L* with a line of
        M/NM that holds P and lies in L. Unless M is of the third kind, P spans the only such line.
        """
        N, dual = self.theory.N, self.rows * self.gram
        counts = {_MAGNETIC: _subgroups(self.rows)}
        if N > 1:
            counts[_ELECTRIC] = _subgroups(matrix([dual[0] / N, dual[1]]))
            bases = map(self._divided, metered(of_third_kind, _CHECKING))
            lines = (line for P, Q in bases for line in (Q, *(P + k * Q for k in range(N))))
            counts[_MIXED] = _subgroups(dual) - counts[_ELECTRIC] + sum(map(_is_integral, lines))
        return counts

    def all_terms(self, witness: Iterable[Frame]) -> list[Term]:
        """Return every term, or raise ``ArithmeticError`` if a matrix is not in the witness."""
        found = [(A, term) for A in metered(set(witness), _CHECKING) for term in self.terms(A)]
        listed = Counter(term.kind for _, term in found)
        counts = self._counts([A for A, term in found if term.kind == _ELECTRIC])
        for kind, count in counts.items():
            if listed[kind] != count:
                raise ArithmeticError(
                    f"the charge has {count} sectors of the {kind} kind, not {listed[kind]}"
                )
        return [term for _, term in found]
