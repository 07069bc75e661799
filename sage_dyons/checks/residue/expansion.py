"""
One coefficient of 1/Phi_k modulo a prime, from the product at the values y = e(k/2M).

The coefficient Z_M of p^M in the product is a Jacobi form of index M. Its values at those y give
the sums of its columns over ell = mu modulo 2M, and each sum is column mu times a theta series.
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


class _Product:
    """The factors of the product up to p^index and below Q^terms."""

    def __init__(self, theory: Theory, index: int, terms: int, prime: int) -> None:
        self._theory, self._index, self._terms, self._prime = theory, index, terms, prime
        self._ring, self._length = ring_modulo(prime), index * (terms - 1) // theory.N + 1
        self._genera = Genera(theory, theory.N * self._length)
        inverse = eta_quotient(self._ring, {1: -6}, self._length)
        self._generators = [
            [
                reduced(self._ring, column)._mul_trunc_(inverse, self._length)
                for column in form.columns
            ]
            for form in reduced_generators(self._length)
        ]
        self._columns, self._kind = cache(self._genus), cache(lambda *abt: kind_of(theory, *abt))
        self._theta = lru_cache(maxsize=4)(partial(_theta, self._ring))
        # The powers t > 1 need a quarter of the orders, and meet each y again and again.
        self._early_values = cache(lambda kind, y: self._values(kind, y, self._length // 4 + 1))

    def _genus(self, kind: Kind) -> list[Series]:
        x, (t, scale) = self._genera.parts(*kind)
        t = reduced(self._ring, t) * pow(scale, -1, self._prime)
        multiple = x.numerator * pow(x.denominator, -1, self._prime)
        return [
            t._mul_trunc_(a, self._length) + multiple * b
            for a, b in zip(*self._generators, strict=True)
        ]

    def _values(self, kind: Kind, y: int, length: int) -> Any:
        import numpy as np

        series = sum(
            column._mul_trunc_(self._theta(mu, 1, 1, length, y), length)
            for mu, column in enumerate(self._columns(kind))
        )
        return np.fromiter(map(int, padded(series, length)), np.int32, length)

    def _derivative(self, y: int) -> list[Series]:
        """Return the coefficients of p d/dp of the logarithm."""
        import numpy as np

        N, rows = self._theory.N, np.zeros((self._index + 1, self._terms), np.int64)
        values = cache(lambda kind: self._values(kind, y, self._length))
        for t in range(1, self._index + 1):
            power, orders = pow(y, t, self._prime), np.arange((self._terms - 1) // t + 1)
            for a in range(1, self._index // t + 1):
                for b in range(min(N, len(orders))):
                    kind = self._kind(a % N, b, t)
                    genus = values(kind) if t == 1 else self._early_values(kind, power)
                    rows[t * a, t * b :: t * N] += genus[a * orders[b::N] // N].astype(np.int64) * a
        return [reduced(self._ring, row) for row in (rows % self._prime).tolist()]

    def at(self, y: int) -> Series:
        """Return the coefficient of p^index."""
        derivative, rows = self._derivative(y), [self._ring.one()]
        for n in range(1, self._index + 1):
            products = (
                derivative[k]._mul_trunc_(rows[n - k], self._terms) for k in range(1, n + 1)
            )
            rows.append(sum(products) * pow(n, -1, self._prime))
        return rows[-1]


def _coefficient(charges: Charges, prime: int) -> int:
    m, Nn, ell, theory = charges
    index, terms, ring = m + 1, Nn + 2, ring_modulo(prime)
    root = int(ring.base_ring().zeta(2 * index))
    product = _Product(theory, index, terms, prime)
    values = [product.at(pow(root, k, prime)) for k in range(index + 1)]
    columns = []
    for mu in range(index + 1):
        turn = range(1 - index, index + 1)
        total = ring.sum(values[abs(k)] * pow(root, k * mu, prime) for k in turn)
        theta = 2 * index * _theta(ring, mu, index, theory.N, terms)
        columns.append(RING(total._mul_trunc_(theta.inverse_series_trunc(terms), terms).list()))
    factor = eta_quotient(ring, {d: -r for d, r in theory.shape.items()}, terms)
    psi = Quotient(JacobiForm(columns, terms, theory.N), RING(factor.list()))
    return int(psi.coefficient(Nn, ell) % prime)


def coefficient(charges: Charges, prime: int) -> int:
    """Return the raw coefficient, for a prime that is 1 modulo 2m + 2."""
    m, Nn, _, theory = charges
    with undertaken(costs.expansion(theory, m, Nn), "the expansion modulo a prime"):
        return in_child_if(m * Nn > LONG_TERMS // 8, lambda: _coefficient(charges, prime))
