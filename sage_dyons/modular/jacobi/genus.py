r"""
The genera Z = (chi/12) B + T A that hold the exponents of the product.

Here A = phi_{-2,1} and B = phi_{0,1}. The theory gives each sector Z(g^b, g^s h^t) as the genus of
one element, slashed by a matrix. The slash acts on T alone, and makes it a series in Q = q^(1/N).
The exponent E(a, b, j, t) is the coefficient of q^(ab/N) y^j in the average

    (1/N) sum over s modulo N of e(-sb/N) Z(g^a, g^s h^t).

For N = 2 and a = b = 0 that is half of Z_1A + Z_2A. Their constant terms are 2/y + 20 + 2y and
2/y + 4 + 2y::

    sage: from sage_dyons.modular.jacobi.genus import Genera
    sage: from sage_dyons.theories import MODELS
    sage: average = Genera(MODELS[2], 2r).of_exponent(0r, 0r, 1r)
    sage: average.coefficient(0, 0), average.coefficient(0, 1)
    (12, 2)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, cached_property
from math import gcd, lcm, prod
from typing import NamedTuple

from sage.all import GF, ZZ, PolynomialRing

from ...costs.crossovers import LONG_QUOTIENT
from ...support.arithmetic import roots_of_unity
from ...support.interrupts import in_child_if
from ...theories import Shape, Slashed, Theory
from ...theories.symmetries import Genus
from ..q_series import (
    RING,
    Series,
    eisenstein_e2,
    eta_quotient,
    eta_series,
    padded,
    stretched,
    times,
)
from .forms import JacobiForm, generators, reduced_generators

_PRIME = 2**61 - 1

# The arguments (a, b, t) of one exponent, which stands for all that have its genus.
Kind = tuple[int, int, int]
Cycles = tuple[tuple[int, int], ...]


class Piece(NamedTuple):
    """The series f(Q^stretch), where f is the eta quotient with these cycles, or E_2 for none."""

    cycles: Cycles
    stretch: int


class Summand(NamedTuple):
    """A multiple of a piece, whose term k takes the factor e(k phase/N)."""

    multiple: Fraction
    piece: Piece
    phase: int


class Average(NamedTuple):
    """A genus. Its T has term k of each piece ``multiples[piece][k mod N]/scale`` times."""

    multiple_of_b: Fraction
    multiples: dict[Piece, list[int]]
    scale: int


class Scaled(NamedTuple):
    """The series ``numerator/denominator``."""

    numerator: Series
    denominator: int


def _eisenstein_terms(genus: Genus) -> dict[int, Fraction]:
    """Return the multiple of each E_2(d tau) in T."""
    multiples: dict[int, Fraction] = defaultdict(Fraction)
    for d, multiple in genus.eisenstein.items():
        multiples[d] += Fraction(multiple * d * d, 24 * genus.denominator)
        multiples[1] -= Fraction(multiple * d, 24 * genus.denominator)
    return multiples


def _holomorphic_quotient(shape: Shape, terms: int) -> Series:
    """
    Return an eta quotient of weight 2. The inverse of its denominator has huge coefficients.

    So a long one is divided modulo a prime, and then proved by multiplying back.
    """
    if terms < LONG_QUOTIENT or min(shape.values()) > 0:
        return eta_series(shape, terms)
    above, below = (
        eta_quotient({d: sign * r for d, r in shape.items() if sign * r > 0}, terms)
        for sign in (1, -1)
    )

    def divided() -> list[int]:
        ring = PolynomialRing(GF(_PRIME), "q", implementation="FLINT")
        top, bottom = (type(ring.one())(ring, series) for series in (above, below))
        residues = top._mul_trunc_(bottom.inverse_series_trunc(terms), terms).list()
        return [(int(x) + _PRIME // 2) % _PRIME - _PRIME // 2 for x in residues]

    quotient = RING(in_child_if(terms > 10 * LONG_QUOTIENT, divided))
    if times(quotient, below, terms) != above:
        raise ArithmeticError(f"the eta quotient {shape} has a coefficient past {_PRIME // 2}")
    return quotient.shift(sum(d * r for d, r in shape.items()) // 24).truncate(terms)


def _slashed(sector: Slashed, N: int) -> Iterator[Summand]:
    """
    Yield the terms of T for one sector.

    A form whose level is delta, and whose cusp has the width w = delta/gcd(c, delta), becomes a
    multiple of itself at (gcd(c, delta) tau + k)/w. The multiple is 1/w^2 for E_2(delta tau).
    """
    element, c, d = sector
    for delta, multiple in _eisenstein_terms(element.genus).items():
        width = delta // (common := gcd(c, delta))
        shift = d * pow(c // common, -1, width)
        yield Summand(multiple / width**2, Piece((), N * common // width), shift * N // width)
    # Where c is not 0, the only eta quotient is a newform of squarefree level. Its multiple is 1/w
    # times the sign of an Atkin-Lehner involution, which is minus its coefficient at each prime.
    for count, shape in element.genus.quotients:
        width = element.order // gcd(c, element.order)
        sign = prod(-int(eta_series(shape, p + 1)[p]) for p in map(int, ZZ(width).prime_divisors()))
        multiple = Fraction(sign * count, width * element.genus.denominator)
        yield Summand(
            multiple, Piece(tuple(shape.items()), N // width), d * pow(c, -1, width) * N // width
        )


@cache
def sector_terms(theory: Theory, b: int, s: int, t: int) -> tuple[int, list[Summand]]:
    """Return chi and the terms of T for Z(g^b, g^s h^t). Those of Z(g, h) have no phase."""
    if (sector := theory.sector(b, s, t)) is None:
        return 0, []
    return sector.element.euler_number, [*_slashed(sector, theory.N)]


@cache
def _average(theory: Theory, a: int, b: int, t: int, count: int) -> Average:
    """Return the average of e(-sb/N) Z(g^a, g^s h^t) over s < count."""
    N, traces = theory.N, roots_of_unity.traces(theory.N)
    sectors = [sector_terms(theory, a, s, t) for s in range(count)]
    scale = lcm(*(term.multiple.denominator for _, terms in sectors for term in terms))
    multiples: dict[Piece, list[int]] = defaultdict(lambda: [0] * N)
    for s, (_, terms) in enumerate(sectors):
        for multiple, piece, phase in terms:
            row, scaled = multiples[piece], multiple.numerator * (scale // multiple.denominator)
            for k in range(N):
                row[k] += scaled * traces[(k * phase - s * b) % N]
    euler = sum(chi * traces[s * b % N] for s, (chi, _) in enumerate(sectors))
    mean = count * traces[0]
    common = gcd(mean * scale, *(x for row in multiples.values() for x in row))
    reduced = {piece: [x // common for x in row] for piece, row in multiples.items() if any(row)}
    return Average(Fraction(euler, 12 * mean), reduced, mean * scale // common)


@cache
def _least_kind(N: int, a: int, b: int) -> tuple[int, int]:
    return min((a * u % N, b * pow(u, -1, N) % N) for u in range(1, N + 1) if gcd(u, N) == 1)


def kind_of(theory: Theory, a: int, b: int, t: int) -> Kind:
    """Return what the genus of the exponent E(a, b, j, t) of the product depends on."""
    # A power of g or h that is prime to its order has the same genera.
    a, b = _least_kind(N := theory.N, a % N, b % N)
    return a, b, gcd(t, theory.insertion.order)


class Genera:
    """The genera of one theory, below Q^terms."""

    def __init__(self, theory: Theory, terms: int) -> None:
        self._theory, self._terms = theory, terms
        self._forms: dict[Cycles, Series] = {}
        self._lists: dict[Cycles, list[int]] = {}

    @cached_property
    def _reduced(self) -> tuple[JacobiForm, JacobiForm, Series]:
        orders = -(-self._terms // self._theory.N)
        return *reduced_generators(orders), eta_quotient({1: -6}, orders)

    def _form(self, cycles: Cycles) -> Series:
        if cycles not in self._forms:
            self._forms[cycles] = (
                _holomorphic_quotient(dict(cycles), self._terms)
                if cycles
                else eisenstein_e2(self._terms)
            )
        return self._forms[cycles]

    def _sum(self, average: Average, first: int = 0, step: int = 1) -> Scaled:
        """Return the series of the orders first, first + step, ... of the T of a genus."""
        total, orders = RING.zero(), range(first, self._terms, step)
        coefficients = [0] * len(orders)
        for (cycles, stretch), row in average.multiples.items():
            if step == 1 and len(set(row)) == 1:  # Then FLINT can add the whole piece.
                total += row[0] * stretched(self._form(cycles), stretch, self._terms)
                continue
            form = self._listed(cycles)
            for order in orders:
                if order % stretch == 0:
                    k = order // stretch
                    coefficients[order // step] += row[k % len(row)] * form[k]
        return Scaled(total + RING(coefficients) if any(coefficients) else total, average.scale)

    def _listed(self, cycles: Cycles) -> list[int]:
        if cycles not in self._lists:
            self._lists[cycles] = [int(c) for c in padded(self._form(cycles), self._terms)]
        return self._lists[cycles]

    def own_form(self) -> Scaled:
        """Return the T of :meth:`own`."""
        return self._sum(_average(self._theory, 1, 0, 1, 1))

    def own(self) -> JacobiForm:
        """Return Z(g, h): the twining genus for N = 1, and that of the twisted sector for h = 1."""
        multiple_of_b = Fraction(self._theory.euler_number, 12)
        return _genus(*generators(self._terms, self._theory.N), multiple_of_b, self.own_form())

    def first_numerator(self) -> JacobiForm:
        """Return psi_0 A eta, where eta is the electric eta quotient."""
        own = self.own()
        return own._replace(columns=[c // self._theory.twisted_multiple for c in own.columns])

    def finite_numerator(self) -> Scaled:
        """Return psi^F_0 eta: that numerator over A, with E_2 for the part B/A that has a pole."""
        theory, (t, scale) = self._theory, self.own_form()
        e2 = stretched(eisenstein_e2(self._terms), theory.N, self._terms)
        numerator = theory.euler_number * scale * e2 + 12 * t
        return Scaled(numerator, 12 * scale * theory.twisted_multiple)

    def parts(self, a: int, b: int, t: int) -> tuple[Fraction, Scaled]:
        """Return the multiple of B and the form T in :meth:`of_exponent`."""
        N = self._theory.N
        average = _average(self._theory, a, b, t, N)
        return average.multiple_of_b, self._sum(average, a * b % N, N)

    def of_exponent(self, a: int, b: int, t: int) -> JacobiForm:
        """
        Return the genus that has E(a, b, j, t) as its coefficient of q^floor(ab/N) y^j.

        It is the trace of h^t on that part of the a-th twisted sector on which g is e(b/N), less a
        fractional power of q.
        """
        reduced_a, reduced_b, inverse_eta = self._reduced
        columns, terms, _ = _genus(reduced_a, reduced_b, *self.parts(a, b, t))
        return JacobiForm([times(column, inverse_eta, terms) for column in columns], terms)


def _genus(a: JacobiForm, b: JacobiForm, multiple_of_b: Fraction, t: Scaled) -> JacobiForm:
    """Return the multiple of B plus T A. Checks share this, so it uses no arithmetic of forms."""
    x, y = multiple_of_b.numerator * t.denominator, multiple_of_b.denominator * t.numerator
    scale, pairs = multiple_of_b.denominator * t.denominator, zip(a.columns, b.columns, strict=True)
    return a._replace(columns=[(times(y, f, a.terms) + x * g) // scale for f, g in pairs])
