"""Phi_k in two independent ways, and 1/Phi_k, as nested Sage series in p, Q and y."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import gcd, isqrt
from typing import Any

from sage.all import ZZ, LaurentPolynomialRing, LaurentSeriesRing, PowerSeriesRing, kronecker

from ..costs import expansion as costs
from ..costs.jacobi import written_inverse
from ..counting.psi.expansions import require_all
from ..counting.psi.wanted import Wanted
from ..modular.jacobi.forms import first_cusp_form, widest_ell
from ..modular.siegel import borcherds
from ..support.limits import require_cost, require_steps
from ..support.running.progress import tracked, undertaken
from ..support.threads.calls import in_any_thread
from ..theories import Theory
from .fourier_jacobi import FourierJacobi

Coefficient = Callable[[int, int, int], Any]


def _by_product(theory: Theory, m_max: int, Nn_max: int) -> Coefficient:
    if theory.vacuum == 0:  # Then the first coefficient in p has poles, but not that in Q.
        dual = _by_product(theory.dual, Nn_max, m_max)
        return lambda m, Nn, ell: dual(Nn, m, ell)
    terms = Nn_max + 1
    require_cost(costs.product(theory, m_max - 1, terms), "the product for Phi_k")
    rest, first = borcherds.expand(theory, m_max - 1, terms, 1), first_cusp_form(theory, terms)
    forms = [rest.jacobi_form(m, terms).times_index_one(first) for m in range(m_max)]
    return lambda m, Nn, ell: forms[m - 1].coefficient(Nn, ell)


def _by_additive_lift(theory: Theory, m_max: int, Nn_max: int) -> Coefficient:
    """
    Lift phi_{k,1} = sum C(b, ell) Q^b y^ell, at the cusp where sigma has period N:

        c(m, b, ell) = sum over d | (m, b, ell) of d^(k - 1) chi(m/d, b/d) C(mb/d^2, ell/d).
    """
    if not theory.has_additive_lift:
        raise ValueError(
            f'algorithm="additive_lift" is not implemented for {theory}: use algorithm="product"'
        )
    N = theory.N
    require_cost(costs.genus(theory, m_max * Nn_max), "the additive lift")
    first, weight = first_cusp_form(theory, m_max * Nn_max + 1), theory.weight - 2

    def chi(m: int, Nn: int) -> int:
        if weight % 2:
            return kronecker(m if m % N else Nn, N)
        # Where N divides both, the expansion of phi_{k,1} at the other cusp adds -N times as much.
        return 1 - N if N > 1 and m % N == Nn % N == 0 else 1

    def coefficient(m: int, Nn: int, ell: int) -> Any:
        return sum(
            d ** (weight - 1) * chi(m // d, Nn // d) * first.coefficient(m * Nn // d**2, ell // d)
            for d in map(int, ZZ(gcd(m, Nn, ell)).divisors())
        )

    return coefficient


CONSTRUCTIONS = {"product": _by_product, "additive_lift": _by_additive_lift}


def _series_in_p(ring: Any, rows: list[Any], lowest: int) -> Any:
    # Sage would turn a last row that is O(Q^n) into an exact zero, so it is left unknown instead.
    while rows and rows[-1].is_zero():
        rows.pop()
    series = ring(rows).add_bigoh(len(rows))
    return series.shift(lowest)


@in_any_thread
def siegel_form(theory: Theory, m_max: int, Nn_max: int, construction: str) -> Any:
    require_steps(m_max * Nn_max * (isqrt(4 * m_max * Nn_max // theory.N) + 1), "writing out Phi_k")
    require_cost(costs.written_siegel_form(theory, m_max, Nn_max), "writing out Phi_k")
    coefficient = CONSTRUCTIONS[construction](theory, m_max, Nn_max)
    in_y = LaurentPolynomialRing(ZZ, "y")
    in_Q = PowerSeriesRing(in_y, "Q")

    def polynomial(m: int, Nn: int) -> Any:
        reach = widest_ell(max(m, Nn), min(m, Nn), theory.N)
        half = {ell: value for ell in range(reach + 1) if (value := coefficient(m, Nn, ell))}
        return in_y(half | {-ell: value for ell, value in half.items()})

    rows = [
        in_Q([0, *map(partial(polynomial, m), range(1, Nn_max + 1))], Nn_max + 1)
        for m in tracked(range(-theory.vacuum, m_max + 1), "Phi_k", growth=1)
    ]
    return _series_in_p(PowerSeriesRing(in_Q, "p"), rows, -theory.vacuum)


@in_any_thread
def inverse_siegel_form(theory: Theory, m_max: int, Nn_max: int) -> Any:
    require_all(Wanted(theory, m_max, Nn_max, Nn_max // theory.N + 2 * m_max + 6, lower=True))
    require_steps((m_max + 2) * (Nn_max + 2) * (m_max + Nn_max + 4), "writing out 1/Phi_k")
    with undertaken(written_inverse(theory, m_max, Nn_max), "writing out 1/Phi_k"):
        indices = range(m_max, theory.vacuum - 1, -1)
        rows = [FourierJacobi(theory, m, Nn_max).series() for m in indices][::-1]
    return _series_in_p(LaurentSeriesRing(rows[0].parent(), "p"), rows, theory.vacuum)
