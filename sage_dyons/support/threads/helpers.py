"""
Processes that compute for threads. Importing this module does not load Sage.

PARI, which much of Sage calls, crashes outside the main thread. So any other thread hands its
work, as a pickled call, to an idle helper process or starts one.
"""

from __future__ import annotations

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

# A process that another thread forked calls that thread its main one, but PARI does not.
_MAIN_THREAD = threading.main_thread().ident
_INTERRUPTED = 130

_idle: list[Any] = []
os.register_at_fork(after_in_child=_idle.clear)


def in_main_thread() -> bool:
    return threading.get_ident() == _MAIN_THREAD


def _answer(task: bytes) -> bytes:
    """Make a pickled call, and return the pickle of (result, exception)."""
    try:
        return pickle.dumps((pickle.loads(task)(), None))
    except Exception as error:
        return pickle.dumps((None, error))


def follow(parent: int) -> None:
    """Set up a worker process: its parent handles Ctrl-C, and when that ends so does this."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def serve(parent: int) -> None:
    """Answer tasks on standard input until it closes. Ctrl-C ends a helper only if it is busy."""
    # Whatever a library prints must not get into the answers.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    follow(parent)
    try:
        while True:
            task = pickle.load(sys.stdin.buffer)
            signal.signal(signal.SIGINT, signal.default_int_handler)
            answer = _answer(task)
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            pickle.dump(answer, answers)
            answers.flush()
    except (EOFError, BrokenPipeError):
        os._exit(0)
    except KeyboardInterrupt:
        os._exit(_INTERRUPTED)


def _take() -> Any:
    with suppress(IndexError):
        while (helper := _idle.pop()).poll() is not None:
            _stop(helper)
        return helper
    return subprocess.Popen(
        [sys.executable, "-c", f"from {__name__} import serve; serve({os.getpid()})"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
    )


def _stop(helper: Any) -> None:
    helper.kill()
    helper.communicate()


@atexit.register
def _keep_idle(count: int = 0) -> None:
    with suppress(IndexError):
        while len(_idle) > count:
            _stop(_idle.pop(0))


def execute(task: bytes) -> bytes:
    """Make a pickled call from any thread of any process."""
    if in_main_thread():
        return _answer(task)
    helper = _take()
    try:
        pickle.dump(task, helper.stdin)
        helper.stdin.flush()
        answer = pickle.load(helper.stdout)
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        if (status := helper.wait()) in (_INTERRUPTED, -signal.SIGINT):
            raise KeyboardInterrupt from None
        raise RuntimeError(f"a helper process ended with status {status}") from None
    else:
        _idle.append(helper)
        helper = None
    finally:
        if helper is not None:
            _stop(helper)
    _keep_idle(2 * (os.cpu_count() or 1))
    return answer
