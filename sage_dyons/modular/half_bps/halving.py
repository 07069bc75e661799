"""
One coefficient of an eta quotient, without the others (Bostan and Mori).

P(q)/Q(q) = P(q) Q(-q)/(Q(q) Q(-q)) has an even denominator, so only the even or the odd half of
its numerator matters. For modular forms each such step halves the length and doubles the weight,
so that the series keep about their size, while the inverse of Q would be far larger.
"""

from __future__ import annotations

import math

from sage.all import ZZ, Integer

from ...theories import Shape
from ..q_series import RING, Series, eta_quotient, times


def _sections(series: Series, period: int, terms: int) -> list[Series]:
    coefficients = series.truncate(terms).list()
    return [RING(coefficients[i::period]) for i in range(period)]


def coefficient(shape: Shape, n: int, factor: Series = 1) -> Integer:
    """Return the coefficient of q^n in ``factor`` times the product of eta(d tau)^shape[d]."""
    n -= sum(d * r for d, r in shape.items()) // 24
    if n < 0:
        return ZZ.zero()
    above, below = ({d: sign * r for d, r in shape.items() if sign * r > 0} for sign in (1, -1))
    numerator = times(eta_quotient(above, n + 1), RING(factor), n + 1) if above else RING(factor)
    if not below:
        return numerator[n]
    # The denominator may already be a series in a power of q.
    if (period := math.gcd(*below)) > 1:
        numerator, n = _sections(numerator, period, n + 1)[n % period], n // period
    denominator = eta_quotient({d // period: r for d, r in below.items()}, n + 1)
    while n:
        (p0, p1), (q0, q1) = _sections(numerator, 2, n + 1), _sections(denominator, 2, n + 1)
        del numerator, denominator  # The products need the room.
        n, odd = divmod(n, 2)
        if odd:
            numerator = times(p1, q0, n + 1) - times(p0, q1, n + 1)
        else:
            numerator = times(p0, q0, n + 1) - times(p1, q1, n).shift(1)
        denominator = times(q0, q0, n + 1) - times(q1, q1, n).shift(1)
    return numerator[0]
