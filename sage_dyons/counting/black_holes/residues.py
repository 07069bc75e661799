"""
One large coefficient with 0 <= ell <= m, from its residues modulo primes.

Where the Rademacher series is implemented, its first K terms and the proved bound on its tail fix
all but about 1/(K + 1) of the bits, and the primes are needed only for those.
"""

from __future__ import annotations

from sage.all import QQ, Integer

from ...charges import Charges
from ...costs import modulo_primes as costs
from ...modular.siegel import modulo_primes
from ...modular.siegel.modulo_primes.plan import Plan, choose
from ...support.limits import Cost, fits_in_memory, limits, require_cost, within
from ...support.limits.cache import cache
from ...support.running.parallel import Job
from ...support.text.typeset import plain
from .rademacher.series import RademacherSeries


def _choice(charges: Charges) -> tuple[Cost, Plan, int | None]:
    """Return the least cost, its plan, and its number of Rademacher terms if it has that series."""
    m, Nn, ell, theory = charges
    plan = choose(theory, m, Nn)
    options: list[tuple[Cost, Plan, int | None]] = [(plan.cost(), plan, None)]
    for terms in range(1, costs.MOST_LEADING_TERMS + 1) if len(theory.cusps) == 1 else ():
        bits, seconds = costs.leading_bits(m, Nn, ell, terms)
        rest = plan.cost(bits)
        options.append((Cost(seconds + rest.seconds, rest.memory), plan, terms))
    return min(options, key=lambda option: option[0].seconds)


def method_and_cost(charges: Charges) -> tuple[str, Cost]:
    cost, plan, _ = _choice(charges)
    return "ladder" if plan.by_ladder else "product", costs.with_loading(cost)


def _centre(charges: Charges, bits: int) -> Integer:
    """Return an integer within 2^bits of the coefficient."""
    series = RademacherSeries(charges)
    # The cost of the whole has been checked.
    with within(seconds=float("inf")):
        size = abs(series.enclosure(QQ(1) / 2)).upper().ceil()
        ball = series.enclosure(QQ(2) ** min(bits - 1 - size.nbits(), -1))
    return charges.sign() * ball.mid().round()


def _whole_pays(plan: Plan, seconds: float) -> bool:
    """In a loop, all of psi_m pays once its single values have cost as much as it would."""
    theory, m, Nn = plan[:3]
    key, whole = ("black hole seconds", theory, m), costs.whole(theory, m, Nn, plan.cost())
    spent = cache.get(key, 0)
    pays = 0 < spent and whole.seconds <= min(spent + seconds, limits.seconds)
    pays = pays and costs.keeps_one(theory, m, Nn) and fits_in_memory(whole.memory)
    cache.put(key, 0 if pays else spent + seconds, 0)
    return pays


def _raw_coefficient(charges: Charges) -> Integer:
    m, Nn, ell, theory = charges
    if (psi := modulo_primes.known_psi(theory, m, Nn)) is not None:
        return psi.coefficient(Nn, ell)
    cost, plan, terms = _choice(charges)
    require_cost(cost, f"the black hole {plain(charges.triple())}")
    if _whole_pays(plan, cost.seconds):
        return modulo_primes.psi(plan).coefficient(Nn, ell)
    if terms is None:
        return modulo_primes.coefficient(plan, ell)
    bits = RademacherSeries(charges).tail_bound(terms).ceil().nbits() + 20
    centre = Job(costs.leading_bits(m, Nn, ell, terms)[1], _centre, (charges, bits))
    return modulo_primes.coefficient(plan, ell, (bits, centre))


def degeneracy(charges: Charges) -> Integer:
    return charges.sign() * _raw_coefficient(charges)
