"""Sequences of walls, as users hold them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.all import ZZ, Integer

from ..charges import Charges, Frame
from ..support.arithmetic.lazy import LazySequence
from ..support.arithmetic.progressions import size
from ..support.storage import stored
from ..support.text.typeset import Formula, listing, phrase, shown_indices
from .arcs import CHARGES_HEADING, jumps_of
from .bases import Walls
from .fans import Fan, Fans
from .matrices import frame_named
from .runs import Run
from .wall import Wall, frame_in, frame_of


class WallSequence(Walls):
    r"""
    Walls in the order in which a path crosses them.

    Only the runs are stored, so a sequence of any length can be counted, indexed, sliced and
    printed at once. So can it be searched: ``in`` takes a :class:`.Wall`, or the matrix of one.
    With torsion, a matrix is compared with the :meth:`~.Wall.matrix` of the walls of every sector.

    EXAMPLES::

        sage: from sage_dyons import Dyon
        sage: Dyon(7, 1/2, 4, N=2).walls()
        2 walls
          #  matrix        arc         (m, n, ell)
          0  [1 0; 2 1]    0 -> 1/2    (1, 1/2, 2)
          1  [-1 1; -4 3]  1/3 -> 1/4  (-1, -1/2, -2)
        sage: walls = Dyon(10^30, 0, 1).walls()
        sage: walls.cardinality()
        2000000000000000000000000000000
        sage: walls[10^30].charges()
        (-1, 0, 1)
        sage: matrix([[1, 0], [10^29, 1]]) in walls
        True
    """

    def __init__(self, arcs: Fans) -> None:
        self._arcs = arcs

    @classmethod
    def _restore(cls, *fans: tuple[Any, ...]) -> WallSequence:
        return cls(
            Fans(
                Fan(Charges.from_stored(dyon), t, Run(Frame(*base), letter, range(*j)), filtered)
                for dyon, t, base, letter, j, filtered in fans
            )
        )

    def __reduce__(self) -> tuple[Any, ...]:
        fans = [
            (dyon.to_stored(), t, tuple(base), letter, (j.start, j.stop, j.step), filtered)
            for dyon, t, (base, letter, j), filtered in self._arcs.fans
        ]
        return stored("WallSequence", *fans)

    def _source(self) -> tuple[Fan, ...]:
        return self._arcs.fans

    def __add__(self, other: WallSequence) -> WallSequence:
        if not isinstance(other, WallSequence):
            return NotImplemented
        return WallSequence(self._arcs + other._arcs)

    def __iter__(self) -> Iterator[Wall]:
        return map(Wall, self._arcs)

    def __contains__(self, wall: object) -> bool:
        wall = frame_named(wall) or wall
        return any(
            (frame := frame_in(wall, fan.charges, fan.sector)) and fan.holds(frame)
            for fan in self._arcs.fans
        )

    def _size(self) -> int:
        return self._arcs.size

    def _item(self, index: int) -> Wall:
        return Wall(self._arcs[index])

    def _slice(self, indices: range) -> WallSequence:
        return WallSequence(self._arcs.at(indices))

    def _has_sectors(self) -> bool:
        return any(fan.sector > 1 for fan in self._arcs.fans)

    def _header(self) -> list[Any]:
        return ["matrix", "arc", CHARGES_HEADING] + ["sector"] * self._has_sectors()

    def _cells(self, wall: Wall, arc: Formula) -> list[Any]:
        matrix = frame_of(wall).formula()
        return [matrix, arc, wall.charges()] + [wall.sector()] * self._has_sectors()

    def _total(self, *, as_change: bool) -> Integer:
        return self._arcs.total_change() if as_change else self._arcs.total_jump()

    def contributing(self) -> WallSequence:
        r"""
        Return the walls whose jump is not zero.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(10^30, 0, 1).walls().contributing().cardinality()
            1000000000000000000000000000001
        """
        return WallSequence(self._arcs.contributing())

    def run_lengths(self) -> list[Integer]:
        r"""
        Return the number of walls in each run: for `W`, the non-zero partial quotients.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls().run_lengths()
            [3, 2]
        """
        return [ZZ(size(fan.run.powers)) for fan in self._arcs.fans]

    def jumps(self) -> list[Integer]:
        r"""
        Return the list of all the jumps, which is quicker than asking each wall.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls().jumps()
            [-58667149800, -4147200, -648, 0, 0]
        """
        return jumps_of(self._arcs.listed())

    def forms(self) -> WallView:
        r"""
        Return the quadratic forms of the walls, as a lazy sequence.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(12, 3, 12).walls().forms()
            [3*x^2 - 6*x*y + 3*y^2, 3*y^2]
        """
        return WallView(self, "form")

    def charges(self) -> WallView:
        r"""
        Return the charges in the frames of the walls, as a lazy sequence.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls().charges()
            [(7, 1, 6), (2, 1, 4), (-1, 1, 2), (-1, -2, 4), (-1, -7, 6)]
        """
        return WallView(self, "charges")


class WallView(LazySequence):
    """One property of each wall of a sequence, as a lazy sequence that compares like a list."""

    def __init__(self, walls: WallSequence, method: str) -> None:
        self._walls, self._method = walls, method

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("WallView", self._walls, self._method)

    def _source(self) -> tuple[Any, ...]:
        return self._walls._arcs.fans, self._method

    def _size(self) -> int:
        return self._walls._size()

    def _item(self, index: int) -> Any:
        return getattr(self._walls._item(index), self._method)()

    def _slice(self, indices: range) -> WallView:
        return WallView(self._walls._slice(indices), self._method)

    def _lines(self) -> list[Any]:
        return [phrase("[", listing([self._item(i) for i in shown_indices(self._size())]), "]")]
