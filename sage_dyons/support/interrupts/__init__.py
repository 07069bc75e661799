"""
Ctrl-C and ``alarm()`` that never cut a call to FLINT short.

Sage stops a C function by jumping out of it. That can leave one of Arb's constants half written,
or ``malloc`` locked, and then later results are wrong or never come. So work on FLINT's polynomials
and balls is marked ``@guarded``, which lets the call under way return first. A single call that
could take over a second goes through ``in_child_if``, whose process is simply killed.
"""

from __future__ import annotations

import ctypes
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from inspect import CO_GENERATOR
from itertools import starmap
from typing import Any, NoReturn, ParamSpec, TypeVar

from cysignals.pysignals import getossignal, python_os_handler, setossignal, setsignal
from cysignals.signals import AlarmInterrupt, python_check_interrupt, sig_on_reset

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_EXCEPTIONS = {signal.SIGINT: KeyboardInterrupt, signal.SIGALRM: AlarmInterrupt}
_PACKAGE = __name__.split(".")[0] + "."
# An exception there can be swallowed, or leave a category, an import or a fork's lock half done.
_DELICATE = ("sage.", "importlib.", "_frozen_importlib", "logging.")
_PR_SET_PDEATHSIG = 1

_notes: dict[str, Any] | None = None
_is_child = False


def notes() -> dict[str, Any]:
    """Return a dictionary that lasts as long as the outermost guarded call: no user's code runs."""
    return {} if _notes is None else _notes


def _module(frame: Any) -> str:
    return str(frame.f_globals.get("__name__")) + "."


def _interrupt(number: int, frame: Any) -> None:
    """Raise the interrupt now, or else at the package's next step. A second one does not wait."""
    error, can_wait, is_delicate = (
        _EXCEPTIONS[signal.Signals(number)],
        sys.gettrace() is None,
        False,
    )

    def trace(traced: Any, event: str, _argument: Any) -> None:
        # A generator may be resumed by the garbage collector, which swallows exceptions.
        is_resumed = event == "call" and traced.f_code.co_flags & CO_GENERATOR
        if _module(traced).startswith(_PACKAGE) and not is_resumed:
            raise error

    while frame is not None and not _module(frame).startswith(_PACKAGE):
        is_delicate |= _module(frame).startswith(_DELICATE)
        frame = frame.f_back
    if frame is None or not (is_delicate and can_wait):
        if getattr(sys.gettrace(), "__code__", None) is trace.__code__:
            sys.settrace(None)
        raise error
    frame.f_trace = trace
    sys.settrace(trace)


def _usual_handlers() -> list[tuple[signal.Signals, Any, Any]]:
    """Return the handlers to replace. A program that ignores a signal, or handles it, goes on."""
    return [
        (number, in_python, action)
        for number in _EXCEPTIONS
        if (in_python := signal.getsignal(number)) is not signal.SIG_IGN
        and (
            (action := getossignal(number)) != python_os_handler
            or in_python is signal.default_int_handler
        )
    ]


def _leave(handlers: list[tuple[signal.Signals, Any, Any]]) -> None:
    global _notes
    _notes = None
    for number, in_python, action in handlers:
        # Python's record of a default action stays replaced: restoring it would make that action
        # real for a moment, in which a signal taken by another thread would end the process.
        if callable(in_python):
            setsignal(number, in_python, action)
        else:
            setossignal(number, action)


def guarded(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a function take interrupts only between Python's own steps. Guarded calls may nest."""

    @wraps(function)
    def call(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        global _notes
        if _notes is not None or threading.current_thread() is not threading.main_thread():
            return function(*arguments, **options)
        handlers = _usual_handlers()
        try:
            _notes = {}
            for number, *_ in handlers:
                signal.signal(number, _interrupt)
            return function(*arguments, **options)
        except KeyboardInterrupt:
            # Where Sage calls Python from an interruptible block, that block was never closed.
            sig_on_reset()
            # An alarm that came just as the handlers changed is still on Sage's record.
            with suppress(KeyboardInterrupt):
                python_check_interrupt(signal.SIGINT, None)
            raise
        finally:
            try:
                _leave(handlers)
            except KeyboardInterrupt:
                _leave(handlers)
                raise

    return call


def _answer(work: Callable[[], Any], descriptor: int, parent: int) -> NoReturn:
    global _is_child
    try:
        _is_child = True
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() == parent:
            try:
                outcome: tuple[Any, Any] = work(), None
            except Exception as error:
                outcome = None, error
            with open(descriptor, "wb") as pipe:
                pickle.dump(outcome, pipe)
    finally:
        os._exit(0)


def in_child_if(is_long: bool, work: Callable[[], Result]) -> Result:
    """Return ``work()``, from a forked process if it is long. What that caches is not kept."""
    return _in_child(work) if is_long and not _is_child else work()


def _end(children: list[int], parent: int, mask: Any) -> None:
    if os.getpid() != parent:
        os._exit(1)
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    while children:
        with suppress(ChildProcessError):
            # Only a child that has not been waited for still owns its number.
            if os.waitpid(children[-1], os.WNOHANG)[0] == 0:
                os.kill(children[-1], signal.SIGKILL)
                os.waitpid(children[-1], 0)
        children.pop()


@guarded
def _in_child(work: Callable[[], Result]) -> Result:
    parent = os.getpid()
    children: list[int] = []
    reading, writing = os.pipe()
    with open(reading, "rb") as pipe:
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
        try:
            # The child keeps the signals blocked: only its parent answers them.
            signal.pthread_sigmask(signal.SIG_BLOCK, _EXCEPTIONS)
            try:
                # Forking and keeping the number are one step, which no interrupt can part.
                children.extend(starmap(os.fork, [()]))
                if children == [0]:
                    pipe.close()
                    _answer(work, writing, parent)
            finally:
                os.close(writing)
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            result, error = pickle.load(pipe)
            # This is within the block, so that an interrupt that had to wait cannot skip it.
            _end(children, parent, mask)
        except (EOFError, pickle.UnpicklingError):
            raise RuntimeError(
                "the process for a long step ended early, most likely for lack of memory: "
                "lower sage_dyons.limits.memory to have such work refused"
            ) from None
        finally:
            _end(children, parent, mask)
    if error is not None:
        raise error
    return result
