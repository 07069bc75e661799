"""The half-BPS and immortal generating functions as Sage's own Laurent series."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, LaurentSeriesRing, PowerSeriesRing, eisenstein_series_qexp, prod
from sage.modular.etaproducts import qexp_eta

from ..costs import half_bps as costs
from ..costs.crossovers import CHILD_SECONDS
from ..support.interrupts import in_child_if
from ..theories import Shape, Theory
from .jacobi.genus import Genera


def _eta_quotient(theory: Theory, shape: Shape, precision: int) -> Any:
    is_long = costs.sage_series(theory, precision).seconds > CHILD_SECONDS
    return in_child_if(is_long, lambda: _multiplied(shape, precision + 2))


def _multiplied(shape: Shape, terms: int) -> Any:
    euler = qexp_eta(PowerSeriesRing(ZZ, "q"), terms)
    series = prod(
        (euler.V(d).add_bigoh(terms) ** r for d, r in shape.items()), euler.parent().one()
    )
    return LaurentSeriesRing(ZZ, "q")(series).shift(sum(d * r for d, r in shape.items()) // 24)


def eta_product(theory: Theory, power: int, precision: int) -> Any:
    """Return a power of eta_g, known below q^precision."""
    return _eta_quotient(theory, {d: power * r for d, r in theory.shape.items()}, precision)


def immortal_series(theory: Theory, denominator: int, precision: int) -> Any:
    """Return psi^F_0, or what stands for it at a cusp with this denominator where no wall ends."""
    if theory.lone_cusp and not theory.ends_a_wall(denominator):
        sign, shape, _ = theory.lone_cusp
        return sign * _eta_quotient(theory, shape, precision)
    theory, terms = theory.at(denominator), precision + 2
    inverse = eta_product(theory.dual, -1, precision)
    e2 = eisenstein_series_qexp(2, terms, normalization="constant").V(theory.N)
    t, scale = Genera(theory, terms).own_form()
    numerator = theory.euler_number * e2 / 12 + e2.parent()(t.list(), terms) / scale
    numerator /= theory.twisted_multiple
    is_long = costs.sage_series(theory, precision).seconds > CHILD_SECONDS
    return in_child_if(is_long, lambda: LaurentSeriesRing(QQ, "q")(numerator) * inverse)
