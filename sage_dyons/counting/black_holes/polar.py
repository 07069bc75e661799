"""
psi_m rebuilt from the continued fractions alone.

For g of prime order, tau -> -1/tau takes psi_m of the model to psi_m of the twined index. So the
continued fraction of ell/2m gives the polar terms at both cusps, and they determine the form.
"""

from __future__ import annotations

from sage.all import QQ, ZZ, Integer

from ...charges import Charges
from ...costs import polar as costs
from ...modular import half_bps
from ...modular.jacobi import weak_forms
from ...modular.jacobi.quotient import Quotient, cached_quotient
from ...support.limits.cache import cache
from ...support.running.progress import announced
from ...theories import Theory
from ..decays import continued_fraction
from ..decays.polar_rows import raw_polar_row


def _polar_terms(theory: Theory, m: int) -> list[list[int]]:
    if m:
        return raw_polar_row(theory, m)
    # At index 0 and weight 0, the polar term leaves a constant free.
    return [[-continued_fraction.degeneracy(Charges(0, Nn, 0, theory)) for Nn in (-1, 0)]]


def _coordinates(theory: Theory, m: int) -> weak_forms.Coordinates:
    if m < 0:
        return [[QQ.one()]]
    key = ("polar coordinates", theory.name, m)
    if (coordinates := cache.get(key)) is None:
        polar = {side: _polar_terms(side, m) for side in theory.sides}
        with announced("polar system", costs.rebuilding(theory, m, 0).seconds):
            coordinates = weak_forms.solve(half_bps.value(theory, m), polar)
        cache.put(key, coordinates, sum(map(len, coordinates)) * 12 * (m + 20))
    return coordinates


def psi(theory: Theory, m: int, Nn: int) -> Quotient:
    """Return psi_m as far as Q^Nn."""
    return cached_quotient(
        ("polar", theory, m),
        Nn,
        lambda order: costs.rebuilding(theory, m, order),
        lambda terms: weak_forms.evaluate(theory, _coordinates(theory, m), terms),
    )


def degeneracy(charges: Charges) -> Integer:
    if charges.is_below_vacuum():
        return ZZ.zero()
    m, Nn, ell, theory = charges.with_smaller_index()
    return charges.sign() * psi(theory, m, Nn).coefficient(Nn, ell)
