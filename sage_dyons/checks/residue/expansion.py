"""
One coefficient of 1/Phi_k modulo a prime, from the product at the values y = e(k/2M).

The coefficient Z_M of p^M in the product is a Jacobi form of index M. Its values at those y give
the sums of its columns over ell = mu modulo 2M, and each sum is column mu times a theta series.
The product is taken in the usual frame, or in that of the lone cusp.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cache, lru_cache, partial
from math import isqrt
from typing import Any

from ...charges import Charges
from ...costs import checks as costs
from ...modular.jacobi.forms import JacobiForm, reduced_generators
from ...modular.jacobi.genus import Genera, Kind, kind_of
from ...modular.jacobi.quotient import Quotient
from ...modular.q_series import RING, Series, padded
from ...support.interrupts import in_child_if
from ...support.running.progress import undertaken
from ...theories import Theory
from .series import LONG_TERMS, eta_quotient, reduced, ring_modulo


def _theta(ring: Any, mu: int, index: int, period: int, terms: int, y: int = 1) -> Series:
    """Return the sum of y^ell Q^(period (ell^2 - mu^2)/(4 index)) over ell = mu modulo 2 index."""
    reach, prime = isqrt(terms // index) + 1, int(ring.characteristic())
    series: dict[int, int] = defaultdict(int)
    for ell in range(mu - 2 * index * reach, mu + 2 * index * reach + 1, 2 * index):
        if (order := period * (ell * ell - mu * mu) // (4 * index)) < terms:
            series[order] += pow(y, ell, prime)
    return reduced(ring, dict(series))


# For the even j and the odd: the kind of genus, its column, and how many orders that is ahead.
Source = tuple[tuple[Kind, int, int], ...]


class _Product:
    """The factors of the product with a >= 1, up to p^index and below Q^terms."""

    def __init__(self, theory: Theory, index: int, terms: int, prime: int, lone: bool) -> None:
        self._theory, self._index, self._terms, self._prime = theory, index, terms, prime
        self._ring, self._length = ring_modulo(prime), index * (terms - 1) // theory.N + 3
        self._lone = lone
        self._genera = Genera(theory, theory.N * self._length)
        inverse = eta_quotient(self._ring, {1: -6}, self._length)
        self._generators = [
            [
                reduced(self._ring, column)._mul_trunc_(inverse, self._length)
                for column in form.columns
            ]
            for form in reduced_generators(self._length)
        ]
        self._columns, self._source = cache(self._genus), cache(self._find_source)
        self._theta = lru_cache(maxsize=4)(partial(_theta, self._ring))
        # The powers t > 1 need a quarter of the orders, and meet each y again and again.
        self._early_values = cache(lambda source, y: self._values(source, y, self._length // 4 + 3))

    def _genus(self, kind: Kind) -> list[Series]:
        x, (t, scale) = self._genera.parts(*kind)
        t = reduced(self._ring, t) * pow(scale, -1, self._prime)
        multiple = x.numerator * pow(x.denominator, -1, self._prime)
        return [
            t._mul_trunc_(a, self._length) + multiple * b
            for a, b in zip(*self._generators, strict=True)
        ]

    def _find_source(self, a: int, b: int, t: int) -> Source:
        N = self._theory.N
        powers = [(a + N * (b + 2 * j) // 4, b + j) if self._lone else (a, j) for j in (0, 1)]
        return tuple(
            (kind_of(self._theory, A, b, t), J % 2, A * b // N - J * J // 4 - a * b // N)
            for A, J in powers
        )

    def _values(self, source: Source, y: int, length: int) -> Any:
        """Return q times a genus. At the lone cusp it can begin with 1/q."""
        import numpy as np

        columns = (self._columns(kind)[mu].shift(1 - ahead) for kind, mu, ahead in source)
        series = sum(
            column._mul_trunc_(self._theta(mu, 1, 1, length, y), length)
            for mu, column in enumerate(columns)
        )
        return np.fromiter(map(int, padded(series, length)), np.int32, length)

    def _derivative(self, y: int) -> list[Series]:
        """Return the coefficients of p d/dp of the logarithm."""
        import numpy as np

        N, rows = self._theory.N, np.zeros((self._index + 1, self._terms), np.int64)
        values = cache(lambda source: self._values(source, y, self._length))
        for t in range(1, self._index + 1):
            power, orders = pow(y, t, self._prime), np.arange((self._terms - 1) // t + 1)
            for a in range(1, self._index // t + 1):
                for b in range(min(N, len(orders))):
                    source = self._source(a % N, b, t)
                    genus = values(source) if t == 1 else self._early_values(source, power)
                    exponents = genus[a * orders[b::N] // N + 1].astype(np.int64)
                    rows[t * a, t * b :: t * N] += a * exponents
        return [reduced(self._ring, row) for row in (rows % self._prime).tolist()]

    def at(self, y: int) -> Series:
        """Return the coefficient of p^index. At the lone cusp, the form of that index."""
        derivative, rows = self._derivative(y), [self._ring.one()]
        for n in range(1, self._index + 1):
            products = (
                derivative[k]._mul_trunc_(rows[n - k], self._terms) for k in range(1, n + 1)
            )
            rows.append(sum(products) * pow(n, -1, self._prime))
        if self._lone and self._theory.N == 8:  # This has one more factor, Q - p.
            return (rows[-1].shift(1) - rows[-2]).truncate(self._terms)
        return rows[-1]

    def first_numerator(self) -> JacobiForm:
        """Return psi_0 A eta for a vacuum at m = 0: the twisted genus over its Euler number."""
        (t, scale), N, prime = self._genera.own_form(), self._theory.N, self._prime
        t = reduced(self._ring, t) * pow(scale * self._theory.euler_number, -1, prime)
        a, b = (
            JacobiForm([RING(column.list()) for column in form], self._length).in_period(
                N, self._terms
            )
            for form in self._generators
        )
        return a.scaled(RING(t.list())).plus(b.scaled(RING(pow(12, -1, prime))))


def index_of(charges: Charges, lone: bool) -> int:
    """Return the power of p that the product is needed to."""
    return charges.m if lone else charges.m - charges.theory.vacuum


def _coefficient(charges: Charges, prime: int, lone: bool) -> int:
    _, Nn, ell, theory = charges
    index, terms, ring = index_of(charges, lone), Nn + 2, ring_modulo(prime)
    root = int(ring.base_ring().zeta(2 * index))
    product = _Product(theory, index, terms, prime, lone)
    values = [product.at(pow(root, k, prime)) for k in range(index + 1)]
    columns = []
    for mu in range(index + 1):
        turn = range(1 - index, index + 1)
        total = ring.sum(values[abs(k)] * pow(root, k * mu, prime) for k in turn)
        theta = 2 * index * _theta(ring, mu, index, theory.N, terms)
        columns.append(RING(total._mul_trunc_(theta.inverse_series_trunc(terms), terms).list()))
    form = JacobiForm(columns, terms, theory.N)
    # The factors with a = 0 are those of the immortal dyons, or else 1/(A eta).
    if lone and theory.lone_cusp:
        sign, shape = theory.lone_cusp
        factor = sign * RING(eta_quotient(ring, shape, terms).list())
        return int(form.scaled(factor).coefficient(Nn + 1, ell) % prime)
    if theory.vacuum == 0:
        form = form.times_index_one(product.first_numerator())
    factor = eta_quotient(ring, {d: -r for d, r in theory.dual.shape.items()}, terms)
    psi = Quotient(form, RING(factor.list()).shift(1 + theory.dual.vacuum))
    return int(psi.coefficient(Nn, ell) % prime)


def coefficient(charges: Charges, prime: int, lone: bool) -> int:
    """Return the raw coefficient, for a prime that is 1 modulo twice :func:`index_of`."""
    m, Nn, _, theory = charges
    with undertaken(costs.expansion(theory, m, Nn), "the expansion modulo a prime"):
        return in_child_if(m * Nn > LONG_TERMS // 8, lambda: _coefficient(charges, prime, lone))
