"""The Farey arcs that a picture of a dyon shows, and how each is drawn."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterator

from ...charges import Charges, Frame
from ...costs import walks as costs
from ...counting.decays import continued_fraction
from ...support.arithmetic.progressions import size
from ...support.limits import require_cost
from ...support.running.progress import announced
from ...walls.fans import Fans
from ..drawing.canvas import Mark
from ..drawing.labels import amount
from ..drawing.primitives import Stroke

CONTRIBUTES = Stroke("contributes", "#08458c", 1.8, zorder=5)
TERMINAL = Stroke("belongs to $d_*$", "#d95f02", 1.6, "--", zorder=4)
NO_JUMP = Stroke("no jump", "#6e6e6e", 0.9)
FILTERED = Stroke("not a wall", "#595959", 1.1, ":")
KINDS = (CONTRIBUTES, TERMINAL, NO_JUMP, FILTERED)
ATTRACTOR = Mark("attractor point", "#b2182b", 10, 0.075, waist=0.42)


class Route:
    """W, and then the fan of d_* with the arcs that N filters out of it. Heights never fall."""

    def __init__(self, charges: Charges) -> None:
        bits = max(entry.bit_length() for entry in charges[:3])
        path = continued_fraction.farey_walls(charges)
        cost = costs.picture(len(path.fans), bits)
        require_cost(cost, "drawing charges with so many digits")
        fans = []
        for fan in continued_fraction.terminal_walls(charges).fans:
            last = fan.run.powers[-1]
            powers = range(1, last + 1) if last > 0 else range(0, last - 1, -1)
            fans.append(fan.over(powers)._replace(filtered=False))
        self.charges = charges
        self.arcs, self.path_length = path + Fans(fans), path.size
        self.size = self.arcs.size
        with announced("picture", cost.seconds):
            self._jumps = [*self._find_jumps()]
        self.last_jump = max((indices[-1] for indices in self._jumps), default=-1)

    def _find_jumps(self) -> Iterator[range]:
        """Yield the indices of the walls with a jump. The zeros of a twined d_1 are periodic."""
        period = self.charges.theory.period
        for fan, start in zip(self.arcs.fans, self.arcs.starts, strict=False):
            for part in fan.above_vacuum():
                powers = part.run.powers
                first = start + abs(powers[0] - fan.run.powers[0])
                indices = range(first, first + abs(powers[-1] - powers[0]) + 1, abs(powers.step))
                for i, power in enumerate(powers[:period]):
                    if period == 1 or fan.arc(power).term():
                        yield indices[i::period]

    def next_jump(self, index: int) -> int:
        """Return the first wall from this one on that has a jump, or the size."""
        later = (part[size(range(part.start, index, part.step)) :] for part in self._jumps)
        return min((part[0] for part in later if part), default=self.size)

    def fan_at(self, index: int) -> int:
        return bisect_right(self.arcs.starts, index) - 1

    def height(self, index: int) -> int:
        return self.arcs[index].height()

    def first_above(self, height: int) -> int:
        """Return the first arc of greater height, or the size."""
        fans = self.arcs.fans
        position = bisect_right(fans, height, key=lambda fan: fan.arc(fan.run.powers[-1]).height())
        start = self.arcs.starts[position]
        if position == len(fans) or self.height(start) > height:
            return start
        # Along a fan the height grows by the square of the pivot's denominator.
        pivot = fans[position].run.denominators()[0]
        return start + (height - self.height(start)) // pivot**2 + 1

    def index(self, frame: Frame) -> int | None:
        """Return where an arc comes, whichever way round it is given."""
        p, q, r, s = frame
        if r * s:
            index = self.first_above(abs(r * s) - 1)
        else:
            x = p * r + q * s
            index = x - 1 if x > 0 else -x
        if index < self.size:
            found = self.arcs[index].frame
            if frame in (found, -found, found.reversed(), -found.reversed()):
                return index
        return None

    def stroke(self, index: int) -> Stroke:
        arc = self.arcs[index]
        if not arc.is_wall():
            return FILTERED
        if arc.term() is None:
            return NO_JUMP
        return CONTRIBUTES if index < self.path_length else TERMINAL

    def has_jump(self, index: int) -> bool:
        return self.stroke(index) in (CONTRIBUTES, TERMINAL)

    def _verdict(self) -> str:
        if self.charges.m <= 0:
            return r"For $m \leq 0$ no wall is crossed, and $d = d_*$."
        if self._jumps:
            return ""
        if continued_fraction.walls(self.charges):
            return "No wall on the path has a jump."
        if self.charges.is_black_hole():
            place = "in" if self.charges.ell else "on the edge of"
            return f"No wall is crossed: the attractor point is {place} the R-chamber."
        return "No wall is crossed."

    def note(self, shown: Collection[int], noun: str) -> str:
        """Return what a reader cannot see: that nothing jumps, or how much is left out."""
        if len(shown) == self.size:
            return self._verdict()
        note = f"{self._verdict()} Drawn: ${len(shown)}$ of the {amount(self.size)} {noun}"
        jumps, seen = sum(map(size, self._jumps)), sum(map(self.has_jump, shown))
        if seen < jumps:
            note += f", and ${seen}$ of the {amount(jumps)} with a jump"
        elif jumps:
            note += ", including every one with a jump"
        return note.strip() + "."
