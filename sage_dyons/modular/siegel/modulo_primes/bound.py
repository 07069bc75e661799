r"""
A proved bound on the coefficients of 1/Phi_k.

Without its factor 1/(p Q (y - 2 + 1/y)), the product is exp(sum E(a, b, j, t) (p^a Q^b y^j)^t/t).
With every E replaced by |E| and y by 1, it has positive coefficients that are no smaller. Each of
them is at most the value of that series at any p, Q > 0, over its own monomial.

Call that series F, cut past p^(m + 1) and Q^(Nn + 1). The power of y is at most m + Nn + 2, and
1/(y - 2 + 1/y) is the sum of i/y^i. So for ell >= 0, and any p and Q between 0 and 1,

    |d(m, n, ell)| <= (m + Nn + 2) F(p, Q) p^(-m - 1) Q^(-Nn - 1).

Floats choose the point, and intervals evaluate the right side. For d(100, 100, 0) it has 4% more
bits than the integer. It is generous for a twined index of level above 4: there 1/Phi_k has zeros,
which make the exponents large and not the degeneracies.
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

import numpy as np
from sage.all import RealIntervalField

from ....support.arithmetic.residues import Array
from ...q_series import RING, padded, times
from .logarithm import Logarithm

_REAL = RealIntervalField(53)


def growth_bound(N: int, order: int) -> Any:
    """
    Bound the sum of |E| over j at ab = ``order``, for a model with N <= 7.

    E is a mean, with phases, of coefficients of genera (chi/12) B + T A. Let |f| be f with its
    coefficients made positive, at y = 1 and q = e^-x, where x = pi/sqrt(ab/N) <= pi.

    - The products for the three theta quotients in B give |B| <= 12 e^(pi^2/x).
    - |A| is at most 4 times the product of (1 + q^i)^4/(1 - q^i)^4, and so by the transformation of
      theta_4 at most (x/2 pi)^2 e^(pi^2/x).
    - In every sector, T is a sum of transforms of E_2 whose multiples add up to at most 4 in size.
      So |T| <= 4 (1 + 4 pi^2/x^2).

    Either chi = 24 and T = 0, or chi <= 8. So each genus G has |G| <= 24 e^(pi^2/x), and its
    coefficient at q^(ab/N) is at most e^(x ab/N) times that.
    """
    return 24 * (2 * _REAL.pi() * (_REAL(order) / N).sqrt()).exp()


def sizes(exponents: Logarithm, length: int) -> list[list[Any]]:
    """Return the sum of |E| over j, for each kind, at floor(ab/N) < ``length``."""
    length += 1
    reach = range(math.isqrt(4 * length) + 2)
    thetas = [RING({j * j // 4: 2 if j else 1 for j in reach[parity::2]}) for parity in (0, 1)]
    sums = (
        sum(times(RING([abs(c) for c in column[:length]]), theta, length) for column, theta in pair)
        for pair in (zip(columns, thetas, strict=True) for columns in exponents.columns)
    )
    return [padded(total, length)[1:] for total in sums]


def _terms(exponents: Logarithm, rows: int, terms: int) -> tuple[list[Any], Array]:
    """Return sizes and arrays (i, t, ta, tb), for the logarithm: sum of sizes[i] p^ta Q^tb/t."""
    N, needed = exponents.theory.N, (rows - 1) * (terms - 1) + 1
    exact = min(needed, exponents.terms)
    length = (exact - 1) // N + 1
    values = [_REAL(size) for row in sizes(exponents, length) for size in row]
    first_bound, parts = len(values), []
    if exact < needed:
        # The bound increases, so its value at k^2/16 serves every order up to that.
        values += [growth_bound(N, k * k // 16) for k in range(math.isqrt(16 * needed) + 2)]
    for t in range(1, max(rows, terms)):
        a, b = (x.ravel()[1:] for x in np.indices(((rows - 1) // t + 1, (terms - 1) // t + 1)))
        beyond = first_bound + np.searchsorted(
            np.arange(len(values) - first_bound) ** 2, 16 * a * b
        )
        places = np.where(a * b < exact, exponents.kind(a, b, t) * length + a * b // N, beyond)
        parts.append(np.stack([places, np.full(len(a), t), t * a, t * b]))
    return values, np.concatenate(parts, 1)


def _best_point(logs: Array, a: Array, b: Array, rows: int, terms: int) -> tuple[float, float]:
    """Return (-log p, -log Q) at which the bound is about least. Any point gives a true bound."""

    def value(point: Array) -> float:
        s, r = np.exp(point)
        return s * rows + r * terms + np.exp((logs - s * a - r * b).clip(-50, 500)).sum()

    ratio = math.log(terms / rows) / 2
    point, step = np.array([2 + ratio, 2 - ratio]), 0.5
    least = value(point)
    while step > 0.003:
        trials = point + step * np.array([(-1, -1), (1, 1), (1, -1), (-1, 1)])
        for trial in trials:
            if (new := value(trial)) < least:
                point, least = trial, new
                break
        else:
            step /= 2
    s, r = np.exp(point)
    return float(s), float(r)


def _majorant(exponents: Logarithm, rows: int, terms: int) -> tuple[Any, Any, Any]:
    """Return -log p, -log Q and the logarithm of the series there, cut below p^rows and Q^terms."""
    values, (places, t, a, b) = _terms(exponents, rows, terms)
    logs = np.array([math.log(max(1, int(value.upper()))) for value in values])
    s, r = map(_REAL, _best_point(logs[places] - np.log(t), a, b, rows, terms))
    in_p, in_q = [(-s * k).exp() for k in range(rows)], [(-r * k).exp() for k in range(terms)]
    cuts = [0, *np.flatnonzero((np.diff(t) != 0) | (np.diff(a) != 0)) + 1, len(t)]
    total = _REAL.zero()
    for start, stop in pairwise(cuts):
        pairs = zip(places[start:stop].tolist(), b[start:stop].tolist(), strict=True)
        total += sum(values[i] * in_q[k] for i, k in pairs) * in_p[a[start]] / int(t[start])
    return s, r, total


def bits(exponents: Logarithm, m: int, Nn: int) -> int:
    """
    Return a power of 2 that no coefficient with ell >= 0 exceeds, up to this m and Nn.

    Exponents past those that are given are bounded by :func:`growth_bound`, which must apply.
    """
    s, r, total = _majorant(exponents, m + 2, Nn + 2)
    # The division by y - 2 + 1/y multiplies by at most the degree in y. At a lone cusp there
    # is instead a factor of at most two terms.
    total += s * (m + 1) + r * (Nn + 1) + _REAL(m + Nn + 3).log()
    return int((total / _REAL(2).log()).upper().ceil())
