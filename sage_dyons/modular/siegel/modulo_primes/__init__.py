"""
The coefficients of 1/Phi_k from their residues modulo primes, with no large number on the way.

The residues come from the ladder of symmetries where it applies and is quicker, and otherwise from
the product. Both are imported on first use, because numpy takes a tenth of a second to load.
"""

from __future__ import annotations

from copy import copy
from importlib import import_module
from types import ModuleType

from sage.all import Integer

from ....costs import modulo_primes as costs
from ....support.limits.cache import cache
from ....support.running.parallel import Job
from ....theories import Theory
from ...jacobi.quotient import Coefficients, cached_quotient
from .plan import Plan


def _jobs() -> ModuleType:
    return import_module(".jobs", __name__)


def coefficient(plan: Plan, ell: int, near: tuple[int, Job] | None = None) -> Integer:
    """
    Return the coefficient of Q^Nn y^ell in psi_m, for 0 <= ell <= m.

    ``near`` is a number of bits, and a job whose result is within 2^bits of the coefficient.
    """
    return _jobs().coefficient(plan, ell, near)


def residue(plan: Plan, ell: int, prime: int) -> int:
    """Return that coefficient modulo one prime below 2^22."""
    return int(_jobs().residues(plan, [prime], range(ell, ell + 1))[-1][0, plan.Nn + 1, 0])


def _expand(plan: Plan) -> Coefficients:
    forms = _jobs().expand(plan)
    if plan.lower:
        cache.put(("residues", plan.theory), forms, sum(form.size() for form in forms))
    return copy(forms[-1])


def known_psi(theory: Theory, m: int, Nn: int) -> Coefficients | None:
    """Return psi_m as far as Q^Nn if it is in the cache, alone or with a higher index."""
    alone, forms = cache.get(("modulo primes", theory, m)), cache.get(("residues", theory), [])
    if alone is not None and Nn + 2 <= alone.terms:
        return alone
    return copy(forms[m]) if 0 <= m < len(forms) and Nn + 2 <= forms[m].terms else None


def psi(plan: Plan) -> Coefficients:
    """Return psi_m as far as Q^Nn."""
    return cached_quotient(
        ("lone cusp" if plan.lone else "modulo primes", plan.theory, plan.m),
        plan.Nn,
        lambda order: costs.whole(plan.theory, plan.m, order, plan._replace(Nn=order).cost()),
        lambda terms: _expand(plan._replace(Nn=terms - 2)),
    )
