"""The degeneracy modulo a prime that no algorithm uses, by a route other than the default."""

from __future__ import annotations

from math import lcm

from sage.all import ZZ

from ...charges import Charges
from ...charges.factoring import factorisation
from ...charges.whole import Whole
from ...costs import checks as costs
from ...counting.black_holes import equivalence, single_center
from ...counting.black_holes.equivalence import Site
from ...counting.routes import Route, best, run
from ...support.limits import LimitError
from . import expansion, in_doubles, plain, walls

# The primes begin where the cones can use them. The default takes its own from above 2^21.
_PRIMES = range(3 * 2**19, 2**31)


def _prime(order: int) -> int:
    """Return a prime whose field has the roots of unity of this order."""
    for candidate in _PRIMES[(1 - _PRIMES.start) % order :: order]:
        if ZZ(candidate).is_prime():
            return candidate
    raise LimitError("this black hole needs too many roots of unity")


def site_of(hole: Charges) -> Site:
    """Take the usual frame if it is in reach, since it has less in common with the lone cusp's."""
    m, Nn, _, theory = smallest = plain.equivalent(hole, equivalence.to_smallest(hole))
    is_slow = costs.expansion(theory, m, Nn).seconds > costs.QUICK_SECONDS
    if is_slow and (witness := equivalence.to_lone_cusp(smallest)):
        return Site(near := plain.equivalent(smallest, witness), plain.at_lone_cusp(near), True)
    return Site(smallest, smallest)


def candidates(site: Site, prime: int) -> list[Route]:
    """Return the routes to the raw coefficient modulo a prime. The first can check any route."""
    return [expansion.route(site, prime), *in_doubles.routes(site, prime)]


def _degeneracy(hole: Charges, site: Site, prime: int) -> int:
    route = best(candidates(site, prime), apart_from=single_center.route_of(hole))
    return plain.sign(site.charges) * run(route, f"the {route.name} modulo a prime").value


def residue_of_sum(parts: walls.Parts) -> tuple[int, int]:
    """Return the sum of weight times degeneracy in the R-chamber modulo a prime, and that prime."""
    holes = [
        (weight * plain.sign_of(equivalence.to_smallest(part), part.theory), part, site_of(part))
        for weight, part in parts
        if plain.is_black_hole(part)
    ]
    prime = _prime(2 * lcm(*(expansion.index_of(site) for *_, site in holes)))
    total = sum(weight * _degeneracy(hole, site, prime) for weight, hole, site in holes)
    total += walls.total_remnant(parts, prime)
    total += walls.total_jump([*parts, *((-t, site.charges) for t, _, site in holes)], prime)
    return total % prime, prime


def residue(whole: Whole) -> tuple[int, int]:
    witness = factorisation(whole.torsion, "listing the sectors modulo a prime")
    return residue_of_sum(plain.torsion_sectors(whole, witness))
