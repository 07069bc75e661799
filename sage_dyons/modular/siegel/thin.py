"""
psi_m for a small m to a high order, with no large number before the last step.

The logarithm of the product is the sum of p^k H_k/k, where H_k is a weak Jacobi form of index k.
The moments of H_k are read off those of the genera, and give its coordinates. The exponential is
taken in coordinates, and only one division by an eta quotient is left.
"""

from __future__ import annotations

from functools import cache

from sage.all import Integer

from ...costs import thin as costs
from ...support.running.progress import tracked
from ...theories import Theory
from ..half_bps import halving
from ..jacobi import coordinates
from ..jacobi.forms import JacobiForm
from ..jacobi.genus import Genera, Kind, kind_of
from ..jacobi.quotient import Quotient, cached_quotient
from ..q_series import RING, Series, eta_quotient, times


class _Logarithm:
    """The forms H_k for k up to ``highest``, below Q^terms."""

    def __init__(self, theory: Theory, highest: int, terms: int) -> None:
        self._theory, self._terms = theory, terms
        self._length = highest * (terms - 1) // theory.N + 1
        self._genera = Genera(theory, theory.N * self._length)
        self._a, self._c = coordinates.generator_moments(highest + 1, self._length)
        self._moments = coordinates.Moments(self._a, self._c, theory.N, terms)
        self._genus = cache(self._genus_moments)

    def _genus_moments(self, kind: Kind) -> list[Series]:
        x, (t, scale) = self._genera.parts(*kind)
        # x B + T A = 12 x C + (x + T) A.
        of_a = (x.denominator * t + x.numerator * scale) // (x.denominator * scale)
        pairs = zip(self._a, self._c, strict=True)
        return [int(12 * x) * c + times(of_a, a, self._length) for a, c in pairs]

    def _moment(self, k: int, nu: int) -> Series:
        """Return that of H_k, the sum of a E(a, b, j, t) (Q^b y^j)^t over at = k."""
        N, terms, total = self._theory.N, self._terms, RING.zero()
        for t in (t for t in range(1, k + 1) if k % t == 0):
            a, row = k // t, [0] * terms
            for b in range(N):
                first, count = a * b // N, len(range(t * b, terms, t * N))
                genus = self._genus(kind_of(self._theory, a, b, t))[nu]
                row[t * b :: t * N] = [genus[first + a * i] for i in range(count)]
            total += a * t ** (2 * nu) * RING(row)
        return total

    def form(self, k: int) -> list[Series]:
        return self._moments.coordinates([self._moment(k, nu) for nu in range(k + 1)])


def _numerator(theory: Theory, m: int, terms: int) -> list[Series]:
    """Return the coordinates of psi_m A eta, where eta is the electric eta quotient."""
    highest = m - theory.vacuum
    logarithm, derivative, rows = _Logarithm(theory, highest, terms), [], [[RING.one()]]
    for n in tracked(range(1, highest + 1), "thin product", growth=3):
        derivative.append(logarithm.form(n))
        pairs = zip(derivative, reversed(rows), strict=True)
        products = [coordinates.product(*pair, terms) for pair in pairs]
        rows.append([sum(parts) // n for parts in zip(*products, strict=True)])
    if theory.vacuum == -1:
        return rows[-1]
    # The numerator of psi_0 is the genus of the twisted sector over its Euler number.
    t, scale = Genera(theory, terms).own_form()
    first = (12 * t + theory.euler_number * scale) // (12 * scale * theory.euler_number)
    return coordinates.product(rows[-1], [RING.one(), first], terms)


class Psi:
    """The Fourier coefficients of psi_m, from eta(q)^(6m + 6) times its numerator."""

    def __init__(self, theory: Theory, form: JacobiForm) -> None:
        self.terms, self._form, self._theory = form.terms, form, theory
        self._shape = {d: -r for d, r in theory.dual.shape.items()}
        self._shape[theory.N] = self._shape.get(theory.N, 0) - 6 * form.jacobi_index
        self._whole: Quotient | None = None
        self._is_read = False

    def column(self, ell: int) -> Series:
        """Return Q times the coefficient of y^ell."""
        if self._whole is None:
            factor = eta_quotient(self._shape, self.terms).shift(1 + self._theory.dual.vacuum)
            self._whole = Quotient(self._form, factor)
        return self._whole.column(ell)

    def coefficient(self, Nn: int, ell: int) -> Integer:
        """Return that of Q^Nn y^ell. A second request is likely a loop, for which a column pays."""
        if Nn + 1 >= self.terms:
            raise IndexError(f"Q^{Nn} is beyond the precision O(Q^{self.terms - 1})")
        if self._is_read and costs.keeps_columns(self._theory, self._form.jacobi_index, self.terms):
            return self.column(ell)[Nn + 1]
        self._is_read = True
        lowest = sum(d * r for d, r in self._shape.items()) // 24
        small = Quotient(self._form, RING.one()).column(ell)
        return halving.coefficient(self._shape, lowest + Nn - self._theory.dual.vacuum, small)


def _psi(theory: Theory, m: int, terms: int) -> Psi:
    numerator = _numerator(theory, m, terms)
    steps = tracked(range(m + 2), "theta components", growth=2)
    return Psi(theory, coordinates.reduced_form((numerator[j] for j in steps), theory.N, terms))


def psi(theory: Theory, m: int, Nn: int) -> Psi:
    """Return psi_m as far as Q^Nn, for m >= 0 and Nn >= -1."""
    return cached_quotient(
        ("thin", theory, m),
        Nn,
        lambda order: costs.coefficient(m, order),
        lambda terms: _psi(theory, m, terms),
    )
