"""
The degeneracy for Delta < 0 as a sum over orbits of bound state metamorphosis.

The height of a wall (p q; r s) is |rs|. Let M and K be the two arguments of d_1 in its jump, ell
its charge, u = gcd(r, N) and u' = N/u. Finitely many vertical walls have both a jump and a bound
state in the R-chamber, and the search takes them all. Any other wall has its bound state there
when rs ell > 0, and then

    m = s^2 M/u' + r^2 K/u + |rs ell|.

So an orbit that counts, and has no vertical wall, has a wall below :func:`height_bound`:

- One wall. Both M and K are at least 0, so |rs| <= m.
- Magnetic. The partner has the lower row (r, s') with s' = s - u' r ell, and the opposite ell. Both
  bound states exist, so s and s' have opposite signs. Then |s| + |s'| = u' |r ell| and
  m = r^2 K/u + |ss'|/u'. The wall with the smaller |s| has |rs| <= 2 |ss'|/u' <= 2m.
- Electric. The same, with r for s, M for K, and u and u' exchanged.
- Dyonic. Take the lowest wall. Its partners are no lower, so t = |s/r| lies between 2/(u |ell|) and
  u' |ell|/2. As ell^2 = |Delta| + 4/N, we get m/|rs| = |ell| - t/u' - 1/(ut) >= |Delta|/(2 |ell|).

The signed height sign(ell) rs is convex along an infinite orbit, and a wall where it is positive
has its bound state. So the wall where it is least, and its two partners, decide whether it counts.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import isqrt

from sage.all import Integer

from ....charges import IDENTITY, Charges, Frame
from ....costs import walks as costs
from ....support.running.meter import metered
from ....support.text.typeset import plain
from ....walls.arcs import total_jump_of
from ....walls.fans import Fans
from .bound_states import BoundState, lowest_wall
from .search import bound_state_fans


def require_negative_discriminant(charges: Charges, what: str) -> None:
    if charges.scaled_discriminant() >= 0:
        raise ValueError(
            f"(m, n, ell) = {plain(charges.triple())} has Delta = 4mn - ell^2 >= 0, and "
            f"{what} needs Delta < 0"
        )


def height_bound(charges: Charges) -> int:
    """
    Return a height that some wall of every orbit that counts in the R-chamber does not exceed.

    It is 2m, or 2m |ell_gamma| / |Delta| if that is more and a dyonic orbit can exist.
    """
    m, N, depth = max(charges.m, 0), charges.N, -charges.scaled_discriminant()
    dyonic_ell = isqrt((depth + 4) // N)
    if N * dyonic_ell**2 == depth + 4:
        return max(2 * m, 2 * m * dyonic_ell * N // depth)
    return 2 * m


def orbits(charges: Charges, chamber: Frame = IDENTITY, sector: int = 1) -> list[BoundState]:
    """Return the orbits that have a bound state in the chamber below the height bound."""
    local = charges.act(chamber)
    walls = Fans(bound_state_fans(local, height_bound(local)))
    lowest = {
        lowest_wall(local, wall.frame)
        for wall in metered(walls, "the search for orbits", costs.frame_bytes(local.m))
    }
    ordered = sorted(lowest, key=lambda frame: (abs(frame.r * frame.s), frame))
    return [BoundState(charges, chamber, frame, sector) for frame in ordered]


def total(states: Iterable[BoundState]) -> Integer:
    return total_jump_of(state.first_wall() for state in states if state.counts())


def degeneracy(charges: Charges) -> Integer:
    return total(orbits(charges))
