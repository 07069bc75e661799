"""A derivation as data: the walls of a dyon, or the sectors of a charge."""

from __future__ import annotations

from itertools import islice
from typing import Any

from ..charges.whole import Whole
from ..dyon import Dyon
from ..dyon.shared.base import whole_of
from ..dyon.value import dyon_of
from ..vectors import Charge
from ..walls.chambers import locate
from ..walls.sequence import WallSequence
from ..walls.wall import Wall
from .subjects import described, in_full

_MOST_WALLS = 1000


def _wall(wall: Wall, sector: int, sign: int, evaluated: bool) -> dict[str, Any]:
    g = wall.matrix()
    jump = (sign * sector * wall.jump() if evaluated else None) if wall.contributes() else 0
    return {
        "sector": str(sector),
        "matrix": in_full([[g.a(), g.b()], [g.c(), g.d()]]),
        "endpoints": in_full(wall.endpoints()),
        "charges": in_full(wall.charges()),
        "jump": in_full(jump),
    }


def _listed(parts: dict[int, WallSequence], sign: int, evaluated: bool) -> list[dict[str, Any]]:
    """Return all the walls if they are few, and otherwise the first of those that contribute."""
    if sum(walls.cardinality() for walls in parts.values()) > _MOST_WALLS:
        parts = {t: walls.contributing() for t, walls in parts.items()}
    rows = (_wall(wall, t, sign, evaluated) for t, walls in parts.items() for wall in walls)
    return list(islice(rows, _MOST_WALLS))


def walls_as_data(dyon: Dyon, chamber: Any, evaluated: bool) -> dict[str, Any]:
    """Follow the derivation, which moves each sector to a frame where the chamber is R."""
    places = locate(whole_of(dyon), chamber)
    parts = {p.part.factor: dyon_of(Dyon, Whole(p.in_r().charges)) for p in places}
    sign = places[0].in_r().factor  # An involution can negate the index.
    walls = {t: part.walls() for t, part in parts.items()}
    terminal = (
        sign * sum(t * part.terminal_degeneracy() for t, part in parts.items())
        if evaluated
        else None
    )
    return {
        "frames": {str(p.part.factor): in_full([p.frame()[:2], p.frame()[2:]]) for p in places},
        "walls": _listed(walls, sign, evaluated),
        "wall_count": str(sum(each.cardinality() for each in walls.values())),
        "contributing_count": str(
            sum(each.contributing().cardinality() for each in walls.values())
        ),
        "terminal_degeneracy": in_full(terminal),
    }


def sectors_as_data(charge: Charge) -> dict[str, Any]:
    return {
        "sectors": [
            {
                "weight": str(sector.weight),
                "sign": str(sector.sign),
                "matrix": in_full([[*row] for row in sector.matrix]),
                "dyon": described(sector.dyon),
            }
            for sector in charge.sectors()
        ]
    }
