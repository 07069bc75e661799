"""Even weak Jacobi forms, stored by the few values of ell that spectral flow leaves free."""

from __future__ import annotations

from collections.abc import Iterable
from math import isqrt
from typing import NamedTuple

from ...theories import Theory
from ..q_series import RING, Series, eisenstein_e2, eta_quotient, eta_series, stretched, times


def widest_ell(index: int, order: int, N: int) -> int:
    """Return the largest ell of a term Q^order y^ell in a weak Jacobi form."""
    return isqrt(4 * index * order // N + index * index)


def flow(ell: int, index: int) -> tuple[int, int]:
    """Return (mu, shift) with 0 <= mu <= index and c(n, ell) = c(n - shift, mu)."""
    if ell == 0:  # The only term of index 0.
        return 0, 0
    mu = abs((ell + index) % (2 * index) - index)
    return mu, (ell * ell - mu * mu) // (4 * index)


class JacobiForm(NamedTuple):
    """The coefficients of y^0, ..., y^index, as series in Q = q^(1/N) known below Q^terms."""

    columns: list[Series]
    terms: int
    N: int = 1

    @property
    def jacobi_index(self) -> int:
        return len(self.columns) - 1

    def scaled(self, series: Series) -> JacobiForm:
        return self._replace(columns=[times(c, series, self.terms) for c in self.columns])

    def in_period(self, N: int, terms: int) -> JacobiForm:
        """Return a form in q as one in Q = q^(1/N)."""
        return JacobiForm([stretched(column, N, terms) for column in self.columns], terms, N)

    def plus(self, other: JacobiForm) -> JacobiForm:
        pairs = zip(self.columns, other.columns, strict=True)
        return self._replace(columns=[left + right for left, right in pairs])

    def coefficient(self, order: int, ell: int) -> int:
        if self.jacobi_index == 0 and ell:
            return 0
        mu, shift = flow(ell, self.jacobi_index)
        return self.columns[mu][order - self.N * shift] if order >= self.N * shift else 0

    def times_index_one(self, factor: JacobiForm) -> JacobiForm:
        """Multiply by a form of index 1, whose columns differ only by parity and a power of q."""
        if self.jacobi_index == 0:
            return factor.scaled(self.columns[0])
        columns = [self._product_column(factor, ell) for ell in range(self.jacobi_index + 2)]
        return self._replace(columns=columns)

    def _product_column(self, factor: JacobiForm, ell: int) -> Series:
        thetas: dict[int, dict[int, int]] = {}
        reach = widest_ell(1, self.terms - 1, self.N)
        for j in range(-reach, reach + 1):
            mu, shift = flow(ell - j, self.jacobi_index)
            if (order := self.N * (shift + j * j // 4)) < self.terms:
                theta = thetas.setdefault(mu, {})
                theta[order] = theta.get(order, 0) + 1
        by_parity = [RING.zero(), RING.zero()]
        for mu, theta in thetas.items():
            by_parity[(ell - mu) % 2] += times(self.columns[mu], RING(theta), self.terms)
        even, odd = (times(by_parity[i], factor.columns[i], self.terms) for i in (0, 1))
        return even + odd


def reduced_generators(terms: int) -> tuple[JacobiForm, JacobiForm]:
    """
    Return eta^6 A and eta^6 B, without q^(1/4), for A = phi_{-2,1} and B = phi_{0,1}.

    Their coefficients grow only like a power. The first is theta_1^2, and the heat operator
    makes the second from it.
    """
    reach = range(isqrt(terms - 1) + 1)
    q = RING.gen()
    even = RING({k * k + k: -2 for k in reach if k * k + k < terms})
    a = [even, RING({k * k: 2 if k else 1 for k in reach})]
    e2 = eisenstein_e2(terms)
    b = [
        6 * (ell * ell - 1) * column - 24 * q * column.derivative() + times(e2, column, terms)
        for ell, column in enumerate(a)
    ]
    return JacobiForm(a, terms), JacobiForm(b, terms)


def generators(terms: int, N: int = 1) -> tuple[JacobiForm, JacobiForm]:
    """Return A = y - 2 + 1/y + ... and B = y + 10 + 1/y + ..., as series in Q = q^(1/N)."""
    orders = -(-terms // N)
    inverse_eta = eta_quotient({1: -6}, orders)
    a, b = (form.scaled(inverse_eta).in_period(N, terms) for form in reduced_generators(orders))
    return a, b


def polynomial(coefficients: Iterable[Series], a: JacobiForm, b: JacobiForm) -> JacobiForm:
    """Return the sum of f_j a^j b^(index - j) by Horner's rule, for a and b of index 1."""
    series, power = iter(coefficients), a._replace(columns=[RING.one()])
    total = power.scaled(next(series))
    for f in series:
        power = power.times_index_one(a)
        total = total.times_index_one(b).plus(power.scaled(f))
    return total


def first_cusp_form(theory: Theory, terms: int) -> JacobiForm:
    """Return phi_{k,1} = A(sigma, v) eta(sigma/N), where eta is the electric eta quotient."""
    return generators(terms, theory.N)[0].scaled(eta_series(theory.dual.shape, terms))
