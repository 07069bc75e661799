"""
The far end of a parallel task. Importing this module does not load Sage.

Sage is safe only in the main thread of a process: PARI crashes in any other. Thread pools and
Dask run tasks in other threads, so each such thread hands its tasks to a process of its own.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import threading
import weakref
from typing import Any

_of_this_thread = threading.local()


def _execute(task: bytes) -> bytes:
    """Run a pickled task, and return the pickle of (result, exception)."""
    from ..limits import limits
    from ..running.parallel import ALONE

    try:
        function, arguments, limit_values = pickle.loads(task)
        with limits.override(**limit_values), ALONE.ambient():
            return pickle.dumps((function(*arguments), None))
    except Exception as error:
        return pickle.dumps((None, error))


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.communicate()


class _Assistant:
    """A process that runs the tasks of one thread, and ends with it."""

    def __init__(self) -> None:
        self._process: Any = subprocess.Popen(
            [sys.executable, "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
        weakref.finalize(self, _stop, self._process)

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def execute(self, task: bytes) -> bytes:
        try:
            pickle.dump(task, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (EOFError, BrokenPipeError):
            raise RuntimeError(
                f"a worker process ended with status {self._process.wait()}"
            ) from None


def serve() -> None:
    """Answer tasks on standard input until it closes."""
    # Whatever a library prints must not get into the answers.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    try:
        while True:
            pickle.dump(_execute(pickle.load(sys.stdin.buffer)), answers)
            answers.flush()
    except (EOFError, BrokenPipeError, KeyboardInterrupt):
        return


def execute(task: bytes) -> bytes:
    """Run a task from any thread of any process."""
    if threading.current_thread() is threading.main_thread():
        return _execute(task)
    assistant = getattr(_of_this_thread, "assistant", None)
    if assistant is None or not assistant.is_alive():
        assistant = _of_this_thread.assistant = _Assistant()
    return assistant.execute(task)


def follow_parent() -> None:
    """Set up a forked worker: the parent handles Ctrl-C, and if it is killed the worker ends."""
    from multiprocessing import parent_process

    def watch(parent: Any) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, args=(parent_process(),), daemon=True).start()
