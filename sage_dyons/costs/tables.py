"""The cost of tables of black holes, and of reading a table back."""

from __future__ import annotations

import math
from collections.abc import Collection

from ..support.limits import Cost, magnitude
from ..theories import Theory

# A list of fewer charges is not worth a plan.
FEW_CHARGES = 24
# With this share of the indices up to the highest, it is quickest to find all of them together.
SHARED_INDICES = 1 / 4
# A slow listing of black holes stops at these counts, to estimate the blocks that it has so far.
SLOW_LISTING_SECONDS, COUNTS_ESTIMATED = 2, frozenset(16**k for k in range(1, 8))
# An interrupt loses a whole band, so one is cut to about this time.
_BAND_SECONDS = 600


def loading(size: int, rows: int) -> Cost:
    """Return the cost of reading a table from this many bytes of text."""
    return Cost(3e-5 * magnitude(rows), 4 * magnitude(size) + 600 * magnitude(rows))


def _black_holes(theory: Theory, count: float, discriminant: float) -> Cost:
    """Return the cost of reducing this many black holes and of holding their indices."""
    seconds = 5e-5 + 5e-5 * len(theory.involutions)
    return Cost(count * seconds, count * (1000 + 2 * discriminant**0.5))


def range_of_black_holes(theory: Theory, m_max: int, Nn_max: int) -> Cost:
    m, Nn = magnitude(m_max), magnitude(Nn_max)
    discriminant = 4 * m * Nn / theory.N
    return _black_holes(theory, m * Nn * (1 + min(m, discriminant**0.5) / 2), discriminant)


def classes_of_black_holes(theory: Theory, bound: int, cosets: int) -> Cost:
    # The volume of a fundamental domain, in which charges have the density N.
    discriminant = magnitude(bound) / theory.N
    count = math.pi / 18 * discriminant**1.5 * cosets * theory.N
    return Cost(count * 1.6e-5, count * (650 + 2 * discriminant**0.5))


def lowest_of_band(top: int, seconds: float) -> float:
    """Return the lowest index for a band whose indices would take this long all together."""
    return top * min(15 / 16, max(0, 1 - _BAND_SECONDS / seconds) ** (1 / 3))


def band(expansion: Cost, holes: int) -> Cost:
    """Return the cost of a band. It was measured at about twice that of its expansion alone."""
    return Cost(1.8 * expansion.seconds + 0.15 + 3e-6 * holes, expansion.memory + 400 * holes)


def in_turn(kept: Cost, steps: Collection[Cost]) -> Cost:
    """Return the cost of steps that each give their memory back, beside work that keeps its own."""
    seconds = kept.seconds + sum(step.seconds for step in steps)
    return Cost(seconds, kept.memory + max(step.memory for step in steps))


def one_by_one(count: int, heaviest: float, ms: int, Nns: int) -> float:
    """Return the time for dyons of like size, from that of one and how many m and Nn they have."""
    return 7e-5 * count + heaviest * (1 + min(ms, Nns)) / 3
