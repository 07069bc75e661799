"""The residues of psi_m as jobs, one for each group of primes, and the integers that they give."""

from __future__ import annotations

from collections.abc import Callable, Iterator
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


def _forms(plan: Plan, primes: list[int]) -> Iterator[Array]:
    """Yield psi_m at [prime, order, ell], after the lower indices if the plan has them."""
    theory, m, Nn, by_ladder, lower, _ = plan
    if by_ladder:
        return ladder.finite_parts(primes, theory, m, Nn + 2)
    return product.finite_parts(primes, _exponents(plan), range(0 if lower else m, m + 1), Nn + 2)


def residues(plan: Plan, primes: list[int], ells: range) -> list[Array]:
    theory, m, Nn, by_ladder, lower, _ = plan
    _keep_freed_memory()
    with blas.one_thread():
        if by_ladder and not lower:
            return [ladder.finite_part(primes, theory, m, Nn + 2, ells).astype(np.int32)]
        return [form[..., ells.start : ells.stop].astype(np.int32) for form in _forms(plan, primes)]


def _picked(plan: Plan, primes: list[int], places: dict[int, Array]) -> list[Array]:
    """Return some coefficients of each lower index. No whole form is kept for longer."""
    _keep_freed_memory()
    with blas.one_thread():
        forms = ((form, places[m]) for m, form in enumerate(_forms(plan, primes)) if m in places)
        return [form[:, Nn + 1, ell].astype(np.int32) for form, (Nn, ell) in forms]


def _run(
    work: Callable[..., list[Array]], plan: Plan, primes: list[int], part: Any, *others: Job
) -> tuple[list[Array], list[Any]]:
    """Return that part of each psi_m with the prime first, and the results of some other jobs."""
    if not fits_in_doubles(plan.m, plan.Nn):
        raise OverflowError(f"index {plan.m} and order {plan.Nn} do not fit in doubles")
    seconds = plan.cost(costs.PRIME_BITS * len(primes)).seconds / len(primes)
    groups = _groups(primes, costs.primes_together(*plan[:5]))
    jobs = [Job(seconds * len(group), work, (plan, group, part)) for group in groups]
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
    forms, terms = _run(residues, plan, remainders.primes, range(ell, ell + 1), *jobs)
    (value,) = remainders.integers(forms[-1][:, plan.Nn + 1], int(sum(terms)))
    return ZZ(value)


def expand(plan: Plan) -> list[FromResidues]:
    """Return psi_m, after the lower indices if the plan has them."""
    remainders = Remainders(_bits(plan))
    forms, _ = _run(residues, plan, remainders.primes, range(plan.m + 1))
    return [FromResidues(plan.theory, remainders, form) for form in forms]


def coefficients(plan: Plan, places: dict[int, list[tuple[int, int]]]) -> dict[int, list[int]]:
    """Return the coefficients at some (Nn, ell) of some lower indices, for 0 <= ell <= m."""
    remainders = Remainders(_bits(plan))
    arrays = {m: np.array(each, np.int32).T for m, each in places.items()}
    forms, _ = _run(_picked, plan, remainders.primes, arrays)
    return dict(zip(sorted(places), map(remainders.integers, forms), strict=True))
