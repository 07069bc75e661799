"""The walls of a charge, as users hold them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from sage.all import ZZ, Integer

from ..charges.sectors import Geodesic
from ..counting.decays.crossings import Crossing, Passage
from ..support.running.meter import metered
from ..support.storage import stored
from ..support.text.typeset import Formula, sentence
from ..walls.bases import AnyWall, Walls
from ..walls.matrices import geodesic_named
from .crossing import jump, jumps, products
from .value import ChargeValue, pair_of


class ChargeWall(AnyWall):
    r"""
    A wall of a charge: a geodesic on which it can decay into two half-BPS charges.

    An integer matrix `(p\ q; r\ s)` names the geodesic from `q/s` to `p/r`, of any determinant.
    A wall equals such a matrix, and ``in`` finds it in a sequence of walls.

    EXAMPLES::

        sage: from sage_dyons import CHLModel
        sage: X = CHLModel(1).charge((2, 2), (1, 0, 1, 1))
        sage: wall = X.walls_between((1, 9/10), (1, 11/10))[0]; wall
        Wall from 0 to 2
    """

    def __init__(self, charge: ChargeValue, crossing: Crossing) -> None:
        self._charge, self._geodesic, self._sign = charge, *crossing

    @classmethod
    def _restore(cls, charge: ChargeValue, ends: tuple[int, ...], sign: int) -> ChargeWall:
        return cls(charge, Crossing(Geodesic(*ends), sign))

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("ChargeWall", self._charge, tuple(self._geodesic), self._sign)

    def _identity(self) -> tuple[Any, ...]:
        return self._charge, self._geodesic.identity()

    def __eq__(self, other: object) -> bool:
        if (geodesic := geodesic_named(other)) is None:
            return super().__eq__(other)
        return geodesic.identity() == self._geodesic.identity()

    __hash__ = AnyWall.__hash__

    def _change_sign(self) -> int:
        return self._sign

    def _lines(self) -> list[Any]:
        return [sentence("Wall from {} to {}", *self.endpoints())]

    def endpoints(self) -> tuple[Any, Any]:
        r"""
        Return the two rational ends of the geodesic. A vertical wall has one at ``Infinity``.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: X = CHLModel(1).charge((1, 1), (0, 1, 2, 2))
            sage: X.walls_between("R", "L")[0].endpoints()
            (0, +Infinity)
        """
        return self._geodesic.endpoints()

    def products(self) -> tuple[Any, Any]:
        r"""
        Return the two half-BPS charges into which the charge decays. They add up to it.

        The ratio of `Q` to `P` is the second of the :meth:`endpoints` in the first product, and the
        first in the second.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: X = CHLModel(1).charge((1, 1), (0, 1, 2, 2))
            sage: X.walls_between("R", "L")[0].products()
            (Charge Q = (1, 1), P = (0, 0) for N = 1,
             Charge Q = (0, 0), P = (0, 1, 2, 2) for N = 1)
        """
        first, second = map(type(self._charge), products(pair_of(self._charge), self._geodesic))
        return first, second

    def contributes(self) -> bool:
        r"""
        Return whether the jump is not zero, without computing it.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: X = CHLModel(1).charge((1, 1), (0, 8, 2, 7))
            sage: [wall.contributes() for wall in X.walls()]
            [True, True, True, False, False]
        """
        return jump(pair_of(self._charge), self._geodesic) is not None

    def jump(self) -> Integer:
        r"""
        Return the index of the bound states of the :meth:`products` `\gamma_1` and `\gamma_2`.

        They exist on one side of the wall only. With `\kappa = Q_1 \cdot P_2 - Q_2 \cdot P_1` and
        the half-BPS index `\Omega`, it is

        .. MATH::

            (-1)^{\kappa + 1} |\kappa| \sum_{t \mid \gamma_1} \Omega(\gamma_1/t)
            \sum_{t \mid \gamma_2} \Omega(\gamma_2/t).

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: X = CHLModel(1).charge((2, 2), (1, 0, 1, 1))
            sage: X.walls_between((1, 9/10), (1, 11/10))[0].jump()
            -209952
        """
        return jumps(pair_of(self._charge), [self._geodesic])[0]


class ChargeWalls(Walls):
    r"""
    The walls of a charge, in the order in which a path crosses them.

    A wall that several sectors share is listed once. The table gives the invariants of the two
    decay products.

    EXAMPLES::

        sage: from sage_dyons import CHLModel
        sage: CHLModel(2).charge((0, 0, 1/2, 1/2), (1, 7, 4)).walls()
        2 walls
          #  arc         first product   second product
          0  0 -> 1/2    (2, 1/2, 2)     (1, 0, 0)
          1  1/3 -> 1/4  (-8, -1/2, -4)  (-9, -1, -6)
    """

    def __init__(self, charge: ChargeValue, walls: Passage | Iterable[Crossing]) -> None:
        self._charge, self._walls = charge, walls if isinstance(walls, Passage) else tuple(walls)
        if isinstance(walls, Passage):
            walls.require_within_limits()

    @cached_property
    def _crossings(self) -> Sequence[Crossing]:
        return self._walls.crossings() if isinstance(self._walls, Passage) else self._walls

    @classmethod
    def _restore(cls, charge: ChargeValue, *crossings: tuple[Any, int]) -> ChargeWalls:
        return cls(charge, (Crossing(Geodesic(*ends), sign) for ends, sign in crossings))

    def __reduce__(self) -> tuple[Any, ...]:
        crossings = ((tuple(wall), sign) for wall, sign in self._crossings)
        return stored("ChargeWalls", self._charge, *crossings)

    def __contains__(self, wall: object) -> bool:
        geodesic = geodesic_named(wall)
        if isinstance(wall, ChargeWall) and wall._charge == self._charge:
            geodesic = wall._geodesic
        if geodesic is None:
            return False
        if isinstance(self._walls, Passage):
            return self._walls.holds(geodesic)
        return any(geodesic.identity() == each.identity() for each, _ in self._walls)

    def _size(self) -> int:
        return len(self._crossings)

    def _item(self, index: int) -> ChargeWall:
        return ChargeWall(self._charge, self._crossings[index])

    def _slice(self, indices: range) -> ChargeWalls:
        return ChargeWalls(self._charge, map(self._crossings.__getitem__, indices))

    def _header(self) -> list[Any]:
        return ["arc", "first product", "second product"]

    def _cells(self, wall: ChargeWall, arc: Formula) -> list[Any]:
        return [arc, *(X.invariants() for X in wall.products())]

    def _total(self, *, as_change: bool) -> Integer:
        if isinstance(self._walls, Passage):
            joined = self._walls.joined()
            return joined.total_change() if as_change else joined.total_jump()
        signs = (sign if as_change else 1 for _, sign in self._crossings)
        return ZZ.sum(sign * each for sign, each in zip(signs, self.jumps(), strict=True))

    def contributing(self) -> ChargeWalls:
        r"""
        Return the walls whose jump is not zero.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: len(CHLModel(1).charge((1, 1), (0, 8, 2, 7)).walls().contributing())
            3
        """
        if isinstance(self._walls, Passage):
            return ChargeWalls(self._charge, self._walls.contributing())
        pair, crossings = pair_of(self._charge), metered(self._crossings, "picking out these walls")
        return ChargeWalls(self._charge, (c for c in crossings if jump(pair, c.wall)))

    def jumps(self) -> list[Integer]:
        r"""
        Return the list of all the jumps, which is quicker than asking each wall.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).charge((1, 1), (0, 8, 2, 7)).walls().jumps()
            [-58667149800, -4147200, -648, 0, 0]
        """
        return jumps(pair_of(self._charge), [wall for wall, _ in self._crossings])
