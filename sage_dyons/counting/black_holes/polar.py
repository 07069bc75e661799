"""The degeneracy read off psi_m, as the continued fractions alone rebuild it."""

from __future__ import annotations

from sage.all import ZZ, Integer

from ...charges import Charges
from ..psi import polar
from ..psi.expansions import psi_by, require_by
from ..psi.wanted import Wanted


def degeneracy(charges: Charges) -> Integer:
    if charges.is_below_vacuum():
        return ZZ.zero()
    m, Nn, ell, theory = charges.with_smaller_index()
    return charges.sign() * psi_by(polar.routes, Wanted(theory, m, Nn)).coefficient(Nn, ell)


def require_affordable(charges: Charges) -> None:
    require_by(polar.routes, charges)
