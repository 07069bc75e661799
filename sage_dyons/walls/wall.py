"""One line of marginal stability, as one dyon meets it."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, BinaryQF, Integer, PolynomialRing, Rational, matrix

from ..charges import Charges, Frame
from ..support.storage import stored
from .arcs import Arc, total_jump_of
from .bases import AnyWall
from .matrices import frame_named, wall_at
from .partners import partners
from .word import Word, spell


class Wall(AnyWall):
    r"""
    The wall of `\gamma = (p\ q; r\ s)`, the geodesic from `q/s` to `p/r`, with a dyon's charges.

    With torsion, a wall belongs to one :meth:`sector`. Its matrix, charges and form are those
    of the sector's primitive dyon; its endpoints, decay products and jump are the whole dyon's.

    A matrix names a wall, up to its sign and to which end comes first. So a wall equals each of its
    four matrices, and ``in`` finds a matrix in any sequence of walls. A set or a dictionary cannot
    do that: look up :meth:`.Dyon.wall` of the matrix. ``gamma * wall`` is the wall of the same dyon
    and sector whose matrix is ``gamma * wall.matrix()``.

    EXAMPLES::

        sage: from sage_dyons import Dyon
        sage: wall = Dyon(14, 1, 8).walls()[1]; wall
        Wall [1 0; 2 1] from 0 to 1/2 with charges (2, 1, 4)
        sage: wall == matrix([[0, -1], [1, -2]])
        True
        sage: SL2Z([1, 0, 1, 1]) * wall
        Wall [1 0; 3 1] from 0 to 1/3 with charges (-1, 1, 2)
    """

    def __init__(self, arc: Arc) -> None:
        self._arc = arc

    @classmethod
    def _restore(cls, charges: tuple[Any, ...], frame: tuple[int, ...], *rest: int) -> Wall:
        return cls(Arc(Charges.from_stored(charges), Frame(*frame), *rest))

    def __reduce__(self) -> tuple[Any, ...]:
        dyon, frame, *rest = self._arc
        return stored("Wall", dyon.to_stored(), tuple(frame), *rest)

    def _identity(self) -> tuple[Any, ...]:
        return self._arc.identity()

    def __eq__(self, other: object) -> bool:
        if (frame := frame_named(other)) is None:
            return super().__eq__(other)
        return frame.unoriented() == self._arc.frame.unoriented()

    __hash__ = AnyWall.__hash__

    def __rmul__(self, gamma: Any) -> Wall:
        if (frame := frame_named(gamma)) is None:
            return NotImplemented
        return Wall(wall_at(self._arc.dyon, frame @ self._arc.frame, self._arc.sector))

    def _change_sign(self) -> int:
        return self._arc.change_sign()

    def _lines(self) -> list[Any]:
        return [self._arc.description()]

    def matrix(self) -> Any:
        r"""
        Return `\gamma` as Sage's group element.

        For a wall of `W_N` it is in ``Gamma0(N)``, except that `N` = 6, 14 and 15 also have walls
        that are in it neither way round. Those are in ``SL2Z``.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: g = Dyon(7, 1/2, 4, N=2).walls()[1].matrix(); g
            [-1  1]
            [-4  3]
            sage: g in Gamma0(2)
            True
        """
        frame, N = self._arc.frame, self._arc.dyon.N
        return frame.to_sage(1 if frame.r % N else N)

    def charges(self) -> tuple[Any, Any, Any]:
        r"""
        Return `(m_\gamma, n_\gamma, \ell_\gamma)`, the charges in the frame of the wall.

        They are the entries of `\gamma^T A \gamma`, so outside `\Gamma_0(N)` they are fractions.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(7, 1/2, 4, N=2).walls()[1].charges()
            (-1, -1/2, -2)
        """
        return self._arc.triple()

    def form(self) -> BinaryQF:
        r"""
        Return `N (m_\gamma x^2 - \ell_\gamma x y + n_\gamma y^2)`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls()[0].form()
            7*x^2 - 6*x*y + y^2
        """
        return self._arc.form().to_sage()

    def endpoints(self) -> tuple[Rational, Rational]:
        r"""
        Return `(q/s, p/r)`, the ends of the Farey arc. A vertical wall has one at ``Infinity``.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls()[3].endpoints()
            (1/4, 1/3)
        """
        return self._arc.endpoints()

    def height(self) -> Integer:
        r"""
        Return `|rs|`: the inverse diameter of the arc, and 0 for a vertical wall.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [wall.height() for wall in Dyon(14, 1, 8).walls()]
            [1, 2, 3, 12, 21]
        """
        return ZZ(self._arc.height())

    def word(self) -> Word:
        r"""
        Return `\pm\gamma` as a word in `U` and `T`. It ends in `S^{-1}` if the arc is reversed.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [wall.word() for wall in Dyon(7, 1/2, 4, N=2).walls()]
            [U^2, U^3 T S^-1]
        """
        return spell(self._arc.frame)

    def is_decay_wall(self) -> bool:
        r"""
        Return whether the arc is a wall of the model: whether `N` divides `rs`.

        For a prime power `N`, that puts `\gamma` or `\gamma S` in `\Gamma_0(N)`. Only the arcs of
        :meth:`.Dyon.farey_walls` can fail.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [wall.is_decay_wall() for wall in Dyon(7, 1/2, 4, N=2).farey_walls()]
            [False, True, False, True, False]
        """
        return self._arc.is_wall()

    def contributes(self) -> bool:
        r"""
        Return whether the jump is not zero, without computing it.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(10^30, 0, 1).walls()[5].contributes()
            True
        """
        return self._arc.term() is not None

    def jump(self) -> Integer:
        r"""
        Return `(-1)^{\ell_\gamma + 1} |\ell_\gamma| d_1(m_\gamma) d_2(n_\gamma)`, times the sector.

        This is the index of the bound state, which exists on one side of the wall only. Outside
        `\Gamma_0(N)` the arguments are `e m_\gamma` and `n_\gamma/e`, where `e = \gcd(s, N)`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls()[2].jump()
            -648
        """
        return total_jump_of([self._arc])

    def partners(self) -> list[Wall]:
        r"""
        Return the walls that describe the same bound state, one step of metamorphosis away.

        A wall has a magnetic partner if `m_\gamma = -1`, and then an electric one if
        `n_\gamma = -1/N`. Outside `\Gamma_0(N)`, read these as the arguments of the :meth:`jump`. A
        wall with no jump has no bound state, and so no partner.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [wall.partners() for wall in Dyon(14, 1, 8).decays()]
            [[], [], [Wall [1 -2; 3 -5] from 2/5 to 1/3 with charges (-1, 1, -2)]]
        """
        if not self.contributes():
            return []
        dyon, frame, sector, _ = self._arc.oriented()
        return [Wall(Arc(dyon, partner, sector)) for partner in partners(dyon, frame)]

    def decay_products(self) -> tuple[tuple[Any, Any], tuple[Any, Any]]:
        r"""
        Return the two half-BPS constituents, each as its (electric, magnetic) charge vectors.

        They add up to `(Q, P)`. The first is counted by `d_2(n_\gamma)` and the second by
        `d_1(m_\gamma)`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls()[1].decay_products()
            ((Q, 2*Q), (0, -2*Q + P))
        """
        Q, P = PolynomialRing(QQ, "Q, P").gens()
        p, q, r, s = self._arc.frame
        t = self._arc.sector
        electric, magnetic = s * Q / t - q * P, p * P - r * Q / t
        return (t * p * electric, r * electric), (t * q * magnetic, s * magnetic)

    def sector(self) -> Integer:
        r"""
        Return the divisor `t` of the torsion whose sector has this wall.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [wall.sector() for wall in Dyon(2, 0, 2, torsion=2).walls()]
            [1, 1, 2, 2, 2, 2]
        """
        return ZZ(self._arc.sector)

    def torsion_matrix(self) -> Any:
        r"""
        Return `(p\ tq; r/t\ s)`, the wall of sector `t` in the frame of the whole dyon.

        It is integral, and then in `\Gamma^0(t)`, exactly when `t` divides `r`. The other walls
        of the sector count just the same.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(2, 0, 2, torsion=2).walls()[3].torsion_matrix()
            [1 0]
            [1 1]
        """
        p, q, r, s = self._arc.frame
        return matrix(QQ, [[p, q * self._arc.sector], [QQ(r) / self._arc.sector, s]])


def frame_in(value: object, dyon: Charges, sector: int) -> Frame | None:
    """Return the frame that a matrix names, or that of a wall if it is one of this sector."""
    if not isinstance(value, Wall):
        return frame_named(value)
    arc = value._arc
    return arc.frame if (arc.dyon, arc.sector) == (dyon, sector) else None


def frame_of(wall: Wall) -> Frame:
    return wall._arc.frame
