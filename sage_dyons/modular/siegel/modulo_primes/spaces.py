r"""
Modular forms of the weights 2, 4, 6, ... on Gamma0(level), modulo primes, from their first terms.

The curve has genus zero. So a form of weight k is a unit X^a L^c of that weight, which vanishes at
neither of the cusps in use, times a polynomial in a Hauptmodul t = q + ... The first terms of the
form give the low coefficients of the polynomial. For a level above 1, the Fricke involution takes t
to a multiple of 1/t, so that the first terms at the other cusp give the high ones.

X is the eta quotient of ``UNITS``, and L the lightest Eisenstein series. At level 2 and weight 8
the forms are X^2 (a + b t + c t^2). Two terms at each cusp fix a, b and c, with one to spare::

    sage: from sage_dyons.modular.siegel.modulo_primes.spaces import degree, terms_needed
    sage: degree(2, 8), terms_needed(2, 8)
    (2, 2)
"""

from __future__ import annotations

from functools import cached_property, lru_cache, partial

import numpy as np
from sage.all import kronecker

from ....support.arithmetic.residues import Array, Residues
from ....theories.facts import UNITS, unit_weight
from ...q_series import (
    Series,
    divisor_series,
    eta_quotient,
    level_eisenstein,
    padded,
    times,
)

# The bases of this many weights share one array, as wide as the largest of them needs.
_BAND = 24


