"""Sequences of walls, stored by runs."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any

from sage.all import ZZ, Integer

from ..charges import Charges, Frame
from ..support.lazy import LazySequence
from ..support.progressions import size, where_nonnegative
from ..support.storage import stored
from ..support.typeset import Grid, counted, listing, phrase, shown_indices
from .jumps import Term, add_up, evaluate
from .runs import Fan, Run
from .wall import CHARGES_HEADING, Wall


class WallSequence(LazySequence):
    r"""
    Walls in the order in which a path crosses them.

    Only the runs are stored, so a sequence of any length can be counted, indexed, sliced and
    printed at once.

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
    """

    def __init__(self, fans: Iterable[Fan]) -> None:
        self._fans = tuple(fan for fan in fans if fan.run.powers)
        self._starts = [0, *accumulate(size(fan.run.powers) for fan in self._fans)]

    @classmethod
    def _restore(cls, *fans: tuple[Any, ...]) -> WallSequence:
        return cls(
            Fan(Charges(*charges), sector, Run(Frame(*base), letter, range(*powers)), filtered)
            for charges, sector, base, letter, powers, filtered in fans
        )

    def __reduce__(self) -> tuple[Any, ...]:
        fans = [
            (tuple(charges), t, tuple(base), letter, (j.start, j.stop, j.step), filtered)
            for charges, t, (base, letter, j), filtered in self._fans
        ]
        return stored("WallSequence", *fans)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, WallSequence) and self._fans == other._fans:
            return True
        return self._equals_items(other)

    def __hash__(self) -> int:
        return hash((self._size(), *self[:1]))

    def __add__(self, other: WallSequence) -> WallSequence:
        if not isinstance(other, WallSequence):
            return NotImplemented
        return joined([self, other])

    def __iter__(self) -> Iterator[Wall]:
        return (fan.wall(power) for fan in self._fans for power in fan.run.powers)

    def __contains__(self, wall: object) -> bool:
        return isinstance(wall, Wall) and any(fan.holds(wall) for fan in self._fans)

    def _size(self) -> int:
        return self._starts[-1]

    def _item(self, index: int) -> Wall:
        position = bisect_right(self._starts, index) - 1
        fan = self._fans[position]
        return fan.wall(fan.run.powers[index - self._starts[position]])

    def _slice(self, indices: range) -> WallSequence:
        fans = []
        for fan, start, stop in zip(self._fans, self._starts, self._starts[1:], strict=False):
            for inside in where_nonnegative(-1, start + stop - 1, -start * (stop - 1), indices):
                powers = fan.run.powers[inside.start - start :: inside.step]
                fans.append(fan.over(powers[: size(inside)]))
        return WallSequence(fans if indices.step > 0 else reversed(fans))

    def _lines(self) -> list[Any]:
        sectors = any(fan.sector > 1 for fan in self._fans)

        def row(index: int) -> list[Any]:
            wall = self._item(index)
            cells = [index, wall._frame.formula(), wall._arc(), wall.charges()]
            return cells + [wall.sector()] * sectors

        header = ["#", "matrix", "arc", CHARGES_HEADING] + ["sector"] * sectors
        return [counted(self._size(), "wall"), Grid(header, self._size(), row)]

    def _affordable_fans(self) -> tuple[Fan, ...]:
        """Return the fans that contribute, or refuse them if they are past the limits."""
        fans = self.contributing()._fans
        for fan in fans:
            fan.require_within_limits()
        return fans

    def _total(self, *, as_change: bool) -> Integer:
        terms: dict[int, list[Term]] = {}  # By model, since sequences of two models can be added.
        for fan in self._affordable_fans():
            terms.setdefault(fan.charges.N, []).extend(fan.terms(as_change=as_change))
        return ZZ.sum(add_up(group, N) for N, group in terms.items())

    def contributing(self) -> WallSequence:
        r"""
        Return the walls whose jump is not zero.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(10^30, 0, 1).walls().contributing().cardinality()
            1000000000000000000000000000001
        """
        return WallSequence(part for fan in self._fans for part in fan.contributing())

    def run_lengths(self) -> list[Integer]:
        r"""
        Return the number of walls in each run: for `W`, the non-zero partial quotients.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls().run_lengths()
            [3, 2]
        """
        return [ZZ(size(fan.run.powers)) for fan in self._fans]

    def total_jump(self) -> Integer:
        r"""
        Return the sum of the jumps. Only the walls that contribute are visited.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls().total_jump()
            -58671297648
        """
        return self._total(as_change=False)

    def total_change(self) -> Integer:
        r"""
        Return the degeneracy at the end of the path less that at its start.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(1, 1, 1)
            sage: D.walls_between("R", "L").total_change()
            104976
            sage: D.degeneracy(chamber="L") - D.degeneracy()
            104976
        """
        return self._total(as_change=True)

    def jumps(self) -> list[Integer]:
        r"""
        Return the list of all the jumps, which is quicker than asking each wall.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls().jumps()
            [-58667149800, -4147200, -648, 0, 0]
        """
        return jumps_of(self.list())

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


def walls_along(charges: Charges, runs: Iterable[Run], sector: int = 1) -> WallSequence:
    """Return the walls of the model among the arcs of a path."""
    return WallSequence(Fan(charges, sector, run.decay_walls(charges.N)) for run in runs)


def joined(sequences: Iterable[WallSequence]) -> WallSequence:
    return WallSequence(fan for sequence in sequences for fan in sequence._fans)


def total_jump_of(walls: Iterable[Wall]) -> Integer:
    """Return the sum of the jumps of walls of one model."""
    terms = [(wall._dyon.N, term) for wall in walls if (term := wall._term())]
    return add_up((term for _, term in terms), terms[0][0]) if terms else ZZ.zero()


def jumps_of(walls: list[Wall]) -> list[Integer]:
    """Return the jump of each wall, planning d_1 for all of them together."""
    jumps = [ZZ.zero()] * len(walls)
    for N in {wall._dyon.N for wall in walls}:
        terms = {i: t for i, wall in enumerate(walls) if wall._dyon.N == N and (t := wall._term())}
        for index, jump in zip(terms, evaluate(terms.values(), N), strict=True):
            jumps[index] = jump
    return jumps


class WallView(LazySequence):
    """One property of each wall of a sequence, as a lazy sequence that compares like a list."""

    def __init__(self, walls: WallSequence, method: str) -> None:
        self._walls, self._method = walls, method

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("WallView", self._walls, self._method)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, WallView) and self._key() == other._key():
            return True
        return self._equals_items(other)

    def _key(self) -> tuple[Any, ...]:
        return self._walls._fans, self._method

    def _size(self) -> int:
        return self._walls._size()

    def _item(self, index: int) -> Any:
        return getattr(self._walls._item(index), self._method)()

    def _slice(self, indices: range) -> WallView:
        return WallView(self._walls._slice(indices), self._method)

    def _lines(self) -> list[Any]:
        return [phrase("[", listing([self._item(i) for i in shown_indices(self._size())]), "]")]
