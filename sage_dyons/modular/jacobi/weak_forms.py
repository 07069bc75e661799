"""
psi_m from its polar terms, as Z/(A eta_g) for a weak Jacobi form Z of weight 0 and index m + 1.

Z is the sum of f_j A^j B^(m + 1 - j), with f_j modular of weight 2j on Gamma0(order of g). That is
the twined index, and tau -> -1/tau turns it into the model. The double pole of psi_m fixes f_0. Two
candidates with the same polar terms at every cusp differ by a holomorphic Jacobi form of weight
-k <= 0, which is zero if m > 0: so the polar terms fix the other f_j.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.all import GF, QQ, ZZ, Rational, matrix, previous_prime, vector

from ...costs.crossovers import LONG_SYSTEM
from ...support.interrupts import in_child_if
from ...support.running.progress import tracked
from ...theories import Theory
from ..q_series import RING, Series, cusp_form_power, eta_quotient, padded, stretched, times
from . import fricke
from .forms import JacobiForm, generators, polynomial, reduced_generators
from .quotient import Quotient

_PRIME_BOUND, _PRIMES = 2**20, 8

# The coordinates of each f_j in the basis of its space.
Coordinates = list[list[Rational]]


def _monomials(index: int, terms: int) -> list[JacobiForm]:
    """Return A^j B^(index - j), multiplied with q^n y^ell held as x^(n width + ell + index)."""
    width = 2 * (index + 2 * terms) + 1
    length = terms * width + index
    packed = [
        RING(
            {
                n * width + ell + 1: form.coefficient(n, ell)
                for n in range(terms)
                for ell in range(-n - 1, n + 2)
            }
        )
        for form in generators(terms)
    ]
    a_powers, b_powers = [RING.one()], [RING.one()]
    for _ in range(index):
        a_powers.append(times(a_powers[-1], packed[0], length))
        b_powers.append(times(b_powers[-1], packed[1], length))
    products = (times(a, b, length) for a, b in zip(a_powers, reversed(b_powers), strict=True))
    places = [range(ell + index, length, width)[:terms] for ell in range(index + 1)]
    return [
        JacobiForm([RING([product[i] for i in column]) for column in places], terms)
        for product in products
    ]


def _images(theory: Theory, weight: int) -> list[tuple[int, Any]]:
    """Return what each member of the basis is to this theory, as a member and its multiple."""
    if theory.N == 1:
        return [(i, QQ.one()) for i in range(fricke.dimension(theory.order, weight))]
    return fricke.inversion(theory.order, weight)


def _system(
    theory: Theory, monomials: list[JacobiForm], pole: Quotient, polar: list[list[int]]
) -> tuple[list[list[int]], list[int]]:
    """Return the polar terms at one cusp of each unknown's form, and those that they add up to."""
    N, lengths = theory.N, [len(column) for column in polar]
    terms = max(lengths)
    rows = []
    for j, monomial in enumerate(monomials, 1):
        basis = fricke.basis(theory.order, 2 * j, terms)
        columns = [stretched(column, N, terms) for column in monomial.columns]
        for member, _ in _images(theory, 2 * j):
            row = []
            for column, length in zip(columns, lengths, strict=True):
                row += padded(times(column, basis[member], length), length)
            rows.append(row)
    eta, values = cusp_form_power(theory, 1, terms), []
    for ell, length in enumerate(lengths):
        whole = 12 ** len(polar) * times(RING(polar[ell]), eta, length)
        values += padded(whole - stretched(pole.column(ell), N, terms), length)
    return rows, values


def _independent_columns(system: Any) -> list[int]:
    prime = _PRIME_BOUND
    for _ in range(_PRIMES):
        prime = previous_prime(prime)
        if len(columns := system.change_ring(GF(prime)).pivots()) == system.nrows():
            return list(columns)
    raise ArithmeticError("the polar coefficients do not determine psi_m")


def _solution(rows: list[list[int]], values: list[int]) -> list[Rational]:
    """Solve as many equations as there are unknowns, and require all the others to hold."""
    system = matrix(ZZ, len(rows), len(values), rows)
    chosen = _independent_columns(system)
    square = system.matrix_from_columns(chosen).transpose()
    solution = square.solve_right(vector(ZZ, [values[i] for i in chosen]), check=False)
    scale = solution.denominator()
    if (scale * solution).change_ring(ZZ) * system != scale * vector(ZZ, values):
        raise ArithmeticError("the polar coefficients are not those of a Jacobi form")
    return list(solution)


def solve(d_1: int, polar: dict[Theory, list[list[int]]]) -> Coordinates:
    """
    Return the form of the twined index, from d_1(m) and the polar terms at each cusp.

    Those are the raw coefficients of psi_m at [ell][Nn + 1], for 0 <= ell <= m.
    """
    m = len(next(iter(polar.values()))) - 1
    terms = m // 4 + 2
    monomials = _monomials(m, terms)
    pole = Quotient(monomials[0].times_index_one(generators(terms)[1]), RING(d_1))
    weights = range(2, 2 * m + 3, 2)
    # Each unknown is scaled so that its multiple at every cusp is an integer.
    multiples = {side: [x for k in weights for _, x in _images(side, k)] for side in polar}
    scales = [vector(QQ, xs).denominator() for xs in zip(*multiples.values(), strict=True)]
    rows: list[list[int]] = [[] for _ in scales]
    values: list[int] = []
    for side, columns in polar.items():
        blocks, wanted = _system(side, monomials, pole, columns)
        for row, block, x, scale in zip(rows, blocks, multiples[side], scales, strict=True):
            factor = ZZ(x * scale)
            row += block if factor == 1 else [factor * entry for entry in block]
        values += wanted
    solution = in_child_if(len(rows) > LONG_SYSTEM, lambda: _solution(rows, values))
    unit = QQ(12) ** -(m + 1)
    found = (unit * x * scale for x, scale in zip(solution, scales, strict=True))
    return [[unit * d_1], *([next(found) for _ in _images(side, k)] for k in weights)]


def _modular_forms(
    theory: Theory, coordinates: Coordinates, terms: int
) -> tuple[int, Iterator[Series]]:
    """Return a common denominator, and each f_j times it as this theory sees it."""
    rows = [
        {member: x * y for (member, x), y in zip(_images(theory, 2 * j), row, strict=True)}
        for j, row in enumerate(coordinates)
    ]
    scale = vector(QQ, [x for row in rows for x in row.values()]).denominator()
    bases = (fricke.basis(theory.order, 2 * j, terms) for j in range(len(rows)))
    return scale, (
        RING.sum(ZZ(scale * x) * basis[member] for member, x in row.items())
        for row, basis in zip(rows, bases, strict=True)
    )


def evaluate(theory: Theory, coordinates: Coordinates, terms: int) -> Quotient:
    """Return psi_m. Horner's rule in B gives eta^(6 index) Z, which has small coefficients."""
    N, index = theory.N, len(coordinates) - 1
    scale, forms = _modular_forms(theory, coordinates, terms)
    a, b = (form.in_period(N, terms) for form in reduced_generators(-(-terms // N)))
    total = polynomial((next(forms) for _ in tracked(range(index + 1), "polar", growth=2)), a, b)
    exponents = {d: -r for d, r in theory.shape.items()}
    exponents[N] -= 6 * index
    total = total._replace(columns=[column // scale for column in total.columns])
    return Quotient(total, eta_quotient(exponents, terms))
