"""Calls that give their result in any thread, and those that need the main one."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

from ..interrupts import guarded
from ..limits import limits, values_of, within
from .helpers import execute, in_main_thread

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def _limited(values: dict[str, float], call: Callable[[], Result]) -> Result:
    with within(**values):
        return call()


def packed(call: Callable[[], Any]) -> bytes:
    """Return a call as a task for another process, where the present limits will hold."""
    return pickle.dumps(partial(_limited, values_of(limits), call))


def unpacked(answer: bytes) -> Any:
    """Return the result of a task, or raise its error."""
    result, error = pickle.loads(answer)
    if error is not None:
        raise error
    return result


def in_any_thread(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """
    Make a function ``@guarded`` in the main thread, and send it to a helper from any other.

    Its arguments and its result must be picklable.
    """
    here = guarded(function)

    @wraps(function)
    def call(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        if in_main_thread():
            return here(*arguments, **options)
        return unpacked(execute(packed(partial(call, *arguments, **options))))

    return call


def require_main_thread(what: str) -> None:
    if not in_main_thread():
        raise RuntimeError(
            f"{what} needs PARI, which works only in the main thread: call it there, or in a "
            "process of its own"
        )
