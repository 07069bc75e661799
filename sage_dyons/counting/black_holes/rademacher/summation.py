"""One request to the Rademacher series: how many terms it takes, what they cost, and their sum."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import inf
from typing import Any

from sage.all import QQ, Integer, RealBallField

from ....charges import Charges
from ....charges.whole import Whole
from ....costs import rademacher as costs
from ....support.arithmetic.balls import Ball, added, ball_field, in_field, only_integer
from ....support.limits import Cost, require_cost, require_steps
from ....support.running.meter import Meter
from ....support.running.progress import announced, tracked
from ....support.text.typeset import counted, plain
from ....support.threads.calls import in_any_thread
from ....theories import Theory
from .integral import IntegralPart
from .kloosterman import JacobiKloosterman
from .majorants import kloosterman_bound
from .parts import PolarPart, ShadowPart, TermPart
from .shells import cut_for, polar_shells
from .sides import Side

ABSOLUTE_ERROR = QQ(2) ** -40
# With the error of the terms themselves, a tail this small leaves a radius below 1/2.
_ROUNDING_TAIL = QQ(7) / 16
_KINDS = (PolarPart, ShadowPart, IntegralPart)


def _stretches(terms: int) -> Iterator[tuple[int, int]]:
    """Cover 1, ..., terms by intervals (start, end] that each grow by a third."""
    start = 0
    while start < terms:
        yield start, (start := min(terms, start + 1 + start // 3))


def _in_turn(work: list[Cost]) -> Cost:
    return Cost(sum(cost.seconds for cost in work), max(cost.memory for cost in work))


def _values(c: int, parts: list[TermPart], tolerance: Ball) -> list[tuple[TermPart, Ball]]:
    sums = cache(lambda side, field: JacobiKloosterman(side, c, field))
    return [(part, part.value(c, tolerance, sums)) for part in parts if part.side.has(c)]


class Summation:
    """
    The series of one dyon, with its sign. Make and use it within one ``@guarded`` call.

    With ``leading_bits``, the polar terms that should not matter to so many are only bounded.
    """

    def __init__(self, whole: Whole, leading_bits: float = inf) -> None:
        charges = whole.charges
        # A Bessel function loses as many bits as its argument has before the point.
        bits = 48 + charges.scaled_discriminant().bit_length() // 2
        cuts = {side: cut_for(charges, side, leading_bits) for side in charges.theory.sides}
        shells = {side: polar_shells(side, charges.m, cut) for side, cut in cuts.items()}
        self.is_whole = not any(cuts.values())
        # Even the simplest request bounds a few terms.
        seconds = 3 * costs.bound_seconds(sum(map(len, shells.values())), bits)
        require_cost(Cost(seconds), "bounding the Rademacher series")
        self._meter = Meter("the Rademacher series", counts_steps=False)
        self._rough, self._weight = ball_field(bits).base(), charges.theory.weight
        self._parts: list[TermPart] = []
        for sector, t, *_ in whole.parts:
            for source in charges.theory.sides:
                self._meter.spend(costs.SIDE_BYTES)
                side = Side(sector, source)
                common = side, t * sector.sign(), kloosterman_bound(side, self._rough), self._rough
                self._parts += [
                    PolarPart(*common, shells[source]),
                    ShadowPart(*common),
                    IntegralPart(*common),
                ]

    def _metered(self) -> Iterator[TermPart]:
        """Yield the parts, each of which is about to be bounded."""
        for part in self._parts:
            self._meter.spend()
            yield part

    def ball(self, number: object) -> Ball:
        return in_field(self._rough, number)

    def size(self, c: int) -> Ball:
        """Bound term c."""
        return self._rough.sum(part.bound(c) for part in self._metered() if part.side.has(c))

    def tail(self, terms: int) -> Ball:
        return self._rough.sum(part.tail(terms) for part in self._metered()).above_abs()

    def side_tail(self, source: Theory, terms: int) -> Ball:
        """Bound what the terms past these draw from one source."""
        return self._rough.sum(p.tail(terms) for p in self._parts if p.side.source is source)

    def side_term(self, source: Theory, c: int, error: Ball) -> Ball:
        """Return what term c draws from one source. The caller checks the cost."""
        parts = [part for part in self._parts if part.side.source is source]
        return added(x for _, x in _values(c, parts, error / len(parts)))

    def _terms_for(self, error: Ball) -> int:
        enough = 1
        while not self.tail(enough) < error:
            enough *= 2
            require_steps(enough, "bringing the proved tail of the Rademacher series this low")
        # The bound need not fall at every step, but whatever this finds has been tested.
        fewest, known = enough // 2 + 1, enough
        while fewest < known:
            middle = (fewest + known) // 2
            fewest, known = (fewest, middle) if self.tail(middle) < error else (middle + 1, known)
        return known

    def _tolerance(self, c: int, accuracy: Any) -> Ball:
        """Return the error allowed to each part of term c alone."""
        if accuracy is None:
            return self.ball(ABSOLUTE_ERROR).min(self.size(c) / 2**53) / len(self._parts)
        return self.ball(accuracy) * self.size(c) / len(self._parts)

    def polar_shares(self, c: int, accuracy: Any) -> Iterator[tuple[Charges, Ball]]:
        """Yield what each polar term adds to term c, once for each sector."""
        tolerance = self._tolerance(c, accuracy)
        for part in self._metered():
            if isinstance(part, PolarPart) and part.side.has(c):
                yield from part.shares(c, tolerance)

    def term(self, c: int, accuracy: Any) -> list[Ball]:
        """Return the polar part, the shadow and the integral of term c."""
        tolerance = self._tolerance(c, accuracy)
        cost = _in_turn([part.cost(c, tolerance) for part in self._metered() if part.side.has(c)])
        require_cost(cost, f"term {plain(c)} of the Rademacher series at this accuracy")
        with announced("Rademacher", cost.seconds):
            values = _values(c, self._parts, tolerance)
        return [added(x for part, x in values if isinstance(part, kind)) for kind in _KINDS]

    def _plan(
        self, part: TermPart, terms: int, negligible: Ball, tolerance: Ball
    ) -> tuple[int, list[Cost]]:
        """Return where a part can end, and its work as estimated from one term in each stretch."""
        side, work = part.side, [Cost(0)]
        for start, end in _stretches(terms):
            if count := side.count(end) - side.count(start):
                self._meter.spend()
                c = side.first_from(max(start + 1, (start + end - side.step) // 2))
                if part.tail(start) < negligible:
                    return start, work
                seconds, memory = part.cost(c, tolerance)
                work.append(Cost(count * (seconds + part.bound_seconds()), memory))
        return terms, work

    def _plans(self, terms: int, error: Ball) -> tuple[dict[TermPart, int], Ball, Cost]:
        """Return where each part can end, the error allowed to each term of it, and the cost."""
        require_steps(terms, "the Rademacher series")
        negligible = error / (2 * len(self._parts))
        tolerance = negligible / terms
        plans = {part: self._plan(part, terms, negligible, tolerance) for part in self._parts}
        ends = {part: end for part, (end, _) in plans.items()}
        return ends, tolerance, _in_turn([cost for _, work in plans.values() for cost in work])

    def partial_sum(self, terms: int, error: Ball) -> Ball:
        ends, tolerance, cost = self._plans(terms, error)
        what = f"the Rademacher series to {plain(counted(terms, 'term'))} at this accuracy"
        require_cost(cost, what)
        rest = self._rough.sum(part.tail(end) for part, end in ends.items() if end < terms)
        total = self._rough.zero().add_error(rest)
        for c in tracked(range(1, max(ends.values()) + 1), "Rademacher", 1, cost.seconds):
            parts = [part for part, end in ends.items() if c <= end]
            total = added([total, *(x for _, x in _values(c, parts, tolerance))])
        return total

    def with_tail(self, terms: int, error: Ball) -> Ball:
        tail, total = self.tail(terms), self.partial_sum(terms, error)
        return total.add_error(in_field(total.parent(), tail))

    def _is_within(self, ball: Ball, accuracy: Ball) -> bool:
        return bool(self.ball(ball.rad_as_ball()) < accuracy * self.ball(ball.below_abs()))

    def first_terms(self, terms: int, accuracy: Any) -> Ball:
        """Return the partial sum, to a relative accuracy if one is given."""
        if accuracy is None:
            return self.partial_sum(terms, self.ball(ABSOLUTE_ERROR))
        accuracy = self.ball(accuracy)
        error = accuracy * self.size(1) / 2**16
        while not self._is_within(ball := self.partial_sum(terms, error), accuracy):
            # Terms can cancel, so the size of the sum is known only now, or not even yet.
            allowed = accuracy * self.ball(ball.below_abs())
            error = error / 2**64 if ball.contains_zero() else (allowed / 4).min(error / 2)
        return ball

    def approximation(self, accuracy: Any, less: int) -> Ball | None:
        """Return the limit less an integer, if this accuracy leaves some digits out."""
        accuracy = self.ball(accuracy)
        # This margin about doubles the terms, and often spares a second sum.
        error = accuracy * self.size(1) / 2 ** (self._weight - 1)
        unlisted = sum(part.unlisted() for part in self._parts if isinstance(part, PolarPart))
        while error > _ROUNDING_TAIL + 16 * unlisted:
            terms = self._terms_for(error)
            ball = self.with_tail(terms, error / 16)
            ball -= in_field(ball.parent(), less)
            if self._is_within(ball, accuracy):
                return ball
            if self._is_within(ball, self.ball(1)):
                allowed = accuracy * self.ball(ball.below_abs()) / (1 + 2 * accuracy)
                error = (7 * allowed / 8).min(error / 2)
            else:
                error = self.tail(2 * terms).min(error / 2)
        return None

    def exact_cost(self) -> Cost:
        """Return the cost of :meth:`exact`, with as many terms as it needs."""
        allowed = self.ball(_ROUNDING_TAIL)
        return self._plans(self._terms_for(allowed), allowed / 16)[2]

    def exact(self, terms: int | None) -> Integer:
        allowed = self.ball(_ROUNDING_TAIL)
        count = terms or self._terms_for(allowed)
        tail = self.tail(count)
        if tail < 1 and (value := only_integer(self.with_tail(count, allowed / 16))) is not None:
            return value
        if tail < allowed:
            raise ArithmeticError("the Rademacher series isolates no integer")
        bound = tail.upper().str(digits=3).rstrip(".")
        raise ValueError(
            f"terms = {count} leaves an error of up to {bound}, "
            f"too much to round; {self._terms_for(allowed)} are enough"
        )


def accuracy_bits(accuracy: Any) -> float:
    return -float(in_field(ball_field(64).base(), accuracy).log(2).mid())


@in_any_thread
def enclosure(whole: Whole, accuracy: Any, less: int = 0) -> Ball:
    """Return the limit less an integer, to a relative accuracy."""
    summation = Summation(whole, accuracy_bits(accuracy))
    ball = summation.approximation(accuracy, less)
    if ball is None and not summation.is_whole:
        summation = Summation(whole)
        ball = summation.approximation(accuracy, less)
    if ball is not None:
        return ball
    exact = summation.exact(None) - less
    return RealBallField(max(64, exact.nbits()))(exact)
