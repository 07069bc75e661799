"""
The charges at which a black hole is cheapest to count, and the matrices that lead there.

The single-centre index is the same for all charges related by Gamma0(N), by the Atkin-Lehner
involutions, among which is m <-> Nn, and by ell -> -ell. Each of these is a matrix W that takes
the form F to F W/|det W|, and leads to the dual theory unless |det W| = 1. In one theory
two of the involutions negate the index.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ...charges import IDENTITY, Charges, Frame, U
from ...charges.action import with_first_column
from ...forms.definite import least_columns, reducing_frame


def moved(charges: Charges, matrix: Frame) -> Charges:
    theory, e = charges.theory, abs(matrix.p * matrix.s - matrix.q * matrix.r)
    a, b, c = charges.form().act(matrix)
    unit = theory.N * e
    return Charges(a // unit, c // e, -b // unit, theory.dual if e > 1 else theory)


def to_smallest(charges: Charges) -> Frame:
    """Return the matrix to the least m, then the least Nn, with 0 <= ell <= m."""
    theory, form = charges.theory, charges.form()
    # The involution of determinant e has e (p, r) as its first column, and Nm is e F(p, r) there.
    least = form.a
    columns: list[tuple[int, int, int]] = []
    for e in theory.involutions:
        value, each = least_columns(form, theory.N // e, e, least // e)
        if e * value < least:
            least, columns = e * value, []
        if e * value == least:
            columns += [(e, p, r) for p, r in each]
    found = []
    for e, p, r in columns:
        p, q, r, s = with_first_column(e * p, r)
        r, s = e * r, e * s
        a, b, _ = form.act(Frame(p, q, r, s))
        b += 2 * a * (k := (a - b) // (2 * a))
        sign = -1 if b > 0 else 1
        found.append((abs(b) // e, e, p, sign * (q + k * p), r, sign * (s + k * r)))
    return Frame(*min(found)[2:])


def smallest_equivalent(charges: Charges) -> Charges:
    return moved(charges, to_smallest(charges))


def signed_smallest(charges: Charges) -> tuple[int, Charges]:
    """Return the smallest equivalent, after the sign by which its index differs."""
    p, q, r, s = matrix = to_smallest(charges)
    return charges.theory.sign_at(p * s - q * r), moved(charges, matrix)


def in_lone_frame(charges: Charges) -> Charges:
    """Return the powers of p, Q and y in the frame (1 0; N/2 1), with ell >= 0."""
    m, Nn, ell, theory = Charges.from_form(charges.form().act(U(charges.N // 2)), charges.theory)
    return Charges(m, Nn, abs(ell), theory)


def to_lone_cusp(smallest: Charges) -> Frame | None:
    """Return the matrix to the charges that are least in that frame, if they are much less."""
    if not smallest.theory.lone_cusp:
        return None
    # Gamma0(N/2) is made of Gamma0(N) and of its images of that frame. For N = 8, the symmetry
    # m <-> Nn takes the other lone cusp to this one.
    N, found = smallest.N, {}
    for first in (IDENTITY, Frame(0, 1, N, 0)):
        if (frame := reducing_frame(moved(smallest, first).form(), N // 2)).r % N:
            matrix = first @ frame @ U(-N // 2)
            found[matrix] = in_lone_frame(moved(smallest, matrix))[:3]
    best = min(found, key=found.__getitem__, default=None)
    return best if best and 2 * found[best][0] <= smallest.m else None


class Site(NamedTuple):
    """Charges that have the index of a black hole, and the place of their coefficient."""

    charges: Charges
    place: Charges
    lone: bool = False
    """Whether that place is in the product at the lone cusp."""


def sites(smallest: Charges) -> Iterator[Site]:
    """Yield the usual site, and then the one at the lone cusp if that is much smaller."""
    yield Site(smallest, smallest)
    if matrix := to_lone_cusp(smallest):
        yield Site(near := moved(smallest, matrix), in_lone_frame(near), True)
