"""
The part of a list of charges that is cheaper to read off whole series than to count one by one.

The charges are sorted into cells by the lengths in bits of m and of Nn. Each cell is the corner of
a box, which holds the cells below it. The box that saves the most is read as a table would be, so
a few far charges do not stretch it, and a sparse list has none.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from sage.all import Integer

from ..charges import Charges
from ..costs import tables as costs
from ..counting.black_holes.equivalence import smallest_equivalent
from ..counting.black_holes.single_center import estimated_seconds
from ..counting.psi import expansions as psi
from ..counting.psi.wanted import Wanted
from ..counting.routes import best
from ..modular.jacobi.quotient import Coefficients
from ..modular.q_series import Series
from ..support.limits import fits_in_memory, limits
from ..theories import Theory

# A coefficient of psi_m: its order in Q, and its power of y.
Place = tuple[int, int]


def is_transposed(m_max: int, Nn_max: int) -> bool:
    """Return whether a range is so long in m that it is read off psi_Nn of the dual theory."""
    return m_max > 3 * (Nn_max + 2)


class _Cell(NamedTuple):
    dyons: list[Charges]
    ms: set[int]
    Nns: set[int]
    ells: set[int]
    seconds: float
    """The time to count them one by one."""

    @classmethod
    def of(cls, dyons: list[Charges]) -> _Cell:
        ms, Nns, ells, _ = map(set, zip(*dyons, strict=True))
        # A sample is enough to find a heavy one.
        heavy = max(dyons[:: 1 + len(dyons) // 64], key=Charges.scaled_discriminant)
        series = estimated_seconds(smallest_equivalent(heavy)) if heavy.is_black_hole() else 0
        return cls(dyons, ms, Nns, ells, costs.one_by_one(len(dyons), series, len(ms), len(Nns)))


class Box(NamedTuple):
    """Charges, and the request for the highest series that they are read from."""

    cells: list[_Cell]
    highest: Wanted
    transposed: bool
    saving: float

    @classmethod
    def of(cls, theory: Theory, cells: list[_Cell]) -> Box:
        ms, Nns, ells = (set().union(*sets) for sets in zip(*(c[1:4] for c in cells), strict=True))
        if transposed := is_transposed(max(ms), max(Nns)):
            theory, ms, Nns = theory.dual, Nns, ms
        lower = len(ms) > costs.SHARED_INDICES * (max(ms) + 2)
        highest = Wanted(theory, max(ms), max(Nns), len(ells), lower)
        seconds, memory = (route := best(psi.candidates(highest))).overall()
        seconds *= 1 if lower else len(ms)
        if seconds > limits.seconds or not fits_in_memory(memory):
            return cls(cells, highest, transposed, 0)
        return cls(
            cells, highest, transposed, sum(c.seconds for c in cells) - seconds - route.loading
        )

    def by_index(self) -> list[tuple[Wanted, list[Charges]]]:
        """Return each series with the charges that it holds. The highest comes first."""
        groups = defaultdict(list)
        for cell in self.cells:
            for charges in cell.dyons:
                groups[charges.Nn if self.transposed else charges.m].append(charges)
        return [(self.highest._replace(m=m), groups[m]) for m in sorted(groups, reverse=True)]


def best_box(dyons: Iterable[Charges]) -> Box | None:
    """Return the box that saves the most time, if any does. The charges are of one theory."""
    sorted_out = defaultdict(list)
    for charges in dyons:
        m, Nn, ell, theory = charges
        if m >= -1 and Nn >= -1 and abs(ell) <= m + Nn + 2:
            sorted_out[(m + 1).bit_length(), (Nn + 1).bit_length()].append(charges)
    if sum(map(len, sorted_out.values())) < costs.FEW_CHARGES:
        return None
    cells = {corner: _Cell.of(each) for corner, each in sorted_out.items()}
    corners = {*cells, tuple(map(max, zip(*cells, strict=True)))}
    below = ([cell for (a, b), cell in cells.items() if a <= i and b <= j] for i, j in corners)
    box = max((Box.of(theory, each) for each in below), key=lambda box: box.saving)
    return box if box.saving > 0 else None


def signed_column(series: Coefficients, ell: int, side: int) -> Series:
    """Return the degeneracies at one ell: in the R-chamber if the ``side`` is 1, in L if -1."""
    return series.column(side * ell) * (1 if ell % 2 else -1)


def read(wanted: Wanted, places: list[Place], side: int) -> list[Integer]:
    """Return the degeneracies at some places of one psi_m."""
    series, ells = psi.psi(wanted), dict.fromkeys(ell for _, ell in places)
    columns = {ell: signed_column(series, ell, side) for ell in ells}
    return [columns[ell][order + 1] for order, ell in places]
