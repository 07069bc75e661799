"""Dyons as pairs of lattice vectors. Each index is a sum of those of ``dyon/``."""

from __future__ import annotations

from typing import Any

from ..support.threads import sage_loaded  # noqa: F401 (as in dyon/)

# isort: split
from sage.all import Integer

from ..support.text.typeset import plain
from ..tables.scans import read_runner
from . import chambers, crossing, paths
from .pictures import Pictures
from .sector import Sector
from .sectors import sectors
from .wall import ChargeWalls


class Charge(Pictures):
    r"""
    A pair of charge vectors `(Q, P)`, as :meth:`.CHLModel.charge` returns it.

    A charge is immutable, hashable and picklable. See :doc:`/vectors`.

    EXAMPLES::

        sage: from sage_dyons import CHLModel
        sage: X = CHLModel(2).charge((1, 1), (0, 0, 0, 0, 1, 1)); X
        Charge Q = (1, 1), P = (0, 0, 0, 0, 1, 1) for N = 2
        sage: X.invariants(), X.single_center_index()
        ((1, 1, 0), 17616)
    """

    def sectors(self) -> list[Sector]:
        r"""
        Return the list of the terms whose sum is the index, by increasing weight.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).charge((1, 1), (0, 0, 0, 0, 1, 1)).sectors()
            [Sector [1 0; 0 1]: 1 times Dyon(1, 1, 0, N=2),
             Sector [1 0; 0 1]: 1 times Dyon(1, 1, 0, twining='2A')]
        """
        return [Sector(part) for part in sectors(self._pair)]

    def degeneracy(
        self,
        *,
        chamber: Any = "R",
        workers: Any = None,
        executor: Any = None,
        progress: bool | None = None,
    ) -> Integer:
        r"""
        Return the index of the 1/4-BPS states with this charge: the sum over its :meth:`sectors`.

        INPUT:

        - ``chamber`` -- ``"R"`` (default), which is just right of `x = 0` and high up, ``"L"``,
          which is just left of it, ``"attractor"``, or a point as for :meth:`.Dyon.degeneracy`
        - ``workers``, ``executor``, ``progress`` -- as for :meth:`.Dyon.degeneracy`

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: X = CHLModel(1).charge((2, 2), (1, 0, 1, 1))
            sage: X.degeneracy(chamber=(1, 11/10)), X.degeneracy(chamber=(1, 9/10))
            (16440894, 16230942)
        """
        runner = read_runner(workers, executor, progress)
        return runner.call(chambers.degeneracy, self._pair, chamber)

    def single_center_index(
        self, *, workers: Any = None, executor: Any = None, progress: bool | None = None
    ) -> Integer:
        r"""
        Return the index at the attractor point, which needs `\Delta > 0` and `m > 0`.

        The options are those of :meth:`degeneracy`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).charge((0, 0, 1, 1), (1, 1)).single_center_index()
            702168
        """
        return self.degeneracy(
            chamber="attractor", workers=workers, executor=executor, progress=progress
        )

    def half_bps_index(self) -> Integer:
        r"""
        Return the index of the half-BPS states, for `Q` parallel to `P`.

        Let `G` be `\gcd(m, Nn, \ell)`, negated if `m` or `n` is negative. The index is `d_1(G)`,
        plus `d_1(G/N)` if `N > 1`, `Q \in L` and `P \in N L^*`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: M = CHLModel(2)
            sage: M.charge((1, 1), ()).half_bps_index(), M.half_bps(2) + M.half_bps(1)
            (308, 308)
        """
        if not self.is_half_bps():
            problem = "not parallel" if self.torsion() else "both zero"
            raise ValueError(
                f"the vectors {plain(self._pair.formula())} are {problem}: a half-BPS charge is "
                "a pair that spans a line"
            )
        return crossing.half_bps_index(self._pair)

    def walls(self) -> ChargeWalls:
        r"""
        Return the walls on a path from the R-chamber along which every bound state decays.

        The path is that of :meth:`.Dyon.walls` and then :meth:`.Dyon.terminal_walls`. The index in
        the R-chamber is the sum of the jumps and of what cannot decay: the single-centre index for
        a black hole, an immortal dyon for `\Delta = 0`, and otherwise nothing.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: X = CHLModel(2).charge((1, 1), (0, 4, 0, 0, 1, 3))
            sage: X.walls().total_jump() == X.degeneracy()
            True
        """
        return ChargeWalls(self, paths.decay_walls(self._pair))

    def walls_between(self, start: Any, end: Any) -> ChargeWalls:
        r"""
        Return the walls that separate two chambers, as the geodesic from ``start`` meets them.

        INPUT:

        - ``start``, ``end`` -- chambers, as for :meth:`degeneracy`

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: X = CHLModel(1).charge((2, 2), (1, 0, 1, 1))
            sage: X.walls_between("L", (1/2, 1/4))
            4 walls
              #  arc       first product  second product
              0  0 -> oo   (0, 4, 0)      (1, 0, 0)
              1  0 -> 2    (1, 4, 4)      (1, 0, 0)
              2  0 -> 1    (4, 4, 8)      (3, 0, 0)
              3  0 -> 2/3  (9, 4, 12)     (7, 0, 0)
        """
        return ChargeWalls(self, paths.walls_between(self._pair, start, end))
