"""How the residues of psi_m are found, and at what cost."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ...costs import modulo_primes as costs
from ...support.limits import Cost
from ...support.running import blas
from ...theories import Theory
from ..ingredients import Ingredient, Ingredients
from .wanted import Wanted


def fits_in_doubles(m: int, Nn: int) -> bool:
    """A few sums of residues are reduced only at the end. Their multiples add up to under 2^30."""
    return m < 2**14 and Nn < 2**18


class Plan(NamedTuple):
    """
    How to get psi_m as far as Q^Nn, for m >= 0, and with it every ``lower`` index or not.

    With ``lone``, psi_m is that of the product at the lone cusp.
    """

    theory: Theory
    m: int
    Nn: int
    by_ladder: bool
    lower: bool = False
    lone: bool = False

    def cost(self, bits: float | None = None) -> Cost:
        """Estimate the cost for this many bits, or else for all of them, with their bound."""
        theory, m, Nn, by_ladder, lower, _ = self
        if bits is None:
            first = costs.bound(theory, m, Nn, self.needs_all_exponents())
            second = self.cost(costs.bound_bits(theory, m, Nn))
            return Cost(first.seconds + second.seconds, max(first.memory, second.memory))
        if by_ladder:
            seconds, memory = costs.ladder(theory, m, Nn, bits, lower)
        else:
            seconds, memory = costs.product(theory, m, Nn, bits)
        return Cost(seconds, memory + blas.reserved_bytes())

    def needs_all_exponents(self) -> bool:
        """A formula bounds the late exponents. With an insertion it is far too high."""
        return not self.by_ladder or self.theory.insertion.order > 1

    def name(self) -> str:
        return "ladder" if self.by_ladder else "cones"

    def built_from(self) -> Ingredients:
        method = Ingredient.LADDER if self.by_ladder else Ingredient.CONES
        return frozenset({method, Ingredient.REMAINDERS, *[Ingredient.LONE_CUSP] * self.lone})


def plans(wanted: Wanted, to_beat: float) -> Iterator[Plan]:
    """Yield those that can pay for loading numpy. The lower indices must fit in the cache."""
    theory, m, Nn, _, lower, lone = wanted
    if lone or (
        to_beat > costs.LOADING_SECONDS
        and m >= max(1, theory.spacing - 1)
        and fits_in_doubles(m, Nn)
    ):
        lower = lower and not lone and costs.keeps_all(theory, m, Nn)
        for by_ladder in {False, theory.has_ladder and not lone}:
            yield Plan(theory, m, Nn, by_ladder, lower, lone)
