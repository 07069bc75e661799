"""What each polar state adds to one term of the Rademacher series."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from ....charges import Charges
from ....charges.whole import Whole
from ....costs import rademacher as costs
from ....support.arithmetic.balls import Ball, in_field
from ....support.limits import Cost, require_cost
from ....support.running.progress import announced
from ....support.text.typeset import plain
from ....support.threads.calls import in_any_thread
from .sides import Side
from .summation import Summation, accuracy_bits


def _cost(charges: Charges, count: int, c: int, accuracy: Any) -> Cost:
    """Estimate the work from the charges alone, because even to list the states can be slow."""
    bits = None if accuracy is None else accuracy_bits(accuracy)
    seconds = memory = 0.0
    for source in charges.theory.sides:
        listing = costs.polar_terms(source, charges.m, 0)
        seconds, memory = seconds + listing.seconds, memory + listing.memory
        if (side := Side(charges, source)).has(c):
            each = costs.polar_shares(source, side.m, charges.scaled_discriminant(), c, bits)
            seconds, memory = seconds + count * each.seconds, memory + count * each.memory
    return Cost(seconds, memory)


@in_any_thread
def polar_shares(whole: Whole, c: int, accuracy: Any) -> dict[Charges, Ball]:
    """Return the shares by polar dyon, the largest first."""
    what = f"the share of each polar state in term {plain(c)} of the Rademacher series"
    require_cost(_cost(whole.charges, 1, c, accuracy), what, is_part=whole.torsion > 1)
    require_cost(cost := _cost(whole.charges, len(whole.parts), c, accuracy), what)
    shares = defaultdict(list)
    with announced("Rademacher", cost.seconds):
        for state, share in Summation(whole).polar_shares(c, accuracy):
            shares[state].append(share)
        # Sage adds balls at the lower of their precisions, so all get the highest.
        fields = {share.parent() for some in shares.values() for share in some}
        real: Any = max(fields, key=lambda field: field.precision(), default=None)
        sums = [(s, real.sum(in_field(real, x) for x in some)) for s, some in shares.items()]
        sums.sort(key=lambda pair: pair[1].above_abs(), reverse=True)
        return dict(sums)
