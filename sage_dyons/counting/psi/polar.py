"""
psi_m rebuilt from the continued fractions alone.

For g of prime order, tau -> -1/tau takes psi_m of the model to psi_m of the twined index. So the
continued fraction of ell/2m gives the polar terms at both cusps, and they determine the form.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from sage.all import QQ

from ...charges import Charges
from ...costs import expansion as expansion_costs
from ...costs import polar as costs
from ...modular import half_bps
from ...modular.jacobi import weak_forms
from ...modular.jacobi.quotient import Quotient
from ...support.limits.cache import cache
from ...support.running.progress import announced
from ...theories import Theory
from ..decays import continued_fraction
from ..decays.polar_rows import raw_polar_row
from ..ingredients import Ingredient
from ..routes import Route
from .wanted import Wanted

_BUILT_FROM = frozenset(
    {Ingredient.POLAR_SYSTEM, Ingredient.WALLS, Ingredient.MODULAR_FORMS, Ingredient.JACOBI_FORMS}
)


def _polar_terms(theory: Theory, m: int) -> list[list[int]]:
    if m:
        return raw_polar_row(theory, m)
    # At index 0 and weight 0, the polar term leaves a constant free.
    return [[-continued_fraction.degeneracy(Charges(0, Nn, 0, theory)) for Nn in (-1, 0)]]


def _coordinates(theory: Theory, m: int) -> weak_forms.Coordinates:
    if m < 0:
        return [[QQ.one()]]
    key = ("polar coordinates", frozenset(theory.sides), m)
    if (coordinates := cache.get(key)) is None:
        polar = {side: _polar_terms(side, m) for side in theory.sides}
        with announced("polar system", costs.rebuilding(theory, m, 0).seconds):
            coordinates = weak_forms.solve(half_bps.value(theory, m), polar)
        cache.put(key, coordinates, costs.coordinates_bytes(m, sum(map(len, coordinates))))
    return coordinates


def _psi(theory: Theory, m: int, terms: int) -> Quotient:
    return weak_forms.evaluate(theory, _coordinates(theory, m), terms)


def routes(wanted: Wanted, _to_beat: float) -> Iterator[Route]:
    theory, m, Nn, columns, lower, _ = wanted
    if theory.has_polar_methods and not lower:
        run, cost = partial(_psi, theory, m, Nn + 2), costs.rebuilding(theory, m, Nn)
        later = expansion_costs.more_columns(theory, m + 1, Nn + 2, columns - 1)
        yield Route("polar", _BUILT_FROM, run, cost, wanted.size(), later)
