"""Power series modulo a prime, on FLINT's polynomials."""

from __future__ import annotations

from math import isqrt
from typing import Any

from sage.all import GF, PolynomialRing

from ...costs.crossovers import LONG_MODULAR_TERMS
from ...modular.q_series import RING, Series
from ...support.interrupts import in_child_if
from ...theories import Shape


def ring_modulo(prime: int) -> Any:
    return PolynomialRing(GF(prime), "q", implementation="FLINT")


def reduced(ring: Any, series: Any) -> Series:
    """Reduce a polynomial over the integers. Calling the ring would be far slower."""
    return type(ring.one())(ring, RING(series))


def eta_quotient(ring: Any, shape: Shape, terms: int) -> Series:
    """Return the product of eta(d tau)^shape[d] without its power of q, from Euler's pentagons."""
    pentagons = {
        k * (3 * k - 1) // 2: 1 - k % 2 * 2 for k in range(-isqrt(terms), isqrt(terms) + 1)
    }
    above = below = ring.one()
    for d, r in shape.items():
        euler = reduced(ring, {d * k: sign for k, sign in pentagons.items() if d * k < terms})
        if r > 0:
            above = above._mul_trunc_(euler.power_trunc(r, terms), terms)
        else:
            below = below._mul_trunc_(euler.power_trunc(-r, terms), terms)
    return above._mul_trunc_(below.inverse_series_trunc(terms), terms)


def eta_coefficients(prime: int, shape: Shape, orders: list[int], factor: Series = 1) -> list[int]:
    """Return the coefficients of some powers of q in ``factor`` times an eta quotient."""
    lowest = sum(d * r for d, r in shape.items()) // 24
    ring, terms = ring_modulo(prime), max([lowest, *orders]) - lowest + 1

    def read() -> list[int]:
        series = eta_quotient(ring, shape, terms)._mul_trunc_(reduced(ring, factor), terms)
        return [int(series[order - lowest]) if order >= lowest else 0 for order in orders]

    return in_child_if(terms > LONG_MODULAR_TERMS, read)
