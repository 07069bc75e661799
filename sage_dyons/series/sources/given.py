"""The series that a user gives by a function of n and ell."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import tee
from typing import Any

from sage.all import Rational

from ...charges.action import lattice_value
from ...charges.reading import as_rational
from ...support.limits import require_steps
from ...support.running.meter import metered
from ...support.text.typeset import plain
from ..columns import Columns, common_denominator
from .expansion import Expansion
from .factors import quoted, surge_after_zeros

_ASKING = "asking c for every coefficient"


def _values(c: Callable[[Any, Any], Any], index: int, orders: range, N: int) -> Iterator[Rational]:
    for Nn, ell in metered(((Nn, ell) for Nn in orders for ell in range(index + 1)), _ASKING):
        point = lattice_value(Nn, N), lattice_value(ell, 1)
        if (value := as_rational(given := c(*point))) is None:
            raise TypeError(
                f"c{plain(point)} = {quoted(given)}: c must return exact rational numbers"
            )
        yield value


def of_function(c: Any, index: int, orders: range, N: int, weight: int | None) -> Expansion:
    """Return the series with the coefficients c(n, ell), for Nn among the orders."""
    if not callable(c):
        raise TypeError(f"c = {quoted(c)}: c must be a function of n and ell")
    terms = orders.stop - orders.start
    require_steps(count := (index + 1) * terms, _ASKING)
    ahead, kept = tee(_values(c, index, orders, N))
    common_denominator(ahead, count)  # This can refuse long before the last value.
    values = [*kept]
    columns = [values[ell :: index + 1] for ell in range(index + 1)]
    F = Columns.of_rationals(columns, orders.start, terms, N)
    return Expansion(F, weight=weight, surge=surge_after_zeros(F, terms))
