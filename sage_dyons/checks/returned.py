"""
The values that users were given, so that ``verify()`` judges those very integers.

A later call may take another route than the first, or run in another process. So the caller's own
process notes each value. Nothing is ever answered from these notes.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from typing import Any

from sage.all import Integer

from ..support.text.typeset import plain

# A chamber's name, and a value that was returned for it.
Returned = tuple[str, Integer]


# Unlike the cache of results, this one can be written in any thread.
@lru_cache(maxsize=2**14)
def returned(charge: Hashable) -> set[Returned]:
    return set()


def note(charge: Hashable, chamber: Any, value: Integer) -> None:
    if isinstance(chamber, str) and chamber in ("R", "L", "attractor"):
        returned(charge).add((chamber, value))


def require_unchanged(
    checked: Integer, earlier: Iterable[Returned], count: Callable[[str], Integer]
) -> None:
    """Fail unless another call gives the R-chamber's value, and every one that was returned."""
    for chamber, value in {("R", checked), *earlier}:
        if (now := count(chamber)) != value:
            raise ArithmeticError(
                f'the degeneracy in the chamber "{chamber}" was returned as {plain(value)}, '
                f"and is now found to be {plain(now)}"
            )
