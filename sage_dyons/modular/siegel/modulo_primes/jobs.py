"""The residues of psi_m as jobs, one for each group of primes, and the integers that they give."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from sage.all import ZZ, Integer

from ....costs import modulo_primes as costs
from ....support.arithmetic.remainders import Remainders
from ....support.arithmetic.residues import Array
from ....support.running import blas, parallel
from ....support.running.parallel import Job
from ....support.text.typeset import plain
from . import bound, ladder, product
from .logarithm import logarithm
from .plan import Plan, fits_in_doubles
from .reading import Psi


def _groups(primes: list[int], size: int, beside: float) -> list[list[int]]:
    """Cut the primes into even shares for the workers, with other work worth ``beside`` primes."""
    workers = parallel.workers()
    count = -(-len(primes) // (size * workers)) * workers
    beside = min(beside, len(primes) / count) if workers > 1 else 0
    cuts = {round((len(primes) + beside) * i / count) for i in range(count)}
    ends = sorted(cut for cut in cuts if cut < len(primes))
    return [primes[start:stop] for start, stop in pairwise([*ends, len(primes)])]


def _keep_freed_memory() -> None:
    """
    Spare the growing arrays their page faults, which take a tenth of the time.

    glibc returns freed memory to the system unless it has seen a larger block freed, up to 32 MB.
    """
    np.empty(31 * 2**20, np.uint8)


def residues(plan: Plan, primes: list[int], ells: range) -> list[Array]:
    theory, m, Nn, by_ladder, lower, lone = plan
    _keep_freed_memory()
    with blas.one_thread():
        if by_ladder and not lower:
            return [ladder.finite_part(primes, theory, m, Nn + 2, ells).astype(np.int32)]
        if by_ladder:
            forms = ladder.finite_parts(primes, theory, m, Nn + 2)
        else:
            exponents = logarithm(theory, (m + 1) * (Nn + 1) + 1, lone)
            forms = product.finite_parts(primes, exponents, range(0 if lower else m, m + 1), Nn + 2)
        return [form[..., ells.start : ells.stop].astype(np.int32) for form in forms]


def _run(plan: Plan, primes: list[int], ells: range, *others: Job) -> tuple[list[Array], list[Any]]:
    """Return each psi_m at [prime, order, ell], and the results of some other jobs."""
    if not fits_in_doubles(plan.m, plan.Nn):
        raise OverflowError(f"index {plan.m} and order {plan.Nn} do not fit in doubles")
    seconds = plan.cost(costs.PRIME_BITS * len(primes)).seconds / len(primes)
    # Every group pays once for Python's loops, so moving a prime moves less than the average.
    one_more = plan.cost(costs.PRIME_BITS).seconds - plan.cost(0).seconds
    beside = sum(job.seconds for job in others) / one_more
    groups = _groups(primes, costs.primes_together(*plan[:4]), beside)
    jobs = [Job(seconds * len(group), residues, (plan, group, ells)) for group in groups]
    results = parallel.spread([*jobs, *others], f"psi_{plain(plan.m)} modulo primes")
    forms = zip(*results[: len(jobs)], strict=True)
    return list(map(np.concatenate, forms)), results[len(jobs) :]


def _bits(plan: Plan) -> int:
    return bound.bits(plan.theory, plan.m, plan.Nn, plan.needs_all_exponents(), plan.lone)


def coefficient(plan: Plan, ell: int, near: tuple[int, Job] | None) -> Integer:
    bits, *jobs = near or (_bits(plan),)
    remainders = Remainders(bits)
    forms, centre = _run(plan, remainders.primes, range(ell, ell + 1), *jobs)
    (value,) = remainders.integers(forms[-1][:, plan.Nn + 1], *map(int, centre))
    return ZZ(value)


def expand(plan: Plan) -> list[Psi]:
    """Return psi_m, after the lower indices if the plan has them."""
    remainders = Remainders(_bits(plan))
    forms, _ = _run(plan, remainders.primes, range(plan.m + 1))
    return [Psi(plan.theory, remainders, form) for form in forms]