def degree(level: int, weight: int) -> int:
    """Return the degree of the polynomials in t, which is one less than the dimension."""
    if level == 1:
        return weight // 12 - (weight % 12 == 2)
    zeros = sum(r * level // d for d, r in UNITS[level].items()) // 24
    return weight // unit_weight(level) * zeros


def terms_needed(level: int, weight: int) -> int:
    """Return how many terms, at each cusp, fix the forms up to this weight."""
    if level == 1:
        return weight // 12 + 1
    return degree(level, weight) // 2 + 1


def _first_units(level: int, terms: int) -> list[Series]:
    """Return the units of weight 2, 4, ..., up to the first power of X, for a level above 1."""
    heavy = eta_quotient(UNITS[level], terms)
    if unit_weight(level) == 2:
        return [heavy]
    if unit_weight(level) == 4:
        return [level_eisenstein(level, terms), heavy]
    chi = [int(kronecker(d, level)) for d in range(level)]
    light = 1 + (6 if level == 3 else 2) * divisor_series(lambda d: chi[d % level], terms)
    return [times(a, b, terms) for a, b in ((light, light), (light, heavy), (heavy, heavy))]


@lru_cache(maxsize=4)
def _exact(level: int, terms: int) -> list[list[int]]:
    """Return the first units and t. For the level 1, return E_6, E_4 and Delta."""
    if level == 1:
        units = [
            1 + x * divisor_series(partial(pow, exp=k), terms) for x, k in ((-504, 5), (240, 3))
        ]
        last = {1: 24}
    else:
        units, last = _first_units(level, terms), {1: -24 // (level - 1), level: 24 // (level - 1)}
    return [padded(series, terms) for series in (*units, eta_quotient(last, terms).shift(1))]


def _generators(ring: Residues, level: int, terms: int) -> tuple[Array, Array]:
    """Return the first units, and t."""
    rows = np.stack([ring.of(series) for series in _exact(level, terms)], 1)
    if level == 1:
        # E_6/E_4 and Delta/E_4^3 have huge coefficients, so they are divided only here.
        inverse = ring.series_inverse(rows[:, 1:2])
        rows[:, ::2] = ring.times(rows[:, ::2], inverse)
        rows[:, 2:] = ring.times(rows[:, 2:], ring.times(inverse, inverse))
    return rows[:, :-1], rows[:, -1:]


class Spaces:
    """The spaces of the first ``count`` weights, below q^terms. Row j has the weight 2j + 2."""

    def __init__(self, ring: Residues, level: int, count: int, terms: int) -> None:
        self._ring, self._level = ring, level
        self._bases: list[tuple[slice, Array]] = []
        known = terms_needed(level, 2 * count)
        units, t = _generators(ring, level, terms)
        inverses = ring.series_inverse(units[..., :known])
        self._units = ring.series_powers(units, units[:, -1:], count)
        self._inverses = ring.series_powers(inverses, inverses[:, -1:], count)
        self._degrees = np.array([degree(level, 2 * j + 2) for j in range(count)])
        one = np.zeros_like(t)
        one[..., 0] = 1
        self._powers = ring.series_powers(one, t, max(known, self._degrees.max() + 1))
        self._coordinates = ring.unipotent_inverse(self._powers[:, :known, :known])

    def _low_coefficients(self, heads: Array) -> Array:
        _, count, known = heads.shape
        divided = self._ring.times(heads, self._inverses[:, :count])
        return self._ring.matmul(divided, self._coordinates[:, :known, :known])

    def _across(self, low: Array, to_model: bool) -> Array:
        """
        Return the coefficients of t^(d - i) at the other cusp, from those of t^i.

        By the law of eta, the factor is (-1)^(k/2) level^(6(d - 2i)/(level - 1) -+ k/2).
        """
        level, (_, count, known) = self._level, low.shape
        half_weights, degrees = np.arange(1, count + 1)[:, None], self._degrees[:count, None]
        of_unit = 6 * degrees // (level - 1) + (-half_weights if to_model else half_weights)
        of_hauptmodul = -12 // (level - 1) * np.arange(known)
        signs = 1 - 2 * (half_weights % 2)
        return self._ring.multiply(low, self._level_powers[:, of_unit + of_hauptmodul] * signs)

    @cached_property
    def _level_powers(self) -> Array:
        """The powers of the level, with the negative ones counted from the end."""
        ring, most = self._ring, 8 * len(self._degrees) + 1
        base = ring.of([self._level])[:, 0]
        return np.hstack([ring.powers(base, most), ring.powers(ring.inverse(base), most)[:, :0:-1]])

    def polynomials(self, heads: list[Array]) -> list[Array]:
        """
        Return the polynomials in t of the forms that begin like ``heads``, at each cusp.

        There are more equations than unknowns, and all of them must hold.
        """
        ring, (_, count, known) = self._ring, heads[0].shape
        degrees = self._degrees[:count, None]
        mirrored = degrees - np.arange(max(known, degrees.max() + 1))
        lows = [self._low_coefficients(head) for head in heads]
        if len(lows) == 1:
            wholes = lows
        else:
            wholes = [self._across(lows[1], to_model=False), self._across(lows[0], to_model=True)]
            rows, columns = np.arange(count)[:, None], mirrored.clip(0, known - 1)
            wholes = [high[:, rows, columns] for high in wholes]
            for whole, low in zip(wholes, lows, strict=True):
                np.copyto(whole[..., :known], low, where=mirrored[:, :known] >= known)
        wholes = [whole * (mirrored >= 0) for whole in wholes]
        for whole, low in zip(wholes, lows, strict=True):
            if ring.reduce(whole[..., :known] - low).any():
                raise ArithmeticError("the first orders of psi_m are not those of a Jacobi form")
        return wholes

    def tabulate(self) -> None:
        """Write out every basis, which pays if the spaces are small and many forms follow."""
        ring, degrees, terms = self._ring, self._degrees, self._powers.shape[2]
        bands = [slice(start, start + _BAND) for start in range(0, len(degrees), _BAND)]
        self._bases = [
            (band, ring.zeros(len(degrees[band]), degrees[band].max() + 1, terms)) for band in bands
        ]
        for i in range(degrees.max() + 1):
            products = ring.zeros(len(degrees), terms)
            rows = degrees >= i
            products[:, rows] = ring.times(self._units[:, rows], self._powers[:, i, None])
            for band, bases in self._bases:
                bases[:, :, i : i + 1] = products[:, band, None]

    def expanded(self, polynomials: Array) -> Array:
        """Return the forms with these polynomials."""
        ring, (_, count, size) = self._ring, polynomials.shape
        if not self._bases:
            sums = ring.matmul(polynomials, self._powers[:, :size])
            return ring.times(sums, self._units[:, :count])
        forms = ring.zeros(count, self._powers.shape[2])
        for band, bases in self._bases[: -(-count // _BAND)]:
            some = polynomials[:, band, None, : bases.shape[2]]
            forms[:, band] = ring.matmul(some, bases[:, : some.shape[1], :size])[:, :, 0]
        return forms
