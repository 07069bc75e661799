"""The orbits of bound state metamorphosis, as users hold them."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

from sage.all import ZZ, Infinity, Integer

from ....charges import Charges, Frame
from ....forms import automorphs
from ....support.arithmetic.lazy import LazySequence
from ....support.equality import Identified, StoredAlike
from ....support.storage import stored
from ....support.text.typeset import Grid, Typeset, counted, phrase, plain
from ....walls.arcs import CHARGES_HEADING, total_jump_of
from ....walls.wall import Wall, frame_in
from . import orbit_sum
from .bound_states import BoundState


class Orbit(Identified, Typeset):
    r"""
    The walls that metamorphosis identifies, which together describe one bound state.

    ``in`` takes a :class:`.Wall` or the matrix of one, and is quick however far out that lies.

    EXAMPLES::

        sage: from sage_dyons import Dyon
        sage: orbit = Dyon(7, 1/2, 4, N=2).bsm_orbits()[-1]; orbit
        Dyonic orbit of [-1 1; -4 3] with charges (-1, -1/2, -2), which counts
    """

    def __init__(self, state: BoundState) -> None:
        self._state = state

    @classmethod
    def _restore(cls, charges: Any, chamber: Any, lowest: Any, sector: int) -> Orbit:
        return cls(
            BoundState(Charges.from_stored(charges), Frame(*chamber), Frame(*lowest), sector)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        dyon, chamber, lowest, sector = self._state
        return stored("Orbit", dyon.to_stored(), tuple(chamber), tuple(lowest), sector)

    def _identity(self) -> BoundState:
        return self._state

    def __contains__(self, wall: object) -> bool:
        frame = frame_in(wall, self._state.dyon, self._state.sector)
        return frame is not None and self._state.holds(frame)

    def _lines(self) -> list[Any]:
        name = "Single wall " if self.kind() == "none" else f"{self.kind().title()} orbit of "
        verdict = ", which counts" if self.counts() else ", which does not count"
        wall = self._state.first_wall()
        return [phrase(name, wall.frame.formula(), " with charges ", wall.triple(), verdict)]

    def kind(self) -> str:
        r"""
        Return ``"none"``, ``"electric"`` (`n_\gamma = -1/N`), ``"magnetic"`` (`m_\gamma = -1`)
        or ``"dyonic"`` (both). For `N = 1` the first wall is oriented so that `rs \ge 0`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [orbit.kind() for orbit in Dyon(14, 1, 8).bsm_orbits() if orbit.counts()]
            ['none', 'none', 'magnetic']
        """
        return self._state.kind()

    def walls(self) -> OrbitWalls:
        r"""
        Return the one, two or infinitely many walls, as a lazy sequence.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: walls = Dyon(-1, -1, -3).bsm_orbits()[0].walls()
            sage: walls.cardinality()
            +Infinity
            sage: [wall.charges() for wall in walls[:3]]
            [(-1, -1, -3), (-1, -1, 3), (-1, -1, 3)]
        """
        return OrbitWalls(self)

    def counts(self) -> bool:
        r"""
        Return whether the bound state of every wall of the orbit exists in the chamber.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(-1, -1, -3).bsm_orbits()[0].counts()
            True
            sage: Dyon(-1, -1, -3).bsm_orbits(chamber="L")[0].counts()
            False
        """
        return self._state.counts()

    def jump(self) -> Integer:
        """Return the jump, which is the same at every wall of the orbit."""
        return total_jump_of([self._state.first_wall()])

    def contribution(self) -> Integer:
        r"""
        Return the jump if the orbit counts, and otherwise zero.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: sum(orbit.contribution() for orbit in Dyon(14, 1, 8).bsm_orbits())
            -58671297648
        """
        return self.jump() if self.counts() else ZZ.zero()

    def sector(self) -> Integer:
        """Return the divisor of the torsion whose sector has this orbit."""
        return ZZ(self._state.sector)

    def automorph(self) -> Any:
        r"""
        Return the automorph that moves a dyonic orbit on by two walls.

        With torsion it is an automorph of the sector's dyon.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(7, 1/2, 4, N=2)
            sage: D.transform(D.bsm_orbits()[-1].automorph()) == D
            True
        """
        return self._state.automorph().to_sage(self._state.dyon.N)

    def pell_solution(self) -> tuple[Integer, Integer]:
        r"""
        Return the solution of `x^2 - D y^2 = 4` for :meth:`automorph`: `(N \ell^2 - 2, |\ell|)`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(7, 1/2, 4, N=2).bsm_orbits()[-1].pell_solution()
            (6, 2)
        """
        return automorphs.solution_of(self._state.dyon.form(), self._state.automorph())


class OrbitWalls(StoredAlike, Typeset):
    """The walls of an orbit. An infinite one is listed outwards, on alternate sides."""

    def __init__(self, orbit: Orbit) -> None:
        self._orbit, self._state, self._count = orbit, orbit._state, orbit._state.size()

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("OrbitWalls", self._orbit)

    def cardinality(self) -> Any:
        """Return 1, 2 or ``Infinity``."""
        return Infinity if self._count is None else ZZ(self._count)

    def __len__(self) -> int:
        if self._count is None:
            raise OverflowError(
                "a dyonic orbit has infinitely many walls: take a slice, such as [:10]"
            )
        return self._count

    def __bool__(self) -> bool:
        return True

    def __contains__(self, wall: object) -> bool:
        return wall in self._orbit

    def __iter__(self) -> Iterator[Wall]:
        return map(self.__getitem__, count() if self._count is None else range(self._count))

    def __getitem__(self, index: Any) -> Any:
        if self._count is not None:
            return [Wall(self._state.wall(i)) for i in range(self._count)][index]
        if isinstance(index, slice):
            if index.stop is None or min(index.start or 0, index.stop, index.step or 1) < 0:
                raise IndexError("a slice of an infinite orbit must run forwards to a stop")
            return list(map(Wall, self._state.walls(range(index.stop)[index])))
        if (index := operator.index(index)) < 0:
            raise IndexError(f"index {plain(index)}: an infinite orbit has no last wall")
        return Wall(self._state.wall(index))

    def _lines(self) -> list[Any]:
        return [phrase("Walls ", self._state.matrices())]


class OrbitList(LazySequence):
    r"""
    The orbits that the search for one chamber meets, by increasing height.

    Every orbit that counts is here. Of the infinitely many that do not, only those are here
    that have a wall below the proved height bound whose bound state exists in the chamber.

    EXAMPLES::

        sage: from sage_dyons import Dyon
        sage: [(orbit.kind(), orbit.contribution()) for orbit in Dyon(7, 1/2, 4, N=2).bsm_orbits()]
        [('none', -5408), ('dyonic', -2)]
    """

    def __init__(self, items: Iterable[Orbit]) -> None:
        self._orbits = tuple(items)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("OrbitList", self._orbits)

    def __iter__(self) -> Iterator[Orbit]:
        return iter(self._orbits)

    def _size(self) -> int:
        return len(self._orbits)

    def _item(self, index: int) -> Orbit:
        return self._orbits[index]

    def _slice(self, indices: range) -> OrbitList:
        return OrbitList(map(self._item, indices))

    def _lines(self) -> list[Any]:
        def row(index: int) -> list[Any]:
            state = self._orbits[index]._state
            wall = state.first_wall()
            verdict = wall.jump_formula() if state.counts() else "does not count"
            return [index, state.kind(), state.matrices(), wall.triple(), verdict]

        header = ["#", "kind", "walls", CHARGES_HEADING, "contribution"]
        return [counted(self._size(), "orbit"), Grid(header, self._size(), row)]

    def counting(self) -> OrbitList:
        r"""
        Return the orbits that count in the chamber.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: len(Dyon(14, 1, 8).bsm_orbits().counting())
            3
        """
        return OrbitList(orbit for orbit in self if orbit.counts())

    def total(self) -> Integer:
        r"""
        Return the sum of the contributions, which is the degeneracy in the chamber.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).bsm_orbits().total()
            -58671297648
        """
        return orbit_sum.total(orbit._state for orbit in self)
