"""The immortal dyons that are left at Delta = 0 when every wall has been crossed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any

from sage.all import QQ, ZZ, Integer, Rational, lcm

from ...theories import Shape, Theory
from ..jacobi.genus import Genera, sector_terms
from ..q_series import Series, cusp_form_power, eisenstein_e2, eta_series, stretched, times
from . import circle_method, halving
from .inverse_eta import inverse_shape


@cache
def _parts(theory: Theory) -> tuple[dict[int, Rational], list[tuple[Rational, Shape]]]:
    """
    Return -psi^F_0, up to a constant: the y_d of (sum of y_d E_2(d tau))/eta, and eta quotients.

    Here eta is the electric eta quotient, that of the dual theory.
    """
    chi, terms = sector_terms(theory, 1, 0, 1)
    e2: dict[int, Rational] = defaultdict(QQ, {theory.N: -QQ((chi, 12))})
    quotients = []
    for multiple, (cycles, stretch), _ in terms:
        y = -QQ((multiple.numerator, multiple.denominator))
        if not cycles:
            e2[stretch] += y
        elif shape := _sum_of({stretch * d: r for d, r in cycles}, theory.dual.shape, -1):
            quotients.append((y, shape))
    return {d: y / theory.twisted_multiple for d, y in e2.items() if y}, quotients


def are_zero(theory: Theory) -> bool:
    """Return whether Z(g, h) is zero, as it is where the two generate no cyclic group."""
    return not any(sector_terms(theory, 1, 0, 1))


def _sum_of(left: dict[int, Any], right: dict[int, Any], multiple: Any) -> dict[int, Any]:
    return {d: x for d in left | right if (x := left.get(d, 0) + multiple * right.get(d, 0))}


def by_circle_method(theory: Theory, n: int, d_2: Callable[[int], Integer]) -> Integer:
    """
    Return the degeneracy for n >= 1, if the weight w is above 2.

    A sum of y_d E_2(d tau) is modular when the y_d/d add up to zero. Adding a multiple x of the
    logarithmic derivative of eta makes them so, and adds x n d_2 to the rest.
    """
    e2, quotients = _parts(theory)
    x = -12 * QQ.sum(y / d for d, y in e2.items()) / theory.weight
    forms = [circle_method.eta_form(shape, y) for y, shape in quotients]
    if modular := _sum_of(e2, {d: d * r for d, r in theory.dual.shape.items()}, x / 24):
        forms.append(circle_method.eta_form(inverse_shape(theory.dual), e2=modular))
    return circle_method.coefficient(forms, n, x * n * d_2(n) if x else 0)


def by_halving(theory: Theory, n: int) -> Integer:
    """Return the degeneracy for n >= 1."""
    e2, quotients = _parts(theory)
    total = QQ.sum(y * halving.coefficient(shape, n) for y, shape in quotients)
    if e2:
        scale, series = lcm([y.denominator() for y in e2.values()]), eisenstein_e2(n + 2)
        factor = sum(ZZ(scale * y) * stretched(series, d, n + 2) for d, y in e2.items())
        total += halving.coefficient(inverse_shape(theory.dual), n, factor) / scale
    return ZZ(total)


def first_immortals(theory: Theory, terms: int) -> Series:
    """Return the series whose coefficient of Q^(n + 1) is the degeneracy."""
    numerator, scale = Genera(theory, terms).finite_numerator()
    return -times(numerator, cusp_form_power(theory.dual, -1, terms), terms) // scale


def first_at_lone_cusp(theory: Theory, terms: int) -> Series:
    """Return the same for the raw coefficients where no wall ends."""
    assert theory.lone_cusp is not None
    sign, shape, _ = theory.lone_cusp
    return sign * eta_series(shape, terms, shift=1)


def at_lone_cusp(theory: Theory, n: int) -> Integer:
    """Return one of those, for n >= 1."""
    assert theory.lone_cusp is not None
    sign, shape, _ = theory.lone_cusp
    return circle_method.coefficient([circle_method.eta_form(shape, sign)], n)
