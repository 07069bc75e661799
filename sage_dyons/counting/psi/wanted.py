"""A request for psi_m."""

from __future__ import annotations

from typing import NamedTuple

from ...costs import expansion as costs
from ...theories import Theory


class Wanted(NamedTuple):
    """psi_m as far as Q^Nn, for m, Nn >= -1, and what will be done with it."""

    theory: Theory
    m: int
    Nn: int
    columns: int = 1
    """How many powers of y will be read."""
    lower: bool = False
    """Whether every lower index will be asked for next, to this order."""
    lone: bool = False
    """Whether psi_m is that of the product at the lone cusp. It is right for 0 <= ell <= m."""

    def on_support(self) -> Wanted:
        """Return the request for the highest psi_m up to this one that is not zero."""
        excess = 0 if self.lone else (self.m + 1) % self.theory.spacing
        return self._replace(m=self.m - excess) if excess else self

    def size(self) -> float:
        """Return the bytes of psi_m once its columns have been read."""
        return costs.quotient_bytes(self.theory, self.m + 1, self.Nn + 2)

    def fits_in_cache(self) -> bool:
        return self.size() < costs.BYTES_KEPT
