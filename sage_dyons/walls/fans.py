"""Arcs in order, stored by runs, and the sum of their jumps."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from sage.all import Integer

from ..charges import Charges, Frame
from ..costs import walks as costs
from ..support.arithmetic.progressions import size, where_nonnegative
from ..support.limits import require_steps
from ..support.running.meter import metered
from ..support.threads.calls import in_any_thread
from .arcs import Arc
from .runs import Run
from .stretches import Stretch, stretches, total


class Fan(NamedTuple):
    """A run as the dyon of one torsion sector sees it. With ``filtered``, it is part of W_N."""

    charges: Charges
    sector: int
    run: Run
    filtered: bool = True

    def over(self, powers: range) -> Fan:
        return self._replace(run=self.run._replace(powers=powers))

    def arc(self, power: int) -> Arc:
        arc = Arc(self.charges, self.run.frame(power), self.sector, self._direction())
        return arc.oriented() if self.filtered else arc

    def _direction(self) -> int:
        return 1 if self.run.powers.step > 0 else -1

    def holds(self, frame: Frame) -> bool:
        """Return whether it has this arc, with either sign and either way round."""
        for way in (frame, frame.reversed()):
            p, q, r, s = self.run.base.inverse() @ way
            power = p * q if self.run.letter == "T" else r * s
            if power in self.run.powers and self.run.frame(power) in (way, -way):
                return True
        return False

    def quadratic(self) -> tuple[int, int, int]:
        """Return (a, b, c): the form is a at the pivot and a j^2 + b j + c at the other end."""
        a, b, c = self.charges.form().act(self.run.base)
        return (a, b, c) if self.run.letter == "T" else (c, b, a)

    def stretches(self) -> list[Stretch]:
        return stretches(self.charges, self.sector, [self.run])

    def above_vacuum(self) -> list[Fan]:
        return [self.over(stretch.powers) for stretch in self.stretches()]

    def contributing(self) -> list[Fan]:
        """Return the stretches whose jumps are not zero."""
        return [self.over(powers) for each in self.stretches() for powers in each.without_zeros()]


class Fans:
    """Any number of arcs. Fan i begins with the arc at ``starts[i]``."""

    def __init__(self, fans: Iterable[Fan] = ()) -> None:
        self.fans = tuple(fan for fan in fans if fan.run.powers)
        self.starts = [0, *accumulate(size(fan.run.powers) for fan in self.fans)]
        self.size = self.starts[-1]

    @classmethod
    def along(cls, charges: Charges, runs: Iterable[Run], sector: int = 1) -> Fans:
        """Return the walls of the theory among the arcs of a path."""
        return cls(Fan(charges, sector, run.decay_walls(charges.theory)) for run in runs)

    @classmethod
    def joined(cls, parts: Iterable[Fans]) -> Fans:
        return cls(fan for part in parts for fan in part.fans)

    def __add__(self, other: Fans) -> Fans:
        return Fans(self.fans + other.fans)

    def __bool__(self) -> bool:
        return bool(self.fans)

    def __iter__(self) -> Iterator[Arc]:
        return (fan.arc(power) for fan in self.fans for power in fan.run.powers)

    def __getitem__(self, index: int) -> Arc:
        index = range(self.size)[index]
        position = bisect_right(self.starts, index) - 1
        fan = self.fans[position]
        return fan.arc(fan.run.powers[index - self.starts[position]])

    def at(self, indices: range) -> Fans:
        fans = []
        for fan, start, stop in zip(self.fans, self.starts, self.starts[1:], strict=False):
            for inside in where_nonnegative(-1, start + stop - 1, -start * (stop - 1), indices):
                powers = fan.run.powers[inside.start - start :: inside.step]
                fans.append(fan.over(powers[: size(inside)]))
        return Fans(fans if indices.step > 0 else reversed(fans))

    def listed(self) -> list[Arc]:
        require_steps(self.size, "listing these walls")
        largest = max((fan.run.base.s for fan in self.fans), key=abs, default=0)
        return [*metered(self, "listing these walls", costs.frame_bytes(largest))]

    def _metered(self) -> Iterator[Fan]:
        return metered(self.fans, "the walk along these walls")

    def above_vacuum(self) -> Fans:
        return Fans(part for fan in self._metered() for part in fan.above_vacuum())

    def contributing(self) -> Fans:
        return Fans(part for fan in self._metered() for part in fan.contributing())

    @in_any_thread
    def _total(self, *, as_change: bool) -> Integer:
        return total([each for fan in self._metered() for each in fan.stretches()], as_change)

    def total_jump(self) -> Integer:
        return self._total(as_change=False)

    def total_change(self) -> Integer:
        return self._total(as_change=True)
