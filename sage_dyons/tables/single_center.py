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
from typing import NamedTuple

from ..charges import Charges
from ..costs import tables as costs
from ..counting.black_holes import lone_cusp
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


class _Reading(NamedTuple):
    """Charges that have the index of a black hole, and the place of their coefficient."""

    charges: Charges
    place: Charges
    lone: bool


def _reading(smallest: Charges) -> _Reading:
    if near := lone_cusp.nearest(smallest):
        return _Reading(near, lone_cusp.in_its_frame(near), True)
    return _Reading(smallest, smallest, False)


def block(theory: Theory, readings: list[_Reading], lower: bool) -> list[Row]:
    last, rows = max(readings, key=lambda reading: reading.place.Nn), []
    m, Nn, _, side = last.place
    psi = lone_cusp.psi(last.charges) if last.lone else quickest.psi(side, m, Nn, lower)
    for charges, place, _ in sorted(readings, key=lambda reading: reading.place.ell):
        index = charges.sign() * psi.coefficient(place.Nn, place.ell) - walls(charges).total_jump()
        rows.append((*_in(theory, charges), int(index)))
    return rows


class Plan:
    """Black holes sorted into blocks. They come largest first, so that a refusal is early."""

    def __init__(self, theory: Theory, holes: Iterable[Charges], listing: Cost, what: str) -> None:
        require_cost(listing, what)
        self.theory = theory
        self._readings: dict[Charges, _Reading] = {}
        # A block is known by its kind, which is also its name in a checkpoint, and its index.
        self._orders: dict[tuple[str, int], int] = {}
        block_costs, reading_of = {}, cache(_reading)
        for hole in metered(holes, "listing the black holes"):
            reading = self._readings[hole] = reading_of(smallest_equivalent(hole))
            (m, Nn, _, side), key = reading.place, self._key(reading)
            if Nn > self._orders.get(key, 0):
                self._orders[key] = Nn
                block_costs[key] = (
                    lone_cusp.cost_of_psi(reading.charges)
                    if reading.lone
                    else quickest.cost_of_columns(side, m, Nn)
                )
                require_cost(costs.in_turn(listing, block_costs.values()), what)

    def _key(self, reading: _Reading) -> tuple[str, int]:
        kind = "lone" if reading.lone else "m" if reading.place.theory is self.theory else "Nn"
        return kind, reading.place.m

    def tasks(self) -> list[Task]:
        blocks: dict[tuple[str, int], list[_Reading]] = {key: [] for key in self._orders}
        for reading in dict.fromkeys(self._readings.values()):
            blocks[self._key(reading)].append(reading)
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
        pairs = reversed(self._readings.items())
        return [(*hole[:3], indices[_in(self.theory, read.charges)]) for hole, read in pairs]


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
