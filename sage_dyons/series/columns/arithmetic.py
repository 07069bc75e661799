"""
Sums, products and inverses of series that obey spectral flow, and that have one N.

A sum is known as far as both of its terms are. A product has as many known rows, counted from its
first, as the shorter of its factors.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from functools import partial

from sage.all import QQ, lcm

from ...costs import jacobi as costs
from ...costs.crossovers import CHILD_SECONDS
from ...modular.jacobi.forms import JacobiForm
from ...modular.q_series import RING, Series, times
from ...support.interrupts import in_child_if
from ...support.limits import require_cost
from ...support.running.progress import announced, tracked, undertaken
from ...support.text.typeset import plain
from . import Columns, bits_of

_FIRST_TRIAL = 16


def one(terms: int, N: int) -> Columns:
    return Columns.of(JacobiForm([RING.one()], terms, N))


def in_period(f: Columns, N: int) -> Columns:
    """Return it as a series in q^(1/N), for a multiple N of its own."""
    if f.N == N:
        return f
    step = N // f.N
    require_cost(costs.copy(f.size._replace(terms=step * f.terms)), "this Jacobi series")
    form = f.form.in_period(step, step * f.terms)._replace(N=N)
    return Columns.of(form, step * f.lowest, f.denominator)


def common_period(N: int, other_N: int) -> int:
    """With any other two, it would be unclear what the variable Q of the result stands for."""
    if N != other_N and 1 not in (N, other_N):
        raise ValueError(
            f"a series of N = {N} and one of N = {other_N} cannot be combined: "
            "they must have the same N, or one must have N = 1"
        )
    return max(N, other_N)


def in_one_period(f: Columns, g: Columns) -> tuple[Columns, Columns]:
    N = common_period(f.N, g.N)
    return in_period(f, N), in_period(g, N)


def negative(f: Columns) -> Columns:
    return Columns.of(f.form.scaled(RING(-1)), f.lowest, f.denominator)


def plus(f: Columns, g: Columns) -> Columns:
    lowest, denominator = min(f.lowest, g.lowest), lcm(f.denominator, g.denominator)
    terms = min(f.Nn_max, g.Nn_max) + 1 - lowest
    require_cost(costs.copy(costs.Size(f.index, terms, 0, f.N)), "a sum of Jacobi series")

    def aligned(h: Columns) -> JacobiForm:
        shift, factor = min(h.lowest - lowest, terms), denominator // h.denominator
        columns = h.form.columns if factor == 1 else [factor * c for c in h.form.columns]
        if shift:
            columns = [c.truncate(terms - shift).shift(shift) for c in columns]
        return JacobiForm(columns, terms, h.N)

    return Columns.of(aligned(f).plus(aligned(g)), lowest, denominator)


def _shifted_sum(series: Series, shifts: Counter[int], terms: int) -> Series:
    """Return the sum of Q^k times the series, over the shifts k."""
    if len(shifts) >= costs.FEW_SHIFTS:
        return times(series, RING(dict(shifts)), terms)
    # Sage shifts a polynomial in Python, and reverses it in FLINT. Two reversals make a shift.
    first, *rest = (series.reverse(terms - 1 - k) for k in shifts.elements())
    return sum(rest, first).reverse(terms - 1)


def product(f: Columns, g: Columns) -> Columns:
    """Multiply each column of f with each of g once, and add that wherever the two meet."""
    index, terms = f.index + g.index, min(f.terms, g.terms)
    cost = costs.product(f.size, g.size)
    require_cost(cost, f"a product of Jacobi series of index {plain(f.index)} and {plain(g.index)}")
    lowest, denominator = f.lowest + g.lowest, f.denominator * g.denominator
    if min(f.index, g.index) == 0:  # A series in q alone multiplies each column.
        factor, form = sorted((f.form, g.form), key=lambda form: form.jacobi_index)
        with announced("product", cost.seconds):
            total = [times(column, factor.columns[0], terms) for column in form.columns]
        return Columns.of(JacobiForm(total, terms, f.N), lowest, denominator)
    left, right = (list(zip(h.form.columns, h.places(terms), strict=True)) for h in (f, g))
    total = [RING.zero()] * (index + 1)
    for column, places in tracked(left, "product", seconds=cost.seconds):
        for other, other_places in right:
            shifts: dict[int, Counter[int]] = defaultdict(Counter)
            for j, k in places:
                for other_j, other_k in other_places:
                    if 0 <= j + other_j <= index and k + other_k < terms:
                        shifts[j + other_j][k + other_k] += 1
            pair = times(column, other, terms)
            for ell, each in shifts.items():
                total[ell] += _shifted_sum(pair, each, terms)
    return Columns.of(JacobiForm(total, terms, f.N), lowest, denominator)


def power(f: Columns, exponent: int) -> Columns:
    if exponent == 0:
        return one(max(f.terms, 1), f.N)
    leading = max(f.denominator, sum(abs(column[0]) for column in f.form.columns))
    cost = costs.power(f.size, math.log2(int(leading)), exponent)
    require_cost(cost, f"the power {plain(exponent)} of this Jacobi series")
    result = f
    for digit in bin(exponent)[3:]:
        result = product(result, result)
        if digit == "1":
            result = product(result, f)
    return result


def _inverse(series: Series, terms: int) -> tuple[Series, int]:
    """Return a numerator and a denominator. Shorter inverses tell how large this one will be."""

    def inverted(length: int) -> tuple[list[int], int]:
        inverse = series.truncate(length).change_ring(QQ).inverse_series_trunc(length)
        return [int(c) for c in inverse.numerator().list()], int(inverse.denominator())

    length, bits, growth = 1, bits_of(series.truncate(_FIRST_TRIAL)), 0.5
    while True:
        last, length = length, min(terms, max(_FIRST_TRIAL, 4 * length))
        require_cost(costs.inverse(terms, bits * (terms / last) ** growth), "dividing by a series")
        cost = costs.inverse(length, bits * length / last + bits_of(series.truncate(length)))
        with undertaken(cost, "dividing by a series"):
            is_long = cost.seconds > CHILD_SECONDS
            numerator, denominator = in_child_if(is_long, partial(inverted, length))
        if length == terms:
            return RING(numerator), denominator
        before, bits = bits, max(abs(c) for c in [*numerator, denominator]).bit_length()
        # The bits grow like the order if the series has a zero, and mostly like its root if not.
        growth = 1 if last >= _FIRST_TRIAL and bits > 3.5 * before else 0.5


def inverse(g: Columns, terms: int) -> Columns:
    """Return at most this many terms of 1/g, for a series in q alone that is not zero."""
    series = g.form.columns[0].truncate(terms := min(terms, g.terms))
    numerator, denominator = _inverse(series // (content := series.content()), terms)
    form = JacobiForm([g.denominator * numerator], terms, g.N)
    return Columns.of(form, -g.lowest, content * denominator)
