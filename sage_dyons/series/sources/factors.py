"""
What has no y, and so has index 0: numbers, and Sage's series and modular forms.

A factor is kept as Sage gave it, and is expanded only beside a Jacobi series. That series says how
many terms are needed, and what a variable Q of the user's own stands for.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

from sage.all import QQ, Infinity, Integer, Rational, parent
from sage.rings.fraction_field_element import FractionFieldElement

from ...charges.reading import as_rational
from ...costs import jacobi as costs
from ...support.limits import require_cost
from ...support.text.typeset import shown
from ...support.threads.calls import in_any_thread
from ..columns import Columns
from ..columns.arithmetic import common_period
from ..q_ring import QRing
from .expansion import Expansion, cut, negative, plus, power, product, quotient
from .q_terms import Terms, first_terms, is_form, is_lazy, is_series, precision, weight_of

# A factor with no O-term has this many terms when it stands alone, as Sage's series do.
_DEFAULT_TERMS = 20
# A modular form that begins with a run of zeros has about so many bits, for each of them, next.
_BITS_PER_ZERO = 12
_QUOTED_LENGTH = 60

OPERATIONS: dict[str, Callable[..., Expansion]] = {
    "+": plus,
    "-": negative,
    "*": product,
    "/": quotient,
    "^": power,
}


def quoted(value: Any) -> str:
    text = " ".join(shown(value).split())
    return text if len(text) <= _QUOTED_LENGTH else f"{text[:_QUOTED_LENGTH]}..."


def not_a_factor(value: Any) -> TypeError:
    return TypeError(
        f"{quoted(value)} cannot be combined with a Jacobi series: give an exact rational "
        "number, a Sage modular form, or a Sage polynomial or series in q or Q"
    )


def surge_after_zeros(F: Columns, needed: int) -> float:
    """Return the growth to allow for if a series ends, near where it is cut, in a run of zeros."""
    zeros = (F.terms - 1 - max(int(column.degree()) for column in F.form.columns)) / F.N
    if F.is_zero() or zeros < max(3, F.terms / F.N / 2) or F.terms >= 2 * needed:
        return 0
    return _BITS_PER_ZERO * zeros / (1 + max(0, F.terms - needed) / F.N)


def _zero(Nn_max: int, N: int) -> Expansion:
    return Expansion(Columns.zero(0, Nn_max, N), weight=0, zeros=math.inf)


class Factor:
    index = 0
    N: int
    """That which its variable Q is known to have, or else 1."""
    length: float
    """The number of its terms, which is infinite if it has no O-term."""

    def expanded(self, terms: int, N: int) -> Expansion:
        """Return this many terms in Q = q^(1/N) or a few more, from its first, if it has them."""
        raise NotImplementedError(f"{type(self).__name__} must define expanded")

    def expansion(self) -> Expansion:
        terms = _DEFAULT_TERMS * self.N if self.length == math.inf else int(self.length)
        f = self.expanded(max(terms, 1), self.N)
        return f if self.length < math.inf else cut(f, f.lowest + terms - 1)

    def reaching(self, Nn_max: int, N: int) -> Expansion:
        """Return it at least as far as this power of Q, if it is known so far."""
        first = self.expanded(1, N)
        if first.is_exact_zero:
            return _zero(Nn_max, N)
        terms = Nn_max + 1 - min(0, first.lowest)
        return self.expanded(terms, N) if terms > 1 else first

    def through(self, Nn_max: int, N: int) -> Expansion:
        return self.reaching(Nn_max, N).through(Nn_max, N)

    @property
    def Nn_max(self) -> Any:
        return Infinity if self.length == math.inf else _expansion(self).Nn_max

    @property
    def weight(self) -> int | None:
        return _expansion(self).weight

    @in_any_thread
    def coefficient(self, Nn: int, ell: int) -> Integer | Rational:
        if (f := self.reaching(Nn, self.N)).Nn_max < Nn:
            raise IndexError("this coefficient is beyond the terms that could be found")
        return f.coefficient(Nn, ell)


@in_any_thread
def _expansion(factor: Factor) -> Expansion:
    return factor.expansion()


@dataclass(frozen=True, eq=False)
class SageFactor(Factor):
    value: Any

    def __post_init__(self) -> None:
        ring, end = parent(self.value), precision(self.value)
        length = math.inf if end is Infinity else math.ceil(end - min(end, self.value.valuation()))
        vars(self).update(N=ring.period if isinstance(ring, QRing) else 1, length=length)

    def _step(self, N: int) -> int:
        """Return the power of Q that the variable is."""
        ring = parent(self.value)
        name = "q" if is_form(self.value) else ", ".join(ring.variable_names())
        if name not in ("q", "Q"):
            raise ValueError(
                f"{quoted(self.value)} is a series in {name}: it must have one variable, named q, "
                "or Q if it stands for q^(1/N)"
            )
        return N // self.N if name == "q" or isinstance(ring, QRing) else 1

    def _columns(self, terms: Terms, step: int, N: int) -> Columns:
        end = int(QQ(terms.end * step).ceil())
        places = [step * exponent for exponent in terms.coefficients]
        if any(place != int(place) for place in places):
            rule = "integers" if N == 1 else f"multiples of 1/{N}"
            raise ValueError(f"{quoted(self.value)} does not fit: the powers of q must be {rule}")
        first, last = (int(places[0]), int(places[-1])) if places else (end, end - 1)
        column = [QQ.zero()] * (last + 1 - first)
        for place, c in zip(places, terms.coefficients.values(), strict=True):
            if (number := c if type(c) in (Integer, Rational) else as_rational(c)) is None:
                rule = "its coefficients must be exact rational numbers"
                raise ValueError(f"{quoted(self.value)}: {rule}")
            column[int(place) - first] = number
        return Columns.of_rationals([column], first, end - first, N)

    def expanded(self, terms: int, N: int) -> Expansion:
        require_cost(costs.copy(costs.Size(0, terms, 0, N)), "reading a q-series")
        value = self.value
        if not (is_form(value) or is_series(value)):
            if (number := as_rational(value)) is None:
                raise not_a_factor(value)
            F = Columns.of_rationals([[number]], 0, terms, N)
            return Expansion(F, weight=0) if number else _zero(terms - 1, N)
        step = self._step(N)
        F = self._columns(first_terms(value, -(-terms // step)), step, N)
        if self.length < math.inf:
            is_whole = F.Nn_max + 1 >= step * precision(value)
            return Expansion(F, surge=surge_after_zeros(F, terms) if is_whole else 0)
        if F.is_zero() and not is_lazy(value):
            return _zero(terms - 1, N)
        return Expansion(F, weight=weight_of(value) if is_form(value) else None)


@dataclass(frozen=True, eq=False)
class Combination(Factor):
    """One of the ``OPERATIONS`` on factors, which Sage itself may have no ring for."""

    operation: str
    operands: tuple[Factor, ...]
    exponents: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        N = reduce(common_period, (factor.N for factor in self.operands))
        length = min(factor.length * (N / factor.N) for factor in self.operands)
        vars(self).update(N=N, length=length)

    def expanded(self, terms: int, N: int) -> Expansion:
        operands = [factor.expanded(terms, N) for factor in self.operands]
        if self.operation == "+":  # The term that begins later must reach as far as the other.
            last = max(f.lowest for f in operands) + terms
            operands = [factor.reaching(last, N) for factor in self.operands]
        return OPERATIONS[self.operation](*operands, *self.exponents)


def factor_of(value: Any) -> Factor:
    if isinstance(value, FractionFieldElement):
        return Combination("/", (SageFactor(value.numerator()), SageFactor(value.denominator())))
    return SageFactor(value)
