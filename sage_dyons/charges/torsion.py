"""
Dyons with torsion I, in the frame where Q is I times a lattice vector.

Sector t is the primitive dyon (Q/t, P). It sees the point z of moduli space at z/t, and the
matrix (p q; r s) of Gamma^0(t) as (p q/t; rt s).

The paper adds up t times the degeneracy of each sector. The physical index adds up Fourier
coefficients under one sign (-1)^(ell + 1), so it subtracts the sectors in which ell turns odd.
"""

from __future__ import annotations

from math import prod
from typing import Any, NamedTuple

from ..costs import walks as costs
from ..support.limits import require_cost, require_steps
from ..support.running.meter import metered
from ..support.text.typeset import Formula, plain, sentence
from .action import Charges, Frame
from .factoring import factorisation
from .sectors import Part, Parts


def require_torsion_frame(charges: Charges, torsion: int) -> None:
    if charges.Nn % torsion**2 or charges.ell % torsion:
        raise ValueError(
            f"(m, n, ell) = {plain(charges.triple())} does not fit torsion = {plain(torsion)}: "
            f"n must be a multiple of {plain(torsion**2)} and ell a multiple of {plain(torsion)}"
        )


def sector(charges: Charges, t: int) -> Charges:
    return Charges(charges.m, charges.Nn // (t * t), charges.ell // t, charges.theory)


def divisors(number: int, what: str, bits: int = 0) -> list[int]:
    """Return the divisors in order, if there is room for each and for ``bits`` more beside it."""
    if number == 1:
        return [1]
    factors = factorisation(number, what)
    count = prod(exponent + 1 for _, exponent in factors)
    require_steps(count, what)
    require_cost(costs.sectors(count, number.bit_length() + bits), what)
    found = [1]
    for prime, exponent in factors:
        found = [t * prime**k for t in found for k in range(exponent + 1)]
    return sorted(found)


def sectors(charges: Charges, torsion: int) -> list[Part]:
    """Return the terms of the paper's sum, in which the factor of sector t is t."""
    what = f"listing the sectors of the torsion {plain(torsion)}"
    each = metered(divisors(torsion, what, charges.Nn.bit_length()), what)
    return Parts(Part(sector(charges, t), t, Frame(1, 0, 0, t)) for t in each)


def from_sector(charges: Charges, t: int) -> Charges:
    return Charges(charges.m, charges.Nn * t * t, charges.ell * t, charges.theory)


def frame_from_sector(frame: Frame, t: int) -> Frame:
    """Return the element of Gamma^0(t) that sector t sees as this element of Gamma0(t)."""
    return Frame(frame.p, frame.q * t, frame.r // t, frame.s)


class TwoSums(NamedTuple):
    """The sum over sectors as the paper prints it, and the physical index. None is unevaluated."""

    printed: Any = None
    physical: Any = None

    def remark(self) -> Formula:
        words = (
            "The sum as the paper prints it{} the physical index{} which subtracts the sectors "
            "with ell/t odd. CHLModel.charge() gives that index."
        )
        if self.printed is None:
            return sentence(words.format(" may differ from", ","))
        return sentence(words.format(", {}, is not", ", {},"), self.printed, self.physical)


def two_sums(printed: Any, odd: Any) -> TwoSums | None:
    """Return both sums, or None if they are equal. ``odd`` is the sum over those with ell/t odd."""
    return TwoSums(printed, printed - 2 * odd) if odd else None
