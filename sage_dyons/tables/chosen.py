"""A table of the charges that the user chooses."""

from __future__ import annotations

from functools import partial
from hashlib import sha256
from typing import Any

from ..charges import Charges
from ..charges.whole import Whole
from ..counting.choice import require_largest
from ..support.interrupts import guarded
from ..support.running.parallel import ALONE, Runner, Task
from ..support.text.messages import Option
from ..walls.chambers import require_black_hole
from .formats import Row, Subject
from .scans import Work, degeneracies

# A checkpoint knows a block by its number, so this is part of the stored format.
_MOST_BLOCKS = 256


def _rows(dyons: list[Charges], chamber: str, runner: Runner) -> list[Row]:
    values = degeneracies([*map(Whole, dyons)], chamber, None, runner)
    return [(*charges[:3], int(d)) for charges, d in zip(dyons, values, strict=True)]


def _require_left(subject: Subject, tasks: list[Task]) -> None:
    dyons = [Whole(charges) for task in tasks for charges in task.arguments[0]]
    require_largest(dyons, subject.chamber, None)


def _in_blocks(subject: Subject, dyons: list[Charges]) -> Work:
    dyons, size = sorted(dyons, key=lambda charges: charges[:3]), 1 + len(dyons) // _MOST_BLOCKS
    blocks = [dyons[start : start + size] for start in range(0, len(dyons), size)]
    tasks = [
        Task(f"block {number}", (block, subject.chamber, ALONE), len(block))
        for number, block in enumerate(blocks)
    ]
    text = ";".join(f"{m:x},{Nn:x},{ell:x}" for m, Nn, ell, _ in dyons)
    names = {"charges": len(dyons), "digest": int(sha256(text.encode()).hexdigest()[:12], 16)}
    return Work(subject, "table_at", names, _rows, tasks, partial(_require_left, subject))


@guarded
def table_at(subject: Subject, dyons: list[Charges], runner: Runner, checkpoint: Any) -> list[Row]:
    dyons = list(dict.fromkeys(dyons))
    for charges in dyons if subject.chamber == "attractor" else ():
        require_black_hole(charges, ", so leave it out or give another ", Option("chamber"))
    if checkpoint is None:
        return _rows(dyons, subject.chamber, runner)
    rows = {row[:3]: row for row in _in_blocks(subject, dyons).rows(runner, checkpoint)}
    return [rows[charges[:3]] for charges in dyons]
