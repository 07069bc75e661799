"""
The single-centre indices of many black holes, with one expansion of psi_m for each m.

Each black hole is replaced by its smallest equivalent, and those with the same m form a block.
The equivalent may lie in the dual theory, whose blocks are those of one Nn.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import isqrt

from ..charges import Charges
from ..costs import tables as costs
from ..counting.black_holes.single_center import smallest_equivalent
from ..counting.decays.continued_fraction import walls
from ..forms.cosets import all_cosets
from ..forms.dyonic import dyon_classes
from ..modular.siegel import quickest
from ..support.limits import Cost, require_cost
from ..support.running.meter import metered
from ..support.running.parallel import Task
from ..theories import Theory
from .formats import Row


def _in(theory: Theory, charges: Charges) -> tuple[int, int, int]:
    """Return the numbers that a table of this theory has for charges of it, or of its dual."""
    return (charges if charges.theory is theory else charges.swapped())[:3]


def block(
    theory: Theory, side: Theory, m: int, pairs: list[tuple[int, int]], lower: bool
) -> list[Row]:
    psi, rows = quickest.psi(side, m, max(Nn for _, Nn in pairs), lower), []
    for ell, Nn in pairs:
        charges = Charges(m, Nn, ell, side)
        index = charges.sign() * psi.coefficient(Nn, ell) - walls(charges).total_jump()
        rows.append((*_in(theory, charges), int(index)))
    return rows


class Plan:
    """Black holes sorted into blocks. They come largest first, so that a refusal is early."""

    def __init__(self, theory: Theory, holes: Iterable[Charges], listing: Cost, what: str) -> None:
        require_cost(listing, what)
        self.theory = theory
        self._smallest: dict[Charges, Charges] = {}
        orders: dict[tuple[Theory, int], int] = {}
        block_costs: dict[tuple[Theory, int], Cost] = {}
        for hole in metered(holes, "listing the black holes"):
            m, Nn, _, side = self._smallest[hole] = smallest_equivalent(hole)
            if Nn > orders.get(key := (side, m), 0):
                orders[key], block_costs[key] = Nn, quickest.cost_of_columns(side, m, Nn)
                require_cost(costs.in_turn(listing, block_costs.values()), what)

    def tasks(self) -> list[Task]:
        sides = {self.theory.dual: "Nn", self.theory: "m"}
        return [task for side, name in sides.items() for task in self._tasks(side, name)]

    def _tasks(self, side: Theory, name: str) -> Iterator[Task]:
        blocks: dict[int, set[tuple[int, int]]] = {}
        for m, Nn, ell, theory in self._smallest.values():
            if theory is side:
                blocks.setdefault(m, set()).add((ell, Nn))
        # A block that reaches the highest order of all does the work of the lower ones too.
        orders = {m: max(Nn for _, Nn in pairs) for m, pairs in blocks.items()}
        highest = max(orders.values(), default=0)
        for m in sorted(blocks, reverse=True):
            arguments = self.theory, side, m, sorted(blocks[m]), orders[m] == highest
            yield Task(f"{name}={m}", arguments, len(blocks[m]))

    def rows(self, computed: list[Row]) -> list[Row]:
        """Return the row of each black hole, smallest first, from the rows of the blocks."""
        indices = {row[:3]: row[3] for row in computed}
        pairs = reversed(self._smallest.items())
        return [(*hole[:3], indices[_in(self.theory, least)]) for hole, least in pairs]


def _range(theory: Theory, m_max: int, Nn_max: int) -> Iterator[Charges]:
    for m in range(m_max if Nn_max > 0 else 0, 0, -1):
        for Nn in range(Nn_max, 0, -1):
            widest = min(m, isqrt((4 * m * Nn - 1) // theory.N))
            yield from (Charges(m, Nn, ell, theory) for ell in range(widest, -1, -1))


def of_range(theory: Theory, m_max: int, Nn_max: int) -> Plan:
    listing = costs.range_of_black_holes(theory, m_max, Nn_max)
    return Plan(theory, _range(theory, m_max, Nn_max), listing, "this table of black holes")


def of_classes(theory: Theory, bound: int) -> Plan:
    """Return the plan for every class with N Delta up to ``bound``."""
    holes = (c for scaled in range(bound, 0, -1) for c in dyon_classes(scaled, theory, 1)[::-1])
    listing = costs.classes_of_black_holes(theory, bound, len(all_cosets(theory.N)))
    return Plan(theory, holes, listing, "this table of classes")
