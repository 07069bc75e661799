"""What a side of an identity is computed from, so that nothing is compared with itself."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cache
from typing import NamedTuple

from sage.all import Integer

from ..charges import Charges
from ..charges.torsion import sectors
from ..counting import choice
from ..counting.black_holes import single_center

VACUUM = "the rule that nothing lies below the vacuum"


class SameRoute(Exception):
    """The two sides would be one computation, so their agreement would show nothing."""


def _default_route(hole: Charges) -> single_center.Route:
    return single_center.quickest_route(single_center.smallest_equivalent(hole))


def require_no_series(charges: Charges, torsion: int) -> None:
    """Refuse to hold the Rademacher series against a default that would be that series."""
    holes = (part for part in sectors(charges, torsion).values() if part.is_black_hole())
    if any(_default_route(hole).name == "Rademacher" for hole in holes):
        raise SameRoute("both sides would come from the Rademacher series")


def _source(charges: Charges, algorithm: str | None) -> Hashable:
    if charges.is_below_vacuum() and algorithm != "bsm":
        return VACUUM
    if algorithm is None and charges.is_black_hole():
        algorithm, _, _, charges = _default_route(charges)
    return algorithm, charges.with_smaller_index() if algorithm in ("siegel", "polar") else charges


class Count(NamedTuple):
    """A degeneracy in the R-chamber, by one algorithm."""

    charges: Charges
    torsion: int
    algorithm: str | None

    def sources(self) -> set[Hashable]:
        parts = sectors(self.charges, self.torsion).items()
        return {_source(part, self.algorithm) for _, part in parts}

    @cache  # noqa: B019 (verify() clears it)
    def value(self) -> Integer:
        return choice.degeneracy(self.charges, self.torsion, "R", self.algorithm)


def both(left: Count, right: Count) -> tuple[Integer, Integer]:
    """Return two counts, unless an error in one would be in the other too."""
    ours, theirs = left.sources(), right.sources()
    if ours == theirs == {VACUUM}:
        raise SameRoute(f"both sides would come from {VACUUM}")
    if (ours & theirs) - {VACUUM}:
        raise SameRoute("both sides would come from one value of one algorithm")
    return left.value(), right.value()
