"""
Every psi_m up to some index from the product, modulo primes, for any theory.

The product is a polynomial in y + 1/y at each order, so it is expanded at enough values of that.
At each value it is the exponential of a series in p and Q. That is a recursion in p, whose
products of series in Q are again taken at enough values of Q.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....support.arithmetic.residues import LONGEST_SUM, Array, Residues
from ...jacobi.forms import widest_ell
from .logarithm import Logarithm

# The recursion takes as many values of y together as fill about this many doubles.
_PIECE = 2**19


def _interpolation(ring: Residues, count: int, terms: int) -> tuple[Array, Array]:
    """Return the matrices from ``terms`` coefficients to values at ``count`` squares, and back."""
    points = np.arange(count)
    polynomials, differences = ring.newton_factors(count)
    back = ring.reduce(ring.matmul(polynomials[:, :terms], differences) * (1 + (points > 0)))
    return ring.powers(ring.of_small(points**2), terms), back.swapaxes(1, 2)


def _cosines(ring: Residues, count: int) -> Array:
    """Return 1, y + 1/y, y^2 + 1/y^2, ... as polynomials in y + 1/y."""
    rows = ring.zeros(count, count) + np.identity(count)
    for j in range(2, count):
        rows[:, j, 1:] = rows[:, j - 1, :-1]
        rows[:, j] = ring.reduce(rows[:, j] - rows[:, j - 2] * (2 if j == 2 else 1))
    return rows


def _degree(N: int, rows: int, terms: int) -> int:
    """
    Bound the power of y in the product, below p^rows and Q^terms, by its steepest factor.

    A factor has j^2 <= 4ab/N + 1. Those with ab = 0 have N | a + b or j = 0, and are no steeper.
    """
    a, b = np.ogrid[1 : rows + 1, 1 : terms + 1]
    return int((np.sqrt(4 * a * b // N + 1).astype(int) * (rows + terms - 2) // (a + b)).max())


def _derivative(
    ring: Residues, logarithm: Logarithm, columns: Array, row: int, terms: int, width: int
) -> Array:
    """Return the coefficient of p^row in p d/dp of the logarithm, or Q d/dQ for 0, at [b, j]."""
    total, N = ring.zeros(terms, width), logarithm.theory.N
    for t in range(1, row + 1 if row else terms):
        if row % t == 0:
            a, b = row // t, np.arange(-(-terms // t))[:, None]
            part = total[:, ::t, ::t][..., : widest_ell(1, a * len(b), N) + 1]
            j = np.arange(part.shape[2])
            orders = np.maximum(-1, a * b // N - j * j // 4)
            part += columns[:, logarithm.kind(a, b, t), j % 2, orders] * (a or b)
    return ring.reduce(total)


def _convolved(ring: Residues, left: Array, right: Array) -> Array:
    """Return the sum over axis 1 of the products."""
    total = 0
    for start in range(0, left.shape[1], LONGEST_SUM):
        part = slice(start, start + LONGEST_SUM)
        total = ring.reduce(np.einsum("pkyq,pkyq->pyq", left[:, part], right[:, part]) + total)
    return total


def _first_row(ring: Residues, derivative: Array, reciprocals: Array) -> Array:
    """Return the exponential of a series in Q at each y, from its derivative at [y, b]."""
    derivative = derivative.swapaxes(1, 2)[..., None]
    series = np.ones(derivative.shape)
    for b in range(1, series.shape[1]):
        total = _convolved(ring, derivative[:, b:0:-1], series[:, :b])
        series[:, b] = ring.multiply(total, reciprocals[:, b, None, None])
    return series[..., 0].swapaxes(1, 2)


def _exponentiate(ring: Residues, series: Array) -> None:
    """Replace the derivatives at [a, y, b] by the exponential."""
    _, rows, width, terms = series.shape
    reciprocals = ring.reciprocals(max(rows, terms))
    forward, back = _interpolation(ring, 2 * terms - 1, terms)
    series[:, 0] = _first_row(ring, series[:, 0], reciprocals)
    pieces = -(-width // max(8, _PIECE // (2 * len(ring) * rows * terms)))
    for piece in np.array_split(series, pieces, axis=2):
        values = ring.matmul(piece.reshape(len(ring), -1, terms), forward)
        derivatives = values.reshape(*piece.shape[:3], -1)
        values = np.empty_like(derivatives)
        values[:, 0] = derivatives[:, 0]
        for a in range(1, rows):
            total = ring.matmul(_convolved(ring, derivatives[:, a:0:-1], values[:, :a]), back)
            piece[:, a] = total = ring.multiply(total, reciprocals[:, a, None, None])
            values[:, a] = ring.matmul(total, forward)


def finite_parts(
    primes: list[int], logarithm: Logarithm, indices: range, terms: int
) -> Iterator[Array]:
    """Return psi_m for these m, at [order, ell] for 0 <= ell <= m."""
    ring, rows = Residues(primes), indices[-1] + 2
    width = _degree(logarithm.theory.N, rows, terms) + 1
    length = min(logarithm.length, rows * terms // logarithm.theory.N + 1)
    # Each column ends with a zero, which the order -1 reads.
    columns = np.array(
        [[ring.of((*column[:length], 0)) for column in pair] for pair in logarithm.columns]
    ).transpose(2, 0, 1, 3)
    cosines = _cosines(ring, width)
    forward, back = _interpolation(ring, width, width)
    at_points = ring.matmul(cosines, forward)
    series = ring.zeros(rows, width, terms)
    for a in range(rows):
        derivative = _derivative(ring, logarithm, columns, a, terms, width)
        series[:, a] = ring.matmul(at_points.swapaxes(1, 2), derivative.swapaxes(1, 2))
    _exponentiate(ring, series)
    # In the R-chamber, 1/(y - 2 + 1/y) is the sum of i y^-i.
    j, ell = np.ogrid[:width, : rows - 1]
    reading = ring.matmul(ring.unipotent_inverse(cosines), ring.of_small((j - ell).clip(0)))
    reading = ring.matmul(back, reading)
    return (ring.matmul(series[:, m + 1].swapaxes(1, 2), reading[..., : m + 1]) for m in indices)
