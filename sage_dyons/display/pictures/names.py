"""The charges on a wall, written beside it where it is clear which wall is meant."""

from __future__ import annotations

import math
from itertools import product
from typing import Any, NamedTuple

from sage.all import Infinity

from ...walls.arcs import Arc
from ..drawing.canvas import START
from ..drawing.labels import extent, triple
from ..drawing.primitives import Stroke
from .half_plane import Window

_POINTER = Stroke("", "black", 0.45)
_MOST_POINTERS = 6


class Room(NamedTuple):
    """The size of a panel, and the level at which the path crosses vertical walls."""

    width: float
    level: float
    top: float


class Drawn(NamedTuple):
    """An arc, with its ends in the picture."""

    arc: Arc
    ends: tuple[Any, Any]
    stroke: Stroke


def charges_on(arc: Arc) -> str:
    return f"${triple(arc.oriented().triple())}$"


def _circle(window: Window, wall: Drawn) -> tuple[float, float]:
    left, right = window.feet(*wall.ends)
    return (left + right) / 2, (right - left) / 2


def _name_arc(
    window: Window, wall: Drawn, drawn: list[Drawn], gaps: list[float], room: Room
) -> bool:
    """Write the charges just outside an arc, or further out with a line that points to it."""
    canvas, label, color = window.canvas, charges_on(wall.arc), wall.stroke.color
    width, height, _ = extent(label, canvas.size - 1)
    others = [_circle(window, other) for other in drawn if {*other.ends} != {*wall.ends}]
    centre, radius = _circle(window, wall)
    for gap, turn in product(gaps, sorted(range(-48, 49, 6), key=abs)):
        dx, dy = math.sin(math.radians(turn)), math.cos(math.radians(turn))
        foot, tip = ((centre + r * dx, r * dy) for r in (radius, radius + (gap or 0.032)))
        # Where arcs run together, a label could belong to any of them.
        if any(abs(math.dist(foot, (c, 0)) - r) < 0.04 for c, r in others):
            continue
        if gap:
            # The line meets the nearest side of the label.
            side = round(0.9 * dx)
            place = tip[0] + side * (width / 2 + 0.04), tip[1] + (height / 2 + 0.04) * (not side)
        else:
            distance = radius + 0.048 + (abs(dx) * width + dy * height) / 2
            place = centre + distance * dx, distance * dy
        if (
            height / 2 < place[1] < room.top - height / 2
            and (canvas.misses_labels(foot, tip) if gap else canvas.misses_lines(tip, place))
            and canvas.label(label, [place], color=color, larger=-1, between=(0, room.width))
        ):
            if gap:
                canvas.line([foot, tip], _POINTER._replace(color=color))
                canvas.mark(foot, START._replace(color=color, radius=0.022))
            return True
    return False


def _name_vertical(window: Window, wall: Drawn, room: Room) -> None:
    canvas, label, color = window.canvas, charges_on(wall.arc), wall.stroke.color
    length, height, _ = extent(label, canvas.size - 1)
    x = window.feet(*wall.ends)[0]
    for upwards in (False, True) if window.length(1) > 2 * length + 0.2 else (True,):
        across, up = (height, length) if upwards else (length, height)
        levels = [room.level - up / 2 - 0.04 * row for row in range(1, 30)]
        places = [
            (x + side * (across / 2 + 0.05), y) for side in (-1, 1) for y in levels if y > up / 2
        ]
        if canvas.label(
            label, places, color=color, larger=-1, upwards=upwards, between=(0, room.width)
        ):
            return


def name_walls(window: Window, walls: list[Drawn], drawn: list[Drawn], room: Room) -> None:
    """Name some of the walls that are drawn. Of many, only the last may have a pointer."""
    unnamed = []
    for wall in walls:
        if Infinity in wall.ends:
            _name_vertical(window, wall, room)
        elif not _name_arc(window, wall, drawn, [0], room):
            unnamed.append(wall)
    for wall in unnamed:
        if len(walls) <= _MOST_POINTERS or wall is walls[-1]:
            _name_arc(window, wall, drawn, [0.1 * k for k in range(1, 13)], room)
