"""A table of the charges that the user chooses."""

from __future__ import annotations

from functools import partial
from hashlib import sha256
from typing import Any

from sage.all import Integer

from ..charges import Charges
from ..charges.whole import Whole
from ..support.interrupts import guarded
from ..support.running.parallel import Runner
from ..support.text.messages import Option
from ..walls.chambers import require_black_hole
from .formats import Row, Subject
from .scans import Finished, Work, count_all, degeneracies

# A checkpoint knows a block by its number, so this is part of the stored format.
_MOST_BLOCKS = 256


def _count(
    chamber: str, runner: Runner, left: dict[str, list[Charges]], finished: Finished
) -> None:
    """Count the blocks as one list, which shares its series, and report each once it is whole."""
    block_of = {Whole(charges): name for name, block in left.items() for charges in block}
    rows: dict[str, list[Row]] = {name: [] for name in left}

    def found(batch: list[Whole], values: list[Integer]) -> None:
        for dyon, d in zip(batch, values, strict=True):
            (m, Nn, ell, _), some = dyon.charges, rows[name := block_of[dyon]]
            some.append((m, Nn, ell, int(d)))
            if len(some) == len(left[name]):
                finished(name, sorted(some))

    count_all(block_of, chamber, None, runner, found)


def _in_blocks(subject: Subject, dyons: list[Charges], runner: Runner) -> Work:
    dyons, size = sorted(dyons), 1 + len(dyons) // _MOST_BLOCKS
    starts = enumerate(range(0, len(dyons), size))
    blocks = {f"block {number}": dyons[start : start + size] for number, start in starts}
    text = ";".join(f"{m:x},{Nn:x},{ell:x}" for m, Nn, ell, _ in dyons)
    names = {"charges": len(dyons), "digest": int(sha256(text.encode()).hexdigest()[:12], 16)}
    return Work(subject, "table_at", names, blocks, partial(_count, subject.chamber, runner))


@guarded
def table_at(subject: Subject, dyons: list[Charges], runner: Runner, checkpoint: Any) -> list[Row]:
    dyons = list(dict.fromkeys(dyons))
    for charges in dyons if subject.chamber == "attractor" else ():
        require_black_hole(charges, ", so leave it out or give another ", Option("chamber"))
    if checkpoint is None:
        values = degeneracies([*map(Whole, dyons)], subject.chamber, None, runner)
        return [(*charges[:3], int(d)) for charges, d in zip(dyons, values, strict=True)]
    rows = {row[:3]: row for row in _in_blocks(subject, dyons, runner).rows(checkpoint)}
    return [rows[charges[:3]] for charges in dyons]
