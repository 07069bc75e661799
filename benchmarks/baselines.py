"""What a user would write without this package."""

from __future__ import annotations

from math import isqrt
from typing import Any

from sage.all import (
    ZZ,
    BinaryQF,
    ComplexBallField,
    LaurentPolynomialRing,
    PolynomialRing,
    PowerSeriesRing,
    continued_fraction,
    matrix,
)
from sage.modular.etaproducts import qexp_eta

from sage_dyons import Dyon
from sage_dyons.charges import Charges
from sage_dyons.counting.black_holes import modulo_primes
from sage_dyons.counting.psi import in_integers
from sage_dyons.counting.psi.expansions import psi_by
from sage_dyons.counting.psi.plan import Plan
from sage_dyons.counting.psi.wanted import Wanted
from sage_dyons.modular.half_bps import circle_method
from sage_dyons.modular.siegel.borcherds import Exponents
from sage_dyons.support.interrupts import guarded
from sage_dyons.theories import MODELS

RING = PolynomialRing(ZZ, "x")


def _inverse_eta_power(power: int, terms: int) -> Any:
    euler = RING(qexp_eta(PowerSeriesRing(ZZ, "q"), terms).list())
    return euler.power_trunc(power, terms).inverse_series_trunc(terms)


def _terms(charges: tuple[int, int, int]) -> list[tuple[Any, ...]]:
    dyon = Dyon(*charges)
    walls = (dyon.walls() + dyon.terminal_walls()).contributing()
    return [(m, n, (1 if ell % 2 else -1) * abs(ell)) for m, n, ell in walls.charges()]


def wall_sum_on_series(charges: tuple[int, int, int]) -> Any:
    """Read every d_1 off FLINT's series, which is taken only as far as the walls need."""
    terms = _terms(charges)
    d = _inverse_eta_power(24, max(max(term[:2]) for term in terms) + 2)
    return sum(weight * d[m + 1] * d[n + 1] for m, n, weight in terms)


def wall_sum_on_rademacher(charges: tuple[int, int, int]) -> Any:
    terms = _terms(charges)
    arguments = {int(k) for term in terms for k in term[:2]}
    inverse = [circle_method.eta_form({1: -24})]
    d = {k: circle_method.coefficient(inverse, k) if k > 0 else 24 ** (k + 1) for k in arguments}
    return sum(weight * d[m] * d[n] for m, n, weight in terms)


def first_bessel_term(n: int) -> Any:
    field = ComplexBallField(isqrt(329 * n) + 64)
    root = field(n).sqrt()
    return (2 * field.pi() * (4 * field.pi() * root).bessel_I(13) / root**13).real()


