"""The method of the paper's section 3 and appendix, wall by wall, on Sage's own objects."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from typing import Any

from sage.all import SL2Z, ZZ, BinaryQF, Gamma0, Integer, continued_fraction, divisors, gcd

from ...charges import Charges
from ...costs import walks as costs
from ...modular.sage_series import eta_product, immortal_series
from ...support.limits import Cost, require_cost
from ...support.running.progress import undertaken
from ...support.text.messages import Message, Option
from ...theories import Theory

T, U, S = SL2Z([1, 1, 0, 1]), SL2Z([1, 0, 1, 1]), SL2Z([0, -1, 1, 0])
_NAME = Message(Option("algorithm", "reduction"))


def moved(f: BinaryQF, g: Any) -> BinaryQF:
    """Return f(px + qy, rx + sy), which is the conjugation A -> g^T A g (appendix)."""
    return f.matrix_action_right(g.matrix())


def arcs(f: BinaryQF, quotients: list[Integer], N: int) -> Iterator[Any]:
    """Yield W = T, ..., T^a_0, T^a_0 U, ..., gamma_* (3.2), and then its extension (3.4)."""
    g, letters = SL2Z.one(), cycle([T, U])
    for a in quotients:  # Only a_0 can be negative, and then the path runs to the left.
        letter = next(letters)
        yield from (g * letter**j for j in (range(1, a + 1) if a >= 0 else range(0, a, -1)))
        g *= letter**a

    # Fan on about ell/2m, the way in which the form falls, until it is below the vacuum.
    letter, (a, b, c) = next(letters), moved(f, g)
    if b == 0 and (a if letter == T else c) == 0:  # An immortal dyon: the form never falls.
        return
    g, step = (g * letter, letter) if b <= 0 else (g, ~letter)
    while min(moved(f, g)[0], moved(f, g)[2]) >= -N:
        yield g
        g *= step


def jump(f: BinaryQF, g: Any, theory: Theory, d_1: Any, d_2: Any) -> Integer:
    """Return |ell_g| d_1(m_g) d_2(n_g) if g is in W_N (3.8), and otherwise zero."""
    for e in divisors(N := theory.N):  # For a prime N: either g or g S is in Gamma0(N).
        if g in Gamma0(e) and g * S in Gamma0(N // e):
            a, b, c = moved(f, g)
            ends = a // e, c // (N // e)
            m_g, Nn_g = ends if e == N else ends[::-1]
            size = theory.sign_at(int(e)) * abs(b // N)
            return size * d_1[m_g] * d_2[Nn_g] if min(ends) >= -1 else ZZ.zero()
    return ZZ.zero()


def immortal(theory: Theory, m: Integer, Nn: Integer, ell: Integer) -> Integer:
    """Return the raw coefficient for the form G x^2 that is left at ell/2m if Delta = 0 (3.6)."""
    G, denominator = (gcd([m, Nn, ell]), (ell / (2 * m)).denominator()) if m else (Nn, 0)
    return ZZ(immortal_series(theory, int(denominator), int(G) + 1)[G])


def _plan(charges: Charges) -> tuple[list[Integer], int, Cost]:
    """Return the quotients of ell/2m, how many values of d_1 the walls need, and the cost."""
    m, Nn, ell, theory = charges
    quotients = continued_fraction(ZZ(ell) / (2 * m)).quotients() if m > 0 else []
    largest = max(theory.N * m, Nn, 0)  # The form only falls along the path.
    walls = sum(map(abs, quotients)) + largest
    return quotients, largest + 1, costs.sage_walls(theory, walls, largest + 1)


def require_affordable(charges: Charges) -> None:
    if min(charges.m, charges.Nn) >= -1:
        require_cost(_plan(charges)[2], _NAME, is_part=True)


def degeneracy(charges: Charges) -> Integer:
    """Return the master formula, d_* plus the jumps, for Delta <= 0."""
    (m, Nn, ell), theory, N = map(ZZ, charges[:3]), charges.theory, charges.N
    if min(m, Nn) < -1:
        return ZZ.zero()
    f = BinaryQF(N * m, -N * ell, Nn)
    quotients, terms, cost = _plan(charges)
    with undertaken(cost, _NAME):
        d = {side: eta_product(side, -1, ZZ(terms)) for side in {theory, theory.dual}}
        total = ZZ.sum(jump(f, g, theory, d[theory], d[theory.dual]) for g in arcs(f, quotients, N))
    if f.discriminant() == 0 and m >= 0:
        total += immortal(theory, m, Nn, ell)
    return total if ell % 2 else -total
