"""Where the paper's sum over torsion sectors is not the physical index, and the warning of it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..charges import Charges
from ..charges.whole import Whole
from ..counting.decays.continued_fraction import all_walls
from ..support.running.meter import metered
from ..support.text.messages import Message, Method
from ..support.text.typeset import plain
from ..support.text.warning import warn
from ..walls.chambers import locate


def _has_states(charges: Charges) -> bool:
    """
    Return whether the degeneracy of a dyon of N = 1 with odd ell is not zero, without counting.

    Its jumps are all positive, and so by Sen's conjecture is a single-centre index. Delta is odd.
    """
    if charges.is_below_vacuum():
        return False
    return charges.is_black_hole() or bool(all_walls(charges).contributing())


def _sums_differ(whole: Whole, chamber: Any) -> bool:
    places = metered(locate(whole, chamber), "the work on the sectors")
    return any(at.part.charges.ell % 2 and _has_states(at.in_r().charges) for at in places)


def warn_if_unphysical(dyons: Iterable[Whole], chamber: Any) -> None:
    """Warn of the first of these dyons at which the two sums differ."""
    for whole in dyons:
        if whole.has_sign_change() and _sums_differ(whole, chamber):
            charges, torsion, _ = whole
            problem = (
                f"(m, n, ell) = {plain(charges.triple())} with torsion {plain(torsion)}: this is "
                "the sum over sectors as the paper prints it, and not the physical index, which "
                "subtracts the sectors with ell/t odd. For that index, use "
            )
            return warn(Message(problem, Method("D.charge"), ", the dyon's charge vectors"))
