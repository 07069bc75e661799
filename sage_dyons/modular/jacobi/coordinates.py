"""
An even weak Jacobi form of index M as the sum of f_j A^j C^(M - j), with series f_j in Q alone.

Here C = (B - A)/12 = 1 + O(q), so that the f_j are integral. They grow only like a power of the
order, and so do the moments sum c(n, ell) ell^(2 nu) q^n, though the c(n, ell) grow exponentially.
The first M + 1 moments fix the f_j, and forms multiply as polynomials in A and C do.
"""

from __future__ import annotations

from math import comb

from ...support.running.progress import tracked
from ..q_series import RING, Series, eisenstein_e2, stretched, times
from .forms import JacobiForm, polynomial, reduced_generators


def generator_moments(count: int, terms: int) -> tuple[list[Series], list[Series]]:
    """Return ``count`` moments of A and of C. The heat operator takes A to B, and B to E_4 A."""
    e2 = eisenstein_e2(terms)
    e4 = times(e2, e2, terms) - 12 * e2.derivative().shift(1)
    a, b = [RING.zero()], [RING(12)]
    for nu in range(count - 1):
        heated_a, heated_b = (24 * form[nu].derivative().shift(1) for form in (a, b))
        a.append((heated_a + 5 * times(e2, a[nu], terms) + b[nu]) // 6)
        b.append((heated_b + times(e2, b[nu], terms) + 5 * times(e4, a[nu], terms)) // 6)
    return a, [(of_b - of_a) // 12 for of_a, of_b in zip(a, b, strict=True)]


def product(left: list[Series], right: list[Series], terms: int) -> list[Series]:
    """Return the coordinates of the product of two forms."""
    total = [RING.zero()] * (len(left) + len(right) - 1)
    for i, f in enumerate(left):
        for j, g in enumerate(right):
            total[i + j] += times(f, g, terms)
    return total


class Moments:
    """Finds coordinates below Q^terms, from up to ``count`` moments."""

    def __init__(self, count: int, N: int, terms: int) -> None:
        self._terms, in_q = terms, generator_moments(count, -(-terms // N))
        self._a, c = ([stretched(series, N, terms) for series in form] for form in in_q)
        self._powers_of_c = [[RING.one()], c]
        while len(self._powers_of_c) < len(c):
            last = self._powers_of_c[-1]
            self._powers_of_c.append([self._moment(last, c, nu) for nu in range(len(c))])

    def _moment(self, left: list[Series], right: list[Series], nu: int) -> Series:
        """Return moment nu of a product, as far as it comes from those given of ``left``."""
        pairs = enumerate(left[: nu + 1])
        return sum(comb(2 * nu, 2 * i) * times(f, right[nu - i], self._terms) for i, f in pairs)

    def coordinates(self, moments: list[Series]) -> list[Series]:
        """Return the f_j. At v = 0 the form is f_0, and the rest is A times one of lower index."""
        found = [moments[0]]
        for index in range(len(moments) - 1, 0, -1):
            quotient: list[Series] = []
            for nu in range(1, index + 1):
                rest = moments[nu] - times(found[-1], self._powers_of_c[index][nu], self._terms)
                quotient.append(
                    (rest - self._moment(quotient, self._a, nu)) // (2 * comb(2 * nu, 2))
                )
            moments = quotient
            found.append(moments[0])
        return found


def reduced_form(coordinates: list[Series], N: int, terms: int) -> JacobiForm:
    """Return eta(q)^(6M) times the form, less its power of q. It has small coefficients."""
    a, b = reduced_generators(-(-terms // N))
    c = b._replace(columns=[(y - x) // 12 for x, y in zip(a.columns, b.columns, strict=True)])
    steps = tracked(range(len(coordinates)), "theta components", growth=2)
    return polynomial((coordinates[j] for j in steps), a.in_period(N, terms), c.in_period(N, terms))
