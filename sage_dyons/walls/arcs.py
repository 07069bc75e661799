"""One Farey arc, with the charges of a dyon on it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from sage.all import QQ, ZZ, Infinity, Integer

from ..charges import Charges, Form, Frame
from ..charges.action import lattice_value
from ..support.text.typeset import Formula, phrase, plain, sentence, tex
from .jumps import Term, add_up, evaluate

CHARGES_HEADING = Formula("(m, n, ell)", r"(m_\gamma, n_\gamma, \ell_\gamma)")


class Arc(NamedTuple):
    """The direction is 1 if the arc is crossed from its left to its right, and -1 otherwise."""

    dyon: Charges
    frame: Frame
    sector: int = 1
    direction: int = 1

    def identity(self) -> tuple[Any, ...]:
        """Return what two equal arcs share: all but the direction, the sign and the orientation."""
        return self.dyon, self.frame.unoriented(), self.sector

    def is_wall(self) -> bool:
        return self.dyon.theory.is_wall(self.frame.r, self.frame.s)

    def oriented(self) -> Arc:
        """Return this wall the way round in which the theory lists it."""
        if self.dyon.theory.orientation(self.frame.r) >= 0:
            return self
        return Arc(self.dyon, self.frame.reversed(), self.sector, -self.direction)

    def form(self) -> Form:
        return self.dyon.form().act(self.frame)

    def triple(self) -> tuple[Any, Any, Any]:
        """Return the entries of the conjugate matrix, which only Gamma0(N) keeps on the lattice."""
        N, form = self.dyon.N, self.form()
        if self.frame.r % N == 0:
            return Charges.from_form(form, self.dyon.theory).triple()
        return lattice_value(form.a, N), lattice_value(form.c, N), lattice_value(-form.b, N)

    def endpoints(self) -> tuple[Any, Any]:
        p, q, r, s = self.frame
        start, end = (QQ(self.sector * a) / b if b else Infinity for a, b in ((q, s), (p, r)))
        return start, end

    def height(self) -> int:
        return abs(self.frame.r * self.frame.s)

    def term(self) -> Term | None:
        """Return the jump, unevaluated, or None if it is zero."""
        if not self.is_wall():
            return None
        m, Nn, ell, theory = charges = self.dyon.act(self.oriented().frame)
        if ell and theory.has_half_bps(m) and theory.dual.has_half_bps(Nn):
            sign = charges.sign() * theory.sign_at(self.frame.r)
            return self.sector * sign * abs(ell), m, Nn
        return None

    def change_sign(self) -> int:
        """Return -1 if the bound state decays as the wall is crossed, and 1 if it forms."""
        return 1 if self.form().b * self.direction > 0 else -1

    def jump_formula(self) -> Formula:
        """Return the jump as the paper writes it, without evaluating it."""
        if (term := self.term()) is None:
            return phrase(0)
        coefficient, m, Nn = term
        n, k = lattice_value(Nn, self.dyon.N), min(self.dyon.N, 2)
        return Formula(
            f"{plain(coefficient)} d_1({plain(m)}) d_{k}({plain(n)})",
            rf"{tex(coefficient)}\, d_1({tex(m)})\, d_{k}({tex(n)})",
        )

    def description(self) -> Formula:
        place = sentence("Wall {} from {} to {}", self.frame.formula(), *self.endpoints())
        sector = phrase(" in sector ", self.sector) if self.sector > 1 else phrase()
        return phrase(place, " with charges ", self.triple(), sector)


def total_jump_of(arcs: Iterable[Arc]) -> Integer:
    """Return the sum of the jumps of arcs of one theory."""
    terms = [(arc.dyon.theory, term) for arc in arcs if (term := arc.term())]
    return add_up((term for _, term in terms), terms[0][0]) if terms else ZZ.zero()


def jumps_of(arcs: list[Arc]) -> list[Integer]:
    """Return the jump of each arc, planning d_1 for all of them together."""
    jumps = [ZZ.zero()] * len(arcs)
    for theory in {arc.dyon.theory for arc in arcs}:
        terms = {
            i: t for i, arc in enumerate(arcs) if arc.dyon.theory is theory and (t := arc.term())
        }
        for index, jump in zip(terms, evaluate(terms.values(), theory), strict=True):
            jumps[index] = jump
    return jumps
