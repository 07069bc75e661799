"""Time one computation in a process of its own, so that every cache is cold."""

from __future__ import annotations

import multiprocessing
import os
import resource
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from sage_dyons.support.interrupts import in_child_if

_ADDRESS_SPACE = 12 * 2**30
_STATUS = Path("/proc/self/status")


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    answer: Any


def _memory(field: str) -> float:
    lines = _STATUS.read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def _children_memory() -> float:
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def _child(work: Callable[[], Any], digest: Callable[[Any], Any], pipe: Any) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (_ADDRESS_SPACE, _ADDRESS_SPACE))
    # Long steps run in forked processes, whose memory is measured against an idle one.
    in_child_if(True, int)
    idle = _children_memory()
    before, start = _memory("VmRSS"), time.perf_counter()
    result = work()
    seconds, peak = time.perf_counter() - start, _memory("VmHWM") - before
    pipe.send(Measurement(seconds, max(peak, _children_memory() - idle), digest(result)))
    os._exit(0)


def measure(
    work: Callable[[], Any], digest: Callable[[Any], Any] = hash, timeout: float | None = None
) -> Measurement | None:
    """Return the time and the peak memory above Sage's own, or None if ``timeout`` passes first."""
    if not _STATUS.exists():
        print(f"Skipped: memory is measured from {_STATUS}, which this system does not have.")
        raise SystemExit(0)
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_child, args=(work, digest, sender))
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(timeout) else None
    finally:
        process.kill()
        process.join()
