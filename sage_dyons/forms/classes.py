"""All the classes of forms of one discriminant."""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt

from sage.all import ZZ

from ..charges import Form
from ..costs import walks as costs
from ..support.limits import require_cost, require_steps
from ..support.running.meter import metered
from ..support.running.progress import announced
from ..support.threads.calls import in_any_thread
from . import cosets, cycles
from .reduction import canonical


def _with_middle(D: int, middles: range) -> Iterator[Form]:
    """Yield the forms with a > 0 and b among ``middles``."""
    for b in metered(middles, "listing the classes"):
        if (b * b - D) % 4 == 0:
            ac = (b * b - D) // 4
            yield from (Form(a, b, ac // a) for a in map(int, ZZ(abs(ac)).divisors()))


def _one_from_each_class(D: int) -> Iterator[Form]:
    """Yield a form, and now and then two, from each class under SL(2, Z)."""
    root = isqrt(abs(D))
    if D < 0:
        bound = isqrt(-D // 3)
        yield from (f for f in _with_middle(D, range(-bound, bound + 1)) if abs(f.b) <= f.a <= f.c)
    elif root * root == D:
        yield from (Form(a, root, 0) for a in range(root))
    else:
        seen: set[Form] = set()
        for form in _with_middle(D, range(1, root + 1)):
            if form not in seen and cycles.is_reduced(form, root):
                seen.update(cycles.cycle(form).forms)
                yield form


@in_any_thread
def classes(D: int, level: int, divisor: int) -> list[Form]:
    """
    Return the canonical forms of discriminant D != 0 under Gamma0(level), without the negative
    definite ones. Only those with a and b divisible by ``divisor`` are kept.
    """
    if D % 4 > 1:
        return []
    require_steps(isqrt(abs(D)), "listing the classes")
    require_cost(costs.classes(D, level), "listing the classes")
    lifts = [cosets.representative(coset, level) for coset in cosets.all_cosets(level)]
    forms = (form.act(lift) for form in _one_from_each_class(D) for lift in lifts)
    with announced("classes", costs.classes(D, level).seconds):
        return sorted(
            {
                canonical(f, level)
                for f in metered(forms, "listing the classes", costs.frame_bytes(D) / divisor)
                if f.a % divisor == 0 == f.b % divisor
            }
        )
