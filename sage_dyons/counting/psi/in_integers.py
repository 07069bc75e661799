"""psi_m from the product, multiplied out in integers. This is ``algorithm="siegel"``."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from ...costs import expansion as costs
from ...modular.jacobi.quotient import Quotient
from ...modular.siegel import borcherds, expansion
from ...theories import Theory
from ..ingredients import Ingredient
from ..routes import Route
from . import store
from .wanted import Wanted

_BUILT_FROM = frozenset(
    {Ingredient.INTEGER_PRODUCT, Ingredient.MODULAR_FORMS, Ingredient.JACOBI_FORMS}
)


def _psi(theory: Theory, m: int, terms: int) -> Quotient:
    highest, seed_terms = max(0, m - theory.vacuum), expansion.seed_terms(theory, m, terms)
    product = store.product(theory)
    if product is None or product.highest < highest or product.terms < seed_terms:
        product = borcherds.expand(theory, highest, seed_terms, -1)
        store.keep_product(
            theory, product, costs.product_bytes(theory, highest, seed_terms, product.width)
        )
    return expansion.psi(theory, m, terms, product)


def routes(wanted: Wanted, _to_beat: float) -> Iterator[Route]:
    theory, m, Nn, columns, lower, lone = wanted
    if lone:
        return
    seed_terms = expansion.seed_terms(theory, m, Nn + 2)
    cost = costs.psi(theory, m + 1, Nn + 2, seed_terms)
    if lower:
        later = costs.lower_indices(theory, m + 1, Nn + 2, seed_terms, columns)
    else:
        later = costs.more_columns(theory, m + 1, Nn + 2, columns - 1)
    yield Route("siegel", _BUILT_FROM, partial(_psi, theory, m, Nn + 2), cost, wanted.size(), later)
