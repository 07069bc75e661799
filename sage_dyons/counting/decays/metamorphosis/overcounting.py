"""The orbits of metamorphosis, beside the sum over all walls and the continued fraction."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from sage.all import Integer

from ....charges import IDENTITY, Charges
from ....charges.whole import Whole
from ....support.equality import StoredAlike
from ....support.running.meter import metered
from ....support.storage import stored
from ....support.text.typeset import Grid, Typeset, counted, phrase, sentence
from ....walls.arcs import CHARGES_HEADING, Arc
from ....walls.fans import Fans
from ....walls.sequence import WallSequence
from ....walls.wall import Wall
from .. import continued_fraction
from . import orbit_sum
from .bound_states import BoundState, lowest_wall
from .orbits import Orbit
from .search import bound_state_fans


def continued_fraction_orbits(charges: Charges, sector: int) -> list[tuple[BoundState, Arc]]:
    """Return each wall of the continued fraction that has a jump, with its orbit."""
    walls = continued_fraction.all_walls(charges, sector).contributing().listed()
    return [
        (BoundState(charges, IDENTITY, lowest_wall(charges, wall.frame), sector), wall)
        for wall in metered(walls, "finding the orbits of these walls")
    ]


class Overcounting(StoredAlike, Typeset):
    r"""
    What goes wrong if every wall whose bound state exists in the R-chamber is counted.

    EXAMPLES::

        sage: from sage_dyons import Dyon
        sage: Dyon(14, 1, 8).overcounting(1000)
        Naive sum over 6 walls up to height 1000: -58671299592
        Degeneracy from 3 orbits: -58671297648
        Overcounted: -1944
          kind      orbit                     continued fraction  (m, n, ell)  jump
          none      [1 0; 1 1]                [1 0; 1 1]          (7, 1, 6)    -6 d_1(7) d_1(1)
          none      [1 0; 2 1]                [1 0; 2 1]          (2, 1, 4)    -4 d_1(2) d_1(1)
          magnetic  [1 0; 3 1], [1 -2; 3 -5]  [1 0; 3 1]          (-1, 1, 2)   -2 d_1(-1) d_1(1)
    """

    def __init__(self, whole: Whole, height: int) -> None:
        self._whole, self._height = whole, height
        self._sectors = whole.parts

    @classmethod
    def _restore(cls, charges: tuple[Any, ...], torsion: int, height: int) -> Overcounting:
        return cls(Whole.from_stored(charges, torsion), height)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("Overcounting", *self._whole.to_stored(), self._height)

    def _lines(self) -> list[Any]:
        walls, pairs = self.naive_walls(), self._pairs()
        naive, true = walls.total_jump(), self.degeneracy()

        def row(index: int) -> list[Any]:
            orbit, wall = pairs[index]
            cells = [orbit.kind(), orbit.matrices(), wall.frame.formula()]
            return [*cells, wall.triple(), wall.jump_formula()]

        return [
            sentence(
                "Naive sum over {} up to height {}: {}",
                counted(walls.cardinality(), "wall"),
                self._height,
                naive,
            ),
            phrase("Degeneracy from ", counted(len(pairs), "orbit"), ": ", true),
            phrase("Overcounted: ", naive - true),
            Grid(["kind", "orbit", "continued fraction", CHARGES_HEADING, "jump"], len(pairs), row),
        ]

    def naive_walls(self) -> WallSequence:
        """Return the walls up to the height that have a jump and a bound state in the R-chamber."""
        fans = (
            fan._replace(sector=part.factor)
            for part in self._sectors
            for fan in bound_state_fans(part.charges, self._height)
        )
        return WallSequence(Fans(fans))

    def naive_sum(self) -> Integer:
        r"""
        Return the sum of the jumps of :meth:`naive_walls`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [Dyon(7, 1/2, 4, N=2).overcounting(10^k).naive_sum() for k in (1, 3, 5)]
            [-5408, -5422, -5432]
        """
        return self.naive_walls().total_jump()

    @cached_property
    def _orbits(self) -> list[BoundState]:
        return [o for part, t, *_ in self._sectors for o in orbit_sum.orbits(part, IDENTITY, t)]

    def _pairs(self) -> list[tuple[BoundState, Arc]]:
        walls = dict(
            pair for part, t, *_ in self._sectors for pair in continued_fraction_orbits(part, t)
        )
        return [(orbit, walls[orbit]) for orbit in self._orbits if orbit.counts()]

    def degeneracy(self) -> Integer:
        """Return the true degeneracy, as the sum over orbits."""
        return orbit_sum.total(self._orbits)

    def representatives(self) -> list[tuple[Orbit, Wall]]:
        r"""
        Return each orbit that counts, with the wall of the continued fraction that stands for it.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: orbit, wall = Dyon(14, 1, 8).overcounting(100).representatives()[2]
            sage: orbit.kind(), wall.word(), wall in orbit
            ('magnetic', U^3, True)
        """
        return [(Orbit(orbit), Wall(wall)) for orbit, wall in self._pairs()]
