"""
psi_m for a small m to a high order, with no large number before the last step.

The logarithm of the product is the sum of p^k H_k/k, where H_k is a weak Jacobi form of index k.
The moments of H_k are read off those of the genera, and give its coordinates. The exponential is
taken in coordinates, and only one division by an eta quotient is left.

1. The moments of A and B follow one from another by the heat equation, and give those of a genus.
2. With C = (B - A)/12, a form of index M is the sum of f_i A^i C^(M - i), for integral series f_i
   in Q that its first M + 1 moments fix. These are its coordinates.
3. eta(q)^6 A and eta(q)^6 C are made of theta series. So Horner's rule gives the columns of
   eta(q)^6M Z_M, still with short coefficients, and halving finds one coefficient of the quotient.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property

from sage.all import Integer

from ...support.running.progress import tracked
from ...theories import Theory
from ..half_bps import halving
from ..jacobi import coordinates
from ..jacobi.forms import JacobiForm
from ..jacobi.genus import Genera, Kind, kind_of
from ..jacobi.quotient import Quotient
from ..q_series import RING, Series, eta_quotient, times

# Gives the moments of the genus that holds E(a, b, j, t).
GenusMoments = Callable[[int, int, int], list[Series]]


def _moment(genus: GenusMoments, N: int, k: int, nu: int, terms: int, pole: int) -> Series:
    """Return that of H_k, the sum of a E(a, b, j, t) (Q^b y^j)^t over at = k."""
    total = RING.zero()
    for t in (t for t in range(1, k + 1) if k % t == 0):
        a, row = k // t, [0] * terms
        for b in range(-pole, N - pole):
            series, first, start = genus(a, b, t)[nu], a * b // N + pole, t * b + k * pole
            row[start :: t * N] = [series[first + a * i] for i in range(len(row[start :: t * N]))]
        total += a * t ** (2 * nu) * RING(row)
    return total


def product_row(genus: GenusMoments, N: int, index: int, terms: int, pole: int = 0) -> list[Series]:
    """
    Return the coordinates of the coefficient of p^index, in the product over a >= 1.

    With ``pole`` = 1 the factors begin at b = -1. Then the genera come times q, and p means p Q.
    """
    moments, derivative, rows = coordinates.Moments(index + 1, N, terms), [], [[RING.one()]]
    for k in tracked(range(1, index + 1), "thin product", growth=3):
        of_form = [_moment(genus, N, k, nu, terms, pole) for nu in range(k + 1)]
        derivative.append(moments.coordinates(of_form))
        pairs = zip(derivative, reversed(rows), strict=True)
        products = [coordinates.product(*pair, terms) for pair in pairs]
        rows.append([sum(parts) // k for parts in zip(*products, strict=True)])
    return rows[-1]


def _genus_moments(theory: Theory, count: int, length: int) -> GenusMoments:
    genera = Genera(theory, theory.N * length)
    of_a, of_c = coordinates.generator_moments(count, length)

    @cache
    def of_kind(kind: Kind) -> list[Series]:
        x, (t, scale) = genera.parts(*kind)
        # x B + T A = 12 x C + (x + T) A.
        f = (x.denominator * t + x.numerator * scale) // (x.denominator * scale)
        return [int(12 * x) * c + times(f, a, length) for a, c in zip(of_a, of_c, strict=True)]

    return lambda a, b, t: of_kind(kind_of(theory, a, b, t))


def _numerator(theory: Theory, m: int, terms: int) -> list[Series]:
    """Return the coordinates of psi_m A eta, where eta is the electric eta quotient."""
    index, N = m - theory.vacuum, theory.N
    genus = _genus_moments(theory, index + 1, index * (terms - 1) // N + 1)
    row = product_row(genus, N, index, terms)
    if theory.vacuum == -1:
        return row
    # The numerator of psi_0 is the genus of the twisted sector over its Euler number.
    t, scale = Genera(theory, terms).own_form()
    first = (12 * t + theory.euler_number * scale) // (12 * scale * theory.euler_number)
    return coordinates.product(row, [RING.one(), first], terms)


class Psi:
    """The Fourier coefficients of psi_m, from eta(q)^(6m + 6) times its numerator."""

    def __init__(self, theory: Theory, form: JacobiForm) -> None:
        self.terms, self._form, self._vacuum = form.terms, form, theory.dual.vacuum
        self._shape = {d: -r for d, r in theory.dual.shape.items()}
        self._shape[theory.N] = self._shape.get(theory.N, 0) - 6 * form.jacobi_index

    @cached_property
    def by_columns(self) -> Quotient:
        """The same series, but a coefficient is read off its whole column."""
        return Quotient(self._form, eta_quotient(self._shape, self.terms).shift(1 + self._vacuum))

    def column(self, ell: int) -> Series:
        """Return Q times the coefficient of y^ell."""
        return self.by_columns.column(ell)

    def coefficient(self, Nn: int, ell: int) -> Integer:
        """Return that of Q^Nn y^ell, without the long numbers of its column."""
        if Nn + 1 >= self.terms:
            raise IndexError(f"Q^{Nn} is beyond the precision O(Q^{self.terms - 1})")
        lowest = sum(d * r for d, r in self._shape.items()) // 24
        small = Quotient(self._form, RING.one()).column(ell)
        return halving.coefficient(self._shape, lowest + Nn - self._vacuum, small)


def psi(theory: Theory, m: int, terms: int) -> Psi:
    """Return Q psi_m below Q^terms, for m >= 0."""
    return Psi(theory, coordinates.reduced_form(_numerator(theory, m, terms), theory.N, terms))
