"""A black hole near a cusp where no wall ends, from the product in the frame of that cusp."""

from __future__ import annotations

from sage.all import Integer

from ...charges import Charges, U
from ...costs import modulo_primes as costs
from ...costs import thin as thin_costs
from ...forms.definite import reducing_frame
from ...modular.jacobi.quotient import Coefficients
from ...modular.siegel import lone_cusp, modulo_primes, quickest
from ...modular.siegel.modulo_primes.plan import Plan
from ...support.limits import Cost, require_cost
from ...support.text.typeset import plain


def in_its_frame(charges: Charges) -> Charges:
    """Return the powers of p, Q and y in the frame (1 0; N/2 1), with ell >= 0."""
    m, Nn, ell, theory = Charges.from_form(charges.form().act(U(charges.N // 2)), charges.theory)
    return Charges(m, Nn, abs(ell), theory)


def nearest(smallest: Charges) -> Charges | None:
    """Return the equivalent charges that are least in that frame, if they are much less there."""
    if not smallest.theory.lone_cusp:
        return None
    # Gamma0(N/2) is made of Gamma0(N) and of its images of that frame. For N = 8, the symmetry
    # m <-> Nn takes the other lone cusp to this one.
    half, found = smallest.N // 2, []
    for charges in (smallest, smallest.swapped()):
        if (frame := reducing_frame(charges.form(), half)).r % charges.N:
            found.append(charges.act(frame @ U(-half)))
    best = min(found, key=lambda charges: in_its_frame(charges)[:3], default=None)
    return best if best and 2 * in_its_frame(best).m <= smallest.m else None


def _plan(charges: Charges) -> Plan:
    m, Nn, _, theory = in_its_frame(charges)
    return Plan(theory, m, Nn, by_ladder=False, lone=True)


def cost_of_psi(charges: Charges) -> Cost:
    return costs.with_loading(_plan(charges).cost())


def psi(charges: Charges) -> Coefficients:
    """Return psi_m in that frame as far as these charges. It is right for 0 <= ell <= m."""
    return modulo_primes.psi(_plan(charges))


def _by_moments(place: Charges) -> Cost:
    return thin_costs.at_lone_cusp(place.theory, place.m, place.Nn)


def estimated_cost(charges: Charges) -> Cost:
    return min(cost_of_psi(charges), _by_moments(in_its_frame(charges)), key=quickest.rank)


def degeneracy(charges: Charges) -> Integer:
    """Return the degeneracy in the R-chamber, for charges that :func:`nearest` gave."""
    m, Nn, ell, theory = place = in_its_frame(charges)
    require_cost(cost := estimated_cost(charges), f"the black hole {plain(charges.triple())}")
    if cost == _by_moments(place):
        return charges.sign() * lone_cusp.thin_coefficient(theory, m, Nn, ell)
    return charges.sign() * modulo_primes.coefficient(_plan(charges), ell)
