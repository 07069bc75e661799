"""
Paths through the Farey tessellation, as runs of arcs.

The frame g names the triangle g(0), g(1), g(oo). Every path starts in the triangle of the
identity, which lies in the R-chamber, and ends in the frame that it returns.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from ..charges import IDENTITY, Form, Frame
from .runs import Run


class Path(NamedTuple):
    runs: list[Run]
    end: Frame


def _crossing(frame: Frame, letter: str, count: int) -> Run:
    """Return the arcs between two triangles, where the second is ``frame @ letter^count``."""
    return Run(frame, letter, range(1, count + 1) if count >= 0 else range(0, count, -1))


def path_to_rational(numerator: int, denominator: int) -> Path:
    """Return the arcs T^a_0 U^a_1 T^a_2 ... of the continued fraction [a_0; a_1, a_2, ...]."""
    runs, frame, letter = [], IDENTITY, "T"
    while denominator:
        quotient, remainder = divmod(numerator, denominator)
        runs.append(_crossing(frame, letter, quotient))
        frame = runs[-1].frame(quotient)
        numerator, denominator, letter = denominator, remainder, "U" if letter == "T" else "T"
    return Path(runs, frame)


def _floor(numerator: Any, denominator: Any) -> int:
    if isinstance(numerator, int):
        return numerator // denominator
    ratio = numerator / denominator
    return int(ratio.unique_floor() if hasattr(ratio, "unique_floor") else ratio.floor())


def path_to_point(point: Form, start: Frame = IDENTITY) -> Path:
    """
    Return the arcs from the triangle ``start`` to the root of a positive definite form.

    A point on an arc is taken to lie on its right, so that arc is then the frame ``end``.
    """
    runs: list[Run] = []
    frame, point, letter = start, point.act(start), "T"
    while True:
        count = _floor(-point.b, 2 * (point.a if letter == "T" else point.c))
        if runs and count == 0:
            return Path(runs, frame)
        runs.append(_crossing(frame, letter, count))
        step = runs[-1].step(count)
        frame, point, letter = frame @ step, point.act(step), "U" if letter == "T" else "T"
