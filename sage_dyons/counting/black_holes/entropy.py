"""The entropy of a single-centre black hole, counted and from its horizon."""

from __future__ import annotations

import re
from collections import Counter
from functools import cache
from typing import Any, NamedTuple

from sage.all import QQ, Integer

from ...charges import Charges
from ...charges.whole import Whole
from ...costs import rademacher as costs
from ...support.arithmetic.balls import Ball, ball_field, in_field
from ...support.equality import holds_balls
from ...support.limits import LimitError, limits, within
from ...support.running.meter import metered
from ...support.storage import stored
from ...support.text.messages import Message, Method
from ...support.text.typeset import Formula, Typeset, plain
from ...support.threads.calls import in_any_thread
from ..decays.continued_fraction import walls
from . import single_center
from .equivalence import signed_smallest
from .rademacher.summation import enclosure

_BITS = 64


class _Pair(NamedTuple):
    statistical: Ball
    bekenstein_hawking: Ball


@holds_balls
class Entropy(_Pair, Typeset):
    r"""
    Two entropies of one black hole, as a named tuple of real balls.

    - ``statistical`` -- the logarithm of the single-centre index
    - ``bekenstein_hawking`` -- a quarter of the horizon area, `\pi \sqrt{\Delta}`
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("Entropy", *self)

    def _lines(self) -> list[Any]:
        names = r"S_{\mathrm{stat}} = \log d", r"S_{\mathrm{BH}} = \pi\sqrt{\Delta}"
        pairs = zip(names, self, strict=True)
        return [Formula(str(ball), rf"{name} \in {_ball_latex(ball)}") for name, ball in pairs]


def _ball_latex(ball: Ball) -> str:
    """Typeset what Arb prints, which encloses the ball."""
    text = re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", str(ball).strip("[]"))
    return "[" + text.replace("+/-", r"\pm") + "]"


def _by_series(smallest: Charges) -> Ball:
    # With 0 <= ell <= m the series is the R-chamber's degeneracy, which may hold bound states.
    return enclosure(Whole(smallest), QQ(2) ** -_BITS, walls(smallest).total_jump())


def _index(smallest: Charges) -> Integer | Ball:
    seconds = single_center.estimated_seconds(smallest)
    if smallest.theory.has_polar_methods and seconds > min(
        costs.EXACT_ENTROPY_SECONDS, limits.seconds
    ):
        try:
            # In low weight the series can be the slower of the two.
            with within(seconds=min(seconds, limits.seconds)):
                return _by_series(smallest)
        except LimitError:
            if seconds > limits.seconds:
                raise
    return single_center.single_center_index(smallest)


@in_any_thread
def entropy(whole: Whole) -> Entropy:
    charges, real = whole.charges, ball_field(_BITS).base()
    factors: Counter[Charges] = Counter()
    index_of = cache(_index)
    try:
        index_of(single_center.smallest_equivalent(charges))  # The dearest, before any are listed.
        for part in whole.parts:  # Many sectors of a pair of vectors can be one black hole.
            sign, smallest = signed_smallest(part.charges)
            factors[smallest] += sign * part.factor
        terms = [(t, index_of(hole)) for hole, t in metered(factors.items(), "the sectors")]
    except LimitError as error:
        if not charges.theory.has_one_loop_entropy:
            raise
        remedy = Method("one_loop_entropy"), " approximates the entropy at any charges"
        raise LimitError(Message(error, "; ", *remedy)) from None
    index = real.sum(t * in_field(real, value) for t, value in terms)
    if not index > 0:
        exact = all(isinstance(value, Integer) for _, value in terms)
        shown = sum(t * value for t, value in terms) if exact else index
        problem = (
            f"(m, n, ell) = {plain(charges.triple())} has the single-centre index {plain(shown)} "
            f"for {charges.theory}, and only a positive one has a logarithm: use "
        )
        raise ValueError(Message(problem, Method("single_center_index"), " for the signed value"))
    discriminant = in_field(real, QQ((charges.scaled_discriminant(), charges.N)))
    return Entropy(index.log(), real.pi() * discriminant.sqrt())
