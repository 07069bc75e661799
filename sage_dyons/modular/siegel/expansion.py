"""The Fourier-Jacobi coefficients of 1/Phi_k, from the product."""

from __future__ import annotations

from ...theories import Theory
from ..jacobi import continuation
from ..jacobi.forms import JacobiForm
from ..jacobi.genus import Genera
from ..jacobi.quotient import Quotient
from ..q_series import RING, cusp_form_power
from .borcherds import Product


def seed_terms(theory: Theory, m: int, terms: int) -> int:
    """Return how many orders come from the product. A basis of modular forms gives the rest."""
    if not theory.has_basis:
        return terms
    return min(terms, continuation.terms_needed(theory.level, m + 1))


def _seed(theory: Theory, m: int, terms: int, product: Product) -> JacobiForm:
    """Return psi_m A eta. The product multiplies that of the vacuum."""
    if m < theory.vacuum:
        return JacobiForm([RING.zero()], terms, theory.N)
    form = product.jacobi_form(m - theory.vacuum, terms)
    return form if theory.vacuum else form.times_index_one(Genera(theory, terms).first_numerator())


def psi(theory: Theory, m: int, terms: int, product: Product) -> Quotient:
    """Return Q psi_m below Q^terms, from the inverse product to p^(m - vacuum) and its seed."""
    form = _seed(theory, m, seed_terms(theory, m, terms), product)
    if form.terms < terms:
        form = continuation.continued(form, theory.level, terms)
    return Quotient(form, cusp_form_power(theory.dual, -1, terms))
