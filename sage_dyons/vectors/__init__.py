"""Dyons as pairs of lattice vectors. Each index is a sum of those of ``dyon/``."""

from __future__ import annotations

from typing import Any

from ..support.threads import sage_loaded  # noqa: F401 (as in dyon/)

# isort: split
from sage.all import Integer

from ..charges import Charges
from ..charges.sectors import Whole
from ..checks.report import Report
from ..checks.returned import note, returned
from ..counting.decays import crossings
from ..dyon.shared import Shared
from ..support.text.typeset import plain
from ..tables.scans import read_runner
from ..walls.chambers import require_black_hole
from . import crossing, identities, moduli, sectors
from .explanation import SectorSum, explain
from .sector import Sector
from .value import Value
from .wall import ChargeWalls


class Charge(Value, Shared):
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

    def _triple(self) -> Charges:
        return self._pair.charges()

    def _whole(self) -> Whole:
        return sectors.whole_of(self._pair)

    def _count(self, chamber: Any) -> Integer:
        return sectors.degeneracy(self._pair, chamber)

    def _decay_picture(self) -> tuple[Any, ...]:
        return "together", (whole := self._whole()), None, crossings.decay_fans(whole)

    def sectors(self) -> list[Sector]:
        r"""
        Return the list of the terms whose sum is the index, by increasing weight.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).charge((1, 1), (0, 0, 0, 0, 1, 1)).sectors()
            [Sector [1 0; 0 1]: 1 times Dyon(1, 1, 0, N=2),
             Sector [1 0; 0 1]: 1 times Dyon(1, 1, 0, twining='2A')]
        """
        return [Sector(part) for part in sectors.sectors(self._pair)]

    def degeneracy(
        self,
        *,
        chamber: Any = "R",
        workers: Any = None,
        executor: Any = None,
        progress: bool | None = None,
    ) -> Integer:
        r"""
        Return the index `-B_6` of the states with this charge: the sum over its :meth:`sectors`.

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
        note(self._pair, chamber, index := runner.call(sectors.degeneracy, self._pair, chamber))
        return index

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
        sectors.require_quarter_bps(self._pair)
        require_black_hole(self._triple())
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
        return ChargeWalls(self, crossings.decay_walls(self._whole()))

    def decays(self) -> ChargeWalls:
        r"""
        Return those of the :meth:`walls` that have a jump, as :meth:`.Dyon.decays` does.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: X = CHLModel(2).charge((1, 1), (0, 4, 0, 0, 1, 3))
            sage: X.decays().jumps(), X.degeneracy()
            ([-832, -32], -864)
        """
        return ChargeWalls(self, crossings.decay_walls(self._whole()).contributing())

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
        return ChargeWalls(self, crossings.walls_between(self._whole(), start, end))

    def mass(self, tau: Any, plane: Any = None) -> Any:
        r"""
        Return the BPS mass at these moduli, exactly.

        With the projections `Q_R` and `P_R` on the plane, and `W = |Q_R \wedge P_R|`, its square is

        .. MATH:: |Q_R - \tau P_R|^2/\operatorname{Im} \tau + 2W.

        INPUT:

        - ``tau`` -- a point of the upper half plane, given as for ``chamber=``, with rational or
          algebraic coordinates
        - ``plane`` -- six vectors that span a positive plane, given as `Q` and `P` are, with
          rational or algebraic entries (default: `(1, 1)` in each block `U` or `U(N)`, and for
          `N = 7` the last block)

        OUTPUT: a ``Rational``, or an element of Sage's field ``AA`` of the algebraic reals

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: X = CHLModel(1).charge((1, 1), (0, 0, 1, 1))
            sage: X.mass((0, 2)), X.mass(I), X.mass(I)^2 == 8
            (3, 2.828427124746190?, True)
        """
        return moduli.mass(self._pair, tau, plane)

    def chamber(self, tau: Any, plane: Any = None) -> tuple[Any, Any]:
        r"""
        Return the point `\Sigma = x + iy` at which the index sees these moduli.

        It is the hyperbolic midpoint of `\tau` and `(Q_R \cdot P_R + iW)/P_R^2`, so `W` must not be
        zero. The symbols and the input are those of :meth:`mass`.

        OUTPUT: an exact pair ``(x, y)``, which ``chamber=`` accepts

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: X = CHLModel(1).charge((2, 2), (1, 0, 1, 1))
            sage: point = X.chamber((1, 1/4)); point
            (36/37, 0.6361406646453957?)
            sage: X.degeneracy(chamber=point)
            16230942
        """
        return moduli.chamber(self._pair, tau, plane)

    def explain(self, *, chamber: Any = "R") -> SectorSum:
        r"""
        Return the derivation of the index: each sector with its weight, and the sum.

        It prints and typesets as :meth:`.Dyon.explain` does, which goes on into any one sector.

        INPUT:

        - ``chamber`` -- as for :meth:`degeneracy`

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).charge((0, 0, 1, 1), (1, 1)).explain()
            Q = (0, 0, 1, 1), P = (1, 1) in the model N = 2
            The untwisted charge has (m, n, ell) = (1, 2, 0) and torsion 2. It has 3 sectors:
              matrix      (m, n, ell)  theory     sign  weight  d
              [1 0; 0 1]  (1, 2, 0)    N = 2      +     1       705536
              [1 0; 0 1]  (1, 2, 0)    twined 2A  +     1       -7696
              [1 0; 0 2]  (1, 1/2, 0)  N = 2      +     2       2164
            The index in the R-chamber is sum(sign * weight * d) = 702168
        """
        return explain(self._pair, chamber)

    def verify(self, *, seconds: Any = None) -> Report:
        r"""
        Check the sum over sectors, and report both sides of each identity.

        The sectors are set against a trial of every matrix, the change of their sum between
        chambers against the wall-crossing formula, and the degeneracy of each against another
        route modulo a prime. That last check derives the sectors anew from their matrices.

        INPUT and OUTPUT are as for :meth:`.Dyon.verify`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: report = CHLModel(2).charge((1, 1), (0, 4, 0, 0, 1, 3)).verify()
            sage: bool(report), report.confirms_value()
            (True, True)
        """
        return identities.verify(self._pair, seconds, [*returned(self._pair)])
