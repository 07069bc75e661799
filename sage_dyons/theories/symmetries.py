"""
The symmetries that a theory is made of: one for each cycle shape of M24, and those of the torus.

The genera are those of Cheng, Duncan and Harvey, arXiv:1204.2779. The orbifolds of the torus are
those of David, Jatkar and Sen, hep-th/0607155.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import gcd, lcm
from typing import NamedTuple

# {d: r} stands for the product of eta(d tau)^r, and as a cycle shape for r cycles of length d.
Shape = dict[int, int]


class Genus(NamedTuple):
    """
    The form T_g of weight 2 in the twining genus Z_g = (chi/12) phi_{0,1} + T_g phi_{-2,1}.

    It is a sum over ``denominator`` of multiples of Lambda_d = d (d E_2(d tau) - E_2(tau))/24 and
    of eta quotients.
    """

    eisenstein: dict[int, int]
    quotients: tuple[tuple[int, Shape], ...] = ()
    denominator: int = 1


@dataclass(frozen=True, eq=False)
class Symmetry:
    """A conjugacy class. Each exists once."""

    name: str
    shape: Shape
    genus: Genus

    @cached_property
    def order(self) -> int:
        return lcm(*self.shape)

    @property
    def euler_number(self) -> int:
        """The number chi of points that it fixes."""
        return self.shape.get(1, 0)

    def power(self, exponent: int) -> Symmetry:
        shape: Shape = {}
        for d, r in self.shape.items():
            parts = gcd(d, exponent)
            shape[d // parts] = shape.get(d // parts, 0) + r * parts
        return next(g for g in (self, *_M24, _TORUS) if g.shape == shape)


def _eta(*quotients: tuple[int, Shape], denominator: int = 1) -> Genus:
    return Genus({}, quotients, denominator)


# fmt: off
_M24 = (
    Symmetry("1A", {1: 24}, Genus({})),
    Symmetry("2A", {1: 8, 2: 8}, Genus({2: 16})),
    Symmetry("2B", {2: 12}, Genus({2: -24, 4: 8})),
    Symmetry("3A", {1: 6, 3: 6}, Genus({3: 6})),
    Symmetry("3B", {3: 8}, _eta((2, {1: 6, 3: -2}))),
    Symmetry("4A", {2: 4, 4: 4}, Genus({2: 4, 4: -6, 8: 2})),
    Symmetry("4B", {1: 4, 2: 2, 4: 4}, Genus({2: -4, 4: 4})),
    Symmetry("4C", {4: 6}, _eta((2, {1: 4, 2: 2, 4: -2}))),
    Symmetry("5A", {1: 4, 5: 4}, Genus({5: 2})),
    Symmetry("6A", {1: 2, 2: 2, 3: 2, 6: 2}, Genus({2: -2, 3: -2, 6: 2})),
    Symmetry("6B", {6: 4}, _eta((2, {1: 2, 2: 2, 3: 2, 6: -2}))),
    Symmetry("7AB", {1: 3, 7: 3}, Genus({7: 1})),
    Symmetry("8A", {1: 2, 2: 1, 4: 1, 8: 2}, Genus({4: -1, 8: 1})),
    Symmetry("10A", {2: 2, 10: 2}, _eta((2, {1: 3, 2: 1, 5: 1, 10: -1}))),
    Symmetry("11A", {1: 2, 11: 2}, Genus({11: 2}, ((-22, {1: 2, 11: 2}),), 5)),
    Symmetry("12A", {2: 1, 4: 1, 6: 1, 12: 1}, _eta((2, {1: 3, 2: -1, 3: -1, 4: 2, 6: 3, 12: -2}))),
    Symmetry("12B", {12: 2}, _eta((2, {1: 4, 2: -1, 4: 1, 6: 1, 12: -1}))),
    Symmetry("14AB", {1: 1, 2: 1, 7: 1, 14: 1},
             Genus({2: -1, 7: -1, 14: 1}, ((-14, {1: 1, 2: 1, 7: 1, 14: 1}),), 3)),
    Symmetry("15AB", {1: 1, 3: 1, 5: 1, 15: 1},
             Genus({3: -1, 5: -1, 15: 1}, ((-15, {1: 1, 3: 1, 5: 1, 15: 1}),), 4)),
    Symmetry("21AB", {3: 1, 21: 1},
             _eta((7, {1: 3, 3: -1, 7: 3, 21: -1}), (-1, {1: 6, 3: -2}), denominator=3)),
    Symmetry("23AB", {1: 1, 23: 1},
             Genus({23: 1}, ((-138, {1: 2, 23: 2}), (-23, {1: 3, 2: -1, 23: 3, 46: -1}),
                             (-92, {1: 1, 2: 1, 23: 1, 46: 1}), (-92, {2: 2, 46: 2})), 11)),
)
# fmt: on
CLASSES = {g.name: g for g in _M24}
IDENTITY = CLASSES["1A"]

# With no twist the genus of the torus is zero.
_TORUS = Symmetry("T4", {1: 0}, Genus({}))
# Each orbifold of the torus, and its dual, which has m and Nn exchanged.
TYPE_II = {
    Symmetry("T4/2", {1: 16, 2: -8}, Genus({2: 32})): Symmetry(
        "T4/2 dual", {1: -8, 2: 16}, Genus({2: 32})
    ),
    Symmetry("T4/3", {1: 9, 3: -3}, Genus({3: 9})): Symmetry(
        "T4/3 dual", {1: -3, 3: 9}, Genus({3: 9})
    ),
}
