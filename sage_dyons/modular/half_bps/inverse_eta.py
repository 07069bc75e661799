"""The series 1/eta_g, whose coefficients are the half-BPS degeneracies d_1."""

from __future__ import annotations

from sage.all import ZZ, Integer

from ...theories import Shape, Theory
from ..q_series import eta_quotient, padded
from . import circle_method, halving


def inverse_shape(theory: Theory) -> Shape:
    return {d: -r for d, r in theory.shape.items()}


def inverse_form(theory: Theory) -> circle_method.EtaForm:
    """Return 1/eta_g, as the circle method sees it."""
    return circle_method.eta_form(inverse_shape(theory))


def first_values(theory: Theory, terms: int) -> list[Integer]:
    """Return d_1(-1), d_1(0), ..."""
    period, series = theory.period, [ZZ.zero()] * terms
    length = -(-terms // period)
    inverse = eta_quotient({d // period: -r for d, r in theory.shape.items()}, length)
    series[::period] = padded(inverse.shift(theory.vacuum + 1), length)
    return series


def weighted_sum(theory: Theory, weights: list[int]) -> Integer:
    """
    Return the sum of weights[n + 1] d_1(n), without any of those values.

    The sum of w_n d_1(n) over n <= x is the coefficient of q^x in (sum of w_n q^(x - n))/eta_g.
    """
    return halving.coefficient(inverse_shape(theory), len(weights) - 2, weights[::-1])
