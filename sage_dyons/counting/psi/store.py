"""The series that have been made, and what several of them share."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...costs.expansion import NOTE_BYTES
from ...modular.siegel.borcherds import Product
from ...support.limits.cache import cache
from ...theories import Theory
from ..routes import Found
from .plan import Plan
from .wanted import Wanted


class EveryIndex(NamedTuple):
    """The residues of psi_m for m = 0, 1, ..., and the plan that made them."""

    plan: Plan
    forms: list[Any]


def _key(name: str, theory: Theory, m: int, lone: bool) -> tuple[Any, ...]:
    return "psi", name, theory, m, lone


def made(name: str, wanted: Wanted) -> Found | None:
    """Return the last series of this index that a route has made, however short it is."""
    return cache.get(_key(name, wanted.theory, wanted.m, wanted.lone))


def reaching(name: str, wanted: Wanted) -> Found | None:
    found = made(name, wanted)
    return found if found and found.value.terms >= wanted.Nn + 2 else None


def keep(found: Found, wanted: Wanted) -> None:
    if (route := found.route).is_kept:
        cache.put(_key(route.name, wanted.theory, wanted.m, wanted.lone), found, route.size)


def note_default(name: str, wanted: Wanted) -> None:
    """Note that the default has chosen this route, so that :func:`known` finds its series."""
    key = "routes taken", wanted.theory, wanted.m, wanted.lone
    cache.put(key, dict.fromkeys([*cache.get(key, ()), name]), NOTE_BYTES)


def known(theory: Theory, m: int, Nn: int, lone: bool = False) -> Found | None:
    """Return the first series of the default that reaches Q^Nn, so that no value changes route."""
    for name in cache.get(("routes taken", theory, m, lone), ()):
        if (found := cache.get(_key(name, theory, m, lone))) and found.value.terms >= Nn + 2:
            return found
    return None


def every_index(theory: Theory) -> EveryIndex | None:
    return cache.get(("every index", theory))


def keep_every_index(kept: EveryIndex) -> None:
    cache.put(("every index", kept.plan.theory), kept, sum(form.size() for form in kept.forms))


def product(theory: Theory) -> Product | None:
    """Return the last product in integers. One serves every lower index and order."""
    return cache.get(("product", theory))


def keep_product(theory: Theory, kept: Product, size: float) -> None:
    cache.put(("product", theory), kept, size)
