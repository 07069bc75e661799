"""Ways to take apart a series that obeys spectral flow."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from math import comb, lcm, log2
from typing import Any

from sage.all import QQ, ZZ, Integer, LaurentSeriesRing, PuiseuxSeriesRing, Rational

from ...charges.action import lattice_value
from ...costs import jacobi as costs
from ...modular.jacobi.coordinates import Moments
from ...modular.q_series import RING, Series, stretched, times
from ...support.limits import magnitude, require_cost, require_steps
from ...support.running.progress import undertaken
from ...support.text.typeset import plain
from ..q_ring import QRing
from . import Columns


def _laurent(numerator: Series, denominator: Any, lowest: int, terms: int, N: int) -> Any:
    """Return a Sage series in q, or for N > 1 in Q."""
    ring = LaurentSeriesRing(QQ, "q") if N == 1 else QRing(QQ, N)
    series = ring(ring.power_series_ring()((numerator.change_ring(QQ) / denominator).list()))
    return series.shift(lowest).add_bigoh(lowest + terms)


def _require_small_exponents(f: Columns) -> None:
    # Sage keeps the exponents of a series in a machine word.
    require_steps(abs(f.lowest), "reaching the first power of q in this series")


def polar_coefficients(f: Columns) -> dict[tuple[Any, Integer], Integer | Rational]:
    orders = range(f.lowest, min(f.Nn_max, f.N * f.index // 4) + 1)
    return {
        (lattice_value(Nn, f.N), ZZ(ell)): c
        for Nn in orders
        for ell in range(f.index + 1)
        if 4 * f.index * Nn < f.N * ell * ell and (c := f.coefficient(Nn, ell))
    }


def theta_components(f: Columns) -> list[Any]:
    """Return h_ell, which is column ell times q^(-ell^2/4m)."""
    _require_small_exponents(f)
    ring, components = PuiseuxSeriesRing(QQ, "q"), []
    with undertaken(costs.theta_components(f.size), "writing out the theta components"):
        for ell, column in enumerate(f.form.columns):
            first = QQ((f.lowest, f.N)) - (QQ((ell * ell, 4 * f.index)) if ell else 0)
            root = lcm(f.N, int(first.denominator()))
            terms = f.terms * root // f.N
            spread = stretched(column, root // f.N, terms)
            series = _laurent(spread, f.denominator, int(first * root), terms, 1)
            components.append(ring(series, e=root))
    return components


def moments(f: Columns, powers: Sequence[int], y: int = 1) -> list[Series]:
    """Return the sum of c(n, ell) ell^j y^ell q^n for each power j, in the units of the columns."""
    sums = [RING.zero()] * len(powers)
    for column, places in zip(f.form.columns, f.places(f.terms), strict=True):
        for i, j in enumerate(powers):
            theta: Counter[int] = Counter()
            for ell, k in places:
                theta[k] += ell**j * y ** abs(ell)
            sums[i] += times(column, RING(dict(theta)), f.terms)
    return sums


def moment(f: Columns, j: int, y: int) -> Any:
    _require_small_exponents(f)
    size = f.size._replace(bits=f.size.bits + magnitude(j) * log2(f.size.powers_of_y))
    require_cost(costs.over_generator(size, 1), f"the moment {plain(j)} of this series")
    return _laurent(moments(f, [j], y)[0], f.denominator, f.lowest, f.terms, f.N)


def in_generators(f: Columns) -> list[Any]:
    """Return the f_j. The moments give those of A^i C^(m - i), for C = (B - A)/12."""
    _require_small_exponents(f)
    m, in_c = f.index, f.form.columns
    with undertaken(costs.in_generators(f.size), "writing this series in A and B"):
        if not f.is_zero():
            in_c = Moments(m + 1, f.N, f.terms).coordinates(moments(f, range(0, 2 * m + 1, 2)))
        in_b = (
            RING.sum((-1) ** (j - i) * comb(m - i, j - i) * 12**i * in_c[i] for i in range(j + 1))
            for j in range(m + 1)
        )
        return [_laurent(f_j, 12**m * f.denominator, f.lowest, f.terms, f.N) for f_j in in_b]
