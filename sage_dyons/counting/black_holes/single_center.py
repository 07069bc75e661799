"""
Dyons with Delta > 0, at a cost that depends on their class alone.

The single-centre index is the degeneracy at the attractor point. It is the same for all charges
related by Gamma0(N), by the Atkin-Lehner involutions, among which is m <-> Nn, and by
ell -> -ell. So it is computed on the smallest of them, which may lie in the dual theory.
"""

from __future__ import annotations

from types import ModuleType

from sage.all import Integer

from ...charges import Charges
from ...charges.action import wall_frame
from ...costs import polar as costs
from ...forms.definite import reducing_frame
from ...modular.siegel import expansion, quickest
from ...support.limits.cache import cache
from ..decays.continued_fraction import walls
from . import polar, residues, siegel


def smallest_equivalent(charges: Charges) -> Charges:
    N = charges.N
    walls = (wall_frame(N // e, e) for e in charges.theory.involutions)
    images = (charges.act(frame) for frame in walls)
    reduced = (c.act(reducing_frame(c.form(), N)) for c in images)
    return min((c._replace(ell=abs(c.ell)) for c in reduced), key=lambda c: c[:3])


def _quickest(smallest: Charges) -> tuple[float, ModuleType]:
    m, Nn, _, theory = smallest
    routes = [(expansion.estimated_cost(theory, m, Nn), siegel)]
    if quickest.may_use_primes(m, Nn, routes[0][0]):
        routes.append((residues.estimated_cost(smallest), residues))
    if theory.has_polar_methods:
        routes.append((costs.rebuilding(theory, m, Nn), polar))
    cost, route = min(routes, key=lambda pair: quickest.rank(pair[0]))
    return cost.seconds, route


def estimated_seconds(smallest: Charges) -> float:
    return _quickest(smallest)[0]


def source(charges: Charges) -> tuple[str, Charges]:
    """Return the name of the method that the index comes from, and the charges that it gets."""
    smallest = smallest_equivalent(charges)
    route = _quickest(smallest)[1]
    return residues.method(smallest) if route is residues else route.__name__.rpartition(".")[
        2
    ], smallest


def single_center_index(charges: Charges) -> Integer:
    smallest = smallest_equivalent(charges)
    if (index := cache.get(("single centre", smallest))) is None:
        seconds, route = _quickest(smallest)
        index = route.degeneracy(smallest) - walls(smallest).total_jump()
        if seconds > costs.KEPT_SECONDS:
            cache.put(("single centre", smallest), index, index.nbits() / 8 + 400)
    return index


def degeneracy(charges: Charges) -> Integer:
    decays = walls(charges).affordable()  # Refuses before the expansion starts.
    return single_center_index(charges) + decays.total_jump()
