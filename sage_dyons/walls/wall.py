"""One line of marginal stability, as one dyon meets it."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, BinaryQF, Infinity, Integer, PolynomialRing, Rational, matrix

from ..charges import Charges, Form, Frame
from ..charges.action import lattice_value
from ..support.storage import stored
from ..support.typeset import Formula, Typeset, phrase, plain, sentence, tex
from .jumps import Term, add_up, has_bound_state, in_wall_group, jump_term
from .word import Word, spell

CHARGES_HEADING = Formula("(m, n, ell)", r"(m_\gamma, n_\gamma, \ell_\gamma)")
ARROW = Formula(" -> ", r" \to ")


class Wall(Typeset):
    r"""
    The wall of `\gamma = (p\ q; r\ s)`, the geodesic from `q/s` to `p/r`, with a dyon's charges.

    With torsion, a wall belongs to one :meth:`sector`. Its matrix, charges and form are those
    of the sector's primitive dyon; its endpoints, decay products and jump are the whole dyon's.

    EXAMPLES::

        sage: from sage_dyons import Dyon
        sage: Dyon(14, 1, 8).walls()[1]
        Wall [1 0; 2 1] from 0 to 1/2 with charges (2, 1, 4)
    """

    def __init__(self, charges: Charges, frame: Frame, sector: int = 1, direction: int = 1) -> None:
        # The direction is 1 if the wall is crossed from its left to its right, and -1 otherwise.
        self._dyon, self._frame, self._sector, self._direction = charges, frame, sector, direction

    @classmethod
    def _restore(cls, charges: tuple[int, ...], frame: tuple[int, ...], *rest: int) -> Wall:
        return cls(Charges(*charges), Frame(*frame), *rest)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("Wall", tuple(self._dyon), tuple(self._frame), self._sector, self._direction)

    def _key(self) -> tuple[Any, ...]:
        return self._dyon, max(self._frame, -self._frame), self._sector

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Wall) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _lines(self) -> list[Any]:
        start, end = self.endpoints()
        place = sentence("Wall {} from {} to {}", self._frame.formula(), start, end)
        sector = phrase(" in sector ", self._sector) if self._sector > 1 else phrase()
        return [phrase(place, " with charges ", self.charges(), sector)]

    def _arc(self) -> Formula:
        start, end = self.endpoints()
        return phrase(start, ARROW, end)

    def _form(self) -> Form:
        return self._dyon.form().act(self._frame)

    def _term(self) -> Term | None:
        frame = in_wall_group(self._frame, self._dyon.N)
        if frame is None or not has_bound_state(charges := self._dyon.act(frame)):
            return None
        return jump_term(charges, self._sector)

    def _jump_formula(self) -> Formula:
        """Return the jump as the paper writes it, without evaluating it."""
        if (term := self._term()) is None:
            return phrase(0)
        coefficient, m, Nn = term
        n, k = lattice_value(Nn, self._dyon.N), min(self._dyon.N, 2)
        return Formula(
            f"{plain(coefficient)} d_1({plain(m)}) d_{k}({plain(n)})",
            rf"{tex(coefficient)}\, d_1({tex(m)})\, d_{k}({tex(n)})",
        )

    def _in_wall_group(self) -> Wall:
        """Return this decay wall with the orientation that puts its matrix in Gamma0(N)."""
        if self._frame.r % self._dyon.N == 0:
            return self
        return Wall(self._dyon, self._frame.reversed(), self._sector, -self._direction)

    def _change_sign(self) -> int:
        """Return -1 if the bound state decays as the wall is crossed, and 1 if it forms."""
        return 1 if self._form().b * self._direction > 0 else -1

    def matrix(self) -> Any:
        r"""
        Return `\gamma` as Sage's group element. For a wall of `W_N` it is in ``Gamma0(N)``.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: g = Dyon(7, 1/2, 4, N=2).walls()[1].matrix(); g
            [-1  1]
            [-4  3]
            sage: g in Gamma0(2)
            True
        """
        return self._frame.to_sage(1 if self._frame.r % self._dyon.N else self._dyon.N)

    def charges(self) -> tuple[Any, Any, Any]:
        r"""
        Return `(m_\gamma, n_\gamma, \ell_\gamma)`, the charges in the frame of the wall.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(7, 1/2, 4, N=2).walls()[1].charges()
            (-1, -1/2, -2)
        """
        N, form = self._dyon.N, self._form()
        if self._frame.r % N == 0:
            return Charges.from_form(form, N).triple()
        return lattice_value(form.a, N), lattice_value(form.c, N), lattice_value(-form.b, N)

    def form(self) -> BinaryQF:
        r"""
        Return `N (m_\gamma x^2 - \ell_\gamma x y + n_\gamma y^2)`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls()[0].form()
            7*x^2 - 6*x*y + y^2
        """
        return self._form().to_sage()

    def endpoints(self) -> tuple[Rational, Rational]:
        r"""
        Return `(q/s, p/r)`, the ends of the Farey arc. A vertical wall has one at ``Infinity``.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls()[3].endpoints()
            (1/4, 1/3)
        """
        p, q, r, s = self._frame
        start, end = (QQ(self._sector * a) / b if b else Infinity for a, b in ((q, s), (p, r)))
        return start, end

    def height(self) -> Integer:
        r"""
        Return `|rs|`: the inverse diameter of the arc, and 0 for a vertical wall.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [wall.height() for wall in Dyon(14, 1, 8).walls()]
            [1, 2, 3, 12, 21]
        """
        return ZZ(abs(self._frame.r * self._frame.s))

    def word(self) -> Word:
        r"""
        Return `\pm\gamma` as a word in `U` and `T`. It ends in `S^{-1}` if the arc is reversed.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [wall.word() for wall in Dyon(7, 1/2, 4, N=2).walls()]
            [U^2, U^3 T S^-1]
        """
        return spell(self._frame)

    def is_decay_wall(self) -> bool:
        r"""
        Return whether the arc is a wall of the model: whether `\gamma` or `\gamma S` is in
        `\Gamma_0(N)`. Only the arcs of :meth:`Dyon.farey_walls` can fail.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [wall.is_decay_wall() for wall in Dyon(7, 1/2, 4, N=2).farey_walls()]
            [False, True, False, True, False]
        """
        return in_wall_group(self._frame, self._dyon.N) is not None

    def contributes(self) -> bool:
        r"""
        Return whether the jump is not zero, without computing it.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(10^30, 0, 1).walls()[5].contributes()
            True
        """
        return self._term() is not None

    def jump(self) -> Integer:
        r"""
        Return `(-1)^{\ell_\gamma + 1} |\ell_\gamma| d_1(m_\gamma) d_2(n_\gamma)`, times the sector.

        This is the index of the bound state, which exists on one side of the wall only.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls()[2].jump()
            -648
        """
        term = self._term()
        return add_up([term] if term else [], self._dyon.N)

    def change(self) -> Integer:
        r"""
        Return the degeneracy after the wall less that before it, along its sequence.

        This is the jump if the bound state forms there, and minus the jump if it decays.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(1, 1, 1)
            sage: D.walls_between("R", "L")[0].change(), D.walls_between("L", "R")[0].change()
            (104976, -104976)
        """
        return self._change_sign() * self.jump()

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
        p, q, r, s = self._frame
        t = self._sector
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
        return ZZ(self._sector)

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
        p, q, r, s = self._frame
        return matrix(QQ, [[p, q * self._sector], [QQ(r) / self._sector, s]])
