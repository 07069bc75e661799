"""
All the degeneracies with Delta < 0 at one m, by continued fractions.

The coefficient of q^n y^ell in psi_m is a sum over the arcs from p/r to q/s that lead to ell/2m.
With the form f(x, y) = m x^2 - ell x y + n y^2, it is for N = 1

    c(n, ell) = sum of (ell (ps + qr) - 2m pq - 2n rs) d_1(f(p, r)) d_1(f(q, s)),

and a last fan of walls about ell/2m if Delta is near zero. For N > 1 only the arcs that are walls
count, and f at an end with the denominator r is multiplied by N/gcd(r, N). The arcs depend on
ell/2m alone, and the three factors have arguments that are linear in n. So each arc is visited
once, for the whole *column* of one ell.

Take m = 7 and ell = 5, where Delta < 0 leaves n = -1 and 0. The first arc, from 1/1 to 0/1, has
f(1, 1) = n + 2 and f(0, 1) = n. Every later one has an end at which f < -1, where d_1 is zero::

    sage: from sage_dyons import CHLModel
    sage: from sage_dyons.counting.decays.polar_rows import raw_polar_row
    sage: from sage_dyons.theories import MODELS
    sage: d_1 = CHLModel(1).half_bps
    sage: [(5 - 2*n) * d_1(n + 2) * d_1(n) for n in (-1, 0)]
    [2268, 384000]
    sage: raw_polar_row(MODELS[1], int(7))[5]
    [2268, 384000]
"""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd

from ...charges import Charges
from ...modular import half_bps
from ...support.text.messages import Message, Method, Option
from ...theories import MODELS, TWININGS, Theory
from .continued_fraction import terminal_walls


def require_polar_methods(theory: Theory, method: str) -> None:
    if not theory.has_polar_methods:
        orders = [str(N) for N, model in MODELS.items() if model.has_polar_methods]
        classes = [name for name, index in TWININGS.items() if index.has_polar_methods][1:]
        raise ValueError(
            Message(
                method,
                f" is not implemented for {theory}, only for N = {', '.join(orders)} on K3 and the "
                f"twinings {', '.join(classes)}. Use ",
                *(Method("degeneracy"), " and ", Method("single_center_index")),
                ", which are exact by the default algorithm, or ",
                *(Option("algorithm", "siegel"), ", which works on every charge"),
            )
        )


def _arcs(m: int, ell: int, N: int, Nn: int) -> Iterator[tuple[int, int, int, int]]:
    """Yield the arcs towards ell/2m <= 1/2, until the form at Nn is too low for any later jump."""
    p, q, r, s = 1, 0, 1, 1
    newest = p, r
    while N * newest[0] * (m * newest[0] - ell * newest[1]) + Nn * newest[1] ** 2 >= -N:
        yield p, q, r, s
        if 2 * m * newest[0] == ell * newest[1]:
            return
        newest = p + q, r + s
        if 2 * m * newest[0] >= ell * newest[1]:
            p, r = newest
        else:
            q, s = newest


def _column(m: int, ell: int, theory: Theory, d: dict[Theory, list[int]], depth: int) -> list[int]:
    """Return the coefficients for Nn = -1, 0, ... while -N Delta > depth. Each d begins at -1."""
    N = theory.N
    last = (N * ell * ell - 1 - depth) // (4 * m)
    totals = [0] * (last + 2)
    if (m + 1) % theory.spacing:
        return totals
    for p, q, r, s in _arcs(m, ell, N, last) if ell else ():
        unit, other = theory.units(r)
        if s % other:
            continue
        sign = theory.sign_at(r)
        # Each is x_0 + x_1 Nn, but ell falls. The arguments of d_1 are raised by 1, to index d.
        ell_0, ell_1 = sign * (ell * (p * s + q * r) - 2 * m * p * q), sign * 2 * r * s // N
        m_0, m_1 = other * p * (m * p - ell * r) + 1, r * r // unit
        n_0, n_1 = unit * q * (m * q - ell * s) + 1, s * s // other
        left, right = d[theory.at(r)], d[theory.at(s)]
        for Nn in range(max(-1, -(m_0 // m_1), -(n_0 // n_1)), last + 1):
            totals[Nn + 1] += (ell_0 - ell_1 * Nn) * left[m_0 + m_1 * Nn] * right[n_0 + n_1 * Nn]
    # There is a d_* only while the form at ell/2m, which is m Delta/g^2, is at least -1.
    Nn = last
    while Nn >= -1 and m * (4 * m * Nn - N * ell * ell) >= -N * gcd(ell, 2 * m) ** 2:
        charges = Charges(m, Nn, ell, theory)
        totals[Nn + 1] += charges.sign() * int(terminal_walls(charges).total_jump())
        Nn -= 1
    return totals


def raw_polar_columns(theory: Theory, m: int, depth: int = 0) -> Iterator[list[int]]:
    """Yield, for ell = 0, ..., m >= 1, the coefficients of psi_m with -N Delta > depth."""
    terms = theory.N * m + 2
    sides = {theory, theory.dual}
    d = {side: [*map(int, half_bps.coefficients(side, terms)[:terms])] for side in sides}
    return (_column(m, ell, theory, d, depth) for ell in range(m + 1))


def raw_polar_row(theory: Theory, m: int) -> list[list[int]]:
    """Return the coefficients of psi_m at [ell][Nn + 1], for 0 <= ell <= m and Delta < 0."""
    return [*raw_polar_columns(theory, m)]


def polar_row(theory: Theory, m: int) -> list[list[int]]:
    """Return the same as degeneracies."""
    columns = enumerate(raw_polar_columns(theory, m))
    return [column if ell % 2 else [-d for d in column] for ell, column in columns]


def row_length(N: int, m: int) -> int:
    """Return how many values :func:`polar_row` holds, or about how many if m is very large."""
    if m > 10**4:
        return N * m * m // 12
    return sum((N * ell * ell - 1) // (4 * m) + 2 for ell in range(m + 1))
