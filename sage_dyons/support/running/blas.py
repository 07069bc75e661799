"""One thread for numpy's BLAS, so that ``workers`` alone says how many cores a call takes."""

from __future__ import annotations

import resource
import sys
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def reserved_bytes() -> int:
    """Return the address space that OpenBLAS maps at its first product, if that is limited."""
    return 0 if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY else 2**27


def one_thread() -> AbstractContextManager[Any]:
    """Hold BLAS to one thread. Its others spin as they wait, which starves the other workers."""
    # Setting the number in a forked worker would start the threads again, even if it is the same.
    if "numpy" not in sys.modules or all(x["num_threads"] == 1 for x in _libraries().info()):
        return nullcontext()
    return _libraries().limit(limits=1)
