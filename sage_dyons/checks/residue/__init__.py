"""The degeneracy modulo a prime that no algorithm uses, by a route other than the default."""

from __future__ import annotations

from math import lcm
from typing import NamedTuple

from sage.all import ZZ

from ...charges import Charges
from ...charges.torsion import sectors
from ...costs import checks as costs
from ...counting.black_holes import lone_cusp, single_center
from ...modular.siegel import modulo_primes
from ...modular.siegel.modulo_primes.plan import Plan, fits_in_doubles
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


class _Hole(NamedTuple):
    """Charges with the index of a black hole, and where in the product their coefficient is."""

    charges: Charges
    place: Charges
    lone: bool
    default: str


def _hole(charges: Charges) -> _Hole:
    """Take the usual frame if it is in reach, since it has less in common with the lone cusp's."""
    m, Nn, _, theory = smallest = single_center.smallest_equivalent(charges)
    default, near = single_center.quickest_route(smallest).name, lone_cusp.nearest(smallest)
    if near and costs.expansion(theory, m, Nn).seconds > costs.QUICK_SECONDS:
        return _Hole(near, lone_cusp.in_its_frame(near), True, default)
    return _Hole(smallest, smallest, False, default)


def _raw_coefficient(hole: _Hole, prime: int) -> int:
    m, Nn, ell, theory = hole.place
    if prime in _PRIMES and hole.default not in ("product", "lone cusp"):
        plan = Plan(theory, m, Nn, by_ladder=False, lone=hole.lone)
        in_doubles = costs.one_prime(theory, m, Nn)
        is_quicker = in_doubles.seconds < costs.expansion(theory, m, Nn).seconds
        if is_quicker and fits_in_memory(in_doubles.memory) and fits_in_doubles(m, Nn):
            with undertaken(in_doubles, "the product modulo a prime"):
                return modulo_primes.residue(plan, ell, prime)
    return expansion.coefficient(hole.place, prime, hole.lone)


def residue_of_sum(parts: walls.Parts) -> tuple[int, int]:
    """Return the sum of weight times degeneracy in the R-chamber modulo a prime, and that prime."""
    holes = [(weight, _hole(part)) for weight, part in parts if part.is_black_hole()]
    prime = _prime(2 * lcm(*(expansion.index_of(hole.place, hole.lone) for _, hole in holes)))
    total = sum(t * hole.charges.sign() * _raw_coefficient(hole, prime) for t, hole in holes)
    total += walls.total_remnant(parts, prime)
    total += walls.total_jump([*parts, *((-t, hole.charges) for t, hole in holes)], prime)
    return total % prime, prime


def residue(charges: Charges, torsion: int) -> tuple[int, int]:
    return residue_of_sum(sectors(charges, torsion).items())
