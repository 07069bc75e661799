"""Charges with no row in a table: the rows that a symmetry makes equal, or why there is none."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile
from typing import Any

from sage.all import QQ

from ..charges import Charges
from ..counting.black_holes.equivalence import signed_smallest
from ..support.running.meter import Meter
from ..support.text.typeset import plain


def _mirrored(charges: Charges) -> Charges:
    """Reflect the R-chamber in its middle line, x = 1/2."""
    m, Nn, ell, theory = charges
    return Charges(m, Nn + theory.N * (m - ell), 2 * m - ell, theory)


def _smallest_in_r_chamber(charges: Charges) -> Charges | None:
    """Lower m + Nn by two reflections of the chamber. None stands for all below the vacuum."""
    with Meter("the search for these charges in the table") as meter:
        while not charges.is_below_vacuum():
            meter.spend()
            charges = charges.with_smaller_index()
            if charges.ell <= charges.m:
                return charges
            charges = _mirrored(charges)
    return None


def _representative(charges: Charges, chamber: str) -> tuple[int, Charges | None]:
    """Return a sign, and what charges of one discriminant share if a symmetry relates them."""
    if chamber == "attractor":
        return signed_smallest(charges) if charges.is_black_hole() else (1, charges)
    in_r = charges._replace(ell=-charges.ell) if chamber == "L" else charges
    return 1, _smallest_in_r_chamber(in_r)


class Index:
    """The charges that a table has or has had, by discriminant."""

    def __init__(self, chamber: str) -> None:
        self._chamber = chamber
        self._rows: dict[int, set[Charges]] = {}

    def _is_new(self, charges: Charges) -> bool:
        return charges not in self._rows.get(charges.scaled_discriminant(), ())

    def update(self, newest_first: Iterable[Charges]) -> None:
        """Take in the rows that were added since the last time."""
        for charges in reversed(list(takewhile(self._is_new, newest_first))):
            self._rows.setdefault(charges.scaled_discriminant(), set()).add(charges)

    def related(self, charges: Charges) -> Iterator[tuple[int, Charges]]:
        """Yield each row that a symmetry leads to, after the sign by which its value differs."""
        if rows := list(self._rows.get(charges.scaled_discriminant(), ())):
            sign, wanted = _representative(charges, self._chamber)
            for row in rows:
                other_sign, other = _representative(row, self._chamber)
                if other == wanted:
                    yield sign * other_sign, row


def ranges(rows: list[Charges]) -> str:
    """Return the least and the greatest of each charge and of Delta, as inequalities."""
    N = rows[0].N
    columns = zip(*((N * c.m, c.Nn, N * c.ell, c.scaled_discriminant()) for c in rows), strict=True)
    return ", ".join(
        f"{plain(QQ(min(scaled)) / N)} <= {name} <= {plain(QQ(max(scaled)) / N)}"
        for name, scaled in zip(("m", "n", "ell", "Delta"), columns, strict=True)
    )


class TableKeyError(KeyError):
    """Its message reads every row, so it is written only for an error that is shown."""

    def __init__(self, key: Any, message: Callable[[], str]) -> None:
        super().__init__(key)
        self._message = message

    def __str__(self) -> str:
        return self._message()

    def __reduce__(self) -> tuple[Any, ...]:
        return KeyError, (str(self),)
