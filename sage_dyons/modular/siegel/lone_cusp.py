"""
The product for 1/Phi_k in the frame of the cusp 2/N, for N = 4 and 8.

No wall ends at that cusp, so it touches the R-chamber, and the same product can be cut off in the
frame (1 0; N/2 1). A black hole near the cusp has small charges there, and large ones anywhere
else. There is no pole at v = 0, so every psi_m obeys spectral flow.

The charges there are m' = m + N^2 n/4 - N ell/2, n' = n and ell' = ell - Nn. The product is

    kappa exp(sum of E(a + Nb/4 + Nj/2, b, j + b, t) (p^a Q^b y^j)^t/t),

with kappa = 1/Q for N = 4 and p/Q - 1 for N = 8. The other lone cusp of N = 8, which is 1/2, goes
to this one under m <-> Nn.
"""

from __future__ import annotations

from functools import cache
from math import gcd, isqrt

from sage.all import Integer

from ...theories import Theory
from ..half_bps import halving
from ..jacobi import coordinates
from ..jacobi.genus import Genera, Kind, kind_of
from ..q_series import RING, Series, times
from . import thin


def source(theory: Theory, a: int, b: int, j: int, t: int) -> tuple[Kind, int, int]:
    """
    Return the genus that holds the exponent of p^a Q^b y^j, its column, and how far ahead that is.

    Only the parity of j matters. Since 4ab/N - j^2 is the same in both frames, the exponent is in
    that column at floor(ab/N) - floor(j^2/4) plus the last number.
    """
    N = theory.N
    A, J = a + N * b // 4 + N * j // 2, j + b
    return kind_of(theory, A, b, t), J % 2, A * b // N - J * J // 4 - a * b // N + j * j // 4


def _genus_moments(theory: Theory, count: int, length: int) -> thin.GenusMoments:
    """These genera are not combinations of A and B, so the moments come from their columns."""
    genus = cache(Genera(theory, theory.N * (length + 1)).of_exponent)
    reach = range(isqrt(4 * length) + 2)

    def part(a: int, b: int, t: int, parity: int, nu: int) -> Series:
        kind, column, ahead = source(theory, a, b, parity, t)
        theta = RING({j * j // 4: (2 if j else 1) * j ** (2 * nu) for j in reach[parity::2]})
        return times(genus(*kind).columns[column].shift(1 - ahead), theta, length)

    @cache
    def moments(a: int, b: int, t: int) -> list[Series]:
        return [part(a, b, t, 0, nu) + part(a, b, t, 1, nu) for nu in range(count)]

    return lambda a, b, t: moments(a % theory.N, b % theory.N, gcd(t, theory.insertion.order))


def thin_coefficient(theory: Theory, m: int, Nn: int, ell: int) -> Integer:
    """Return that of p^m Q^Nn y^ell, for a small m and 0 <= ell <= m."""
    assert theory.lone_cusp is not None
    (sign, shape, _), N, terms = theory.lone_cusp, theory.N, Nn + m + 2
    row = thin.product_row(_genus_moments(theory, m + 1, m * terms // N + 2), N, m, terms, pole=1)
    column = coordinates.reduced_form(row, N, terms).columns[ell]
    # The factors with a = 0 count the immortal dyons. The column holds Q^m, and eta(q)^6m.
    whole = shape | {N: shape[N] - 6 * m}
    return sign * halving.coefficient(whole, Nn + m - m * N // 4, column)
