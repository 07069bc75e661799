"""
Many independent tasks: here, in worker processes or on an executor, with a progress bar.

A scan hands its tasks to a runner. A single computation makes its runner ambient instead, as the
limits are, and whatever is long below it calls :func:`spread`. Inside a task there is no runner
and no bar, so that pools never nest.
"""

from __future__ import annotations

import multiprocessing
import pickle
import signal
from collections.abc import Callable, Hashable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import ExitStack, closing, contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from ..limits import limits, values_of
from ..threads import helpers as worker
from . import blas, progress

# Work that is shorter than this is not worth sending to another process.
_LEAST_SHARED_SECONDS = 0.3
# Many short jobs travel together, in about this many tasks.
_BUNDLES = 128


class Task(NamedTuple):
    key: Hashable
    arguments: tuple[Any, ...]
    size: float


class Job(NamedTuple):
    """One call, with its estimated time."""

    seconds: float
    function: Callable[..., Any]
    arguments: tuple[Any, ...]


class Runner(NamedTuple):
    """Where tasks run, and whether their progress shows."""

    workers: int
    executor: Any
    progress: bool | None

    @contextmanager
    def ambient(self) -> Iterator[None]:
        """Within the block, :func:`spread` uses this runner, and bars follow its choice."""
        token = _ambient.set(self)
        try:
            with progress.wanted(self.progress):
                yield
        finally:
            _ambient.reset(token)

    def run(
        self,
        function: Callable[..., Any],
        tasks: Sequence[Task],
        title: str,
        finished: Callable[[Any, Any], None],
    ) -> None:
        """Call ``finished(key, result)`` for each task, in the order in which they end."""
        with progress.wanted(self.progress):
            bar = progress.Bar(title, sum(task.size for task in tasks), unit="charges")
        _run(self, function, tasks, bar, finished)


ALONE = Runner(1, None, False)
_ambient: ContextVar[Runner] = ContextVar("runner", default=ALONE)


def _run(
    runner: Runner,
    function: Callable[..., Any],
    tasks: Sequence[Task],
    bar: progress.Bar,
    finished: Callable[[Any, Any], None],
) -> None:
    with closing(bar), ALONE.ambient(), ExitStack() as stack:
        executor, workers = runner.executor, min(runner.workers, len(tasks))
        if executor is None and workers > 1:
            executor = stack.enter_context(_forked_pool(workers))
        if executor is None:
            results: Any = ((task, function(*task.arguments)) for task in tasks)
        else:
            # Our own pool is killed instead: cancelled futures would trip its clean-up.
            results = _submitted(executor, function, tasks, cancel=executor is runner.executor)
        for task, result in stack.enter_context(closing(results)):
            finished(task.key, result)
            bar.update(task.size)


def workers() -> int:
    """Return how many workers the ambient runner is known to have, to cut work evenly."""
    runner = _ambient.get()
    return runner.workers if runner.executor is None else 2


def _calls(jobs: list[Job]) -> list[Any]:
    return [job.function(*job.arguments) for job in jobs]


def spread(jobs: Sequence[Job], title: str) -> list[Any]:
    """Return the results of independent jobs in their order, from the ambient runner."""
    seconds = sum(job.seconds for job in jobs)
    is_short = seconds < _LEAST_SHARED_SECONDS
    if not jobs or (is_short and not progress.is_forced()):
        return _calls(list(jobs))
    # The longest jobs go first, so that the workers end together.
    tasks, places, size = [], [], 0.0
    for count, i in enumerate(sorted(range(len(jobs)), key=lambda i: -jobs[i].seconds), 1):
        places.append(i)
        size += jobs[i].seconds
        if size >= seconds / _BUNDLES or count == len(jobs):
            tasks.append(Task(tuple(places), ([jobs[k] for k in places],), size))
            places, size = [], 0.0
    results: dict[int, Any] = {}
    _run(
        ALONE if is_short or len(tasks) == 1 else _ambient.get(),
        _calls,
        tasks,
        progress.Bar(title, sum(task.size for task in tasks), seconds),
        lambda key, values: results.update(zip(key, values, strict=True)),
    )
    return [results[i] for i in range(len(jobs))]


def _fork(pool: ProcessPoolExecutor) -> None:
    """Start the workers. Python's own hooks after a fork would swallow an interrupt."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGINT, signal.SIGALRM))
        pool.submit(int)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


@contextmanager
def _forked_pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    # Forking spares each worker the import of Sage, and a script the guard on __main__.
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), worker.follow_parent)
    try:
        # A worker that had to ask for one thread itself would first start them all.
        with blas.one_thread():
            _fork(pool)
            yield pool
    except BaseException:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        raise
    finally:
        pool.shutdown()


def _submitted(
    executor: Any, function: Callable[..., Any], tasks: Sequence[Task], cancel: bool
) -> Iterator[Any]:
    # Tasks travel as bytes, so that no thread of the executor has to unpickle a Sage object.
    pending = {}
    try:
        for task in tasks:
            packed = pickle.dumps((function, task.arguments, values_of(limits)))
            pending[executor.submit(worker.execute, packed)] = task
        for future in as_completed(list(pending)):
            result, error = pickle.loads(future.result())
            if error is not None:
                raise error
            yield pending.pop(future), result
    finally:
        if cancel:
            for future in pending:
                future.cancel()
