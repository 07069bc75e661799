"""
One long call to a library, in a forked process that an interrupt kills.

Neither Sage's ``@fork`` nor ``multiprocessing`` serves: the first passes results through files and
loses errors, and the second is forbidden in a user's ``Pool``.
"""

from __future__ import annotations

import ctypes
import os
import pickle
import select
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from itertools import starmap
from typing import Any, BinaryIO, TypeVar

from .guard import WAIT_SECONDS, guarded

Result = TypeVar("Result")

_PR_SET_PDEATHSIG = 1

_is_child = False


def in_child_if(is_long: bool, work: Callable[[], Result]) -> Result:
    """Return ``work()``, from a forked process if it is long. What that caches is not kept."""
    return _in_child(work) if is_long and not _is_child else work()


def _answer(work: Callable[[], Any], pipe: BinaryIO, parent: int) -> None:
    global _is_child
    _is_child = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.getppid() == parent:
        try:
            outcome: tuple[Any, Any] = work(), None
        except Exception as error:
            outcome = None, error
        pickle.dump(outcome, pipe)
        pipe.flush()


def _received(answers: BinaryIO) -> Any:
    waiting = select.poll()
    waiting.register(answers, select.POLLIN)
    while not waiting.poll(1000 * WAIT_SECONDS):
        pass
    return pickle.load(answers)


def _end(children: list[int]) -> None:
    if children == [0]:
        os._exit(0)
    for child in children:
        with suppress(ChildProcessError):
            # Only a child that has not been waited for still owns its number.
            if os.waitpid(child, os.WNOHANG)[0] == 0:
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


@guarded
def _in_child(work: Callable[[], Result]) -> Result:
    parent, (reading, writing) = os.getpid(), os.pipe()
    children: list[int] = []
    with open(reading, "rb") as answers, open(writing, "wb") as pipe:
        try:
            try:
                # Forking and keeping the number are one step, which no interrupt can part.
                children.extend(starmap(os.fork, [()]))
                if children == [0]:
                    _answer(work, pipe, parent)
                else:
                    pipe.close()
                    result, error = _received(answers)
            finally:
                _end(children)
        except KeyboardInterrupt:
            _end(children)  # The interrupt may have come while ending it.
            raise
        except (EOFError, pickle.UnpicklingError):
            raise RuntimeError(
                "the process for a long step ended early, most likely for lack of memory: "
                "lower sage_dyons.limits.memory to have such work refused"
            ) from None
    if error is not None:
        raise error
    return result
