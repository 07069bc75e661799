r"""
The product at a few values of y, up to p^M and Q^T, modulo primes.

At one value of y, let E(a, b, t) be the sum of E(a, b, j, t) y^(jt) over j. The product is

    exp of the sum of E(a, b, t) (p^a Q^b)^t / t,   over a, b >= 0, not both zero, and t >= 1.

The diagonal a/b = M/T cuts this sum into a steep cone and a flat one, and each takes half of a
term on the diagonal. In the exponential of the steep cone, each order in Q up to T is a polynomial
in p of degree M at most. So nothing is cut off in p: it can be given the values 1, ..., M + 1, and
at each the exponential is that of a series in Q alone, n f_n = sum of k g_k f_(n - k) for
f = exp g. Interpolation gives the polynomials back. The flat cone is the same with p and Q
exchanged, and one product of the two ends the work.

Take N = 1, M = T = 1 and y + 1/y = 3. The genus is 20 + 2 (y + 1/y) = 26 at the order 0, and
216 - 128 (y + 1/y) + 20 (y^2 + 1/y^2) = -28 at the order 1. So the cones give

    1 + (26 - 14 p) Q   and   1 + (26 - 14 Q) p,

and the coefficient of p in their product is 26 + (26^2 - 28) Q. The first row is for y = 1::

    sage: from sage_dyons.modular.siegel.modulo_primes import cones, product
    sage: from sage_dyons.theories import MODELS
    sage: ring, logarithm = cones.Residues([10007r]), cones.Logarithm(MODELS[1], 2r)
    sage: tables = cones.Tables(*logarithm.residues(ring, 2r), product._cosines(ring, 4r, 2r))
    sage: (of_p,) = cones.Cones(ring, logarithm, tables, 1r, 1r).coefficients(range(1, 2))
    sage: of_p[0].astype(int).tolist()
    [[24, 576], [26, 648]]
"""

from __future__ import annotations

from math import gcd
from typing import NamedTuple

import numpy as np

from ....costs.crossovers import CONES_PIECE, FEW_POWERS
from ....support.arithmetic.residues import LONGEST_SUM, Array, Residues
from ...jacobi.forms import widest_ell
from .logarithm import Logarithm


def _summed_products(ring: Residues, left: Array, right: Array) -> Array:
    """Return the sum of the products over axis 1."""
    total = 0
    for start in range(0, left.shape[1], LONGEST_SUM):
        part = slice(start, start + LONGEST_SUM)
        total = ring.reduce(np.einsum("pk...,pk...->p...", left[:, part], right[:, part]) + total)
    return total


