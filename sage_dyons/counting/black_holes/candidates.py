"""The list of the routes to a single-centre index."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from sage.all import Integer

from ...charges import Charges
from ...walls import stretches
from ..decays.continued_fraction import above_attractor
from ..routes import Route, listed
from . import modulo_primes, moments, rounding, whole_series
from .equivalence import Site, sites

# Each gives the raw coefficient at a site. A row whose estimate is slow comes late.
_ROWS = (
    whole_series.routes,
    moments.routes,
    modulo_primes.routes,
    rounding.routes,
)


def index_at(site: Site, coefficient: Integer) -> Integer:
    """Return the degeneracy in the R-chamber, less the jumps down to the attractor point."""
    return site.charges.sign() * coefficient - stretches.total(above_attractor(site.charges))


def _index(site: Site, route: Route) -> Integer:
    index = index_at(site, route.run())
    whole_series.spend(site, route)
    return index


def candidates(smallest: Charges) -> Iterator[Route]:
    """Yield every route to the index of the smallest charges of a class."""
    for site in sites(smallest):
        yield from (r._replace(run=partial(_index, site, r)) for r in listed(_ROWS, site))
