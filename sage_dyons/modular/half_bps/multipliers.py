"""
The sums A_c of the circle method: the multiplier of an eta quotient, summed over h modulo c.

Write c = c0 c1, where c1 is the part that is prime to the level. The Dedekind sums then split into
a function of h modulo c0, and the phase of a classical Kloosterman sum modulo c1.

The term of h is e((mu h' - nh)/c), for the inverse h' of h, times a phase that depends on the
matrix with the column (h, c) only modulo a power of the level. So the short sum over h modulo c0 is
taken at h = 1 modulo c1.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

from sage.all import Rational, dedekind_sum

from ...support.arithmetic.balls import Ball
from .kloosterman import cosine_sum, kloosterman_sum


class Multiplier:
    """
    That of prod eta(d tau)^r = q^lowest + ..., at a cusp where it has a pole of this order.

    The primes of ``level`` are those of every d, and of the denominators of the two exponents.
    """

    def __init__(self, cycles: Any, level: int, order: Rational, lowest: Rational) -> None:
        self._cycles, self._level, self.order, self.lowest = cycles, level, order, lowest
        self._denominator = math.lcm(order.denominator(), lowest.denominator())
        self._order, self._lowest = (int(x * self._denominator) for x in (order, lowest))

    @lru_cache(maxsize=4096)  # noqa: B019 (the few multipliers are kept anyway)
    def _phases(self, c0: int, c1: int) -> list[tuple[int, int]]:
        """Return each unit u up to c0/2, with its phase for the index 0 in units of 1/(24 c0)."""
        c, phases = c0 * c1, []
        # Each h is 1 modulo c1, where the Kloosterman sum has the phase ``known``/c1.
        one = c0 * pow(c0, -1, c1)
        known = (self._order - self._lowest) * pow(c0 * self._denominator, -1, c1)
        reduced = [(d // math.gcd(d, c), c // math.gcd(d, c), r) for d, r in self._cycles]
        for u in range(c0 > 1, c0 // 2 + 1):
            if math.gcd(u, c0) == 1:
                h = u * c1 + one
                dedekind = sum(r * int(dedekind_sum(d * h, k) * (12 * c)) for d, k, r in reduced)
                phase, remainder = divmod(-dedekind - 24 * c0 * known, c1)
                if remainder:
                    raise ArithmeticError(f"the multiplier of {self._cycles} does not split at {c}")
                phases.append((u, phase))
        return phases

    def sum(self, index: int, c: int, field: Any) -> Ball:
        """Return A_c for the coefficient of q^(lowest + index)."""
        c0 = math.gcd(c, self._level ** c.bit_length())
        c1 = c // c0
        unit, n = pow(c0 * self._denominator, -1, c1), self._lowest + index * self._denominator
        total = kloosterman_sum(-n * unit, self._order * unit, c1, field)
        angles = tuple((phase - 24 * index * u) % (24 * c0) for u, phase in self._phases(c0, c1))
        if c0 <= 2:
            # The one term is its own conjugate.
            return -total if angles[0] else total
        return total * cosine_sum(angles, 24 * c0, field)
