"""The cost of computing with Jacobi series, from the number and the size of their coefficients."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..support.limits import Cost, magnitude
from ..theories import Theory
from .expansion import coefficient_bits

# A product with a series of fewer terms than this is quicker as a sum of shifted copies.
FEW_SHIFTS = 24


class Size(NamedTuple):
    """A series in Q = q^(1/N), with the bits of its largest coefficient."""

    jacobi_index: int
    terms: int
    bits: float
    N: int

    @property
    def columns(self) -> float:
        return magnitude(self.jacobi_index + 1)

    @property
    def powers_of_y(self) -> float:
        m = magnitude(self.jacobi_index)
        return 2 * math.sqrt(4 * m * magnitude(self.terms) / self.N + m * m) + 1

    @property
    def memory(self) -> float:
        return self.columns * (200 + magnitude(self.terms) * (self.bits / 8 + 48))


def _multiplication(terms: int, bits: float) -> Cost:
    """One product of two columns, whose result has coefficients of this size."""
    total = magnitude(terms) * (bits + 64)
    return Cost(3e-6 + 5e-10 * total**1.15, 2 * total)


def _addition_seconds(terms: int, bits: float) -> float:
    return 5e-6 + magnitude(terms) * (1.2e-7 + 5e-11 * bits)


def copy(size: Size) -> Cost:
    """Return the cost of one pass in Python over every coefficient."""
    return Cost(size.columns * (1e-5 + magnitude(size.terms) * 2e-6), 3 * size.memory)


def over_one_denominator(count: int, bits: int) -> Cost:
    size = magnitude(count) * bits / 8
    return Cost(2e-9 * size, 4 * size)


def product(left: Size, right: Size) -> Cost:
    terms, bits = min(left.terms, right.terms), left.bits + right.bits
    left, right = left._replace(terms=terms), right._replace(terms=terms)
    result = Size(left.jacobi_index + right.jacobi_index, terms, bits, left.N)
    one, pairs = _multiplication(terms, bits), left.columns * right.columns
    shifts = result.columns * min(left.powers_of_y, right.powers_of_y) / 2
    placing = min(shifts * _addition_seconds(terms, bits), 2 * pairs * result.columns * one.seconds)
    listing = 1e-7 * left.powers_of_y * right.powers_of_y
    return Cost(pairs * one.seconds + placing + listing, one.memory + 2 * result.memory)


def power(base: Size, leading_bits: float, exponent: int) -> Cost:
    """Return the cost of the last squaring. Later rows grow like the root of the exponent."""
    half = magnitude(exponent // 2)
    bits = max(half * leading_bits, math.sqrt(half) * base.bits)
    root = Size(base.jacobi_index * (exponent // 2), base.terms, bits, base.N)
    return product(root, root)


def inverse(terms: int, bits: float) -> Cost:
    seconds, memory = _multiplication(terms, 2 * bits)
    return Cost(3 * seconds, 2 * memory)


def generators(terms: int, N: int) -> Cost:
    orders = magnitude(terms) / N
    size = Size(3, terms, 9 * math.sqrt(orders), N)
    seconds, memory = _multiplication(int(orders), size.bits)
    return Cost(8 * seconds + copy(size).seconds, memory + size.memory)


def symmetric_product(theory: Theory, copies: int, terms: int) -> Cost:
    """Return the cost of the genus, once psi_m is known."""
    size = Size(copies, terms, coefficient_bits(theory, copies, terms), theory.N)
    seconds, memory = product(size, Size(1, terms, 9 * math.sqrt(magnitude(terms)), theory.N))
    return Cost(2 * seconds + generators(terms, theory.N).seconds, 2 * memory)


def theta_components(size: Size) -> Cost:
    """Sage stores every fractional power of q, with or without a term."""
    places = size.columns * magnitude(size.terms) * 4 * size.columns
    seconds, memory = copy(size)
    return Cost(5 * seconds + 1e-6 * places, memory + 100 * places)


def in_generators(size: Size) -> Cost:
    moment_bits = 2 * size.columns * math.log2(size.powers_of_y + 1)
    seconds, memory = _multiplication(size.terms, size.bits + moment_bits)
    small = _multiplication(size.terms, moment_bits).seconds
    kept = (size.columns + 8) * size._replace(bits=size.bits + moment_bits).memory
    return Cost(size.columns**2 * seconds + size.columns**3 * (small + seconds) / 5, memory + kept)


def written(size: Size, powers: int) -> Cost:
    """Return the cost of a series as rational functions of y, with this many powers."""
    entries = magnitude(powers) * magnitude(size.terms)
    return Cost(entries * (2e-5 + 2e-9 * size.bits), entries * (200 + size.bits / 2))


def written_inverse(theory: Theory, m_max: int, Nn_max: int) -> Cost:
    """Return the cost of writing out every psi_m up to this index."""
    size = Size(m_max, Nn_max + 2, coefficient_bits(theory, m_max + 1, Nn_max + 2), theory.N)
    seconds, memory = written(size, Nn_max // theory.N + m_max + 4)
    return Cost(seconds * magnitude(m_max + 2), memory * magnitude(m_max + 2))


def numerical_value(size: Size, theta_terms: int, bits: int) -> Cost:
    words = bits / 64
    horner = size.columns * magnitude(size.terms) * (2e-6 + 1e-8 * words**1.6)
    return Cost(horner + magnitude(theta_terms) * (3e-5 + 1e-6 * words**1.6))


def is_long_expansion(group_index: int, weight: int, terms: int) -> bool:
    """Return whether Sage may take half a second to expand a modular form."""
    return terms > 1000 or (group_index > 1 and group_index * weight * terms > 8000)


def sage_expansion(terms: int) -> Cost:
    """Return the least that this costs. Sage reserves a square matrix with a row for each term."""
    return Cost(1e-4 * magnitude(terms), 8 * magnitude(terms) ** 2 * (terms > 2 * 10**4))


def triangular_basis(group_index: int, weight: int, terms: int) -> Cost:
    dimension = magnitude(weight) * group_index / 12 + 1
    bits = magnitude(weight) * terms.bit_length()
    bits += 20 * math.sqrt(magnitude(terms)) * (group_index > 1)
    seconds, memory = _multiplication(terms, bits)
    return Cost((dimension + 8) * seconds + 2e-6 * magnitude(terms), (dimension / 8 + 2) * memory)


def over_generator(size: Size, columns: int) -> Cost:
    """Return the cost of so many powers of y in the quotient of a series by A."""
    seconds, memory = _multiplication(size.terms, 2 * size.bits)
    kernels = 1e-6 * size.powers_of_y * magnitude(size.terms) ** 0.5
    each = size.columns * (seconds + _addition_seconds(size.terms, size.bits)) + kernels
    return Cost(magnitude(columns) * each, memory + 2 * size.memory)


def rows_over_generator(size: Size, poles: int, places: int) -> Cost:
    """Return the cost of a quotient by a higher power of A, as one series of so many terms."""
    growth = 9 * math.sqrt(magnitude(poles) * magnitude(size.terms) / size.N)
    seconds, memory = _multiplication(places, size.bits + growth)
    return Cost((4 + poles.bit_length()) * seconds + 1e-6 * magnitude(places), 2 * memory)


def appell_lerch_numerator(m: int, terms: int, N: int) -> Cost:
    size = Size(m + 1, terms, 9 * math.sqrt(magnitude(terms) / N), N)
    seconds, memory = over_generator(size._replace(jacobi_index=1), m + 2)
    return generators(terms, N).plus(Cost(2 * seconds, memory + size.memory))


def modular_forms(group_index: int, weight: int, terms: int) -> Cost:
    """Return the cost of PARI's basis of one weight."""
    dimension = magnitude(weight) * group_index / 12 + 1
    entries = dimension * (magnitude(terms) + dimension)
    seconds = 1e-3 * dimension + entries * (2e-5 + 2e-10 * dimension**3)
    return Cost(seconds, 30 * entries * magnitude(weight))


def basis(size: Size, count: int) -> Cost:
    """Return the cost of ``count`` series of this size, and of the monomials in A and B."""
    half = size._replace(jacobi_index=size.jacobi_index // 2)
    each = size.columns * (3e-5 + _multiplication(size.terms, size.bits).seconds)
    seconds = size.columns * product(half, half).seconds + magnitude(count) * each
    return Cost(seconds, (magnitude(count) + 3 * size.columns) * size.memory)


def linear_system(equations: int, unknowns: int, bits: float) -> Cost:
    entries, size = magnitude(equations) * magnitude(unknowns), magnitude(unknowns)
    seconds = entries * (1e-6 + 2e-9 * size) + 2e-11 * size**3 * (bits + 64)
    return Cost(seconds, entries * (300 + bits))
