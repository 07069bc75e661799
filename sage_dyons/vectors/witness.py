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
from ..theories import Theory

_CHECKING = "checking the sectors"


class Term(NamedTuple):
    """The index in the R-chamber is the sum of ``factor`` times that of ``in_r``."""

    outer: Frame
    """It names the outer lattice. With the next two, it names the inner one."""
    view: Frame
    scale: int
    factor: int
    in_r: Charges


def _is_integral(rows: Any) -> bool:
    return bool(rows.denominator() == 1)


def _subgroups(rows: Any) -> int:
    """Return how many lattices of integer vectors in the plane of two rows hold both."""
    # They are the subgroups of Z/first x Z/second. The primes are one more witness.
    first = ZZ(gcd(rows.list()))
    second = ZZ(gcd(rows.minors(2))) // first
    primes = {ZZ(p) for p, _ in factorisation(int(second), _CHECKING)}
    tested = (p for p in primes if is_prime(int(p)))
    if prod(p ** second.valuation(p) for p in tested) != second:
        raise ArithmeticError("the torsion is not the product of the primes that were found")
    powers = ((p, range(first.valuation(p) + 1), range(second.valuation(p) + 1)) for p in primes)
    return prod(sum(p ** min(i, j) for i, j in product(*exponents)) for p, *exponents in powers)


def _upright(A: Frame, e: int) -> Frame:
    """Return W A = (a b; 0 d) with 0 <= b < d, for W in Gamma0(e) or one of its involutions."""
    top, bottom = (entry // int(gcd(A.p, A.r)) for entry in (A.p, A.r))
    k = e // int(gcd(bottom, e))
    _, x, y = map(int, ZZ(k * top).xgcd(bottom))
    a, b, _, d = Frame(k * x, y, -k * bottom, k * top) @ A
    return Frame(a, b % d, 0, d)


class Plane(NamedTuple):
    """The matrix with the rows P and Q, in the basis of L, and the Gram matrix of L."""

    rows: Any
    gram: Any
    theory: Theory

    def _divided(self, A: Frame) -> Any:
        """Return the rows P' and Q' for which P = a P' - c Q' and Q = d Q' - b P'."""
        a, b, c, d = A
        return matrix(ZZ, 2, 2, [d, c, b, a]) * self.rows / (a * d - b * c)

    def has_outer(self, A: Frame) -> bool:
        return _is_integral(self._divided(A) * self.gram)

    def terms(self, A: Frame) -> Iterator[Term]:
        """Yield the sectors whose lattices are Z P' + Z Q' and f (Z P' + Z e Q'), for any e, f."""
        if not self.has_outer(A):
            return
        (a, b, c, d), N, (P, Q) = A, self.theory.N, self._divided(A)
        det, ell = a * d - b * c, self.rows[0] * self.gram * self.rows[1]
        for e, f in product(map(int, ZZ(N).divisors()), repeat=2):
            is_in_l = f % P.denominator() == 0 and e * f % Q.denominator() == 0
            if N % (e * f) == 0 and is_in_l and a % f == 0 and c % (e * f) == 0:
                rows = self._divided(view := _upright(A, e))
                products = f * (view.p * view.s // det) * rows * self.gram * rows.transpose()
                triple = products[0, 0] / 2, e * products[1, 1] / 2, products[0, 1]
                m, Nn, own_ell = (int(ZZ(entry)) for entry in triple)
                weight = int(gcd(det, N * det // (e * f * f)))
                factor = -weight if (ell - own_ell) % 2 else weight
                in_r = Charges(m, Nn, own_ell, self.theory.split(e))
                yield Term(_upright(A, 1), view, f, factor, in_r)

    def _inner_count(self, outer: Frame) -> int:
        """
        Return how many sectors must have this outer lattice.

        Modulo each prime of N, the inner one is any subspace that holds P and lies in L.
        """
        (P, Q), count = self._divided(outer), 1
        for p in ZZ(self.theory.N).prime_divisors():
            lines = sum(v.denominator() % p != 0 for v in (P, *(Q + k * P for k in range(p))))
            dimension = min(lines, 2) - (outer.p % p != 0)
            count *= (1, 2, p + 3)[dimension]
        return count

    def all_terms(self, witness: Iterable[Frame]) -> list[Term]:
        """Return every term, or raise ``ArithmeticError`` if a matrix is not in the witness."""
        found = {term for A in metered(set(witness), _CHECKING) for term in self.terms(A)}
        listed = Counter(term.outer for term in found)
        if (count := _subgroups(self.rows * self.gram)) != len(listed):
            raise ArithmeticError(f"the charge lies in {count} lattices, not {len(listed)}")
        for outer in metered(listed, _CHECKING):
            if (count := self._inner_count(outer)) != listed[outer]:
                raise ArithmeticError(
                    f"the lattice {outer.formula().text} has {count} sectors, not {listed[outer]}"
                )
        return [*found]
