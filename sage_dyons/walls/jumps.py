"""The wall-crossing jump (-1)^(ell + 1) |ell| d_1(m) d_2(n), and sums of jumps."""

from __future__ import annotations

from collections.abc import Iterable

from sage.all import ZZ, Integer

from ..modular import half_bps
from ..theories import Theory

# (coefficient, m, Nn) stands for coefficient * d_1(m) * d_1(Nn).
Term = tuple[int, int, int]


def evaluate(terms: Iterable[Term], theory: Theory) -> list[Integer]:
    terms = list(terms)
    d = half_bps.values(theory, [n for term in terms for n in term[1:]])
    return [coefficient * d[m] * d[Nn] for coefficient, m, Nn in terms]


def add_up(terms: Iterable[Term], theory: Theory) -> Integer:
    """Return the sum, with one long multiplication for each distinct smaller factor."""
    by_factor: dict[int, list[tuple[int, int]]] = {}
    for coefficient, m, Nn in terms:
        by_factor.setdefault(min(m, Nn), []).append((coefficient, max(m, Nn)))
    larger = (n for group in by_factor.values() for _, n in group)
    d = half_bps.values(theory, [*by_factor, *larger])
    return ZZ.sum(d[k] * ZZ.sum(c * d[n] for c, n in group) for k, group in by_factor.items())
