"""
The single-centre indices of many black holes, read off the psi_m of their smallest equivalents.

Those with the same m form a block. The equivalent may lie in the dual theory, whose blocks are
those of one Nn. Near a lone cusp, the blocks are those of one m in the frame of that cusp.

Modulo primes, the way to a high psi_m leads past all the lower ones. So the blocks that are no
longer than a high one form a band with it, which one expansion serves.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import isqrt
from typing import NamedTuple

from ..charges import Charges
from ..costs import tables as costs
from ..counting.black_holes.candidates import index_at
from ..counting.black_holes.census import Family, families
from ..counting.black_holes.equivalence import Site, signed_smallest, sites
from ..counting.psi import expansions as psi
from ..counting.psi.plan import Plan, plans
from ..counting.psi.wanted import Wanted
from ..counting.routes import best
from ..forms.cosets import all_cosets
from ..support.limits import Cost, fits_in_memory, require_cost
from ..support.running.meter import metered
from ..theories import Theory
from .formats import Row


class Block(NamedTuple):
    name: str
    """What a checkpoint calls it."""
    wanted: Wanted
    holes: list[Site]
    cost: Cost
    """That of its series, if it is found alone."""


class Band(NamedTuple):
    plan: Plan
    blocks: list[Block]


def _in(theory: Theory, charges: Charges) -> tuple[int, int, int]:
    """Return the numbers that a table of this theory has for charges of it, or of its dual."""
    return (charges if charges.theory is theory else charges.swapped())[:3]


def _rows(theory: Theory, holes: list[Site], coefficients: Iterable[int]) -> list[Row]:
    pairs = zip(metered(holes, "reading the black holes"), coefficients, strict=True)
    return [(*_in(theory, site.charges), int(index_at(site, c))) for site, c in pairs]


def block_rows(theory: Theory, block: Block) -> list[Row]:
    series, holes = psi.psi(block.wanted), sorted(block.holes, key=lambda site: site.place.ell)
    return _rows(theory, holes, (series.coefficient(*site.place[1:3]) for site in holes))


def band_rows(theory: Theory, band: Band) -> dict[str, list[Row]]:
    from ..counting.psi import jobs  # This loads numpy, which takes a tenth of a second.

    places = {wanted.m: [site.place[1:3] for site in holes] for _, wanted, holes, _ in band.blocks}
    found = jobs.coefficients(band.plan, places)
    return {block.name: _rows(theory, block.holes, found[block.wanted.m]) for block in band.blocks}


def _best_band(blocks: list[Block]) -> tuple[Band, Cost] | None:
    """Return the band of the first block. The others have lower indices, in the same frame."""
    theory, top, _, _, _, lone = blocks[0].wanted
    Nn = max(block.wanted.Nn for block in blocks if 2 * block.wanted.m > top)
    some = [] if lone else plans(Wanted(theory, top, Nn), math.inf)
    priced = [(plan._replace(lower=True).cost(), plan._replace(lower=True)) for plan in some]
    if not (priced := [pair for pair in priced if fits_in_memory(pair[0].memory)]):
        return None
    cost, plan = min(priced, key=lambda pair: pair[0])
    lowest = costs.lowest_of_band(top, cost.seconds)
    members = [block for block in blocks if block.wanted.m >= lowest and block.wanted.Nn <= Nn]
    return Band(plan, members), costs.band(cost, sum(len(block.holes) for block in members))


def schedule(blocks: list[Block]) -> tuple[list[Band], list[Block], list[Cost]]:
    """Return the bands, the blocks that are quicker alone, and the cost of each of them."""
    bands, alone, steps = [], [], []
    by_frame = defaultdict(list)
    for block in sorted(blocks, key=lambda block: -block.wanted.m):
        by_frame[block.wanted.theory, block.wanted.lone].append(block)
    for left in by_frame.values():
        while left:
            taken, cost = left[:1], left[0].cost
            found = _best_band(left)
            if found and found[1].seconds < sum(block.cost.seconds for block in found[0].blocks):
                bands.append(found[0])
                taken, cost = found[0].blocks, found[1]
            else:
                alone += taken
            steps.append(cost)
            names = {block.name for block in taken}
            left = [block for block in left if block.name not in names]
    return bands, alone, steps


class Listing:
    """Black holes sorted into blocks. They come dearest first, so that a refusal is early."""

    def __init__(self, theory: Theory, found: Iterable[Family], cost: Cost, what: str) -> None:
        require_cost(cost, what, is_part=True)
        self.theory = theory
        self._holes: dict[str, list[Site]] = defaultdict(list)
        self._members: dict[Charges, list[Row]] = {}
        self._keys: dict[Charges, tuple[int, int, int]] = {}
        for count, (smallest, members) in enumerate(metered(found, "listing the black holes"), 1):
            if (known := self._members.setdefault(smallest, members)) is not members:
                known += members
            elif not smallest.is_off_support():
                self._add(smallest)
            if count in costs.COUNTS_ESTIMATED and cost.seconds > costs.SLOW_LISTING_SECONDS:
                self._plan(cost, what)
        self._plan(cost, what)

    def _add(self, smallest: Charges) -> None:
        *_, site = sites(smallest)
        kind = "lone" if site.lone else "m" if site.place.theory is self.theory else "Nn"
        self._holes[f"{kind}={site.place.m}"].append(site)
        self._keys[smallest] = _in(self.theory, site.charges)

    def _plan(self, listing: Cost, what: str) -> None:
        self.blocks = self._blocks()
        if steps := schedule(self.blocks)[2]:
            require_cost(costs.in_turn(listing, steps), what, is_part=True)

    def _blocks(self) -> list[Block]:
        found = []
        for name, holes in self._holes.items():
            _, (m, _, _, theory), lone = holes[0]
            Nn = max(site.place.Nn for site in holes)
            wanted = Wanted(theory, m, Nn, m + 1, lone=lone)
            found.append(Block(name, wanted, holes, best(psi.candidates(wanted)).overall()))
        return found

    def rows(self, computed: list[Row]) -> Iterator[Row]:
        """Yield the row of each black hole, from the rows of the blocks."""
        indices = {row[:3]: row[3] for row in computed}
        for smallest, members in self._members.items():
            index = indices[key] if (key := self._keys.get(smallest)) else 0
            yield from ((m, Nn, ell, index if sign > 0 else -index) for m, Nn, ell, sign in members)


def _range(theory: Theory, m_max: int, Nn_max: int) -> Iterator[Family]:
    for m in range(m_max if Nn_max > 0 else 0, 0, -1):
        for Nn in range(Nn_max, 0, -1):
            for ell in range(min(m, isqrt((4 * m * Nn - 1) // theory.N)), -1, -1):
                sign, smallest = signed_smallest(Charges(m, Nn, ell, theory))
                yield Family(smallest, [(m, Nn, ell, sign)])


def of_range(theory: Theory, m_max: int, Nn_max: int) -> Listing:
    cost = costs.range_of_black_holes(theory, m_max, Nn_max)
    return Listing(theory, _range(theory, m_max, Nn_max), cost, "this table of black holes")


def of_classes(theory: Theory, bound: int) -> Listing:
    """Return every class with N Delta up to ``bound``."""
    cost = costs.classes_of_black_holes(theory, bound, len(all_cosets(theory.N)))
    return Listing(theory, families(theory, bound), cost, "this table of classes")
