"""
The polar terms of psi_m in shells of like depth, so that most of them need only be bounded.

For a few digits only the deepest terms matter. So of the m^2/12 or so, a number that grows like m
is computed, and one bound takes in the others. No wall on the way to ell'/2m has an argument above
Nm, so a polar coefficient is at most a polynomial in m times d_1(m) d_1(Nm). If that leaves the
ball too wide, all of them are computed.
"""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import compress, count
from typing import NamedTuple

from ....charges import Charges
from ....costs import half_bps as half_bps_costs
from ....costs import rademacher as costs
from ....modular import half_bps
from ....support.limits import magnitude, require_cost
from ....support.limits.cache import cache
from ....support.text.typeset import plain
from ....theories import Theory
from ...decays.polar_rows import raw_polar_columns

# For the factors in the bound on a shell that are only powers of m, and for terms that cancel.
_SPARE_BITS = 128


class Shell(NamedTuple):
    """
    Terms (Nn, j, c), with the greatest of their scaled depths N (j^2 - 4mn) and the sum of |c|.

    The shell of those that are not listed has no terms, and upper bounds for these two numbers.
    """

    depth: int
    size: int
    terms: list[tuple[int, int, int]]


def _unlisted_size(theory: Theory, m: int) -> int:
    """
    Bound the sum of |c| over all the polar terms with |j| <= m.

    At an end p/r of an arc on the way to x = j/2m or about it, |p - rx| <= 1, so the form is at
    most Nm. Hence a wall has the arguments at most m and Nm, and |ell| <= 3m + 2. There are at
    most 2m arcs on the way, and Nm + N + 1 about x, where the form falls at every step.
    """
    N, d = theory.N, half_bps.values(theory, [m, theory.N * m])
    terms, walls = (2 * m + 1) * (N * m // 4 + 2), (N + 2) * (m + 1)
    return int(terms * walls * (3 * m + 2) * d[m] * d[N * m])


def _shells(theory: Theory, m: int, cut: int) -> list[Shell]:
    N, groups = theory.N, defaultdict(list)
    for j, column in enumerate(raw_polar_columns(theory, m, N * cut * cut)):
        # A coefficient is doubled where it stands for -j as well.
        factor = 2 if 0 < j < m else 1
        for Nn in compress(count(-1), column):
            groups[math.isqrt(N * j * j - 4 * m * Nn)].append((Nn, j, factor * column[Nn + 1]))
    shells = [
        Shell(
            max(N * j * j - 4 * m * Nn for Nn, j, _ in terms),
            sum(abs(c) for *_, c in terms),
            terms,
        )
        for terms in groups.values()
    ]
    return [*shells, Shell(N * cut * cut, _unlisted_size(theory, m), [])] if cut else shells


def cut_for(charges: Charges, source: Theory, bits: float) -> int:
    """
    Return the root of a depth up to which the terms should not matter to this many leading bits.

    The sum is about exp(pi sqrt(Delta) N/order), and a term of depth D adds about its coefficient
    times exp(pi sqrt(D Delta)/mc), where c is the first that draws on this source.
    """
    theory, m = charges.theory, charges.m
    bits += _SPARE_BITS + sum(half_bps_costs.value_bits(source, n) for n in (m, source.N * m))
    exponent = math.pi * math.sqrt(magnitude(charges.scaled_discriminant()) / theory.N)
    first = source.order // source.N if source is theory else 1
    share = first * (theory.N / theory.order - bits * math.log(2) / exponent)
    return int(magnitude(m) * max(0, share))


def polar_shells(source: Theory, m: int, cut: int = 0) -> list[Shell]:
    """Return the shells at one cusp. Those of a depth up to cut^2 are only bounded, as one."""
    key = ("polar shells", source, m, cut)
    if (shells := cache.get(key)) is None:
        cost = costs.polar_terms(source, m, cut)
        require_cost(cost, f"listing the polar coefficients at m = {plain(m)}")
        cache.put(key, shells := _shells(source, m, cut), cost.memory)
    return shells
