"""The methods of a dyon that list its walls."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import ZZ, Integer, continued_fraction

from ..charges import Charges
from ..charges.reading import read_at_least, read_frame
from ..charges.sectors import Parts
from ..charges.torsion import sector as sector_of
from ..counting import choice
from ..counting.decays import continued_fraction as decay_path
from ..counting.decays.metamorphosis import orbit_sum
from ..counting.decays.metamorphosis.orbits import Orbit, OrbitList
from ..counting.decays.metamorphosis.overcounting import Overcounting
from ..support.text.typeset import plain
from ..walls import chambers
from ..walls.fans import Fans
from ..walls.matrices import wall_at
from ..walls.sequence import WallSequence
from ..walls.wall import Wall
from .value import DyonValue


class Decays(DyonValue):
    def _in_each_sector(self, walls: Callable[[Charges, int], Fans]) -> Fans:
        return Fans.joined(walls(part.charges, part.factor) for part in self._whole().parts)

    def _between(self, start: Any, end: Any) -> WallSequence:
        return WallSequence(chambers.walls_between(self._whole(), start, end))

    def _decay_walls(self) -> WallSequence:
        return WallSequence(self._in_each_sector(decay_path.all_walls).contributing())

    def continued_fraction(self) -> Any:
        r"""
        Return Sage's continued fraction of `\ell/2m`.

        With torsion this is the sector `t = 1`; sector `t` follows `\ell/2tm`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).continued_fraction()
            [0; 3, 2]
        """
        if self.m == 0:
            raise ValueError(f"m = 0 in {plain(self.charges())}: ell/2m needs m to be non-zero")
        return continued_fraction(self.ell / (2 * self.m))

    def walls(self) -> WallSequence:
        r"""
        Return `W_N`, the walls on the way from the R-chamber to `\ell/2m`.

        For every charge, the degeneracy is :meth:`terminal_degeneracy` plus their jumps. This is
        the paper's list, while :meth:`.Charge.walls` goes on through :meth:`terminal_walls`.

        - If `\ell < 0` or `\ell \ge 2m`, the sequence begins with T-walls.
        - If `m \le 0` it is empty, and the T-walls are among :meth:`terminal_walls`.
        - For a black hole it stops at the attractor point.
        - With torsion, the walls of the sectors follow one another.

        OUTPUT: a lazy sequence that can be counted, indexed and sliced at any length

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls()
            5 walls
              #  matrix      arc         (m, n, ell)
              0  [1 0; 1 1]  0 -> 1      (7, 1, 6)
              1  [1 0; 2 1]  0 -> 1/2    (2, 1, 4)
              2  [1 0; 3 1]  0 -> 1/3    (-1, 1, 2)
              3  [1 1; 3 4]  1/4 -> 1/3  (-1, -2, 4)
              4  [1 2; 3 7]  2/7 -> 1/3  (-1, -7, 6)
        """
        return WallSequence(self._in_each_sector(decay_path.walls))

    def wall(self, gamma: Any, *, sector: Any = None) -> Wall:
        r"""
        Return the wall of `\gamma = (p\ q; r\ s)`, which runs from `q/s` to `p/r`.

        INPUT:

        - ``gamma`` -- an element of `SL(2, \ZZ)` in which `N` divides `rs`, given as for
          :meth:`transform`. If only the other end can come first in `\Gamma_0(N)`, it does.
        - ``sector`` -- needed with torsion: the divisor `t` of :meth:`torsion_sectors` on whose
          dyon the matrix acts

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(7, 1/2, 4, N=2)
            sage: D.wall([[1, 0], [2, 1]]).jump()
            -5408
            sage: D.wall([[1, 0], [3, 1]])
            Traceback (most recent call last):
            ...
            ValueError: g = [1 0; 3 1] is no wall for N = 2: 2 must divide the product of its
            two lower entries
            sage: Dyon(3, 4, 8, torsion=2).wall([[1, 0], [1, 1]], sector=2)
            Wall [1 0; 1 1] from 0 to 2 with charges (0, 1, 2) in sector 2
        """
        order = plain(self._torsion)
        if sector is None and self._torsion > 1:
            raise ValueError(
                f"with torsion = {order} a matrix names a wall in each sector: pass sector=t, for "
                f"a divisor t of {order}"
            )
        t = 1 if sector is None else read_at_least(sector, "sector", 1)
        if self._torsion % t:
            raise ValueError(f"sector = {plain(t)}: it must divide the torsion, which is {order}")
        return Wall(wall_at(sector_of(self._charges, t), read_frame(gamma, 1), t))

    def farey_walls(self) -> WallSequence:
        r"""
        Return `W`, every Farey arc on the way to `\ell/2m`, before `N` filters them.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [wall.word() for wall in Dyon(7, 1/2, 4, N=2).farey_walls()]
            [U, U^2, U^3, U^3 T, U^3 T^2]
        """
        return WallSequence(self._in_each_sector(decay_path.farey_walls))

    def gamma_star(self) -> Any:
        r"""
        Return `\gamma_* = T^{a_0} U^{a_1} T^{a_2} \cdots` in ``SL2Z``, where :meth:`walls` ends.

        With torsion this is the sector `t = 1`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).gamma_star()
            [1 2]
            [3 7]
        """
        return decay_path.path(self._charges).end.to_sage()

    def terminal_walls(self) -> WallSequence:
        r"""
        Return the walls that fan on about `\ell/2m` after :meth:`walls`, while they have jumps.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(3, 2/3, 3, N=3).terminal_walls()
            1 wall
              #  matrix        arc         (m, n, ell)
              0  [-1 1; -3 2]  1/2 -> 1/3  (0, -1/3, -1)
        """
        return WallSequence(self._in_each_sector(decay_path.terminal_walls).contributing())

    def terminal_degeneracy(self) -> Integer:
        r"""
        Return `d_*`, the degeneracy after the last of :meth:`walls`.

        It is the sum over :meth:`terminal_walls` for `\Delta < 0` or `m < 0`, the degeneracy of
        an immortal dyon for `\Delta = 0`, and the single-centre index for a black hole.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [Dyon(*c).terminal_degeneracy() for c in [(14, 1, 8), (1, -1, 0), (49, 4, 28)]]
            [0, -48, 648]
        """
        if self._charges.is_black_hole():
            return choice.degeneracy(self._whole(), "attractor")
        first = decay_path.terminal_degeneracy(self._charges)  # The dearest, before any are listed.
        _, *rest = self._whole().parts
        return first + ZZ.sum(t * decay_path.terminal_degeneracy(own) for own, t, *_ in Parts(rest))

    def bsm_orbits(self, *, chamber: Any = "R") -> OrbitList:
        r"""
        Return the orbits of bound state metamorphosis, for `\Delta < 0`.

        INPUT:

        - ``chamber`` -- as for :meth:`degeneracy`

        OUTPUT: every orbit that counts in the chamber, and some nearby that do not

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).bsm_orbits()
            3 orbits
              #  kind      walls                     (m, n, ell)  contribution
              0  none      [1 0; 1 1]                (7, 1, 6)    -6 d_1(7) d_1(1)
              1  none      [1 0; 2 1]                (2, 1, 4)    -4 d_1(2) d_1(1)
              2  magnetic  [1 0; 3 1], [1 -2; 3 -5]  (-1, 1, 2)   -2 d_1(-1) d_1(1)
        """
        orbit_sum.require_negative_discriminant(self._charges, "metamorphosis")
        return OrbitList(
            Orbit(orbit)
            for place in chambers.locate(self._whole(), chamber)
            for orbit in orbit_sum.orbits(place.part.charges, place.frame(), place.part.factor)
        )

    def overcounting(self, height: Any) -> Overcounting:
        r"""
        Compare the naive sum over walls with the degeneracy in the R-chamber, for `\Delta < 0`.

        INPUT:

        - ``height`` -- the naive sum takes the walls with `|rs|` up to this

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: comparison = Dyon(14, 1, 8).overcounting(1000)
            sage: comparison.naive_sum(), comparison.degeneracy()
            (-58671299592, -58671297648)
        """
        orbit_sum.require_negative_discriminant(self._charges, "metamorphosis")
        return Overcounting(self._whole(), read_at_least(height, "height", 0))
