"""
The leading bits of a large coefficient with 0 <= ell <= m, from the first terms of its series.

The terms of both sides fall into *ranks* 1, 2, ...: that of rank k has about 1/k of the bits of the
coefficient, until it reaches the size of d_1(m). So K ranks and the proved bound on the tail leave
only the last bits open, and another method can find those.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from sage.all import Integer

from ....charges import Charges
from ....charges.whole import Whole
from ....costs import leading as costs
from ....support.arithmetic.balls import added, in_field
from ....support.interrupts import guarded
from ....support.limits import Cost, within
from ....support.running.parallel import Job
from ....theories import Theory
from .sides import first_term, has_term
from .summation import Summation


class Leading(NamedTuple):
    """The terms of one black hole up to some rank, in a theory that has the series."""

    charges: Charges
    ranks: int

    def _last(self, source: Theory) -> int:
        """Return the last c that is taken from the side with this source."""
        return self.ranks * source.order // (source.N * self.charges.N)

    def _terms(self) -> Iterator[tuple[Theory, int]]:
        theory = self.charges.theory
        for source in theory.sides:
            every = range(1, self._last(source) + 1)
            yield from ((source, c) for c in every if has_term(theory, source, c))

    def _sizes(self) -> costs.Sizes:
        m, _, _, theory = self.charges
        following = {side: first_term(theory, side, self._last(side) + 1) for side in theory.sides}
        return costs.Sizes(theory, m, self.charges.scaled_discriminant(), following)

    def estimate(self) -> tuple[float, Cost]:
        """Return about how many bits stay open, and the cost of making and running the jobs."""
        sizes = self._sizes()
        seconds, memory = sizes.preparation()
        seconds += sum(sizes.term_seconds(*term) for term in self._terms())
        return sizes.open_bits(), Cost(seconds, memory)

    @guarded
    def jobs(self) -> tuple[int, list[Job]]:
        """
        Return a number of bits, and jobs whose sum is within 2^bits of the raw coefficient.

        The caller checks the cost beforehand. Workers that are forked later find the polar terms in
        the cache.
        """
        with within(seconds=inf):
            summation, terms = Summation(Whole(self.charges)), [*self._terms()]
            tail = added(summation.side_tail(s, self._last(s)) for s in self.charges.theory.sides)
        # One half of the distance is for the tail, and the terms share the other.
        bits = max(int(tail.upper().ceil()), 16 * len(terms)).bit_length() + 1
        error, sizes = 2 ** (bits - 1) // len(terms), self._sizes()
        return bits, [
            Job(sizes.term_seconds(*term), _rounded_term, (self.charges, *term, error))
            for term in terms
        ]


@guarded
def _rounded_term(charges: Charges, source: Theory, c: int, error: int) -> Integer:
    """Return an integer within ``error`` of one term of the raw coefficient."""
    with within(seconds=inf):
        summation = Summation(Whole(charges))
        ball = summation.side_term(source, c, summation.ball(error) / 2)
    if not ball.rad_as_ball() < in_field(ball.parent(), error - 1):
        raise ArithmeticError("a term of the Rademacher series is less accurate than it must be")
    return charges.sign() * ball.mid().round()
