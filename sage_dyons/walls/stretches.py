"""The walls of a run that can have jumps, and those jumps in closed form."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from sage.all import ZZ, Integer

from ..charges import Charges
from ..costs.expansion import NOTE_BYTES
from ..costs.half_bps import SHORTEST_SERIES
from ..modular.half_bps import schedule
from ..support.arithmetic.progressions import size, where_nonnegative
from ..support.limits import require_argument, require_steps
from ..support.limits.cache import cache
from ..support.running.meter import FREE_STEPS, metered
from ..theories import Theory
from .jumps import Groups, add_groups
from .runs import Run

_ZERO = ZZ.zero()


class Stretch(NamedTuple):
    """
    Walls of one fan that are all above the vacuum, with their jumps in closed form.

    The dyon's form is ``a`` at the pivot, and a j^2 + b j + c at the other end of wall j. Divided
    by their ``units``, these are the arguments of d_1: that of ``at_pivot``, and that of its dual.
    """

    powers: range
    a: int
    b: int
    c: int
    units: tuple[int, int]
    at_pivot: Theory
    weight: int

    def argument(self, power: int) -> int:
        """Return that at the other end."""
        return ((self.a * power + self.b) * power + self.c) // self.units[1]

    def affordable_argument(self) -> int:
        """Return about the largest argument, or refuse so heavy a stretch without walking it."""
        powers, few = self.powers, size(self.powers) // 16
        largest = max(self.a // self.units[0], self.argument(powers[0]), self.argument(powers[-1]))
        require_argument(largest)
        if not few:
            return largest
        # The arguments are largest at one end, or else in the middle.
        heavy = max(map(self.argument, (powers[few], powers[8 * few], powers[-few])))
        schedule.require_long_sum(self.at_pivot.dual, few, heavy)
        return max(largest, heavy)

    def add_to(self, groups: Groups, as_change: bool) -> None:
        """Add the jumps, or else the changes along the path. They all share the pivot's factor."""
        powers, a, b, c, (pivot_unit, other_unit), at_pivot, weight = self
        group, N = groups.setdefault((a // pivot_unit, at_pivot), {}), at_pivot.N
        direction = 1 if powers.step > 0 else -1
        for j in powers:
            minus_ell = (2 * a * j + b) // N
            factor = minus_ell * direction if as_change else abs(minus_ell)
            other = ((a * j + b) * j + c) // other_unit
            group[other] = group.get(other, 0) + weight * factor

    def without_zeros(self) -> list[range]:
        """Drop the walls at which d_1 vanishes, which recur."""
        theory, powers = self.at_pivot.dual, self.powers
        if all(theory.support):
            return [powers]
        period = len(theory.support)
        first = enumerate(powers[:period])
        kept = [i for i, power in first if theory.has_half_bps(self.argument(power))]
        if not kept:
            return []
        gap = period // len(kept)
        if gap * len(kept) == period and kept == [*range(kept[0], period, gap)]:
            return [powers[kept[0] :: gap]]
        require_steps(size(powers) // period, "picking out the walls with a jump")
        starts = range(0, size(powers), period)
        return [one for start in starts for i in kept if (one := powers[start + i :][:1])]


def stretches(charges: Charges, sector: int, runs: list[Run]) -> list[Stretch]:
    """Return the walls among some arcs that can have jumps, by solving for where they end."""
    found: list[Stretch] = []
    if charges.is_off_support():
        return found
    theory, form, weight = charges.theory, charges.form(), sector * charges.sign()
    for run in runs if len(runs) <= FREE_STEPS else metered(runs, "the walk along these walls"):
        base, letter, powers = run
        if not powers:
            continue
        a, b, c = form.act(base)
        a, c, pivot = (a, c, base.r) if letter == "T" else (c, a, base.s)
        units, at_pivot = theory.units(pivot), theory.at(pivot)
        if not at_pivot.has_half_bps(a // units[0]):
            continue
        if units[1] > 1:
            powers = run.decay_walls(theory).powers
        parts = where_nonnegative(a, b, c - at_pivot.dual.vacuum * units[1], powers)
        if (b % (2 * a) if a else b) == 0 and (not a or -b // (2 * a) in powers):  # There ell = 0.
            nonzero = 4 * a * a, 4 * a * b, b * b - 1
            parts = [part for each in parts for part in where_nonnegative(*nonzero, each)]
        for part in parts:
            found.append(Stretch(part, a, b, c, units, at_pivot, weight * theory.sign_at(pivot)))
    return found


def affordable_argument(found: list[Stretch]) -> int:
    """Return about the largest argument of d_1, or refuse walls that are past the limits."""
    return max(map(Stretch.affordable_argument, found)) if found else -1


def require_affordable(found: list[Stretch]) -> None:
    """Refuse walls without adding them up, from the values of d_1 at the ends of each stretch."""
    if affordable_argument(found) + 2 <= SHORTEST_SERIES:
        return
    ends: dict[Theory, set[int]] = defaultdict(set)
    for stretch in found:
        ends[stretch.at_pivot].add(stretch.a // stretch.units[0])
        ends[stretch.at_pivot.dual] |= {stretch.argument(stretch.powers[i]) for i in (0, -1)}
    for theory, arguments in ends.items():
        schedule.require_values(theory, arguments)


def _sum(found: list[Stretch], as_change: bool) -> Integer:
    groups: Groups = {}
    for stretch in found:
        stretch.add_to(groups, as_change)
    return add_groups(groups)


def total(found: list[Stretch], as_change: bool = False) -> Integer:
    """Return the sum of the jumps, or else the change along the path. Call it within a guard."""
    if not found:
        return _ZERO
    if affordable_argument(found) + 2 <= SHORTEST_SERIES:
        return _sum(found, as_change)
    # Next time these values of d_1 may come another way, and verify() must see this very integer.
    # Ranges of one wall are equal whichever way they run, so the key has their steps too.
    key = "jumps", as_change, *((stretch, stretch.powers.step) for stretch in found)
    if (kept := cache.get(key)) is None:
        kept = _sum(found, as_change)
        cache.put(key, kept, kept.nbits() / 8 + NOTE_BYTES * (len(found) + 1))
    return kept
