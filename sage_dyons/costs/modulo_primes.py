"""The cost of the coefficients of 1/Phi_k modulo primes."""

from __future__ import annotations

import math

from ..support.limits import Cost, magnitude
from ..theories import Theory
from . import expansion

PRIME_BITS = 22
# numpy takes this long to load, so another route that is only this much slower is kept.
LOADING_SECONDS = 0.12
# The bound takes this many orders of the genus exactly, where a formula bounds the rest.
EXACT_EXPONENTS = 1500

_BYTES_OF_A_GROUP = 2**29


def bound_bits(theory: Theory, m: int, Nn: int) -> float:
    """Estimate the proved bound. From level 5 on, zeros of a twined 1/Phi_g make it generous."""
    rate = max(1 / theory.insertion.order, math.sqrt(max(0, 1 - 4 / theory.level)))
    orders = magnitude(Nn + 2) / theory.N
    return 9.1 * math.sqrt(orders) * math.sqrt(magnitude(m + 1) * rate**2 + 4 / theory.level) + 25


def _primes(bits: float) -> float:
    return bits / PRIME_BITS + 2


def logarithm(theory: Theory, terms: float) -> Cost:
    genera = theory.kinds / 2 + 0.5
    bits = terms * (6 * math.sqrt(terms / theory.N) + 64)
    return Cost(genera * (1e-5 * terms + 4e-9 * bits**1.15), (3 + genera / 2) * bits)


def logarithm_bytes(theory: Theory, terms: int) -> float:
    return 2 * theory.kinds * terms / theory.N * (0.6 * math.sqrt(terms / theory.N) + 40)


def bound(theory: Theory, m: int, Nn: int, exactly: bool) -> Cost:
    """Return the cost of the bound, and of the exponents that it needs."""
    terms = magnitude(m + 2) * magnitude(Nn + 2)
    seconds, memory = logarithm(theory, terms if exactly else min(terms, EXACT_EXPONENTS))
    return Cost(seconds + 3e-3 + 4e-6 * terms + 8e-5 * magnitude(m + Nn), memory + 200 * terms)


def _seed_terms(theory: Theory, m: int) -> float:
    """Return about how many lower forms the ladder needs."""
    return magnitude(m + 1) * (theory.level + 1) / 12 + 1


def _bytes_of_a_prime(theory: Theory, m: int, Nn: int, by_ladder: bool) -> float:
    size, terms, low = magnitude(m + 2), magnitude(Nn + 2), _seed_terms(theory, m)
    if by_ladder:
        bases = 0.8 * low if theory.level == 1 else 2 * low
        return size * low * (200 + bases) + low**3 * (theory.level - 1) / 2
    return size * terms * (200 + 8 * size) + 16 * terms * math.sqrt(size * terms)


def primes_together(theory: Theory, m: int, Nn: int, by_ladder: bool, lower: bool = False) -> int:
    """Return how many primes share one job, and with it the steps of Python's loops."""
    room = _BYTES_OF_A_GROUP if by_ladder and not lower else _BYTES_OF_A_GROUP // 4
    return int(max(1, min(24, room / _bytes_of_a_prime(theory, m, Nn, by_ladder))))


def ladder(theory: Theory, m: int, Nn: int, bits: float, every_index: bool) -> Cost:
    size, terms, low = magnitude(m + 1), magnitude(Nn + 2), _seed_terms(theory, m)
    cusps, primes = min(2, len(theory.cusps)), _primes(bits)
    together = min(primes, primes_together(theory, m, Nn, True, every_index))
    last = 5.2e-10 * size * terms * (size + terms) + 1.3e-8 * terms**2
    lower = cusps * low * low * size * (5e-8 + 1e-11 * size)
    steps = 1.5e-3 + cusps * low * (1.6e-3 + 7e-6 * size)
    memory = together * _bytes_of_a_prime(theory, m, Nn, True)
    memory += 150 * size * (size + terms) + 25 * terms * math.sqrt(size * terms) + 12 * terms**2
    if every_index:
        last *= size / 4 + 1
        steps += size * (1e-3 + 1.1e-5 * terms / theory.N)
        memory += together * size * terms * (200 + 8 * low)
    return Cost(primes * (last + lower + steps / together), memory + 2**24)


def product(theory: Theory, m: int, Nn: int, bits: float) -> Cost:
    """Return the cost of the two cones. A square that is symmetric takes half of it."""
    rows, terms, primes = magnitude(m + 2), magnitude(Nn + 2), _primes(bits)
    together = min(primes, primes_together(theory, m, Nn, False))
    cones = rows * rows * terms * (6e-8 + 4e-10 * (rows + terms)) + 2e-8 * (rows + 8) * terms**2
    memory = 30 * rows * rows * terms + 40 * (rows + terms) ** 2 + 2**27
    seconds = primes * (cones / theory.spacing**2 + 3e-4 * (rows + terms) / together)
    return Cost(seconds, memory + together * _bytes_of_a_prime(theory, m, Nn, False))


def _residue_bytes(theory: Theory, m: int, Nn: int) -> float:
    return 4 * magnitude(m + 1) * magnitude(Nn + 2) * _primes(bound_bits(theory, m, Nn))


def keeps_all(theory: Theory, m: int, Nn: int) -> bool:
    """Return whether the residues of every index up to m fit in the cache."""
    return _residue_bytes(theory, m, Nn) * magnitude(m + 2) / 2 < expansion.BYTES_KEPT


def whole(theory: Theory, m: int, Nn: int, one: Cost) -> Cost:
    """Return the cost of psi_m from that of one coefficient, before any column is read."""
    return Cost(one.seconds, one.memory + 3 * _residue_bytes(theory, m, Nn))


def reading(theory: Theory, m: int, Nn: int) -> Cost:
    """Return the cost of rebuilding every coefficient of psi_m."""
    return Cost(magnitude(m + 1) * magnitude(Nn + 2) * (1.5e-6 + 3e-9 * bound_bits(theory, m, Nn)))


def lower_indices(
    theory: Theory, m: int, Nn: int, columns: int, last: Cost, read: Cost, shared: bool
) -> Cost:
    """Return what some columns at every index add to the last psi_m, whose own cost ``read``."""
    count = magnitude(m + 1)
    entries = (count + 1) * magnitude(Nn + 2) * magnitude(columns) / 2
    seconds = read.seconds + (0 if shared else (last.seconds + read.seconds) * count / 3)
    seconds += reading(theory, m, Nn).seconds * count / 2.5 + 6e-6 * entries
    kept = entries * (expansion.coefficient_bits(theory, m + 1, Nn + 2) / 6 + 420)
    return Cost(seconds, read.memory + kept)
