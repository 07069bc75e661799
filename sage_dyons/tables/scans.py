"""Work over many charges, cut into blocks that can run anywhere and in any order."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, closing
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
from .single_center import Block, Listing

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


Finished = Callable[[str, list[Row]], None]


class Work(NamedTuple):
    """The blocks of a table, and what a checkpoint calls it."""

    subject: Subject
    kind: str
    bounds: dict[str, int]
    blocks: dict[str, Any]
    do: Callable[[dict[str, Any], Finished], None]
    """It takes the blocks that the checkpoint does not hold, and reports each as it ends."""

    def rows(self, checkpoint: Any) -> list[Row]:
        with ExitStack() as stack:
            store = None
            if checkpoint is not None:
                store = Checkpoint(checkpoint, self.subject, self.kind, self.bounds)
                stack.enter_context(closing(store))
            done: dict[str, list[Row]] = store.blocks if store else {}

            def finished(name: str, rows: list[Row]) -> None:
                if store:
                    store.add(name, rows)
                done[name] = rows

            if left := {name: block for name, block in self.blocks.items() if name not in done}:
                self.do(left, finished)
        return [row for name in self.blocks for row in done.pop(name)]


def _of_tasks(
    subject: Subject,
    kind: str,
    bounds: dict[str, int],
    function: Callable[..., list[Row]],
    tasks: list[Task],
    runner: Runner,
) -> Work:
    def do(left: dict[str, Task], finished: Finished) -> None:
        runner.run(function, [*left.values()], kind, finished)

    return Work(subject, kind, bounds, {str(task.key): task for task in tasks}, do)


@guarded
def polar_table(theory: Theory, m_max: int, runner: Runner, checkpoint: Any) -> list[Row]:
    require_cost(costs.polar_table(theory, m_max), f"the polar table up to m = {plain(m_max)}")
    # The largest blocks go first: they fill the caches, and the workers end together.
    tasks = [Task(f"m={m}", (theory, m), row_length(theory.N, m)) for m in range(m_max, 0, -1)]
    work = _of_tasks(Subject(theory), "polar_table", {"m_max": m_max}, _polar_block, tasks, runner)
    return sorted(work.rows(checkpoint))


def _black_holes(
    listing: Listing, kind: str, bounds: dict[str, int], runner: Runner, checkpoint: Any
) -> Iterator[Row]:
    theory = listing.theory

    def do(left: dict[str, Block], finished: Finished) -> None:
        bands, alone, _ = single_center.schedule([*left.values()])
        for band in bands:  # The workers share its primes.
            for name, rows in runner.call(single_center.band_rows, theory, band).items():
                finished(name, rows)
        tasks = [Task(block.name, (theory, block), len(block.holes)) for block in alone]
        runner.run(single_center.block_rows, tasks, kind, finished)

    blocks = {block.name: block for block in listing.blocks}
    work = Work(Subject(theory, "attractor"), kind, bounds, blocks, do)
    return listing.rows(work.rows(checkpoint))


@guarded
def single_center_table(theory: Theory, bound: int, runner: Runner, checkpoint: Any) -> list[Row]:
    listing, N = runner.call(single_center.of_classes, theory, bound), theory.N
    rows = _black_holes(
        listing, "single_center_table", {"N_discriminant_max": bound}, runner, checkpoint
    )
    return sorted(rows, key=lambda row: (4 * row[0] * row[1] - N * row[2] ** 2, row[0], -row[2]))


def _share(highest: Wanted, runner: Runner) -> None:
    if runner.executor is None:
        # Forked workers inherit this, where each would otherwise repeat it.
        runner.call(psi.share, highest)


@guarded
def table(subject: Subject, m_max: int, Nn_max: int, runner: Runner, checkpoint: Any) -> list[Row]:
    theory, bounds = subject.theory, {"m_max": m_max, "Nn_max": Nn_max}
    if subject.chamber == "attractor":
        listing = runner.call(single_center.of_range, theory, m_max, Nn_max)
        return sorted(_black_holes(listing, "table", bounds, runner, checkpoint))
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
    work = _of_tasks(subject, "table", bounds, _expansion_block, tasks, runner)
    return sorted(work.rows(checkpoint))


def _chunks(items: list[Any]) -> list[list[Any]]:
    size = 1 + len(items) // _MOST_TASKS
    return [items[start : start + size] for start in range(0, len(items), size)]


def _result(function: Callable[..., Any], *arguments: Any) -> Any:
    return function(*arguments)


def _degeneracies(dyons: list[Whole], chamber: Any, algorithm: Any) -> list[Integer]:
    return [choice.degeneracy(dyon, chamber, algorithm) for dyon in dyons]


def count_all(
    dyons: Collection[Whole],
    chamber: Any,
    algorithm: Any,
    runner: Runner,
    found: Callable[[list[Whole], list[Integer]], None],
) -> None:
    """Count distinct charges, and report each group of them with its values as it ends."""
    calls: list[tuple[Any, ...]] = []
    batches: list[list[Whole]] = []
    is_plain = choice.read_algorithm(algorithm) is None and isinstance(chamber, str)
    primitive = [dyon.charges for dyon in dyons if dyon.torsion == 1 and dyon.source is None]
    box = runner.call(boxes.best_box, primitive) if is_plain and chamber in _SIDES else None
    if box:
        for wanted, held in box.by_index():
            places = [(m if box.transposed else Nn, ell) for m, Nn, ell, _ in held]
            calls.append((boxes.read, wanted, places, _SIDES[chamber]))
            batches.append([*map(Whole, held)])
    # The largest go first, since their series serve the others.
    alone = sorted({*dyons}.difference(*batches), key=lambda d: (d.charges[:3], d.torsion))[::-1]
    if len(dyons) > 1:
        choice.require_largest(alone, chamber, algorithm)
    if box:
        _share(box.highest, runner)
    for chunk in _chunks(alone):
        calls.append((_degeneracies, chunk, chamber, algorithm))
        batches.append(chunk)
    tasks = [Task(i, call, len(batches[i])) for i, call in enumerate(calls)]
    runner.run(_result, tasks, "degeneracies", lambda i, values: found(batches[i], values))


@guarded
def degeneracies(dyons: list[Whole], chamber: Any, algorithm: Any, runner: Runner) -> list[Integer]:
    values: dict[Whole, Integer] = dict.fromkeys(dyons)

    def found(batch: list[Whole], some: list[Integer]) -> None:
        values.update(zip(batch, some, strict=True))

    count_all(values, chamber, algorithm, runner, found)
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
    parts: dict[int, RangeReport] = {}
    tasks = [Task(i, (chunk, seconds), len(chunk)) for i, chunk in enumerate(chunks)]
    runner.run(_verified, tasks, "verify", parts.__setitem__)
    return report.merge(theory, [parts[i] for i in range(len(tasks))])
