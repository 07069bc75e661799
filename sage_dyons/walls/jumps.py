"""The wall-crossing jump (-1)^(ell + 1) |ell| d_1(m) d_2(n), and sums of jumps."""

from __future__ import annotations

from collections.abc import Iterable

from sage.all import ZZ, Integer

from ..charges import Charges, Frame
from ..modular import half_bps

# (coefficient, m, Nn) stands for coefficient * d_1(m) * d_1(Nn).
Term = tuple[int, int, int]


def in_wall_group(frame: Frame, N: int) -> Frame | None:
    """Return the same Farey arc as an element of Gamma0(N), or None if it is no wall."""
    if frame.r % N == 0:
        return frame
    return frame.reversed() if frame.s % N == 0 else None


def has_bound_state(charges: Charges) -> bool:
    """Return whether the degeneracy of these charges jumps at the elementary wall."""
    return charges.ell != 0 and not charges.is_below_vacuum()


def jump_term(charges: Charges, weight: int = 1) -> Term:
    """Return ``weight`` times the jump at the elementary wall, which must have a bound state."""
    return weight * charges.sign() * abs(charges.ell), charges.m, charges.Nn


def evaluate(terms: Iterable[Term], N: int) -> list[Integer]:
    terms = list(terms)
    d = half_bps.values(N, (n for term in terms for n in term[1:]))
    return [coefficient * d[m] * d[Nn] for coefficient, m, Nn in terms]


def add_up(terms: Iterable[Term], N: int) -> Integer:
    """Return the sum, with one long multiplication for each distinct smaller factor."""
    by_factor: dict[int, list[tuple[int, int]]] = {}
    for coefficient, m, Nn in terms:
        by_factor.setdefault(min(m, Nn), []).append((coefficient, max(m, Nn)))
    d = half_bps.values(N, [*by_factor, *(n for group in by_factor.values() for _, n in group)])
    return ZZ.sum(d[k] * ZZ.sum(c * d[n] for c, n in group) for k, group in by_factor.items())
