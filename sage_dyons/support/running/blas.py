"""One thread for numpy's BLAS, so that ``workers`` alone says how many cores a call takes."""

from __future__ import annotations

import ctypes
import resource
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import product
from typing import Any


@cache
def _controls() -> tuple[Any, Any] | None:
    """Return the functions that get and set OpenBLAS's threads, if numpy uses it."""
    for package in ("numpy._core", "numpy.core"):
        if path := getattr(sys.modules.get(f"{package}._multiarray_umath"), "__file__", None):
            # A symbol is looked up in the libraries that this one was linked with, too.
            for prefix, suffix in product(("scipy_openblas", "openblas"), ("64_", "")):
                with suppress(AttributeError, OSError):
                    library, name = ctypes.CDLL(path), f"{prefix}_%s_num_threads{suffix}"
                    return getattr(library, name % "get"), getattr(library, name % "set")
    return None


def reserved_bytes() -> int:
    """Return the address space that OpenBLAS maps at its first product, if that is limited."""
    return 0 if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY else 2**27


def threads() -> int:
    controls = _controls() if "numpy" in sys.modules else None
    return controls[0]() if controls else 1


@contextmanager
def one_thread() -> Iterator[None]:
    """Hold BLAS to one thread. Its others spin as they wait, which starves the other workers."""
    if (before := threads()) == 1 or (controls := _controls()) is None:
        yield
        return
    try:
        controls[1](1)
        yield
    finally:
        controls[1](before)
