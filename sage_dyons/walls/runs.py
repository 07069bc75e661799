"""Runs: the walls that fan about one rational point, which a partial quotient counts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ..charges import Charges, Frame, T, U
from ..modular import half_bps
from ..support.limits import require_argument
from ..support.progressions import size, where_nonnegative
from .jumps import Term
from .wall import Wall


class Run(NamedTuple):
    """
    The arcs ``base @ letter^j`` for j in ``powers``.

    They share the pivot, which is the first column for T and the second for U. A path crosses
    them from left to right where the powers rise.
    """

    base: Frame
    letter: str
    powers: range

    def step(self, power: int) -> Frame:
        return T(power) if self.letter == "T" else U(power)

    def frame(self, power: int) -> Frame:
        return self.base @ self.step(power)

    def denominators(self) -> tuple[int, int]:
        """Return the denominators of the pivot and of the other end of the base."""
        r, s = self.base.r, self.base.s
        return (r, s) if self.letter == "T" else (s, r)

    def decay_walls(self, N: int) -> Run:
        """Keep the arcs that have an end with denominator divisible by N."""
        pivot, other = self.denominators()
        if pivot % N == 0:
            return self
        # N is prime, so one arc in N is kept, unless the step itself is a multiple of N.
        kept = [i for i, j in enumerate(self.powers[:N]) if (other + j * pivot) % N == 0]
        if len(kept) > 1:
            return self
        return self._replace(powers=self.powers[kept[0] :: N] if kept else self.powers[:0])


class Fan(NamedTuple):
    """A run as the dyon of one torsion sector sees it. With ``filtered``, it is part of W_N."""

    charges: Charges
    sector: int
    run: Run
    filtered: bool = True

    def over(self, powers: range) -> Fan:
        return self._replace(run=self.run._replace(powers=powers))

    def wall(self, power: int) -> Wall:
        wall = Wall(self.charges, self.run.frame(power), self.sector, self._direction())
        return wall._in_wall_group() if self.filtered else wall

    def _direction(self) -> int:
        return 1 if self.run.powers.step > 0 else -1

    def holds(self, wall: Wall) -> bool:
        for frame in (wall._frame, wall._frame.reversed()):
            p, q, r, s = self.run.base.inverse() @ frame
            power = p * q if self.run.letter == "T" else r * s
            if power in self.run.powers and self.wall(power) == wall:
                return True
        return False

    def quadratic(self) -> tuple[int, int, int]:
        """Return (a, b, c): the form is a at the pivot and a j^2 + b j + c at the other end."""
        a, b, c = self.charges.form().act(self.run.base)
        return (a, b, c) if self.run.letter == "T" else (c, b, a)

    def _units(self) -> tuple[int, int]:
        """Return the divisors that turn the form at the two ends into arguments of d_1."""
        N = self.charges.N
        return (N, 1) if self.run.denominators()[0] % N == 0 else (1, N)

    def contributing(self) -> list[Fan]:
        """Return the stretches whose jumps are not zero, by solving for where they end."""
        a, b, c = self.quadratic()
        pivot_unit, other_unit = self._units()
        if a < -pivot_unit:
            return []
        powers = self.run.decay_walls(self.charges.N).powers
        return [
            self.over(nonzero_ell)
            for above_vacuum in where_nonnegative(a, b, c + other_unit, powers)
            for nonzero_ell in where_nonnegative(4 * a * a, 4 * a * b, b * b - 1, above_vacuum)
        ]

    def require_within_limits(self) -> None:
        """Refuse a fan of contributing walls that is too long or too heavy, without walking it."""
        ends = (self.run.powers[0], self.run.powers[-1])
        require_argument(max(max(self._arguments(j)) for j in ends))
        half_bps.require_distinct_values(self.charges.N, size(self.run.powers))

    def _arguments(self, power: int) -> tuple[int, int]:
        a, b, c = self.quadratic()
        pivot_unit, other_unit = self._units()
        return a // pivot_unit, ((a * power + b) * power + c) // other_unit

    def terms(self, *, as_change: bool) -> Iterator[Term]:
        """Yield the jumps, or the changes along the path, of a fan whose walls all contribute."""
        a, b, c = self.quadratic()
        pivot_unit, other_unit = self._units()
        N, weight = self.charges.N, self.sector * self.charges.sign()
        direction = self._direction()
        for j in self.run.powers:
            minus_ell = (2 * a * j + b) // N
            factor = minus_ell * direction if as_change else abs(minus_ell)
            yield weight * factor, a // pivot_unit, ((a * j + b) * j + c) // other_unit
