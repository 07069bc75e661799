"""psi_m in the R-chamber, from the residues of its finite part."""

from __future__ import annotations

from functools import cached_property

from sage.all import Integer

from ....support.arithmetic.remainders import Remainders
from ....support.arithmetic.residues import Array
from ....theories import Theory
from ...jacobi.forms import flow
from ...q_series import RING, Series, cusp_form_power, times


class FromResidues:
    """The Fourier coefficients of psi_m. A column is rebuilt when it is first read."""

    def __init__(self, theory: Theory, remainders: Remainders, residues: Array) -> None:
        self._theory, self._remainders, self._residues = theory, remainders, residues
        self.terms, self._m = residues.shape[1], residues.shape[2] - 1
        self._finite: dict[int, Series] = {}

    def __copy__(self) -> FromResidues:
        """A copy shares the residues alone, so that reading it leaves this one its size."""
        return FromResidues(self._theory, self._remainders, self._residues)

    def size(self) -> int:
        return self._residues.nbytes

    @cached_property
    def _pole(self) -> Series:
        """Return Q d_1(m)/eta, where eta is the electric eta quotient."""
        magnetic = cusp_form_power(self._theory, -1, self._m + 2)[self._m + 1]
        return magnetic * cusp_form_power(self._theory.dual, -1, self.terms)

    def _finite_column(self, ell: int) -> Series:
        if self._m == 0 and ell:
            return RING.zero()
        mu, shift = flow(ell, self._m)
        if (shift := self._theory.N * shift) >= self.terms:
            return RING.zero()
        if mu not in self._finite:
            self._finite[mu] = RING(self._remainders.integers(self._residues[..., mu]))
        return self._finite[mu].shift(shift).truncate(self.terms) if shift else self._finite[mu]

    def _polar_column(self, ell: int) -> Series:
        """Return that of d_1(m) A_{2,m}/eta_g. Term s of A_{2,m} is |ell - 2ms| q^(s(ell - ms))."""
        m, N, terms = self._m, self._theory.N, self.terms
        reach = range(1, terms) if ell > 0 else range(0, -terms, -1)
        pairs = [(N * s * (ell - m * s), ell - 2 * m * s) for s in reach]
        kept = {order: abs(i) for order, i in pairs if i * ell > 0 and order < terms}
        return times(RING(kept), self._pole, terms)

    def column(self, ell: int) -> Series:
        """Return Q times the coefficient of y^ell."""
        finite = self._finite_column(ell)
        return finite if 0 <= ell <= 2 * self._m else finite + self._polar_column(ell)

    def coefficient(self, Nn: int, ell: int) -> Integer:
        """Return the coefficient of Q^Nn y^ell, for Nn >= -1."""
        if Nn + 1 >= self.terms:
            raise IndexError(f"Q^{Nn} is beyond the precision O(Q^{self.terms - 1})")
        return self.column(ell)[Nn + 1]
