"""
What a Jacobi series reads its coefficients from, and the arithmetic of any two such sources.

A named series and a factor put off their expansion. Both become an :class:`.Expansion` here, so no
result depends on which kind an operand was.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import replace
from math import lcm
from typing import Any

from sage.all import Infinity, Rational

from ...charges.action import lattice_value
from ...support.text.typeset import plain
from ...support.threads.calls import in_any_thread
from ..columns.arithmetic import common_period
from .expansion import NEAR_STRIPS, R_STRIP, Expansion, cut, negative, plus
from .factors import OPERATIONS, Combination, Factor, SageFactor
from .named import NamedSeries

Source = Expansion | NamedSeries | Factor

_ON_NUMBERS: dict[str, Callable[..., Rational]] = {
    "+": operator.add,
    "-": operator.neg,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}
# A higher power of a number goes the way of a series, which checks the limits.
_LOW_POWER = 64


def _numbers(*sources: Source) -> list[Rational] | None:
    values = [source.value for source in sources if isinstance(source, SageFactor)]
    is_all = len(values) == len(sources) and all(type(value) is Rational for value in values)
    return values if is_all else None


def _beside(factor: Factor, f: Expansion, operation: str) -> Expansion:
    """Return as much of a factor as can meet the series."""
    N = common_period(f.N, factor.N)
    if operation == "+":
        return factor.reaching((f.Nn_max + 1) * (N // f.N) - 1, N)
    return factor.expanded(max(1, f.numerator.terms * (N // f.N)), N)


@in_any_thread
def combined(operation: str, sources: tuple[Source, ...], *exponents: int) -> Source:
    """Return the result of one of the ``OPERATIONS``."""
    if (numbers := _numbers(*sources)) and all(abs(k) <= _LOW_POWER for k in exponents):
        return SageFactor(_ON_NUMBERS[operation](*numbers, *exponents))
    factors = tuple(source for source in sources if isinstance(source, Factor))
    if len(factors) == len(sources):
        return Combination(operation, factors, exponents)
    f = next(source for source in sources if not isinstance(source, Factor)).expansion()
    operands = (
        _beside(source, f, operation) if isinstance(source, Factor) else source.expansion()
        for source in sources
    )
    return OPERATIONS[operation](*operands, *exponents)


def last_coefficient(source: Expansion | NamedSeries) -> Rational:
    """Return that of y^0 in the last row, in the R-strip. It is cheap, and is seldom zero."""
    in_r = source if source.strip == R_STRIP else replace(source, strip=R_STRIP)
    return in_r.coefficient(source.Nn_max, 0)


@in_any_thread
def is_zero(source: Source) -> bool:
    if isinstance(source, NamedSeries) and last_coefficient(source):
        return False
    return source.expansion().numerator.is_zero()


@in_any_thread
def valuation(source: Source) -> Any:
    if isinstance(source, NamedSeries) and source.coefficient(source.lowest, 0):
        source = source.through(source.lowest, source.N)
    if (f := source.expansion()).strip not in NEAR_STRIPS:
        raise ValueError(
            f"strip = {plain(f.strip)}: only the strips -1 and 0 have a lowest power of q"
        )
    is_all_known = isinstance(source, Factor) and f.is_exact_zero
    return Infinity if is_all_known else lattice_value(f.lowest, f.N)


@in_any_thread
def through(source: Source, Nn_max: int) -> Source:
    """Return it without the powers of Q past this one. A named series keeps its name."""
    if isinstance(source, NamedSeries) and Nn_max >= source.lowest:
        return replace(source, Nn_max=min(Nn_max, source.Nn_max))
    f = source.reaching(Nn_max, source.N) if isinstance(source, Factor) else source.expansion()
    return cut(f, Nn_max)


def _agree(left: Source, right: Source, Nn_max: int, N: int) -> bool:
    f, g = left.through(Nn_max, N), right.through(Nn_max, N)
    if f.has_poles and g.has_poles and f.strip != g.strip:
        return False
    return plus(f, negative(g)).numerator.is_zero()


def _are_equal_factors(left: Factor, right: Factor) -> bool:
    if numbers := _numbers(left, right):
        return numbers[0] == numbers[1]
    if isinstance(left, SageFactor) and isinstance(right, SageFactor) and left.value == right.value:
        return True
    difference = Combination("+", (left, Combination("-", (right,)))).expansion()
    if not difference.numerator.is_zero():
        return False
    if min(left.length, right.length) == math.inf and not difference.is_exact_zero:
        raise ValueError(
            "these two series begin alike, and neither has an O-term: to compare them, cut one "
            "with add_bigoh()"
        )
    return True


@in_any_thread
def are_equal(left: Source, right: Source) -> bool:
    """Return whether the coefficients that both know are equal."""
    if left is right or (isinstance(left, NamedSeries) and left == right):
        return True
    if left.index != right.index:
        return is_zero(left) and is_zero(right)
    if isinstance(left, Factor) and isinstance(right, Factor):
        return _are_equal_factors(left, right)
    N = lcm(left.N, right.N)
    known = [source for source in (left, right) if not isinstance(source, Factor)]
    first = min(source.lowest * (N // source.N) for source in known)
    last = min((source.Nn_max + 1) * (N // source.N) for source in known) - 1
    # The first rows tell most series apart, at a small part of the cost.
    bounds = sorted({min(0, first, last), min(first, last), last})
    return all(_agree(left, right, Nn_max, N) for Nn_max in bounds)
