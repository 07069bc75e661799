"""The polar terms of psi_m in shells of like depth, so that most of them need only be bounded."""

from __future__ import annotations

from collections import defaultdict
from math import isqrt
from typing import NamedTuple

from sage.all import QQ, Rational

from ....costs import rademacher as costs
from ....support.limits import require_cost, require_steps
from ....support.limits.cache import cache
from ....support.text.typeset import plain
from ....theories import Theory
from ...decays.polar_rows import raw_polar_row, row_length


class Shell(NamedTuple):
    """Terms (Nn, j, c), with the greatest of their depths j^2 - 4mn and the sum of their |c|."""

    depth: Rational
    size: int
    terms: list[tuple[int, int, int]]


def _shells(theory: Theory, m: int) -> list[Shell]:
    N, shells = theory.N, defaultdict(list)
    for j, column in enumerate(raw_polar_row(theory, m)):
        # A coefficient is doubled where it stands for -j as well.
        factor = 2 if 0 < j < m else 1
        for Nn, c in enumerate(column, -1):
            if c:
                shells[isqrt(N * j * j - 4 * m * Nn)].append((Nn, j, factor * c))
    return [
        Shell(
            QQ((max(N * j * j - 4 * m * Nn for Nn, j, _ in terms), N)),
            sum(abs(c) for *_, c in terms),
            terms,
        )
        for terms in shells.values()
    ]


def polar_shells(theory: Theory, m: int) -> dict[Theory, list[Shell]]:
    """Return the shells at each cusp."""
    key = ("polar shells", theory.name, m)
    if (shells := cache.get(key)) is None:
        what = f"listing the polar coefficients at m = {plain(m)}"
        require_steps(sum(row_length(side.N, m) for side in theory.sides), what)
        require_cost(cost := costs.polar_rows(theory, m), what)
        shells = {side: _shells(side, m) for side in theory.sides}
        cache.put(key, shells, cost.memory)
    return shells
