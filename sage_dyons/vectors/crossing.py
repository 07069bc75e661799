"""
The half-BPS index, and Sen's formula for the jump at a wall, arXiv:0803.3857.

Both read the vectors alone. They know nothing of sectors, so that each can check the other.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd
from typing import NamedTuple

from sage.all import ZZ, Integer

from ..charges import IDENTITY, Frame
from ..charges.sectors import Geodesic
from ..charges.torsion import divisors
from ..modular import half_bps
from ..support.running.meter import metered
from ..support.threads.calls import in_any_thread
from .lattices import Pair, product


def _arguments(pair: Pair) -> list[int]:
    """Return the arguments of d_1 that add up to the index of a pair of parallel vectors."""
    m, Nn, ell, theory = pair.charges()
    norm = gcd(m, Nn, ell) * (-1 if min(m, Nn) < 0 else 1)
    # One for each divisor e of N with Q in (e/N) L and P in e L*.
    common = gcd(theory.N, *pair.NQ, *pair.in_dual_basis()[1]) if theory.N > 1 else 1
    return [norm // e for e in theory.involutions if common % e == 0 and norm >= -e]


def half_bps_index(pair: Pair) -> Integer:
    return ZZ.sum(half_bps.value(pair.theory, n) for n in _arguments(pair))


def _arguments_of_divisors(pair: Pair) -> list[int]:
    """Return those of every pair/t that is in the lattices."""
    content = gcd(*pair.in_dual_basis()[0], *pair.P)
    return [
        n
        for t in divisors(content, "the divisors of a decay product")
        for n in _arguments(pair.act(IDENTITY, t))
    ]


class Jump(NamedTuple):
    """The coefficient, times a sum of values of d_1 for each decay product."""

    coefficient: int
    first: list[int]
    second: list[int]


def products(pair: Pair, wall: Geodesic) -> tuple[Pair, Pair]:
    """Return the pair after its plane is projected on each end, along the other."""
    p, q, r, s = wall
    return (
        pair.act(Frame(-q * r, p * q, -r * s, p * s), p * s - q * r),
        pair.act(Frame(p * s, -p * q, r * s, -q * r), p * s - q * r),
    )


def jump(pair: Pair, wall: Geodesic) -> Jump | None:
    """Return the jump, unevaluated, or None if it is zero."""
    (one, other), theory = products(pair, wall), pair.theory
    kappa = (product(one.NQ, other.P, theory) - product(other.NQ, one.P, theory)) // theory.N
    first, second = _arguments_of_divisors(one), _arguments_of_divisors(other)
    if kappa and first and second:
        return Jump(abs(kappa) if kappa % 2 else -abs(kappa), first, second)
    return None


@in_any_thread
def jumps(pair: Pair, walls: Iterable[Geodesic]) -> list[Integer]:
    """Return the jump at each wall, planning d_1 for all of them together."""
    terms = [jump(pair, wall) for wall in metered(walls, "the jumps at these walls")]
    d = half_bps.values(
        pair.theory, {n for term in terms if term for n in term.first + term.second}
    )
    return [
        term.coefficient * sum(d[n] for n in term.first) * sum(d[n] for n in term.second)
        if term
        else ZZ.zero()
        for term in terms
    ]
