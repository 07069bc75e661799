"""The degeneracy read off the expansion of 1/Phi_k, with no wall crossing."""

from __future__ import annotations

from sage.all import ZZ, Integer

from ...charges import Charges
from ..psi import in_integers
from ..psi.expansions import psi_by, require_by
from ..psi.wanted import Wanted


def coefficient(charges: Charges) -> Integer:
    """Return the degeneracy from psi_m, whether or not m is the smaller index."""
    m, Nn, ell, theory = charges
    return charges.sign() * psi_by(in_integers.routes, Wanted(theory, m, Nn)).coefficient(Nn, ell)


def degeneracy(charges: Charges) -> Integer:
    return ZZ.zero() if charges.is_below_vacuum() else coefficient(charges.with_smaller_index())


def require_affordable(charges: Charges) -> None:
    require_by(in_integers.routes, charges)
