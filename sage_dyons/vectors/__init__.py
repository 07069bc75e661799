"""Dyons as pairs of lattice vectors. Each index is a sum of those of ``dyon/``."""

from __future__ import annotations

from typing import Any

from ..support.threads import sage_loaded  # noqa: F401 (as in dyon/)

# isort: split
from sage.all import Integer

from ..charges.whole import Whole
from ..checks.report import Report
from ..checks.returned import Returned
from ..counting.decays import crossings
from ..support.text.typeset import plain
from . import crossing, identities, moduli, sectors
from .explanation import SectorSum, explain
from .sector import Sector
from .value import ChargeValue
from .wall import ChargeWalls


class Charge(ChargeValue):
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

    def _whole(self) -> Whole:
        return sectors.whole_of(self._pair)

    def _between(self, start: Any, end: Any) -> ChargeWalls:
        return ChargeWalls(self, crossings.walls_between(self._whole(), start, end))

    def _decay_walls(self) -> ChargeWalls:
        return ChargeWalls(self, crossings.decay_walls(self._whole()).contributing())

    def _decay_picture(self) -> tuple[Any, ...]:
        return "together", (whole := self._whole()), None, crossings.decay_fans(whole)

    def _explained(self, chamber: Any) -> SectorSum:
        return explain(self._pair, chamber)

    def _verified(self, seconds: Any, earlier: list[Returned]) -> Report:
        return identities.verify(self._pair, seconds, earlier)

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

    def half_bps_index(self) -> Integer:
        r"""
        Return the index of the half-BPS states, for `Q` parallel to `P`.

        Let `G` be `\gcd(m, Nn, \ell)`, negated if `m` or `n` is negative. The index is the sum
        of `d_1(G/e)` over the divisors `e` of `N` for which `Q \in (e/N) L` and `P \in e L^*`.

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

        This is more than :meth:`.Dyon.walls`, which stops where the paper's list does: the path
        goes on through :meth:`.Dyon.terminal_walls`. :meth:`decays` means the same for both.

        The index in the R-chamber is the sum of the jumps and of what cannot decay.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: X = CHLModel(2).charge((1, 1), (0, 4, 0, 0, 1, 3))
            sage: X.walls().total_jump() == X.degeneracy()
            True
        """
        return ChargeWalls(self, crossings.decay_walls(self._whole()))

    def mass(self, tau: Any, plane: Any = None) -> Any:
        r"""
        Return the BPS mass at these moduli, exactly.

        With the projections `Q_R` and `P_R` on the plane, and `W = |Q_R \wedge P_R|`, its square is

        .. MATH:: |Q_R - \tau P_R|^2/\operatorname{Im} \tau + 2W.

        INPUT:

        - ``tau`` -- a point of the upper half plane, given as for ``chamber=``, with rational or
          algebraic coordinates
        - ``plane`` -- six vectors that span a positive plane, given as `Q` and `P` are, with
          rational or algebraic entries (default: `(1, 1)` in each block `U` or `U(N)`, and the
          positive blocks)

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
