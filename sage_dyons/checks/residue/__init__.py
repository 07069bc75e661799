"""The degeneracy modulo a prime that no algorithm uses, by a route other than the default."""

from __future__ import annotations

from math import lcm

from sage.all import ZZ

from ...charges import Charges
from ...charges.torsion import sectors
from ...costs import checks as costs
from ...counting.black_holes import single_center
from ...modular.siegel import modulo_primes
from ...modular.siegel.modulo_primes.plan import Plan
from ...support.limits import LimitError, fits_in_memory
from ...support.running.progress import undertaken
from . import expansion, walls

# The product in doubles needs a prime below 2^22. The default takes its own from above 2^21.
_PRIMES = range(3 * 2**19, 2**21)


def _prime(order: int) -> int:
    """Return a prime whose field has the roots of unity of this order."""
    for candidate in range(_PRIMES.start - _PRIMES.start % order + order + 1, 2**62, order):
        if ZZ(candidate).is_prime():
            return candidate
    raise LimitError("the sectors of this torsion need too many roots of unity")


def _raw_coefficient(smallest: Charges, prime: int) -> int:
    m, Nn, ell, theory = smallest
    cost = costs.expansion(theory, m, Nn)
    if prime in _PRIMES and single_center.source(smallest)[0] == "ladder":
        plan = Plan(theory, m, Nn, by_ladder=False)
        in_doubles = costs.one_prime(theory, m, Nn)
        if in_doubles.seconds < cost.seconds and fits_in_memory(in_doubles.memory):
            with undertaken(in_doubles, "the product modulo a prime"):
                return modulo_primes.residue(plan, ell, prime)
    return expansion.coefficient(smallest, prime)


def residue(charges: Charges, torsion: int) -> tuple[int, int]:
    """Return the degeneracy in the R-chamber modulo a prime, and that prime."""
    parts = sectors(charges, torsion)
    holes = {t: single_center.smallest_equivalent(c) for t, c in parts.items() if c.is_black_hole()}
    prime, total = _prime(2 * lcm(*(hole.m + 1 for hole in holes.values()))), 0
    for t, part in parts.items():
        if hole := holes.get(t):
            terminal = hole.sign() * _raw_coefficient(hole, prime) - walls.total_jump(hole, prime)
        else:
            terminal = walls.immortal_degeneracy(part, prime)
        total += t * (terminal + walls.total_jump(part, prime))
    return total % prime, prime
