"""psi_m = Z_(m+1) / phi_{k,1}, expanded in the R-chamber."""

from __future__ import annotations

from collections import defaultdict
from typing import Protocol

from sage.all import Integer

from ..q_series import RING, Series, times
from .forms import JacobiForm, flow, widest_ell


class Coefficients(Protocol):
    """psi_m in the R-chamber, below Q^(terms - 1), by whatever route."""

    terms: int

    def column(self, ell: int, /) -> Series: ...

    def coefficient(self, Nn: int, ell: int, /) -> Integer: ...


class Zero:
    def __init__(self, terms: int) -> None:
        self.terms = terms

    def column(self, _ell: int) -> Series:
        return RING.zero()

    def coefficient(self, _Nn: int, _ell: int) -> Integer:
        return Integer(0)


class Quotient:
    r"""
    The Fourier coefficients of ``factor * form / (Q A)``, for a series ``factor`` in Q alone.

    Here A = phi_{-2,1}, and in the R-chamber

        1/A = sum_(i >= 1) i y^-i + sum_(k >= 1) sum_(i in Z) (2k + |i|) q^(k^2 + |i| k) y^i.
    """

    def __init__(self, form: JacobiForm, factor: Series) -> None:
        self._form, self._factor, self.terms = form, factor, form.terms
        self._columns: dict[int, Series] = {}
        self._most_columns = form.jacobi_index + 2

    def _kernels(self, ell: int) -> dict[int, list[int]]:
        """Return the series that multiplies each column of the form, to give y^ell."""
        N, index, terms = self._form.N, self._form.jacobi_index, self.terms
        kernels: dict[int, list[int]] = defaultdict(lambda: [0] * terms)
        reach = widest_ell(index, terms - 1, N)
        for j in range(-reach, reach + 1):
            mu, shift = flow(j, index)
            i, k = abs(ell - j), 1
            if j > ell and N * shift < terms:
                kernels[mu][N * shift] += i
            while (order := N * (shift + k * (k + i))) < terms:
                kernels[mu][order] += 2 * k + i
                k += 1
        return kernels

    def _column(self, ell: int) -> Series:
        column = RING.zero()
        for mu, kernel in self._kernels(ell).items():
            column += times(self._form.columns[mu], RING(kernel), self.terms)
        return times(column, self._factor, self.terms)

    def column(self, ell: int) -> Series:
        """Return Q times the coefficient of y^ell."""
        if (column := self._columns.get(ell)) is None:
            column = self._column(ell)
            if len(self._columns) >= self._most_columns:
                self._columns.clear()
            self._columns[ell] = column
        return column

    def coefficient(self, Nn: int, ell: int) -> Integer:
        """Return the coefficient of Q^Nn y^ell, for Nn >= -1."""
        if Nn + 1 >= self.terms:
            raise IndexError(f"Q^{Nn} is beyond the precision O(Q^{self.terms - 1})")
        return self.column(ell)[Nn + 1]
