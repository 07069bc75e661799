"""Work over many charges, cut into blocks that can run anywhere and in any order."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from itertools import chain
from typing import Any, NamedTuple

from sage.all import Integer

from ..charges import Charges
from ..charges.reading import read_at_least
from ..charges.whole import Whole
from ..checks import identities, report
from ..checks.report import RangeReport
from ..costs import walks as costs
from ..costs.checks import verifying
from ..counting import choice
from ..counting.decays.polar_rows import polar_row, row_length
from ..counting.psi import expansions as psi
from ..counting.psi.wanted import Wanted
from ..modular.q_series import padded
from ..support.files import require_path
from ..support.interrupts import guarded
from ..support.limits import require_cost, require_steps
from ..support.running.parallel import Runner, Task
from ..support.text.typeset import plain, shown
from ..theories import Theory
from . import boxes, single_center
from .checkpoint import Checkpoint
from .formats import Row, Subject

_MOST_TASKS = 256
# The L-chamber is the mirror image of R.
_SIDES = {"R": 1, "L": -1}


def read_runner(workers: Any, executor: Any, progress: Any, checkpoint: Any = None) -> Runner:
    """Read the options of long work, so that a slip in one is known before any of it."""
    if checkpoint is not None:
        require_path(checkpoint, "checkpoint")
    if executor is not None and workers is not None:
        raise ValueError(f"workers = {shown(workers)} with an executor: give one or the other")
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor()
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor = {shown(executor)}: it must be a concurrent.futures executor")
    if progress is not None and not isinstance(progress, bool):
        raise TypeError(f"progress = {shown(progress)}: it must be True, False or None")
    return Runner(
        1 if workers is None else read_at_least(workers, "workers", 1), executor, progress
    )


def _polar_block(theory: Theory, m: int) -> list[Row]:
    columns = enumerate(polar_row(theory, m))
    return [(m, Nn, ell, d) for ell, column in columns for Nn, d in enumerate(column, -1)]


def _expansion_block(wanted: Wanted, transposed: bool, side: int) -> list[Row]:
    """
    Return the rows of one psi_m, or if ``transposed`` those of the dual that have this Nn.

    The ``side`` is 1 for the R-chamber, and -1 for its mirror image L.
    """
    series, index, last, rows = psi.psi(wanted), wanted.m, wanted.Nn, []
    for ell in range(wanted.columns):
        column = padded(boxes.signed_column(series, ell, side), last + 2)
        if transposed:
            rows += [(m, index, ell, int(column[m + 1])) for m in range(max(1, ell), last + 1)]
        else:
            rows += [(index, Nn, ell, int(d)) for Nn, d in enumerate(column, -1)]
    return rows


class Work(NamedTuple):
    """The blocks of a table, and what a checkpoint calls it."""

    subject: Subject
    kind: str
    bounds: dict[str, int]
    block: Callable[..., list[Row]]
    tasks: list[Task]
    before: Callable[[list[Task]], None] | None = None
    """What to do first for the tasks that the checkpoint does not hold, such as to refuse them."""

    def rows(self, runner: Runner, checkpoint: Any) -> list[Row]:
        with ExitStack() as stack:
            store = None
            if checkpoint is not None:
                store = Checkpoint(checkpoint, self.subject, self.kind, self.bounds)
                stack.enter_context(closing(store))
            blocks: dict[Any, list[Row]] = store.blocks if store else {}

            def finished(name: str, rows: list[Row]) -> None:
                if store:
                    store.add(name, rows)
                blocks[name] = rows

            left = [task for task in self.tasks if task.key not in blocks]
            if self.before and left:
                self.before(left)
            runner.run(self.block, left, self.kind, finished)
        return sorted(row for task in self.tasks for row in blocks.pop(task.key))


@guarded
def polar_table(theory: Theory, m_max: int, runner: Runner, checkpoint: Any) -> list[Row]:
    require_cost(costs.polar_table(theory, m_max), f"the polar table up to m = {plain(m_max)}")
    # The largest blocks go first: they fill the caches, and the workers end together.
    tasks = [Task(f"m={m}", (theory, m), row_length(theory.N, m)) for m in range(m_max, 0, -1)]
    work = Work(Subject(theory), "polar_table", {"m_max": m_max}, _polar_block, tasks)
    return work.rows(runner, checkpoint)


def _black_hole_table(
    plan: single_center.Blocks, kind: str, bounds: dict[str, int], runner: Runner, checkpoint: Any
) -> list[Row]:
    work = Work(Subject(plan.theory, "attractor"), kind, bounds, single_center.block, plan.tasks())
    return plan.rows(work.rows(runner, checkpoint))


@guarded
def single_center_table(theory: Theory, bound: int, runner: Runner, checkpoint: Any) -> list[Row]:
    plan = runner.call(single_center.of_classes, theory, bound)
    bounds = {"N_discriminant_max": bound}
    return _black_hole_table(plan, "single_center_table", bounds, runner, checkpoint)


def _share(highest: Wanted, runner: Runner) -> None:
    if runner.executor is None:
        # Forked workers inherit this, where each would otherwise repeat it.
        runner.call(psi.share, highest)


@guarded
def table(subject: Subject, m_max: int, Nn_max: int, runner: Runner, checkpoint: Any) -> list[Row]:
    theory, bounds = subject.theory, {"m_max": m_max, "Nn_max": Nn_max}
    if subject.chamber == "attractor":
        plan = runner.call(single_center.of_range, theory, m_max, Nn_max)
        return _black_hole_table(plan, "table", bounds, runner, checkpoint)
    side, transposed = _SIDES[subject.chamber], boxes.is_transposed(m_max, Nn_max)
    if transposed:
        highest = Wanted(theory.dual, Nn_max, m_max, m_max + 1, lower=True)
        psi.require_all(highest)
        size = m_max * (m_max + 3) // 2
        tasks = [
            Task(f"Nn={Nn}", (highest._replace(m=Nn), True, side), size)
            for Nn in range(Nn_max, -2, -1)
        ]
    else:
        highest = Wanted(theory, m_max, Nn_max, m_max + 1, lower=True)
        psi.require_all(highest)
        tasks = [
            Task(
                f"m={m}",
                (highest._replace(m=m, columns=m + 1), False, side),
                (m + 1) * (Nn_max + 2),
            )
            for m in range(m_max, 0, -1)
        ]
    if checkpoint is None:
        _share(highest, runner)
    work = Work(subject, "table", bounds, _expansion_block, tasks)
    return work.rows(runner, checkpoint)


def _chunks(items: list[Any]) -> list[list[Any]]:
    size = 1 + len(items) // _MOST_TASKS
    return [items[start : start + size] for start in range(0, len(items), size)]


def _result(function: Callable[..., Any], *arguments: Any) -> Any:
    return function(*arguments)


def _in_order(
    calls: list[tuple[Any, ...]], sizes: Iterable[int], title: str, runner: Runner
) -> Any:
    """Return the result of each call, which is a function and its arguments."""
    results: dict[int, Any] = {}
    tasks = [Task(i, *pair) for i, pair in enumerate(zip(calls, sizes, strict=True))]
    runner.run(_result, tasks, title, results.__setitem__)
    return [results[i] for i in range(len(tasks))]


def _degeneracies(dyons: list[Whole], chamber: Any, algorithm: Any) -> list[Integer]:
    return [choice.degeneracy(dyon, chamber, algorithm) for dyon in dyons]


@guarded
def degeneracies(dyons: list[Whole], chamber: Any, algorithm: Any, runner: Runner) -> list[Integer]:
    calls: list[tuple[Any, ...]] = []
    batches: list[list[Whole]] = []
    values: dict[Whole, Integer] = dict.fromkeys(dyons)
    is_plain = choice.read_algorithm(algorithm) is None and isinstance(chamber, str)
    primitive = [dyon.charges for dyon in values if dyon.torsion == 1 and dyon.source is None]
    box = runner.call(boxes.best_box, primitive) if is_plain and chamber in _SIDES else None
    if box:
        for wanted, held in box.by_index():
            places = [(m if box.transposed else Nn, ell) for m, Nn, ell, _ in held]
            calls.append((boxes.read, wanted, places, _SIDES[chamber]))
            batches.append([*map(Whole, held)])
    in_box = {dyon for batch in batches for dyon in batch}
    # The largest go first, since their series serve the others.
    alone = sorted(values.keys() - in_box, key=lambda dyon: (dyon[0][:3], dyon[1]), reverse=True)
    if len(values) > 1:
        choice.require_largest(alone, chamber, algorithm)
    if box:
        _share(box.highest, runner)
    for chunk in _chunks(alone):
        calls.append((_degeneracies, chunk, chamber, algorithm))
        batches.append(chunk)
    results = _in_order(calls, map(len, batches), "degeneracies", runner)
    values.update(zip(chain(*batches), chain(*results), strict=True))
    return [values[dyon] for dyon in dyons]


def _verified(dyons: list[Charges], seconds: Any) -> RangeReport:
    return report.summarise(
        dyons[0].theory, [identities.verify(Whole(charges), seconds) for charges in dyons]
    )


@guarded
def verify(
    theory: Theory, m_max: int, Nn_max: int | None, seconds: Any, runner: Runner
) -> RangeReport:
    count = (
        m_max * row_length(theory.N, m_max) // 3 if Nn_max is None else m_max**2 * (Nn_max + 2) // 2
    )
    require_steps(count, "checking this range")
    require_cost(verifying(count), "checking this range", is_part=True)
    dyons = [
        Charges(m, Nn, ell, theory)
        for m in range(1, m_max + 1)
        for ell in range(m + 1)
        for Nn in range(-1, (theory.N * ell * ell // (4 * m) if Nn_max is None else Nn_max) + 1)
    ]
    chunks = _chunks(dyons)
    calls = [(_verified, chunk, seconds) for chunk in chunks]
    return report.merge(theory, _in_order(calls, map(len, chunks), "verify", runner))
