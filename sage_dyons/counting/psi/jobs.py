"""The residues of psi_m as jobs, one for each group of primes, and the integers that they give."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from sage.all import ZZ, Integer

from ...costs import modulo_primes as costs
from ...modular.siegel.modulo_primes import bound, ladder, product
from ...modular.siegel.modulo_primes.from_residues import FromResidues
from ...modular.siegel.modulo_primes.logarithm import Logarithm
from ...support.arithmetic.remainders import Remainders
from ...support.arithmetic.residues import Array
from ...support.limits.cache import cache
from ...support.running import blas, parallel
from ...support.running.parallel import Job
from ...support.running.progress import announced
from ...support.text.typeset import plain
from .plan import Plan, fits_in_doubles


def _exponents(plan: Plan) -> Logarithm:
    """Return those that the plan needs exactly. Forked workers find them in the cache."""
    theory, terms = plan.theory, (plan.m + 1) * (plan.Nn + 1) + 1
    if not plan.needs_all_exponents():
        terms = min(terms, costs.EXACT_EXPONENTS)
    known = cache.get(key := ("logarithm", theory, plan.lone))
    if known is None or known.terms < terms:
        with announced("exponents", costs.logarithm(theory, terms).seconds):
            known = Logarithm(theory, terms, plan.lone)
        cache.put(key, known, costs.logarithm_bytes(theory, terms))
    return known


def _groups(primes: list[int], size: int) -> list[list[int]]:
    """Cut the primes into even shares, equally many for each worker."""
    workers = parallel.workers()
    count = min(len(primes), -(-len(primes) // (size * workers)) * workers)
    cuts = (len(primes) * i // count for i in range(count + 1))
    return [primes[start:stop] for start, stop in pairwise(cuts)]


def _keep_freed_memory() -> None:
    """
    Spare the growing arrays their page faults, which take a tenth of the time.

    glibc returns freed memory to the system unless it has seen a larger block freed, up to 32 MB.
    """
    np.empty(31 * 2**20, np.uint8)


def residues(plan: Plan, primes: list[int], ells: range) -> list[Array]:
    theory, m, Nn, by_ladder, lower, _ = plan
    _keep_freed_memory()
    with blas.one_thread():
        if by_ladder and not lower:
            return [ladder.finite_part(primes, theory, m, Nn + 2, ells).astype(np.int32)]
        if by_ladder:
            forms = ladder.finite_parts(primes, theory, m, Nn + 2)
        else:
            indices = range(0 if lower else m, m + 1)
            forms = product.finite_parts(primes, _exponents(plan), indices, Nn + 2)
        return [form[..., ells.start : ells.stop].astype(np.int32) for form in forms]


def _run(plan: Plan, primes: list[int], ells: range, *others: Job) -> tuple[list[Array], list[Any]]:
    """Return each psi_m at [prime, order, ell], and the results of some other jobs."""
    if not fits_in_doubles(plan.m, plan.Nn):
        raise OverflowError(f"index {plan.m} and order {plan.Nn} do not fit in doubles")
    seconds = plan.cost(costs.PRIME_BITS * len(primes)).seconds / len(primes)
    groups = _groups(primes, costs.primes_together(*plan[:4]))
    jobs = [Job(seconds * len(group), residues, (plan, group, ells)) for group in groups]
    results = parallel.spread([*jobs, *others], f"psi_{plain(plan.m)} modulo primes")
    forms = zip(*results[: len(jobs)], strict=True)
    return list(map(np.concatenate, forms)), results[len(jobs) :]


def _bits(plan: Plan) -> int:
    return bound.bits(_exponents(plan), plan.m, plan.Nn)


def coefficient(plan: Plan, ell: int, near: tuple[int, list[Job]] | None = None) -> Integer:
    """
    Return the coefficient of Q^Nn y^ell in psi_m, for 0 <= ell <= m.

    ``near`` is a number of bits, and jobs whose results add up to within 2^bits of the coefficient.
    """
    bits, jobs = near or (_bits(plan), [])
    remainders = Remainders(bits)
    forms, terms = _run(plan, remainders.primes, range(ell, ell + 1), *jobs)
    (value,) = remainders.integers(forms[-1][:, plan.Nn + 1], int(sum(terms)))
    return ZZ(value)


def expand(plan: Plan) -> list[FromResidues]:
    """Return psi_m, after the lower indices if the plan has them."""
    remainders = Remainders(_bits(plan))
    forms, _ = _run(plan, remainders.primes, range(plan.m + 1))
    return [FromResidues(plan.theory, remainders, form) for form in forms]