def _exponentiate(ring: Residues, series: Array) -> None:
    """Replace series at [order, lane] by exp f, where they were 2 Q df/dQ."""
    terms = series.shape[1]
    halves = ring.reciprocals(2 * terms)[:, ::2, None]
    for piece in np.array_split(series, -(-series.size // CONES_PIECE), axis=2):
        derivative = piece.copy()
        piece[:, 0] = 1
        for order in range(1, terms):
            total = _summed_products(ring, derivative[:, order:0:-1], piece[:, :order])
            piece[:, order] = ring.multiply(total, halves[:, order])


class Tables(NamedTuple):
    """What :meth:`Logarithm.residues` gives, and y^j + y^-j at [j, value]."""

    exponents: Array
    starts: Array
    cosines: Array


class Cones:
    """The products over the two cones. Where powers are spaced, p and Q stand for the least."""

    def __init__(
        self, ring: Residues, logarithm: Logarithm, tables: Tables, M: int, T: int
    ) -> None:
        self._ring, self._logarithm, self._tables, self._terms = ring, logarithm, tables, T + 1
        if logarithm.is_symmetric and 2 * max(M, T) <= 3 * min(M, T):
            # The cones of a square are mirror images, and one of them is less work than two.
            steep = flat = self._cone(max(M, T), max(M, T), min(M, T), False)
        else:
            steep, flat = self._cone(T, M, M, False), self._cone(M, T, T, True)
        # Both are at [value, power of p, order in Q], and in the second the powers of p fall.
        self._steep = steep.swapaxes(2, 3)[:, :, : M + 1, : T + 1]
        self._flat = flat[:, :, M::-1, : T + 1].copy()

    def _derivative(self, order: int, last: int, is_edge: bool, is_flat: bool) -> Array:
        """Return that order of 2 Q d/dQ of the logarithm, at [a, value] for a <= ``last``."""
        N, (exponents, starts, cosines) = self._logarithm.theory.N, self._tables
        total = self._ring.zeros(last + 1, cosines.shape[2])
        spacing = self._logarithm.spacing
        for t in (t for t in range(1, spacing * order + 1) if spacing * order % t == 0):
            common = gcd(t, spacing)
            a, b = np.arange(0, spacing * last // t + 1, spacing // common), spacing * order // t
            j = np.arange(widest_ell(1, int(a[-1]) * b, N) + 1)
            kinds = self._logarithm.kind(b, a, t) if is_flat else self._logarithm.kind(a, b, t)
            rows = starts[kinds] + a * b // N * 2
            taken = exponents.take(rows[:, None] + (j % 2 - j * j // 4 * 2), 1)
            total[:, :: t // common] += self._ring.matmul(taken, cosines[:, : t * len(j) : t]) * b
        if spacing > 1:
            inverse = self._ring.reciprocals(spacing + 1)[:, spacing, None, None]
            total = self._ring.multiply(self._ring.reduce(total), inverse)
        total[:, : last + 1 - is_edge] *= 2
        return self._ring.reduce(total)

    def _cone(self, long: int, short: int, kept: int, is_flat: bool) -> Array:
        """Return the product over a/b <= short/long, at [value, b, a] for a <= ``kept``."""
        ring, count = self._ring, self._tables.cosines.shape[2]
        forward = ring.powers(ring.of_small(np.arange(1, short + 2)), kept + 1).swapaxes(1, 2)
        back = ring.interpolation(short + 1)
        lasts = [min(kept, b * short // max(long, 1)) for b in range(long + 1)]
        series = ring.zeros(long + 1, short + 1, count)
        for b, last in enumerate(lasts[1:], 1):
            derivative = self._derivative(b, last, 0 < b * short == last * long, is_flat)
            series[:, b] = ring.matmul(forward[..., : last + 1], derivative)
        _exponentiate(ring, series.reshape(len(ring), long + 1, -1))
        result = ring.zeros(count, long + 1, short + 1)
        for b, last in enumerate(lasts):
            polynomials = ring.matmul(back[:, : last + 1], series[:, b])
            result[:, :, b, : last + 1] = polynomials.swapaxes(1, 2)
        return result

    def coefficients(self, powers: range) -> list[Array]:
        """Return those of p^a in the whole product, at [value, order], for enough values."""
        if len(powers) <= FEW_POWERS:
            return [self._one_coefficient(a) for a in powers]
        # Many products of the same series in Q are best taken at enough values of Q.
        ring, terms, count = self._ring, self._terms, 2 * self._terms - 1
        forward = ring.powers(ring.of_small(np.arange(1, count + 1)), terms)[:, None]
        back = ring.interpolation(count)[:, :terms].swapaxes(1, 2)
        steep, flat = (ring.matmul(x, forward).swapaxes(1, 2) for x in (self._steep, self._flat))
        sums = (
            _summed_products(ring, steep[:, : a + 1, :values], flat[:, -a - 1 :, :values])
            for a in powers
            for values in [self._logarithm.spacing * a + 3]
        )
        return [ring.matmul(values, back) for values in sums]

    def _one_coefficient(self, a: int) -> Array:
        ring, terms, M = self._ring, self._terms, self._steep.shape[2] - 1
        reach, count = min(terms, a * terms // M + 1), self._steep.shape[1]
        step, sums = (
            max(1, CONES_PIECE // (8 * len(ring) * reach * terms)),
            ring.zeros(count, terms),
        )
        # With this padding, rows that are read one entry shorter put each order in a column.
        padded = ring.zeros(step, reach, terms + reach)
        skewed = padded.reshape(len(ring), step, -1)[..., :-reach]
        skewed = skewed.reshape(len(ring), step, reach, -1)[..., :terms]
        for start in range(0, count, step):
            part = slice(start, min(count, start + step))
            flat = self._flat[:, part, M - a :, :reach].swapaxes(2, 3)
            size = flat.shape[1]
            padded[:, :size, :, :terms] = ring.matmul(flat, self._steep[:, part, : a + 1])
            sums[:, part] = skewed[:, :size].sum(2)
        return ring.reduce(sums)
