"""The cosets g Gamma0(L) in SL(2, Z), each named by the first column of g in P^1(Z/L)."""

from __future__ import annotations

from itertools import count
from math import gcd

from sage.all import ZZ

from ..charges import IDENTITY, Frame
from ..charges.action import with_first_column
from ..costs import walks as costs
from ..support.limits import require_steps
from ..support.running.meter import Meter

# (-g, u) stands for the column (u, g), with g | L and u taken modulo L/g. The identity sorts first.
Coset = tuple[int, int]


def _name(p: int, r: int, level: int) -> Coset:
    g = gcd(r, level)
    return -g, p * pow(r // g, -1, level // g) % (level // g)


def representative(coset: Coset, level: int) -> Frame:
    g, u = -coset[0], coset[1]
    if g == level:
        return IDENTITY
    return with_first_column(next(p for p in count(u, level // g) if gcd(p, g) == 1), g)


def all_cosets(level: int) -> list[Coset]:
    require_steps(level, "listing the cosets")
    divisors = map(int, ZZ(level).divisors())
    return [(-g, u) for g in divisors for u in range(level // g) if gcd(u, g, level // g) == 1]


def orbit(generator: Frame, start: Frame, level: int) -> list[Coset]:
    """Return the cosets of generator^i @ start for i = 0, 1, ..., until they repeat."""
    a, b, c, d = (entry % level for entry in generator)
    p, r = start.p % level, start.r % level
    cosets = [_name(p, r, level)]
    size = costs.frame_bytes(level)
    with Meter("following this automorph through the cosets") as meter:
        while True:
            p, r = (a * p + b * r) % level, (c * p + d * r) % level
            if (coset := _name(p, r, level)) == cosets[0]:
                return cosets
            cosets.append(coset)
            meter.spend(size)
