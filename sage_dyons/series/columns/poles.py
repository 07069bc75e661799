"""
Division by A = phi_{-2,1}, whose only zero in v is a double one at v = 0.

A quotient F/A^k is expanded here in the R-strip, where each row is a series in 1/y.
"""

from __future__ import annotations

from collections.abc import Callable
from math import isqrt

from sage.all import ZZ, Integer, binomial

from ...costs import jacobi as costs
from ...costs.crossovers import CHILD_SECONDS
from ...modular.jacobi.forms import JacobiForm, generators, widest_ell
from ...modular.jacobi.quotient import Quotient
from ...modular.q_series import RING, Series, eisenstein_e2, padded, stretched, times
from ...support.interrupts import in_child_if
from ...support.limits import require_cost
from ...support.running.progress import tracked, undertaken
from . import Columns
from .structure import moments

# Gives the coefficient of y^ell in a row of a quotient, in the units and the rows of its numerator.
Reader = Callable[[int, int], Integer]


def vanishes_at_origin(f: Columns) -> bool:
    """Return whether every known row is zero at y = 1, and so is divisible by that of A."""
    return not moments(f, [0])[0]


def over_a(f: Columns) -> Columns:
    """Return f/A, for a series of positive index that vanishes at the origin."""
    if f.is_zero():
        return Columns.zero(f.index - 1, f.Nn_max, f.N)
    require_cost(cost := costs.over_generator(f.size, f.index), "dividing by A")
    quotient, ells = Quotient(f.form, RING.one()), range(f.index)
    columns = [quotient.column(ell) for ell in tracked(ells, "quotient", seconds=cost.seconds)]
    return Columns.of(f.form._replace(columns=columns), f.lowest, f.denominator)


def _in_one_variable(form: JacobiForm, width: int, offset: int) -> Series:
    """Return y^offset times the form, with y^width for Q. No power of y is below -offset."""
    coefficients = [0] * (form.terms * width)
    for row in range(form.terms):
        reach = min(offset + row, widest_ell(form.jacobi_index, row, form.N))
        for ell in range(-reach, reach + 1):
            coefficients[row * width + offset + ell] = form.coefficient(row, ell)
    return RING(coefficients)


def _by_rows(f: Columns, poles: int) -> Reader:
    """
    Divide by the power of A/(y - 2 + 1/y), whose row n has only the powers y^-n, ..., y^n.

    That leaves a Laurent polynomial in each row, and the binomial series does the rest.
    """
    offset = widest_ell(f.index, f.terms - 1, f.N) + f.terms // f.N
    width = 2 * offset + 3
    size = width * f.terms

    def divided() -> list[int]:
        a = _in_one_variable(generators(f.terms, f.N)[0], width, 1)
        unit = a.inverse_series_trunc(size)._mul_trunc_(RING([1, -2, 1]), size)
        numerator = _in_one_variable(f.form, width, offset)
        rows = numerator._mul_trunc_(unit.power_trunc(poles, size), size)
        return [int(c) for c in padded(rows, size)]

    with undertaken(cost := costs.rows_over_generator(f.size, poles, size), "dividing by A"):
        rows = in_child_if(cost.seconds > CHILD_SECONDS, divided)

    def coefficient(row: int, ell: int) -> Integer:
        return ZZ.sum(
            rows[row * width + offset + j] * binomial(j - ell + poles - 1, 2 * poles - 1)
            for j in range(max(-offset, ell + poles), offset + 1)
        )

    return coefficient


def reader(f: Columns, poles: int) -> Reader:
    """Return the coefficients of f/A^poles. One pole needs only the power of y that is read."""
    if poles > 1:
        return _by_rows(f, poles)
    require_cost(costs.over_generator(f.size, 1), "dividing by A")
    quotient = Quotient(f.form, RING.one())
    return lambda row, ell: quotient.column(ell)[row]


def _times_appell_lerch(a: Columns, m: int, ell: int) -> Series:
    """
    Return the coefficient of y^ell in A A_{2,m}.

    In the R-strip A_{2,m} is the sum of |i| q^(m s^2 + i s) y^(2 m s + i), over s > 0 with i > 0
    and over s <= 0 with i < 0.
    """
    total, reach = RING.zero(), isqrt(a.terms // (a.N * m))
    for column, places in zip(a.form.columns, a.places(a.terms), strict=True):
        kernel = [0] * a.terms
        for j, shift in places:
            for s in range(-reach, reach + 1):
                i = ell - j - 2 * m * s
                if (s > 0) == (i > 0) and (order := shift + a.N * s * (m * s + i)) < a.terms:
                    kernel[order] += abs(i)
        total += times(column, RING(kernel), a.terms)
    return total


def appell_lerch_numerator(m: int, terms: int, N: int) -> Columns:
    """Return A A_{2,m}, which obeys spectral flow. For m = 0 it is (B - E_2 A)/12."""
    with undertaken(costs.appell_lerch_numerator(m, terms, N), "expanding the Appell-Lerch sum"):
        a, b = generators(terms, N)
        if m == 0:
            return Columns.of(b.plus(a.scaled(-stretched(eisenstein_e2(terms), N, terms))), 0, 12)
        columns = [_times_appell_lerch(Columns.of(a), m, ell) for ell in range(m + 2)]
    return Columns.of(JacobiForm(columns, terms, N))
