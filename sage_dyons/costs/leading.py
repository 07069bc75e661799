r"""
The bits that the first terms of the Rademacher series leave open, and the time of those terms.

A polar coefficient whose depth is the fraction s^2 of the greatest has about a sqrt(1 - s^2) bits,
where d_1(m) has a. Its Bessel function adds s e, where e is about the size of the whole coefficient
over the rank of the term. So the term has sqrt(a^2 + e^2) bits, but for powers of the charges.

The first term that is left out sets the size of the tail, and so the bits that primes must supply.
The black hole (1000, 1000, 0) has about 9,000 bits, and ten terms leave a seventh of them open::

    sage: from sage_dyons.costs.leading import Sizes
    sage: from sage_dyons.theories import MODELS
    sage: Sizes(MODELS[1], 1000r, 4000000r, {MODELS[1]: 11r}).open_bits() < 9000/7
    True
"""

from __future__ import annotations

import math

from ..support.limits import Cost, magnitude
from ..theories import Theory
from . import rademacher

# The ranks up to which the terms may be taken. Each costs about a third more than the last.
RANKS = (1, 2, 3, 4, 6, 8, 11, 15, 20, 26, 34, 45, 60)

_PI_IN_BITS = math.pi / math.log(2)


def _share_below(s: float) -> float:
    """Return the share of the polar terms whose depth is below the fraction s^2 of the greatest."""
    return s * s * (3 - 2 * s)


class Sizes:
    """
    The first terms of one black hole, whose discriminant is given as N Delta.

    For each source, ``following`` has the first c that is left to the tail.
    """

    def __init__(
        self, theory: Theory, m: int, discriminant: int, following: dict[Theory, int]
    ) -> None:
        self._theory, self._m = theory, m
        self._size = magnitude(m)
        self._root = math.sqrt(magnitude(discriminant) / theory.N)  # That of Delta.
        self._polar_bits = 4 * _PI_IN_BITS * math.sqrt(self._size / theory.order)
        self._exponents = {source: self._exponent(source.N) for source in following}
        self._bessel_bits = max(self._exponents[source] / c for source, c in following.items())
        self._tail_bits = math.hypot(self._polar_bits, self._bessel_bits)

    def _exponent(self, N: int) -> float:
        """Return e for c = 1, from the deepest polar term of a source. It has n = -1/N."""
        ell = max(0, (self._size + 1) // N - 1)
        return _PI_IN_BITS * self._root * math.sqrt(ell * ell + 4 * self._size / N) / self._size

    def _powers(self) -> float:
        """Return the bits that the powers of the charges take off the tail."""
        weight, s = self._theory.weight, self._bessel_bits / self._tail_bits
        of_polar_term = (weight + 1.5) * math.log2(1 + self._size * (1 - s * s) / 4)
        of_bessel = (weight - 0.5) * math.log2(self._root / (s * self._size))
        return of_polar_term + of_bessel

    def open_bits(self) -> float:
        return max(10, self._tail_bits - self._powers() + 1.5 * math.log2(self._size))

    def preparation(self) -> Cost:
        """Return the cost of the polar terms, of the bound on the tail, and of Sage's fields."""
        lists = [rademacher.polar_terms(side, self._m, 0) for side in self._theory.sides]
        seconds = 0.018 + sum(cost.seconds + 2e-5 * self._size for cost in lists)
        return Cost(
            seconds, sum(cost.memory for cost in lists) + self._size * self._root * _PI_IN_BITS
        )

    def _polar_seconds(self, source: Theory, e: float) -> float:
        size = max(math.hypot(self._polar_bits, e), self._tail_bits)
        middle, reach = math.atan2(e, self._polar_bits), math.acos(self._tail_bits / size)
        low, high = math.sin(middle - reach), math.sin(min(middle + reach, math.pi / 2))
        count = rademacher.polar_count(source, self._m) * (_share_below(high) - _share_below(low))
        shells = self._size / math.sqrt(source.N) * (1e-5 + 3e-5 * (high - low))
        return shells + rademacher.shell_seconds(count, 0.6 * (size - self._tail_bits) + 100)

    def _integral_seconds(self, source: Theory, c: int) -> float:
        bits = (
            self._polar_bits + 2 * _PI_IN_BITS * self._root / math.sqrt(self._size * source.N) / c
        )
        if (bits := bits - self._tail_bits) < 0:
            return 0
        nodes = 0.46 * (bits + 10) * math.sqrt(self._size / source.N)
        return rademacher.integral(c, int(nodes), bits + 100).seconds

    def term_seconds(self, source: Theory, c: int) -> float:
        e, modulus = self._exponents[source] / c, c * (source.N if source is self._theory else 1)
        sums = rademacher.kloosterman(c, modulus, min(modulus, self._m), e).seconds
        return 1e-3 + sums + self._polar_seconds(source, e) + self._integral_seconds(source, c)
