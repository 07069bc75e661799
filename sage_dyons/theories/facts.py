"""The kinds of fact that the row of a theory can hold, and those that several rows share."""

from __future__ import annotations

from typing import NamedTuple

from .symmetries import Shape


class LoneCusp(NamedTuple):
    """A cusp where no wall ends. Its immortal dyons are counted by a sign times an eta quotient."""

    sign: int
    shape: Shape
    first_factor: dict[tuple[int, int], int]
    """The sign, Q and the factors with a = b = 0 or b < 0, as the multiple of each p^a Q^b."""


class Gram(NamedTuple):
    """A summand of a lattice: a Gram matrix or the name of a root lattice, times a number."""

    matrix: tuple[tuple[int, int], tuple[int, int]] | str
    scale: int = 1


PLANE = (0, 1), (1, 0)


def planes(*scales: int) -> tuple[Gram, ...]:
    """Return a hyperbolic plane U(k) for each k."""
    return tuple(Gram(PLANE, scale) for scale in scales)


# For each level above 1 whose modular forms we write in a Hauptmodul, the lightest eta quotient
# that vanishes at the cusp 0 and nowhere else.
UNITS: dict[int, Shape] = {
    2: {1: 16, 2: -8},
    3: {1: 9, 3: -3},
    4: {1: 8, 2: -4},
    5: {1: 10, 5: -2},
    7: {1: 7, 7: -1},
}


def unit_weight(level: int) -> int:
    return sum(UNITS[level].values()) // 2
