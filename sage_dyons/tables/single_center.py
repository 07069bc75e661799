"""
The single-centre indices of many black holes, with one expansion of psi_m for each m.

Each black hole is replaced by its smallest equivalent, and those with the same m form a block.
The equivalent may lie in the dual theory, whose blocks are those of one Nn. Near a lone cusp, the
blocks are those of one m in the frame of that cusp.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from math import isqrt

from ..charges import Charges
from ..costs import tables as costs
from ..counting.black_holes.candidates import index_at
from ..counting.black_holes.equivalence import Site, signed_smallest, sites
from ..counting.psi import expansions as psi
from ..counting.psi.wanted import Wanted
from ..counting.routes import best
from ..forms.cosets import all_cosets
from ..forms.dyonic import dyon_classes
from ..support.limits import Cost, require_cost
from ..support.running.meter import metered
from ..support.running.parallel import Task
from ..theories import Theory
from .formats import Row


def _in(theory: Theory, charges: Charges) -> tuple[int, int, int]:
    """Return the numbers that a table of this theory has for charges of it, or of its dual."""
    return (charges if charges.theory is theory else charges.swapped())[:3]


def _wanted(site: Site, lower: bool = False) -> Wanted:
    m, Nn, _, theory = site.place
    return Wanted(theory, m, Nn, m + 1, lower and not site.lone, site.lone)


def block(theory: Theory, holes: list[Site], lower: bool) -> list[Row]:
    series, rows = psi.psi(_wanted(max(holes, key=lambda site: site.place.Nn), lower)), []
    for site in sorted(holes, key=lambda site: site.place.ell):
        index = index_at(site, series.coefficient(site.place.Nn, site.place.ell))
        rows.append((*_in(theory, site.charges), int(index)))
    return rows


class Blocks:
    """Black holes sorted into blocks. They come largest first, so that a refusal is early."""

    def __init__(self, theory: Theory, holes: Iterable[Charges], listing: Cost, what: str) -> None:
        require_cost(listing, what, is_part=True)
        self.theory = theory
        self._sites: dict[Charges, tuple[int, Site]] = {}
        # A block is known by its kind, which is also its name in a checkpoint, and its index.
        self._orders: dict[tuple[str, int], int] = {}
        block_costs, site_of = {}, cache(lambda smallest: [*sites(smallest)][-1])
        for hole in metered(holes, "listing the black holes"):
            sign, smallest = signed_smallest(hole)
            self._sites[hole] = sign, (site := site_of(smallest))
            Nn, key = site.place.Nn, self._key(site)
            if Nn > self._orders.get(key, 0):
                self._orders[key] = Nn
                block_costs[key] = best(psi.candidates(_wanted(site))).overall()
                require_cost(costs.in_turn(listing, block_costs.values()), what, is_part=True)

    def _key(self, site: Site) -> tuple[str, int]:
        kind = "lone" if site.lone else "m" if site.place.theory is self.theory else "Nn"
        return kind, site.place.m

    def tasks(self) -> list[Task]:
        blocks: dict[tuple[str, int], list[Site]] = {key: [] for key in self._orders}
        for site in dict.fromkeys(site for _, site in self._sites.values()):
            blocks[self._key(site)].append(site)
        # A block that reaches the highest order of its kind does the work of the lower ones too.
        highest = {key[0]: Nn for key, Nn in sorted(self._orders.items(), key=lambda pair: pair[1])}
        return [
            Task(
                f"{kind}={m}",
                (self.theory, rows, self._orders[kind, m] == highest[kind]),
                len(rows),
            )
            for (kind, m), rows in sorted(blocks.items(), reverse=True)
        ]

    def rows(self, computed: list[Row]) -> list[Row]:
        """Return the row of each black hole, smallest first, from the rows of the blocks."""
        indices = {row[:3]: row[3] for row in computed}
        pairs = reversed(self._sites.items())
        return [
            (*hole[:3], sign * indices[_in(self.theory, at.charges)]) for hole, (sign, at) in pairs
        ]


def _range(theory: Theory, m_max: int, Nn_max: int) -> Iterator[Charges]:
    for m in range(m_max if Nn_max > 0 else 0, 0, -1):
        for Nn in range(Nn_max, 0, -1):
            widest = min(m, isqrt((4 * m * Nn - 1) // theory.N))
            yield from (Charges(m, Nn, ell, theory) for ell in range(widest, -1, -1))


def of_range(theory: Theory, m_max: int, Nn_max: int) -> Blocks:
    listing = costs.range_of_black_holes(theory, m_max, Nn_max)
    return Blocks(theory, _range(theory, m_max, Nn_max), listing, "this table of black holes")


def of_classes(theory: Theory, bound: int) -> Blocks:
    """Return the blocks of every class with N Delta up to ``bound``."""
    holes = (c for scaled in range(bound, 0, -1) for c in dyon_classes(scaled, theory, 1)[::-1])
    listing = costs.classes_of_black_holes(theory, bound, len(all_cosets(theory.N)))
    return Blocks(theory, holes, listing, "this table of classes")
