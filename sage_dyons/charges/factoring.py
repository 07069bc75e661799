"""Factorisation within the limits."""

from __future__ import annotations

from functools import lru_cache

from sage.all import ZZ

from ..costs import walks as costs
from ..support.limits import require_cost
from ..support.running.progress import undertaken


@lru_cache(maxsize=64)
def factorisation(number: int, what: str) -> tuple[tuple[int, int], ...]:
    """Return the pairs (prime, exponent) of a positive integer, for the work named ``what``."""
    require_cost(costs.trial_division(number.bit_length()), what)
    factors = []
    for part, exponent in ZZ(number).factor(limit=2**16):
        require_cost(costs.primality(part.nbits()), what)
        root, power = part.perfect_power()
        if root.is_pseudoprime():
            factors.append((int(root), int(power * exponent)))
        else:
            with undertaken(costs.factoring(root.nbits()), what):
                factors += [
                    (int(p), int(k * power * exponent)) for p, k in root.factor(proof=False)
                ]
    return tuple(factors)
