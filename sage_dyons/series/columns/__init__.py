"""
A series that obeys spectral flow, as its columns: the coefficients of y^0, ..., y^m.

Every other power of y is one of these times a power of q. For A = (y - 2 + 1/y) + (-2y^2 + 8y - 12
+ ...)q the columns are -2 - 12q and 1 + 8q, and the coefficient of y^2 is q times the first.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import Any

from sage.all import ZZ, Integer, Rational, gcd, lcm

from ...costs.jacobi import Size, over_one_denominator
from ...modular.jacobi.forms import JacobiForm, flow, widest_ell
from ...modular.q_series import RING, Series
from ...support.limits import require_cost

_FIRST_BATCH = 256


@dataclass(frozen=True, eq=False)
class Columns:
    """The series Q^lowest form/denominator. Make it with :meth:`of`."""

    form: JacobiForm
    lowest: int
    denominator: Integer

    @classmethod
    def of(cls, form: JacobiForm, lowest: int = 0, denominator: Any = 1) -> Columns:
        """Return it in lowest terms, with a first row that is not zero. Zero has no rows."""
        columns = [c if c.degree() < form.terms else c.truncate(form.terms) for c in form.columns]
        first = min((int(c.valuation()) for c in columns if c), default=form.terms)
        common = gcd([denominator, *(c.content() for c in columns)]) if denominator != 1 else 1
        if first or common != 1:
            columns = [(c.shift(-first) if first else c) // common for c in columns]
        form = JacobiForm(columns, form.terms - first, form.N)
        return cls(form, lowest + first, ZZ(denominator) // common)

    @classmethod
    def of_rationals(
        cls, columns: Sequence[Sequence[Rational]], lowest: int, terms: int, N: int
    ) -> Columns:
        denominator = common_denominator(chain(*columns), sum(map(len, columns)))
        if denominator != 1:
            columns = [[denominator * c for c in column] for column in columns]
        whole = [RING([c.numerator() for c in column]) for column in columns]
        return cls.of(JacobiForm(whole, terms, N), lowest, denominator)

    @classmethod
    def zero(cls, index: int, Nn_max: int, N: int) -> Columns:
        return cls(JacobiForm([RING.zero()] * (index + 1), 0, N), Nn_max + 1, ZZ.one())

    @staticmethod
    def from_stored(
        N: int, lowest: int, terms: int, denominator: int, columns: list[list[int]]
    ) -> Columns:
        return Columns.of(JacobiForm([*map(RING, columns)], terms, N), lowest, denominator)

    def to_stored(self) -> tuple[Any, ...]:
        columns = [[int(c) for c in column.list()] for column in self.form.columns]
        return self.N, self.lowest, self.terms, int(self.denominator), columns

    def __reduce__(self) -> tuple[Any, ...]:
        return Columns.from_stored, self.to_stored()

    @property
    def N(self) -> int:
        return self.form.N

    @property
    def index(self) -> int:
        return self.form.jacobi_index

    @property
    def terms(self) -> int:
        return self.form.terms

    @property
    def Nn_max(self) -> int:
        return self.lowest + self.terms - 1

    @cached_property
    def size(self) -> Size:
        bits = max(map(bits_of, self.form.columns), default=0)
        return Size(self.index, self.terms, bits + self.denominator.nbits(), self.N)

    def is_zero(self) -> bool:
        return self.terms == 0

    def through(self, Nn_max: int) -> Columns:
        """Return it without the powers of Q past this one."""
        if Nn_max >= self.Nn_max:
            return self
        if Nn_max < self.lowest:
            return Columns.zero(self.index, Nn_max, self.N)
        form = self.form._replace(terms=Nn_max + 1 - self.lowest)
        return Columns.of(form, self.lowest, self.denominator)

    def coefficient(self, Nn: int, ell: int) -> Integer | Rational:
        if Nn < self.lowest:
            return ZZ.zero()
        value = ZZ(self.form.coefficient(Nn - self.lowest, ell)) / self.denominator
        return value.numerator() if value.is_integer() else value

    def places(self, terms: int) -> list[list[tuple[int, int]]]:
        """Return for each column the (ell, k) with k < terms, such that it stands at Q^k y^ell."""
        found: list[list[tuple[int, int]]] = [[] for _ in self.form.columns]
        reach = widest_ell(self.index, terms - 1, self.N) if terms and found else -1
        for ell in range(-reach, reach + 1):
            mu, shift = flow(ell, self.index)
            if self.N * shift < terms:
                found[mu].append((ell, self.N * shift))
        return found


def common_denominator(values: Iterable[Rational], count: int) -> Integer:
    """Return that of ``count`` values, or refuse as soon as the first show that it is too large."""
    common, values, seen, filled = ZZ.one(), iter(values), 0, 0
    while batch := [*islice(values, _FIRST_BATCH + seen // 2)]:
        seen, filled = seen + len(batch), filled + sum(map(bool, batch))
        if denominators := {c.denominator() for c in batch} - {1}:
            common = lcm([common, *denominators])
            cost = over_one_denominator(count * filled // seen, common.nbits())
            require_cost(cost, "putting these coefficients over one denominator", is_part=True)
    return common


def bits_of(series: Series) -> int:
    """Return the size of the largest coefficient."""
    return max((c.nbits() for c in series.list()), default=0)
