"""The cost of the expansion of 1/Phi_k: the product, its continuation and the last quotient."""

from __future__ import annotations

import math

from ..support.limits import Cost, magnitude
from ..theories import Theory

# An expansion is taken further than was asked for, if that costs less than this.
LOOK_AHEAD_SECONDS = 2
# A whole series is taken for one coefficient, if it costs only this much more.
NEGLIGIBLE_SECONDS = 2e-3
# A series is counted on to stay in the cache up to this size. A note there takes the second.
BYTES_KEPT, NOTE_BYTES = 96 * 2**20, 400


def coefficient_bits(theory: Theory, index: int, terms: int) -> float:
    """Estimate the size of the coefficients of Z_index below Q^terms."""
    size, order = magnitude(index), magnitude(terms) / theory.N
    growth = math.sqrt(size * order) / theory.insertion.order + math.sqrt(size)
    return 2 * math.pi * growth / math.log(2) + 64


def _widest_ell(theory: Theory, index: float, terms: float) -> float:
    return math.sqrt(4 * index * terms / theory.N + index * index)


def product(theory: Theory, highest: int, terms: int) -> Cost:
    rows, size = sorted((magnitude(highest) + 1, magnitude(terms)))
    entries = size * (2 * _widest_ell(theory, magnitude(highest), magnitude(terms)) + 1)
    bits = entries * coefficient_bits(theory, highest, terms)
    return Cost(rows**2 * (1e-4 + 8e-10 * bits**1.1) + 1e-6 * rows * entries, (rows / 4 + 4) * bits)


def product_bytes(theory: Theory, highest: int, terms: int, width: int) -> float:
    return terms * highest * width * (coefficient_bits(theory, highest, terms) / 16 + 8)


def continuation(theory: Theory, index: int, terms: int) -> Cost:
    size, orders = magnitude(index) + 1, magnitude(terms)
    width = _widest_ell(theory, size, orders)
    bits = coefficient_bits(theory, index, terms) + 2 * size * math.log2(width + 1)
    operations = size * orders * (size + width)
    return Cost(operations * (2e-7 + 1e-10 * bits), size * (orders + width) * (bits + 600))


def quotient(theory: Theory, index: int, terms: int, count: int) -> Cost:
    """Return the cost of this many products of series with coefficients of full size."""
    products, bits = magnitude(count), magnitude(terms) * coefficient_bits(theory, index + 4, terms)
    return Cost(products * 6e-10 * bits**1.15, (products / 8 + 1.5) * bits)


def quotient_bytes(theory: Theory, index: int, terms: int) -> float:
    entries = 2 * magnitude(index + 2) * magnitude(terms)
    return entries * (coefficient_bits(theory, index + 4, terms) / 12 + 32)


def list_bytes(count: int, bits: int) -> float:
    return count * (bits / 8 + 40)


def value_bytes(theory: Theory, m: int, Nn: int) -> float:
    """Return the size of one black hole's index in the cache, with its route."""
    return 2 * coefficient_bits(theory, m + 1, Nn + 2) / 8 + 4 * NOTE_BYTES


def psi(theory: Theory, index: int, terms: int, seed_terms: int) -> Cost:
    """Return the cost of the product to its seed, of continuing that, and of one column."""
    cost = product(theory, index, seed_terms).plus(quotient(theory, index, terms, index + 3))
    return cost.plus(continuation(theory, index, terms)) if seed_terms < terms else cost


def more_columns(theory: Theory, index: int, terms: int, count: int) -> Cost:
    seconds, memory = quotient(theory, index, terms, index + 2)
    return Cost(magnitude(count) * seconds, memory) if count > 0 else Cost(0)


def lower_indices(theory: Theory, index: int, terms: int, seed_terms: int, columns: int) -> Cost:
    """Return what some columns at every index add to the last psi_m, whose product they share."""
    reading = more_columns(theory, index, terms, columns).seconds
    own = psi(theory, index, terms, seed_terms).seconds - product(theory, index, seed_terms).seconds
    entries = magnitude(index + 1) * magnitude(terms) * magnitude(columns) / 2
    kept = entries * (coefficient_bits(theory, index, terms) / 6 + 420)
    return Cost(reading + (own + reading) * magnitude(index) / 4, kept)


def genus(theory: Theory, terms: int) -> Cost:
    bits = magnitude(terms) * coefficient_bits(theory, 1, terms)
    return Cost(1e-5 * magnitude(terms) + 4e-9 * bits**1.15, 3 * bits)


def written_siegel_form(theory: Theory, m_max: int, Nn_max: int) -> Cost:
    index, terms = magnitude(m_max), magnitude(Nn_max)
    entries = index * terms * (_widest_ell(theory, index, terms) / 2 + 8)
    return Cost(4e-6 * entries, 100 * entries)
