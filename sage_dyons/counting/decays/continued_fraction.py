"""
The degeneracy as d_* plus the jumps across the walls that the continued fraction of ell/2m lists.

The path runs from the R-chamber to ell/2m, where the form is least. For m <= 0 it has no length.
For a black hole it stops at the attractor point, which lies above ell/2m.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

from sage.all import ZZ, Integer

from ...charges import IDENTITY, Charges
from ...charges.sectors import Part
from ...modular.half_bps import schedule
from ...support.running.meter import metered
from ...support.threads.calls import in_any_thread
from ...walls import stretches
from ...walls.fans import Fan, Fans
from ...walls.paths import Path, path_to_point, path_to_rational
from ...walls.runs import Run


def path(charges: Charges) -> Path:
    if charges.m <= 0:
        return Path([], IDENTITY)
    if charges.is_black_hole():
        return path_to_point(charges.form())
    return path_to_rational(charges.ell, 2 * charges.m)


def farey_walls(charges: Charges, sector: int = 1) -> Fans:
    return Fans(Fan(charges, sector, run, filtered=False) for run in path(charges).runs)


def walls(charges: Charges, sector: int = 1) -> Fans:
    return Fans.along(charges, path(charges).runs, sector)


def _last_fan(charges: Charges, path: Path) -> list[Run]:
    """Return the arcs that fan on about the end of the path, to past the last one with a jump."""
    if charges.is_black_hole() or charges.is_below_vacuum():
        return []
    letter = "U" if path.runs and path.runs[-1].letter == "T" else "T"
    # |ell| is at least 1 on each wall but the first, so the far end falls by 1/N or more each time.
    form = charges.form().act(path.end)
    reach = abs(form.a) + abs(form.c) + charges.N + 2
    return [Run(path.end, letter, range(1, reach) if form.b <= 0 else range(0, -reach, -1))]


def terminal_walls(charges: Charges, sector: int = 1) -> Fans:
    return Fans.along(charges, _last_fan(charges, path(charges)), sector).above_vacuum()


def _all_runs(charges: Charges) -> list[Run]:
    route = path(charges)
    return route.runs + _last_fan(charges, route)


def all_walls(charges: Charges, sector: int = 1) -> Fans:
    """Return the walls of the path and of the last fan, among which are all that have jumps."""
    return Fans.along(charges, _all_runs(charges), sector)


def above_attractor(hole: Charges) -> list[stretches.Stretch]:
    """Return the jumps of a black hole's :func:`walls`, unevaluated."""
    m, _, ell, theory = hole
    # Between the verticals at 0 and 1 no wall is higher than 1/2N. The point is at sqrt(Delta)/2m.
    if 0 <= ell < 2 * m and theory.N * hole.scaled_discriminant() > m * m:
        return []
    return stretches.stretches(hole, 1, path_to_point(hole.form()).runs)


def _denominator(charges: Charges) -> int:
    """Return that of ell/2m, which is infinity for m = 0."""
    return 2 * charges.m // gcd(charges.ell, 2 * charges.m) if charges.m else 0


def immortal_remnant(charges: Charges) -> Charges | None:
    """Return the charges (0, n, 0), here or in the dual theory, that are left at Delta = 0."""
    if charges.m < 0 or charges.scaled_discriminant():
        return None
    Nn = gcd(charges.m, charges.Nn, charges.ell) if charges.m else charges.Nn
    return Charges(0, Nn, 0, charges.theory.at(_denominator(charges)))


def ends_at_lone_cusp(charges: Charges) -> bool:
    """Return whether no wall ends at ell/2m. Then no frame takes that point to infinity."""
    return charges.m > 0 and not charges.theory.ends_a_wall(_denominator(charges))


def _immortal_degeneracy(charges: Charges) -> Integer:
    if (remnant := immortal_remnant(charges)) is None or charges.is_off_support():
        return ZZ.zero()
    if ends_at_lone_cusp(charges):
        return charges.sign() * schedule.lone_cusp_coefficient(charges.theory, remnant.Nn)
    return schedule.immortal_degeneracy(remnant.theory, remnant.Nn)


@in_any_thread
def terminal_degeneracy(charges: Charges) -> Integer:
    """Return d_* for anything but a black hole."""
    return terminal_walls(charges).total_jump() + _immortal_degeneracy(charges)


def sum_over(parts: Sequence[Part]) -> Integer:
    """Return the sum of factor times degeneracy. The long runs of all are summed as one."""
    walls: list[stretches.Stretch] = []
    each = parts if len(parts) == 1 else metered(parts, "the walls of the sectors")
    for own, factor, _, _ in each:
        if not own.is_below_vacuum():
            walls += stretches.stretches(own, factor, _all_runs(own))
    total = stretches.total(walls)
    for own, factor, _, _ in parts:
        if not own.scaled_discriminant():
            total += factor * _immortal_degeneracy(own)
    return total


def degeneracy(charges: Charges) -> Integer:
    """Return the degeneracy of anything but a black hole."""
    return sum_over([Part(charges)])


def require_affordable(charges: Charges) -> None:
    if not charges.is_below_vacuum():
        stretches.require_affordable(stretches.stretches(charges, 1, _all_runs(charges)))
    if (remnant := immortal_remnant(charges)) and not charges.is_off_support():
        schedule.require_remnant(remnant.theory, remnant.Nn, ends_at_lone_cusp(charges))
