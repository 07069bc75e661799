r"""
The finite part of psi_m to any order, from its first orders, modulo primes.

With f the half-BPS cusp form, G = f psi_m is a Jacobi form of weight 2 and index m, whose only pole
is d_1(m)/v^2. For its coefficients c(n, ell), and U_j(u + x/u) = (u^(j+1) - (x/u)^(j+1))/(u - x/u),

    eta_j = sum c(n, ell) U_2j(ell) q^n,   with x = m n,

is a modular form of weight 2j + 2, except that eta_0 also holds m d_1(m) E_2/12 (Eichler and
Zagier, The Theory of Jacobi Forms, section 3). So the first orders fix every eta_j, and these the
moments sum c(n, ell) ell^(2 nu). Less those of d_1(m) A_{2,m}, they are the moments of a series
that obeys spectral flow, and at each order they fix its m + 1 free coefficients.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from sage.all import bernoulli

from ....support.arithmetic.residues import Array, Residues, hankel, lower_toeplitz
from ...jacobi.forms import widest_ell
from ...q_series import eisenstein_e2, padded
from . import flow
from .spaces import Spaces


@lru_cache(maxsize=4)
def _zeta_values(count: int) -> list[Any]:
    """Return the sums of ell^(2 nu + 1) over ell > 0, which y/(1 - y)^2 has for its moments."""
    return [-bernoulli(k) / k for k in range(2, 2 * count + 1, 2)]


@lru_cache(maxsize=4)
def _e2(terms: int) -> list[int]:
    return [int(c) for c in padded(eisenstein_e2(terms), terms)]


def _chebyshev_matrices(ring: Residues, count: int) -> tuple[Array, Array]:
    """
    Return, for x = 1, the matrix that takes ell^(2 nu) to U_2j, and its inverse:

        (-1)^(j - nu) (j + nu)!/((j - nu)! (2 nu)!),   (2j + 1) (2 nu)!/((nu - j)! (nu + j + 1)!).
    """
    factorials, inverses = ring.factorials(2 * count)
    gaps, odd = inverses[:, :count], 2 * np.arange(count) + 1
    there = ring.multiply(hankel(factorials, count), lower_toeplitz(gaps * (2 - odd % 4)))
    back = ring.multiply(hankel(inverses[:, 1:], count), lower_toeplitz(gaps))
    back = ring.multiply(back, factorials[:, ::2, None])
    return ring.multiply(there, inverses[:, None, ::2]), ring.multiply(back, odd)


class Continuation:
    """The matrices that continue every index up to ``highest``, below the order ``terms``."""

    def __init__(self, ring: Residues, spaces: Spaces, highest: int, terms: int) -> None:
        self._ring, self._spaces, self._terms, count = ring, spaces, terms, highest + 1
        self._e2 = ring.of(_e2(terms))
        self._reciprocals = ring.reciprocals(max(2 * count, terms, 13))
        ells = np.arange(max(terms + count, widest_ell(count, terms, 1)))
        self._squares = ring.powers(ring.of_small(ells * ells), count)
        self._orders = ring.powers(ring.of_small(np.arange(terms)), count)
        self._inverse_orders = ring.powers(self._reciprocals[:, :terms], count)
        self._zeta = ring.of_fractions(_zeta_values(count))
        self._chebyshev, self._ballots = _chebyshev_matrices(ring, count)
        self._newton = ring.newton_factors(count)

    def _scaled(self, matrix: Array, m: int, period: int) -> Array:
        """Return the entries (nu, j) times (m/period)^(nu - j)."""
        ring, size = self._ring, m + 1
        powers = ring.powers(ring.reduce(m * self._reciprocals[:, period]), size)
        return ring.multiply(matrix[:, :size, :size], lower_toeplitz(powers))

    def _polar_moments(self, m: int, period: int, terms: int) -> Array:
        """Return the moments of A_{2,m} = y/(1 - y)^2 + sum i q^(ms^2 + si) y^(+-(2ms + i))."""
        moments = flow.appell_lerch(self._ring, self._squares[:, : m + 1], m, period, terms)
        moments *= 2
        moments[..., 0] = self._zeta[:, : m + 1]
        return self._ring.reduce(moments)

    def _anomaly(self, m: int, period: int, pole: Array) -> Array:
        anomaly = self._ring.zeros(self._terms)
        anomaly[:, ::period] = self._e2[:, : -(-self._terms // period)]
        factor = self._ring.multiply(self._ring.reduce(m * self._reciprocals[:, 12]), pole)
        return self._ring.multiply(anomaly, factor[:, None])

    def _modular_heads(self, seed: Array, period: int, pole: Array) -> Array:
        """Return the first terms of the modular forms, from the first rows of the finite part."""
        ring, known, m = self._ring, seed.shape[1], seed.shape[2] - 1
        places, _ = flow.places(m, period, 0, known)
        rows = np.append(seed.reshape(len(ring), -1), ring.zeros(1), 1).take(places, 1)
        rows[..., 1:] = ring.reduce(2 * rows[..., 1:])
        polar = self._polar_moments(m, period, known) * pole[:, None, None]
        moments = ring.matmul(
            self._squares[:, : m + 1, : rows.shape[2]], rows.swapaxes(1, 2), polar
        )
        scaled = ring.multiply(moments, self._inverse_orders[:, : m + 1, :known])
        heads = ring.matmul(self._scaled(self._chebyshev, m, period), scaled)
        heads = ring.multiply(heads, self._orders[:, : m + 1, :known])
        heads[..., 0] = moments[..., 0]
        heads[:, 0] = ring.reduce(heads[:, 0] - self._anomaly(m, period, pole)[:, :known])
        return heads

    def polynomials(self, seeds: list[Array], periods: list[int], pole: Array) -> list[Array]:
        """Return the modular forms at each cusp, from the seeds at [order, ell] and from d_1(m)."""
        pairs = zip(seeds, periods, strict=True)
        return self._spaces.polynomials([self._modular_heads(*pair, pole) for pair in pairs])

    def _moments(self, polynomials: Array, period: int, pole: Array) -> Array:
        ring, m = self._ring, polynomials.shape[1] - 1
        forms = self._spaces.expanded(polynomials)
        forms[:, 0] = ring.reduce(forms[:, 0] + self._anomaly(m, period, pole))
        scaled = ring.multiply(forms, self._inverse_orders[:, : m + 1])
        moments = ring.matmul(self._scaled(self._ballots, m, period), scaled)
        moments *= self._orders[:, : m + 1]
        moments[..., 0] = forms[..., 0]
        moments -= self._polar_moments(m, period, self._terms) * pole[:, None, None]
        return ring.reduce(moments)

    def finite_part(self, polynomials: Array, period: int, pole: Array) -> Array:
        """Return the coefficients of f psi^F_m, at [order, ell] for 0 <= ell <= m."""
        ring, size = self._ring, polynomials.shape[1]
        solver = ring.matmul(*(factor[:, :size, :size] for factor in self._newton))
        moments = self._moments(polynomials, period, pole)
        return flow.solve(ring, moments, self._squares[:, :size], solver, period, 2)
