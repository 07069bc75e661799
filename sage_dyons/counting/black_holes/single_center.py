"""
Dyons with Delta > 0, at a cost that depends on their class alone.

The single-centre index is the degeneracy at the attractor point. It is the same for all charges
related by Gamma0(N), by the Atkin-Lehner involutions, among which is m <-> Nn, and by
ell -> -ell. So it is computed on the smallest of them, which may lie in the dual theory.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from sage.all import Integer

from ...charges import Charges
from ...charges.action import wall_frame
from ...costs import polar as costs
from ...costs import thin as thin_costs
from ...forms.definite import reducing_frame
from ...modular.siegel import expansion, quickest, thin
from ...support.limits import Cost, LimitError
from ...support.limits.cache import cache
from ..decays.continued_fraction import walls
from . import lone_cusp, polar, residues, siegel
from .rademacher.summation import Summation


def smallest_equivalent(charges: Charges) -> Charges:
    N = charges.N
    walls = (wall_frame(N // e, e) for e in charges.theory.involutions)
    images = (charges.act(frame) for frame in walls)
    reduced = (c.act(reducing_frame(c.form(), N)) for c in images)
    return min((c._replace(ell=abs(c.ell)) for c in reduced), key=lambda c: c[:3])


class Route(NamedTuple):
    """A way to the index: a degeneracy in the R-chamber, and the equivalent charges it is of."""

    name: str
    cost: Cost
    degeneracy: Callable[[Charges], Integer]
    charges: Charges


def _by_moments(charges: Charges) -> Integer:
    m, Nn, ell, theory = charges
    return charges.sign() * thin.psi(theory, m, Nn).coefficient(Nn, ell)


def _routes(smallest: Charges) -> Iterator[Route]:
    m, Nn, _, theory = smallest
    in_integers = expansion.estimated_cost(theory, m, Nn)
    yield Route("siegel", in_integers, siegel.degeneracy, smallest)
    yield Route("thin", thin_costs.coefficient(m, Nn), _by_moments, smallest)
    if theory.has_polar_methods:
        yield Route("polar", costs.rebuilding(theory, m, Nn), polar.degeneracy, smallest)
    if quickest.may_use_primes(m, Nn, in_integers):
        method, cost = residues.method_and_cost(smallest)
        yield Route(method, cost, residues.degeneracy, smallest)
    if near := lone_cusp.nearest(smallest):
        yield Route("lone cusp", lone_cusp.estimated_cost(near), lone_cusp.degeneracy, near)


def _by_series(charges: Charges) -> Integer:
    # With 0 <= ell <= m, the finite part of psi_m is the whole of it.
    return Summation(charges).exact(None)


def quickest_route(smallest: Charges) -> Route:
    routes = [*_routes(smallest)]
    least = min(route.cost.seconds for route in routes)
    if smallest.theory.has_polar_methods and thin_costs.tries_series(*smallest[:2], least):
        with suppress(LimitError):  # It may need too many terms even to estimate.
            cost = Summation(smallest).exact_cost()
            routes.append(Route("Rademacher", cost, _by_series, smallest))
    return min(routes, key=lambda route: quickest.rank(route.cost))


def estimated_seconds(smallest: Charges) -> float:
    return quickest_route(smallest).cost.seconds


def single_center_index(charges: Charges) -> Integer:
    smallest = smallest_equivalent(charges)
    if (index := cache.get(("single centre", smallest))) is None:
        route = quickest_route(smallest)
        index = route.degeneracy(route.charges) - walls(route.charges).total_jump()
        if route.cost.seconds > costs.KEPT_SECONDS:
            cache.put(("single centre", smallest), index, index.nbits() / 8 + 400)
    return index


def degeneracy(charges: Charges) -> Integer:
    decays = walls(charges).affordable()  # Refuses before the expansion starts.
    return single_center_index(charges) + decays.total_jump()
