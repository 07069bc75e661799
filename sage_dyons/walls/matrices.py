"""The walls that users name by their matrices."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from ..charges import Charges, Frame
from ..charges.reading import read_frame, read_matrix
from ..charges.sectors import Geodesic
from ..support.text.typeset import Typeset, plain
from .arcs import Arc


def _matrix(value: Any) -> Frame | None:
    with suppress(TypeError):
        if not isinstance(value, Typeset):  # A dyon has a matrix too, which names no wall.
            return read_matrix(value)
    return None


def frame_named(value: Any) -> Frame | None:
    """Return the element of SL(2, Z) that a value is, or None if it is no matrix at all."""
    if isinstance(value, Frame):
        return value
    return None if (matrix := _matrix(value)) is None else read_frame(matrix, 1)


def geodesic_named(value: Any) -> Geodesic | None:
    """Return the geodesic between the columns of a matrix, or None for any other value."""
    if (matrix := _matrix(value)) is None:
        return None
    p, q, r, s = matrix
    if p * s == q * r:
        raise ValueError(f"g = {plain(matrix.formula())} has determinant 0, so it names no wall")
    return Geodesic.of(matrix if p * s > q * r else Frame(q, p, s, r))


def wall_at(charges: Charges, frame: Frame, sector: int) -> Arc:
    if not (arc := Arc(charges, frame, sector)).is_wall():
        raise ValueError(
            f"g = {plain(frame.formula())} is no wall for {charges.theory}: {charges.N} must "
            "divide the product of its two lower entries"
        )
    return arc.oriented()
