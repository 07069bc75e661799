"""
The operators U, V and W and the heat operator, on series that obey spectral flow.

They are those of Eichler and Zagier, The theory of Jacobi forms, sections 3 to 5.
"""

from __future__ import annotations

from math import gcd

from sage.all import QQ, ZZ, crt

from ...charges.torsion import divisors
from ...costs import jacobi as costs
from ...modular.jacobi.forms import JacobiForm, flow
from ...modular.q_series import RING, Series, eisenstein_e2, stretched
from ...support.limits import magnitude, require_cost
from ...support.running.meter import metered
from ...support.text.typeset import plain
from . import Columns
from .arithmetic import in_period, plus, product


def _column(f: Columns, ell: int) -> Series:
    """Return the coefficient of any power of y, in the units and the rows of the columns."""
    mu, shift = flow(ell, f.index)
    shift = min(f.N * shift, f.terms)
    return f.form.columns[mu].truncate(f.terms - shift).shift(shift)


def hecke_u(f: Columns, s: int) -> Columns:
    """Return f(sigma, s v)."""
    index, what = f.index * s * s, f"the operator U_{plain(s)}"
    require_cost(costs.copy(f.size._replace(jacobi_index=index)), what)
    ells = metered(range(index + 1), what)
    columns = [RING.zero() if ell % s else _column(f, ell // s) for ell in ells]
    return Columns.of(f.form._replace(columns=columns), f.lowest, f.denominator)


def _in_whole_powers(f: Columns) -> Columns:
    """Return a series in Q as one in q."""
    rows = [column.list() for column in f.form.columns]
    if any(c and (f.lowest + k) % f.N for row in rows for k, c in enumerate(row)):
        raise ValueError(
            f"this series of N = {f.N} has fractional powers of q: hecke_V needs whole powers"
        )
    lowest = -(-f.lowest // f.N)
    form = JacobiForm([RING(row[:: f.N]) for row in rows], f.Nn_max // f.N + 1 - lowest)
    return Columns.of(form, lowest, f.denominator)


def hecke_v(f: Columns, t: int, weight: int, level: int) -> Columns:
    """Return the sum of a^(weight - 1) c(nt/a^2, ell/a), over a | (n, ell, t) prime to level."""
    g, index, what = _in_whole_powers(f), f.index * t, f"the operator V_{plain(t)}"
    # Below q^0 it is the term a = t that reaches furthest, and above it the term a = 1.
    lowest, end = (n * t if n < 0 else -(-n // t) for n in (g.lowest, g.Nn_max + 1))
    bits = g.size.bits + magnitude(abs(weight - 1)) * t.bit_length()
    require_cost(costs.copy(costs.Size(index, end - lowest, bits, 1)), what)
    columns = [[QQ.zero()] * (end - lowest) for _ in range(index + 1)]
    for a in (a for a in divisors(t, what) if gcd(a, level) == 1):
        factor = QQ(a) ** (weight - 1)
        for ell in metered(range(0, index + 1, a), what):
            for n in range(-(-lowest // a) * a, end, a):
                columns[ell][n - lowest] += factor * g.coefficient(n * t // a**2, ell // a)
    return in_period(Columns.of_rationals(columns, lowest, end - lowest, 1), f.N)


def atkin_lehner(f: Columns, e: int) -> Columns:
    """Return the series whose coefficient at ell is that of the same discriminant at ell*."""
    m = f.index
    if e == 1:
        return f
    require_cost(costs.copy(f.size), f"the operator W_{plain(e)}")
    mus = [flow(int(crt(-ell, ell, 2 * e, 2 * m // e)), m)[0] for ell in range(m + 1)]
    # Column ell is column mu, lowered by so many powers of Q.
    drops = [f.N * (mu * mu - ell * ell) // (4 * m) for ell, mu in enumerate(mus)]
    shifts = (min(max(drops) - drop, f.terms) for drop in drops)
    columns = [f.form.columns[mu].shift(k) for mu, k in zip(mus, shifts, strict=True)]
    return Columns.of(f.form._replace(columns=columns), f.lowest - max(drops), f.denominator)


def heat(f: Columns) -> Columns:
    """Return the series of (4mn - ell^2) c(n, ell)."""
    require_cost(costs.copy(f.size), "the heat operator")
    m, columns = f.index, []
    for ell, column in enumerate(f.form.columns):
        first = ZZ(4 * m * f.lowest - f.N * ell * ell)
        columns.append(first * column + 4 * m * column.derivative().shift(1))
    return Columns.of(f.form._replace(columns=columns), f.lowest, f.N * f.denominator)


def modular_heat(f: Columns, weight: int) -> Columns:
    """Return the :func:`heat` less m (2 weight - 1)/6 E_2 f, which keeps a form modular."""
    heated, terms = heat(f), max(f.terms, 1)
    e2 = stretched(eisenstein_e2(-(-terms // f.N)), f.N, terms)
    factor = Columns.of(JacobiForm([f.index * (1 - 2 * weight) * e2], terms, f.N), 0, 6)
    return plus(heated, product(f, factor))
