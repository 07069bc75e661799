"""The Fourier-Jacobi coefficients of 1/Phi_k, from the product."""

from __future__ import annotations

from ...costs import expansion as costs
from ...support.limits import Cost, require_cost
from ...support.limits.cache import cache
from ...support.text.typeset import plain
from ...theories import Theory
from ..jacobi import continuation, modular_forms
from ..jacobi.forms import JacobiForm
from ..jacobi.genus import Genera
from ..jacobi.quotient import Quotient, cached_quotient
from ..q_series import RING, cusp_form_power
from . import borcherds


def _seed_terms(theory: Theory, index: int, terms: int) -> int:
    """Return how many orders come from the product. A basis of modular forms gives the rest."""
    if not modular_forms.has_basis(theory.level):
        return terms
    return min(terms, continuation.terms_needed(theory.level, index))


def _from_product(theory: Theory, index: int, terms: int) -> JacobiForm:
    key = ("product", theory)
    product = cache.get(key)
    if product is None or product.highest < index or product.terms < terms:
        product = borcherds.expand(theory, index, terms, -1)
        cache.put(key, product, costs.product_bytes(theory, index, terms, product.width))
    return product.jacobi_form(index, terms)


def _seed(theory: Theory, index: int, terms: int) -> JacobiForm:
    """Return psi_m A eta, for m = index - 1. The product multiplies that of the vacuum."""
    if theory.vacuum == -1:
        return _from_product(theory, index, terms)
    if index == 0:
        return JacobiForm([RING.zero()], terms, theory.N)
    first = Genera(theory, terms).first_numerator()
    return _from_product(theory, index - 1, terms).times_index_one(first)


def _quotient(theory: Theory, index: int, terms: int) -> Quotient:
    form = _seed(theory, index, _seed_terms(theory, index, terms))
    if form.terms < terms:
        form = continuation.continued(form, theory.level, terms)
    return Quotient(form, cusp_form_power(theory.dual, -1, terms))


def estimated_cost(theory: Theory, m: int, Nn: int) -> Cost:
    """Return the cost of psi_m as far as Q^Nn."""
    index, terms = m + 1, Nn + 2
    seed_terms = _seed_terms(theory, index, terms)
    parts = [
        costs.product(theory, index, seed_terms),
        costs.quotient(theory, index, terms, index + 3),
    ]
    if seed_terms < terms:
        parts.append(costs.continuation(theory, index, terms))
    return Cost(*map(sum, zip(*parts, strict=True)))


def psi(theory: Theory, m: int, Nn: int) -> Quotient:
    """Return psi_m as far as Q^Nn, for m >= -1 and Nn >= -1."""
    return cached_quotient(
        ("siegel", theory, m),
        Nn,
        lambda order: estimated_cost(theory, m, order),
        lambda terms: _quotient(theory, m + 1, terms),
    )


def cost_of_all(theory: Theory, m_max: int, Nn_max: int, columns: int) -> Cost:
    """Return the cost of this many powers of y in every psi_m up to ``m_max``."""
    index, terms = m_max + 1, Nn_max + 2
    shared = costs.product(theory, index, _seed_terms(theory, index, terms))
    return costs.all_indices(
        theory, index, terms, columns, shared, estimated_cost(theory, m_max, Nn_max)
    )


def require_all(theory: Theory, m_max: int, Nn_max: int, columns: int) -> None:
    require_up_to(m_max, Nn_max, cost_of_all(theory, m_max, Nn_max, columns))


def require_up_to(m_max: int, Nn_max: int, cost: Cost) -> None:
    require_cost(
        cost, f"the expansion of 1/Phi_k to index {plain(m_max)} and order {plain(Nn_max)}"
    )
