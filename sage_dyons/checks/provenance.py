"""What a side of an identity is computed from, so that nothing is compared with itself."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cache
from typing import NamedTuple

from sage.all import Integer

from ..charges import Charges
from ..charges.whole import Whole
from ..counting import choice
from ..counting.black_holes import single_center
from ..counting.black_holes.equivalence import smallest_equivalent
from ..counting.ingredients import Ingredient

VACUUM = "the rule that nothing lies below the vacuum"


class SameRoute(Exception):
    """The two sides would be one computation, so their agreement would show nothing."""


def require_no_series(whole: Whole) -> None:
    """Refuse to hold the Rademacher series against a default that is built from that series."""
    holes = (part.charges for part in whole.parts if part.charges.is_black_hole())
    if any(
        Ingredient.RADEMACHER_SERIES in single_center.route_of(hole).built_from for hole in holes
    ):
        raise SameRoute("both sides would come from the Rademacher series")


def _source(charges: Charges, algorithm: str | None) -> Hashable:
    if charges.is_below_vacuum() and algorithm != "bsm":
        return VACUUM
    if algorithm is None and charges.is_black_hole():
        algorithm, charges = single_center.route_of(charges).name, smallest_equivalent(charges)
    return algorithm, charges.with_smaller_index() if algorithm in ("siegel", "polar") else charges


class Count(NamedTuple):
    """A degeneracy in the R-chamber, by one algorithm."""

    whole: Whole
    algorithm: str | None

    def sources(self) -> set[Hashable]:
        return {_source(part.charges, self.algorithm) for part in self.whole.parts}

    @cache  # noqa: B019 (verify() clears it)
    def value(self) -> Integer:
        return choice.degeneracy(self.whole, "R", self.algorithm)


def both(left: Count, right: Count) -> tuple[Integer, Integer]:
    """Return two counts, unless an error in one would be in the other too."""
    ours, theirs = left.sources(), right.sources()
    if ours == theirs == {VACUUM}:
        raise SameRoute(f"both sides would come from {VACUUM}")
    if (ours & theirs) - {VACUUM}:
        raise SameRoute("both sides would come from one value of one algorithm")
    return left.value(), right.value()