def polar_table_on_matrices(m_max: int) -> dict[tuple[int, int, int], Any]:
    """Follow the paper with Sage's matrices and forms, and stop where the jumps end."""
    d = _inverse_eta_power(24, m_max + 3).list()
    letters = matrix(ZZ, [[1, 0], [1, 1]]), matrix(ZZ, [[1, 1], [0, 1]])

    def degeneracy(m: int, n: int, ell: int) -> Any:
        form, g, total = BinaryQF(m, -ell, n), matrix(ZZ, 2, 2, 1), ZZ(0)
        quotients = continued_fraction(ZZ(ell) / (2 * m)).quotients()[1:]
        for i, quotient in enumerate([*quotients, m + 3]):
            for _ in range(quotient):
                g = g * letters[i % 2]
                a, b, c = form.matrix_action_right(g)
                if min(a, c) < -1:
                    return total if ell % 2 else -total
                total -= b * d[a + 1] * d[c + 1]
        raise AssertionError("the last fan always reaches the end of the jumps")

    return {
        (m, n, ell): degeneracy(m, n, ell)
        for m in range(1, m_max + 1)
        for ell in range(m + 1)
        for n in range(-1, (ell * ell - 1) // (4 * m) + 1)
    }


def table_by_recursion(size: int) -> dict[tuple[int, int, int], Any]:
    """Expand the product for N = 1 by recursion in p, with q^n y^ell held as x^(n width + ell)."""
    top, terms = size + 1, size + 2
    reach = isqrt(4 * top * terms + top * top)
    width = 2 * reach + 1
    length = terms * width - reach + top
    exponent = Exponents(MODELS[1], top * terms).genus(0, 0, 1).coefficient
    # Coefficient a of p is also multiplied by y^a, so that no power of x is negative.
    logarithm: list[dict[int, int]] = [{} for _ in range(top + 1)]
    for a in range(1, top + 1):
        for b in range(terms):
            for j in range(-isqrt(4 * a * b + 1), isqrt(4 * a * b + 1) + 1):
                for k in range(1, min(top // a, (terms - 1) // b if b else top) + 1):
                    row, position = logarithm[k * a], k * (b * width + j + a)
                    row[position] = row.get(position, 0) + a * exponent(a * b, j)
    factors, forms = [RING(row) for row in logarithm], [RING.one()]
    for a in range(1, top + 1):
        forms.append(
            sum(factors[i]._mul_trunc_(forms[a - i], length) for i in range(1, a + 1)) // a
        )

    # Divide by phi_{10,1}, whose inverse has the terms y^-i for every i >= 1.
    wide = 3 * width
    kernel = {2 * reach - i: i for i in range(1, reach + 1)}
    for k in range(1, isqrt(terms) + 1):
        for i in range(-terms, terms + 1):
            if (order := k * (k + abs(i))) < terms:
                position = order * wide + 2 * reach + i
                kernel[position] = kernel.get(position, 0) + 2 * k + abs(i)
    half_bps = RING({n * wide: d for n, d in enumerate(_inverse_eta_power(24, terms).list())})
    inverse = RING(kernel)._mul_trunc_(half_bps, terms * wide)
    table = {}
    for m in range(1, size + 1):
        spread = {}
        for position, value in enumerate(forms[m + 1].list()):
            n, column = divmod(position - m - 1 + reach, width)
            spread[n * wide + column] = value
        psi = RING(spread)._mul_trunc_(inverse, terms * wide)
        for n in range(-1, size + 1):
            for ell in range(m + 1):
                table[m, n, ell] = (1 if ell % 2 else -1) * psi[(n + 1) * wide + 3 * reach + ell]
    return table


def table_in_integers(size: int) -> dict[tuple[int, int, int], Any]:
    """Read the table off the expansion of ``algorithm="siegel"``."""
    table = {}
    for m in range(size, 0, -1):
        psi = psi_by(in_integers.routes, Wanted(MODELS[1], m, size))
        for ell in range(m + 1):
            column = psi.column(ell) * (1 if ell % 2 else -1)
            table.update({(m, n, ell): column[n + 1] for n in range(-1, size + 1)})
    return table


def invert_three_variables(charges: tuple[int, int, int], siegel_form: Any) -> Any:
    """Invert Phi_10 in Sage's nested series rings. The time to make Phi_10 is not counted."""
    m, n, ell = charges
    y = LaurentPolynomialRing(ZZ, "y").gen()
    in_q = PowerSeriesRing(y.parent(), "q")
    rows = [
        in_q([siegel_form[a][b] * y // (y - 1) ** 2 for b in range(1, n + 3)], n + 2)
        for a in range(1, m + 3)
    ]
    numerator = (~PowerSeriesRing(in_q, "p")(rows, m + 2))[m + 1][n + 1]
    coefficient = sum((j - ell) * c for j, c in numerator.dict().items() if j > ell)
    return coefficient if ell % 2 else -coefficient


def by_primes_alone(m: int, Nn: int, ell: int, N: int) -> Any:
    """Return a degeneracy by the ladder, with no Rademacher term for its leading bits."""
    charges, plan = Charges(m, Nn, ell, MODELS[N]), Plan(MODELS[N], m, Nn, by_ladder=True)
    return charges.sign() * guarded(modulo_primes.route(plan, charges).run)()
