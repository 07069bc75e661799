r"""
One coefficient of 1/Phi_k modulo a prime, from the product at the values y = e(k/2M).

The factors with a >= 1 are the sum of p^M Z_M, and psi_m = Z_M/(A eta) for M = m + 1. At one y,

    n Z_n = sum of H_k Z_(n - k) over k,   H_k = sum of a E(a, b, j, t) (Q^b y^j)^t over at = k.

As Z_M is a Jacobi form, it is the sum of h_mu theta_mu over mu modulo 2M, where h_mu is its
coefficient of y^mu, its "column". A Fourier transform of the values at y = e(k/2M) leaves one mu:

    h_mu theta_mu(y = 1) = (1/2M) sum over k of Z_M(e(k/2M)) e(k mu/2M).

Then y^ell is read from the columns times 1/A, and divided by eta. In the frame of the lone cusp
M is m, there is no 1/A, and another eta quotient multiplies.

Take N = 1 and (m, n, ell) = (0, 0, 1). Then Z_1 is 24 at y = 1, and 16 + 512 q at y = -1. So

    h_0 = (20 + 256 q)/(1 + 2 q) = 20 + 216 q,   h_1 = (4 - 256 q)/2 = 2 - 128 q.

In 1/A = 1/y + 2 q + ..., the 1/y meets 20 q y^2, and the 2 q meets 2 y. That makes 24 q y, and
1/eta = 1/q + ... leaves 24::

    sage: from sage_dyons.charges import Charges
    sage: from sage_dyons.checks.residue.expansion import Site, route
    sage: from sage_dyons.theories import MODELS
    sage: charges = Charges(0r, 0r, 1r, MODELS[1])
    sage: route(Site(charges, charges), 10007r).run()
    24
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache, partial
from math import isqrt
from typing import Any

from ...costs import checks as costs
from ...costs.crossovers import LONG_MODULAR_TERMS
from ...counting.black_holes.equivalence import Site
from ...counting.ingredients import Ingredient
from ...counting.routes import Route
from ...modular.jacobi.forms import reduced_generators
from ...modular.jacobi.genus import Genera, Kind, kind_of
from ...modular.q_series import Series
from ...support.interrupts import in_child_if
from ...theories import Theory
from .polynomials import eta_quotient, reduced, ring_modulo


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
        series = self._ring.sum(
            column._mul_trunc_(self._theta(mu, 1, 1, length, y), length)
            for mu, column in enumerate(columns)
        )
        return np.fromiter(map(int, series.padded_list(length)), np.int32, length)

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
        """Return Z_M at this y."""
        derivative, rows = self._derivative(y), [self._ring.one()]
        for n in range(1, self._index + 1):
            products = (
                derivative[k]._mul_trunc_(rows[n - k], self._terms) for k in range(1, n + 1)
            )
            rows.append(sum(products) * pow(n, -1, self._prime))
        if self._lone and (cusp := self._theory.lone_cusp):
            factor = cusp.first_factor.items()
            return self._ring.sum(x * rows[-1 - a].shift(b) for (a, b), x in factor).truncate(
                self._terms
            )
        if self._theory.vacuum == 0:  # This has no 1/p, and psi_0 has a numerator of index 1.
            return rows[-2]._mul_trunc_(self._first_numerator(y), self._terms)
        return rows[-1]

    @cached_property
    def _twisted_form(self) -> Series:
        t, scale = self._genera.own_form()
        return reduced(self._ring, t) * pow(scale * self._theory.euler_number, -1, self._prime)

    def _first_numerator(self, y: int) -> Series:
        """Return psi_0 A eta for a vacuum at m = 0: the twisted genus over its Euler number."""
        N, terms = self._theory.N, self._terms
        thetas = [self._theta(mu, 1, 1, self._length, y) for mu in (0, 1)]
        orders = -(-terms // N)
        a, b = (
            even._mul_trunc_(thetas[0], orders) + odd._mul_trunc_(thetas[1], orders)
            for even, odd in self._generators
        )
        a, b = (reduced(self._ring, {N * k: int(c) for k, c in enumerate(x)}) for x in (a, b))
        return a._mul_trunc_(self._twisted_form, terms) + b * pow(12, -1, self._prime)


def index_of(site: Site) -> int:
    """Return the index M of the Jacobi form that the coefficient is read from."""
    return site.place.m if site.lone else site.place.m + 1


def _inverse_of_a(i: int, orders: int) -> Iterator[tuple[int, int]]:
    """Yield the first terms (n, c) of the coefficient of y^i in 1/A, in the R-chamber."""
    if i < 0:
        yield 0, -i
    for k in range(1, isqrt(orders) + 1):
        yield k * (k + abs(i)), 2 * k + abs(i)


def _coefficient(site: Site, prime: int) -> int:
    _, (_, Nn, ell, theory), lone = site
    index, terms, ring, N = index_of(site), Nn + 2, ring_modulo(prime), theory.N
    root = int(ring.base_ring().zeta(2 * index))
    product = _Product(theory, index, terms, prime, lone)
    values = [product.at(pow(root, k, prime)) for k in range(index + 1)]

    # Z_M has y^j in its column mu, so many orders late. Gather what each column is multiplied by.
    kernels: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    reach = isqrt(4 * index * terms // N + index * index)
    for j in [ell] if lone else range(-reach, reach + 1):
        mu = min(j % (2 * index), -j % (2 * index))
        late = (j * j - mu * mu) // (4 * index)
        for n, c in [(0, 1)] if lone else _inverse_of_a(ell - j, terms // N):
            if N * (late + n) < terms:
                kernels[mu][N * (late + n)] += c

    total = ring.zero()
    for mu, kernel in kernels.items():
        turn = range(1 - index, index + 1)
        summed = ring.sum(values[abs(k)] * pow(root, k * mu, prime) for k in turn)
        theta = 2 * index * _theta(ring, mu, index, N, terms)
        column = summed._mul_trunc_(theta.inverse_series_trunc(terms), terms)
        total += column._mul_trunc_(reduced(ring, dict(kernel)), terms)

    # The other factors with a = 0 are those of the immortal dyons, or else 1/eta.
    electric = {d: -r for d, r in theory.dual.shape.items()}
    shape = theory.lone_cusp.shape if lone and theory.lone_cusp else electric
    order = Nn + 1 if lone else Nn - theory.dual.vacuum
    return int(total._mul_trunc_(eta_quotient(ring, shape, terms), terms)[order])


def route(site: Site, prime: int) -> Route:
    """Return that to the raw coefficient, for a prime that is 1 modulo twice :func:`index_of`."""
    m, Nn, _, theory = site.place
    run = partial(in_child_if, m * Nn > LONG_MODULAR_TERMS, partial(_coefficient, site, prime))
    built_from, cost = frozenset({Ingredient.PLAIN_ARITHMETIC}), costs.expansion(theory, m, Nn)
    return Route("expansion", built_from, run, cost, is_one_step=True)
