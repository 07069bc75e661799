"""One black hole from its Rademacher series, summed until only one integer fits."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from sage.all import Integer

from ...charges import Charges
from ...charges.whole import Whole
from ...costs import thin as costs
from ...costs.expansion import value_bytes
from ...support.limits import LimitError
from ..ingredients import Ingredient
from ..routes import Route
from .equivalence import Site
from .rademacher.summation import Summation

BUILT_FROM = frozenset({Ingredient.RADEMACHER_SERIES, Ingredient.WALLS})


def _coefficient(place: Charges) -> Integer:
    # With 0 <= ell <= m, the finite part of psi_m is the whole of it.
    return place.sign() * Summation(Whole(place)).exact(None)


def routes(site: Site, to_beat: float) -> Iterator[Route]:
    m, Nn, _, theory = place = site.place
    if theory.has_polar_methods and costs.tries_series(m, Nn, to_beat):
        with suppress(LimitError):  # It may need too many terms even to estimate.
            cost, size = Summation(Whole(place)).exact_cost(), value_bytes(theory, m, Nn)
            yield Route("Rademacher", BUILT_FROM, partial(_coefficient, place), cost, size)
