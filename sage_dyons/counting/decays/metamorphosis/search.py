"""
Every wall up to a given height whose bound state exists in the R-chamber, for Delta < 0.

The height of (p q; r s) is |rs|. This search knows nothing of continued fractions.

A wall of height at most H has an end whose denominator is at most sqrt(H). Only a few such ends,
next to the roots of the form, can have a bound state, and the fan about each is solved as a run is.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd, isqrt

from ....charges import IDENTITY, Charges, Frame
from ....charges.action import with_first_column
from ....support.arithmetic.progressions import size, where_nonnegative
from ....support.limits import require_steps
from ....support.running.meter import metered
from ....walls.fans import Fan
from ....walls.runs import Run


def exists_in_r_chamber(frame: Frame, ell: int) -> bool:
    """Return whether the wall, with charge ``ell`` in its frame, has its bound state there."""
    return ell * (frame.r * frame.s or frame.p * frame.q or -1) > 0


def _vertical_fans(charges: Charges) -> Iterator[Fan]:
    """On T^k the charge is ell - 2mk. It must be positive for k > 0 and negative otherwise."""
    m, Nn, ell, _ = charges
    reach = abs(ell) + abs(Nn) + 2
    for powers, sign in ((range(1, reach), 1), (range(0, -reach, -1), -1)):
        for part in where_nonnegative(0, -2 * m * sign, ell * sign - 1, powers):
            yield Fan(charges, 1, Run(IDENTITY, "T", part))


def _numerators(charges: Charges, r: int) -> Iterator[int]:
    """
    Yield the p for which x = p/r can be the end with the smaller denominator.

    The other end x' is within 1/r^2, and the bound state needs f(x) + f'(x) (x' - x)/2 < 0.
    The jump needs m_gamma >= -1. Both hold only next to a root, so there are few such p.
    """
    (a, b, c), N = charges.form(), charges.N
    b, c = b * r, c * r * r
    reach = 2 * (abs(b) + r * (abs(charges.Nn) + N + 2))
    found = {
        p
        for above_vacuum in where_nonnegative(a, b, c + N, range(-reach, reach + 1))
        for sign in (1, -1)
        for near_root in where_nonnegative(
            -2 * r * a, 2 * (sign * a - r * b), sign * b - 2 * r * c - 1, above_vacuum
        )
        for p in near_root
    }
    return (p for p in sorted(found) if gcd(p, r) == 1)


def _arched_fans(charges: Charges, height: int) -> Iterator[Fan]:
    for r in metered(range(1, isqrt(height) + 1), "the search for walls"):
        for p in _numerators(charges, r):
            base = with_first_column(p, r)
            s = base.s
            a, b, _ = charges.form().act(base)
            # The other denominator is s + jr, of size from r to height/r. Arcs of height 1 have
            # two ends with r = 1, and are taken from the right one only.
            positive = range(1, (height // r - s) // r + 1)
            negative = range(-2, -((height // r + s) // r) - 1, -1)
            for powers, sign in ((positive, 1), (negative, -1)):
                for part in where_nonnegative(0, -2 * a * sign, -b * sign - 1, powers):
                    yield Fan(charges, 1, Run(base, "T", part))


def bound_state_fans(charges: Charges, height: int) -> list[Fan]:
    """Return the walls up to ``height`` that have a jump and a bound state in the R-chamber."""
    require_steps(isqrt(height), "the search for walls")
    fans = [*_vertical_fans(charges), *_arched_fans(charges, height)]
    parts = [part for fan in metered(fans, "the search for walls") for part in fan.contributing()]
    require_steps(sum(size(part.run.powers) for part in parts), "the search for walls")
    return parts
