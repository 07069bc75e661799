"""
Pickles that outlive the layout of the package.

A pickle holds a kind, a format version and plain arguments. It names :func:`restore` and no
other code of ours, so this function and its module must never move.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

# Version 2 adds the kind "Theory", for a twined index, a "Table" outside the R-chamber, an
# unevaluated "Explanation", a "Report" with two sums over torsion sectors, and a "JacobiSeries"
# that holds its coefficients or is a symmetric product. Version 3 adds the "Theory" of a type II
# orbifold. Version 4 adds a "JacobiSeries" that has a weight or poles, or has no O-term, the
# "Theory" of a twined model, and a "Sector" or a "SectorSum" that is turned by a proper divisor of
# N. Everything else is written as version 1.
_NEWEST_VERSIONS = {
    "Explanation": 2,
    "JacobiSeries": 4,
    "Report": 2,
    "Sector": 4,
    "SectorSum": 4,
    "Table": 2,
    "Theory": 4,
}

# A key is part of the stored format. A value may change whenever a class moves.
_CLASSES = {
    "CHLModel": "model:CHLModel",
    "Charge": "vectors:Charge",
    "ChargeWall": "vectors.wall:ChargeWall",
    "ChargeWalls": "vectors.wall:ChargeWalls",
    "Check": "checks.report:Check",
    "Dyon": "dyon:Dyon",
    "Entropy": "counting.black_holes.entropy:Entropy",
    "Explanation": "display.explanation:Explanation",
    "FourierJacobi": "series.fourier_jacobi:FourierJacobi",
    "JacobiSeries": "series.ring:restored",
    "JacobiSeriesRing": "series.ring:JacobiSeriesRing",
    "Orbit": "counting.decays.metamorphosis.orbits:Orbit",
    "OrbitList": "counting.decays.metamorphosis.orbits:OrbitList",
    "OrbitWalls": "counting.decays.metamorphosis.orbits:OrbitWalls",
    "Overcounting": "counting.decays.metamorphosis.overcounting:Overcounting",
    "QRing": "series.q_ring:QRing",
    "RademacherSeries": "dyon:restored_rademacher_series",
    "RademacherTerm": "dyon.rademacher:RademacherTerm",
    "RangeReport": "checks.report:RangeReport",
    "Report": "checks.report:Report",
    "River": "forms.river:River",
    "Sector": "vectors.sector:Sector",
    "SectorSum": "vectors.explanation:SectorSum",
    "Table": "model.table:Table",
    "TableGrid": "tables.grid:TableGrid",
    "Theory": "theories:Theory",
    "Wall": "walls.wall:Wall",
    "WallSequence": "walls.sequence:WallSequence",
    "WallView": "walls.sequence:WallView",
    "Word": "walls.word:Word",
}


def stored(kind: str, *arguments: Any, version: int = 1) -> tuple[Any, ...]:
    """Return what ``__reduce__`` must for a value that is rebuilt from ``arguments``."""
    return restore, (kind, version, arguments)


def restore(kind: str, version: int, arguments: tuple[Any, ...]) -> Any:
    if kind not in _CLASSES or version > _NEWEST_VERSIONS.get(kind, 1):
        raise ValueError(f"this {kind} (format {version}) needs a newer release of sage_dyons")
    import_module("sage_dyons.support.threads.sage_loaded")
    module, name = _CLASSES[kind].split(":")
    cls = getattr(import_module(f"sage_dyons.{module}"), name)
    return getattr(cls, "_restore", cls)(*arguments)
