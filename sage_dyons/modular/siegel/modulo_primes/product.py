"""
Every psi_m up to some index from the product, modulo primes, for any theory.

The product is expanded at the values 0, 1, ..., m + 1 of u = y - 2 + 1/y. The first gives the pole
of psi_m. What is left obeys spectral flow, so the other m + 1 fix it.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....costs.crossovers import PRIMES_PIECE, PRIMES_PIECE_FOR_MANY
from ....support.arithmetic.residues import Array, Residues, hankel, lower_toeplitz
from ...jacobi.forms import widest_ell
from . import flow
from .cones import Cones, Tables
from .logarithm import Logarithm


def _cosines(ring: Residues, width: int, count: int) -> Array:
    """Return 1, y + 1/y, y^2 + 1/y^2, ... at [j, u], for j < ``width`` and u < ``count``."""
    table = ring.of_small(np.array([np.full(count, 2), 2 + np.arange(count)]))
    while table.shape[1] < width:
        more = ring.reduce(table[:, -1:] * table[:, 1:] - table[:, -2::-1])
        table = np.concatenate([table, more], 1)
    table[:, 0] = 1
    return table[:, :width]


def _solver(ring: Residues, count: int) -> Array:
    """Return the matrix from the values at u = 1, ..., ``count`` to the powers of y."""
    factorials, inverses = ring.factorials(2 * count)
    # The coefficient of y^ell in u^k is (-1)^(k - ell) (2k)!/((k - ell)! (k + ell)!).
    signed = inverses[:, :count] * (1 - 2 * (np.arange(count) % 2))
    powers = ring.multiply(hankel(inverses, count), lower_toeplitz(signed))
    powers = ring.multiply(powers, factorials[:, ::2, None])
    return ring.matmul(ring.interpolation(count).swapaxes(1, 2), powers)


def _first_factor(logarithm: Logarithm) -> dict[tuple[int, int], int]:
    """Return what multiplies the product to give Q/Phi_k, but for the pole 1/u."""
    theory = logarithm.theory
    if logarithm.lone and theory.lone_cusp:
        return theory.lone_cusp.first_factor
    return {(theory.vacuum, theory.dual.vacuum + 1): 1}


def _values(
    ring: Residues, logarithm: Logarithm, tables: Tables, indices: range, terms: int
) -> list[Array]:
    """Return each Q psi_m at [u, order], times u if it has a pole."""
    spacing, factor = logarithm.spacing, _first_factor(logarithm)
    cones = Cones(ring, logarithm, tables, (indices[-1] + 1) // spacing, (terms - 1) // spacing)
    first, last = max(0, indices[0] - max(factor)[0]), indices[-1] - min(factor)[0]
    powers = range(-(-first // spacing), last // spacing + 1)
    rows = dict(zip((spacing * a for a in powers), cones.coefficients(powers), strict=True))
    values = [ring.zeros(m + 2, terms) for m in indices]
    for m, total in zip(indices, values, strict=True):
        for (a, b), multiple in factor.items():
            if m - a in rows:
                total[..., b::spacing] += multiple * rows[m - a][:, : m + 2, : terms - b]
    return [ring.reduce(total) for total in values]


def _without_pole(ring: Residues, values: Array, weights: Array, period: int) -> Array:
    """Return the values of Q psi^F_m at u >= 1, from those of Q u psi_m."""
    pole, m, terms = values[:, :1], values.shape[1] - 2, values.shape[2]
    quotients = ring.reduce(values[:, 1:] - pole) * ring.reciprocals(m + 2)[:, 1:, None]
    appell_lerch = ring.reduce(flow.appell_lerch(ring, weights, m, period, terms))
    return ring.reduce(quotients - ring.times(appell_lerch, pole))


def finite_parts(
    primes: list[int], logarithm: Logarithm, indices: range, terms: int
) -> Iterator[Array]:
    """Yield psi^F_m for these m, at [order, ell] for 0 <= ell <= m."""
    ring, rows, N = Residues(primes), indices[-1] + 2, logarithm.theory.N
    width = max(widest_ell(max(rows, terms), min(rows, terms), N), terms + 2 * rows) + 1
    room = PRIMES_PIECE if len(indices) == 1 else PRIMES_PIECE_FOR_MANY
    cosines, step = _cosines(ring, width, rows), max(1, room // (terms * (rows**2 + terms)))
    exponents, starts = logarithm.residues(ring, (rows - 1) * (terms - 1) + 1)
    pieces = []
    for piece in (slice(start, start + step) for start in range(0, len(primes), step)):
        tables = Tables(exponents[piece], starts, cosines[piece])
        pieces.append(_values(Residues(primes[piece]), logarithm, tables, indices, terms))
    for m, parts in zip(indices, zip(*pieces, strict=True), strict=True):
        values, weights = np.concatenate(parts), cosines[..., 1 : m + 2].swapaxes(1, 2)
        finite = values[:, 1:] if logarithm.lone else _without_pole(ring, values, weights, N)
        yield flow.solve(ring, finite, weights, _solver(ring, m + 1), N)
