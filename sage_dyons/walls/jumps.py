"""The wall-crossing jump (-1)^(ell + 1) |ell| d_1(m) d_2(n), and sums of jumps."""

from __future__ import annotations

from collections.abc import Iterable

from sage.all import ZZ, Integer

from ..modular import half_bps
from ..theories import Theory

# (coefficient, m, Nn) stands for coefficient * d_1(m) * d_2(n).
Term = tuple[int, int, int]
# A half-BPS degeneracy, as its argument and the theory whose d_1 it is.
Factor = tuple[int, Theory]


def _values(factors: Iterable[Factor]) -> dict[Factor, Integer]:
    arguments: dict[Theory, list[int]] = {}
    for n, theory in factors:
        arguments.setdefault(theory, []).append(n)
    return {
        (n, theory): d
        for theory, wanted in arguments.items()
        for n, d in half_bps.values(theory, wanted).items()
    }


def evaluate(terms: Iterable[Term], theory: Theory) -> list[Integer]:
    products = [(coefficient, (m, theory), (Nn, theory.dual)) for coefficient, m, Nn in terms]
    d = _values(factor for product in products for factor in product[1:])
    return [coefficient * d[first] * d[second] for coefficient, first, second in products]


def add_up(terms: Iterable[Term], theory: Theory) -> Integer:
    """Return the sum, with one long multiplication for each distinct smaller factor."""
    by_factor: dict[Factor, list[tuple[int, Factor]]] = {}
    for coefficient, m, Nn in terms:
        pair = (m, theory), (Nn, theory.dual)
        small, large = pair if m <= Nn else pair[::-1]
        by_factor.setdefault(small, []).append((coefficient, large))
    d = _values([*by_factor, *(large for group in by_factor.values() for _, large in group)])
    return ZZ.sum(d[k] * ZZ.sum(c * d[n] for c, n in group) for k, group in by_factor.items())
