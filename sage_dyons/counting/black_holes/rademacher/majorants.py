r"""
Bounds on the Kloosterman sums K_c of one side, for every polar term at once.

For each delta the sum over T is a Gauss sum, of size at most sqrt(c gcd(2m, c)). So |K_c| is at
most the number of delta. That is enough in high weight.

In low weight, write c = c_0 c_1, where c_0 has only the special primes: those of 6 m p N Delta. The
double sum is a product of one for each factor. For c_1 the Gauss sum is sqrt(c_1) times a Jacobi
symbol and a phase, which leaves a sum of Salie or Kloosterman with Delta as an argument. That is at
most 2 sqrt(q) for each prime power q in c_1, so

    |K_c| <= h(c) = (number of delta for c_0) sqrt(gcd(2m, c)/2m) 2^(primes in c_1) sqrt(c_1).

The Dirichlet series of h has an Euler product, and a tail of it is the whole less the first terms.

At most 4096 of those are taken off.
"""

from __future__ import annotations

from functools import cached_property
from math import gcd, prod
from typing import Any

from sage.all import QQ, ZZ

from ....costs import rademacher as costs
from ....support.arithmetic.balls import Ball, ball_field, in_field
from .sides import Side


class TrivialBound:
    """|K_c| is at most the modulus of delta."""

    def __init__(self, side: Side, real: Any) -> None:
        self._side, self._real = side, real

    def at(self, c: int) -> Ball:
        return in_field(self._real, self._side.modulus(c))

    def tail(self, first: int) -> Ball:
        """Bound the sum of |K_c| (first/c)^(order + 1) over c >= first."""
        side = self._side
        # The terms fall like c^-order, so their sum is below the first plus an integral.
        return in_field(
            self._real, side.modulus(first) * (1 + first / (side.step * (side.order - 1)))
        )


class SalieBound(TrivialBound):
    """|K_c| is also at most h(c)."""

    def __init__(self, side: Side, real: Any) -> None:
        super().__init__(side, real)
        product = 6 * side.source.order * side.discriminant.numerator()
        self._special = {int(p) for n in (product, ZZ(side.m)) for p in n.prime_divisors()}
        self._fine = ball_field(128).base()

    @cached_property
    def _rests(self) -> list[Ball]:
        """At [c], the sum of h(c')/c'^(order + 1) over c' > c. The list grows as it is needed."""
        return [self._dirichlet_series()]

    def _local_square(self, p: int, power: int) -> int:
        side = self._side
        if p not in self._special:
            return 4 * power
        if p == side.source.order and not side.has(power):
            return 0
        modulus = side.modulus(power) if p == side.source.order else power
        return (modulus - modulus // p) ** 2 * gcd(2 * side.m, power)

    def _square(self, c: int) -> Any:
        """Return h(c)^2."""
        powers = {self._side.source.order: 1} | {int(p): int(p**e) for p, e in ZZ(c).factor()}
        return QQ((prod(self._local_square(*item) for item in powers.items()), 2 * self._side.m))

    def _scaled(self, square: Any, c: int) -> Ball:
        """Return sqrt(square)/c^(order + 1)."""
        return in_field(self._fine, QQ(square) / c ** (2 * self._side.source.weight + 1)).sqrt()

    def _dirichlet_series(self) -> Ball:
        real, w, m = self._fine, self._side.source.weight, self._side.m
        total = real(w).zeta() ** 2 / real(2 * w).zeta() / real(2 * m).sqrt()
        for p in self._special:
            powers = [p**e for e in range(ZZ(2 * m).valuation(p) + 2)]
            *head, last = (self._scaled(self._local_square(p, q), q) for q in powers)
            local = real.sum(head) + last / (1 - self._scaled(p * p, p))
            total *= local * real(QQ((p**w - 1, p**w + 1)))
        return total

    def at(self, c: int) -> Ball:
        trivial = super().at(c)
        if c > costs.MOST_SALIE_TERMS:
            return trivial
        return trivial.min(in_field(self._real, self._square(c)).sqrt())

    def tail(self, first: int) -> Ball:
        known = min(first - 1, costs.MOST_SALIE_TERMS)
        for c in range(len(self._rests), known + 1):
            self._rests.append(self._rests[-1] - self._scaled(self._square(c), c))
        sharper = self._rests[known] / self._scaled(1, first)
        return super().tail(first).min(in_field(self._real, sharper))


def kloosterman_bound(side: Side, real: Any) -> TrivialBound:
    pays = costs.salie_bound_pays(side.source.weight, side.discriminant.floor())
    return (SalieBound if pays else TrivialBound)(side, real)
