"""A Jacobi series written out: its first rows for display, and all of it as a series of Sage."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from typing import Any

from sage.all import ZZ, PolynomialRing, lcm

from ..charges.action import lattice_value
from ..costs import jacobi as costs
from ..modular.q_series import padded
from ..support.limits import LimitError, require_steps
from ..support.running.meter import metered
from ..support.running.progress import undertaken
from ..support.text.typeset import Formula, Grid, phrase, plain, tex
from ..support.threads.calls import in_any_thread
from .q_ring import QRing
from .sources import Source
from .sources.expansion import NEAR_STRIPS, Expansion
from .sources.factors import Factor, SageFactor, quoted
from .sources.named import NamedSeries

_SHOWN_ORDERS, _SHOWN_POWERS = 4, range(-2, 3)


def _power(variable: str, exponent: Any) -> Formula:
    text = plain(exponent)
    return Formula(
        f"{variable}^{text}" if exponent in ZZ else f"{variable}^({text})",
        f"{variable}^{{{text}}}",
    )


def _rows(source: Source, orders: Any) -> Grid:
    rows = [
        [
            _power("q", lattice_value(Nn, source.N)),
            *(source.coefficient(Nn, ell) for ell in _SHOWN_POWERS),
        ]
        for Nn in orders
    ]
    return Grid(["", *(_power("y", ell) for ell in _SHOWN_POWERS)], len(rows), rows.__getitem__)


def _first_rows(source: Expansion | NamedSeries) -> Grid:
    if isinstance(source, Expansion):
        F = source.numerator
        filled = (F.lowest + k for k in range(F.terms) if any(c[k] for c in F.form.columns))
        return _rows(source, islice(filled, _SHOWN_ORDERS))
    # A series that was loaded from a file need not be expanded to its end for this.
    head = replace(source, Nn_max=min(source.Nn_max, source.lowest + _SHOWN_ORDERS - 1))
    return _rows(head, range(head.lowest, head.Nn_max + 1))


@in_any_thread
def _of_factor(factor: Factor) -> list[Any]:
    if isinstance(factor, SageFactor):
        return [Formula(quoted(factor.value), tex(factor.value))]
    return ["Jacobi series of index 0, begins", _first_rows(factor.expansion())]


def lines(source: Source) -> list[Any]:
    if isinstance(source, Factor):
        return _of_factor(source)
    n_max = lattice_value(source.Nn_max, source.N)
    bound = Formula(f"n <= {plain(n_max)}", rf"n \le {tex(n_max)}")
    if isinstance(source, NamedSeries):
        title = phrase(source.title(), ", for ", bound)
    else:
        model = f" with N = {source.N}" if source.N > 1 else ""
        if source.has_poles:
            model += f", with poles, in the strip {plain(source.strip)}"
        title = phrase("Jacobi series of index ", source.index, f"{model}, for ", bound)
        if source.numerator.is_zero():
            return [phrase(title, ", is zero")]
    try:
        return [phrase(title, ", begins"), _first_rows(source)]
    except (LimitError, IndexError):  # A far strip can need rows that are not known.
        return [title]


@in_any_thread
def in_sage(source: Source) -> Any:
    """Return a Laurent series in Q whose coefficients are rational functions of y."""
    source = source.expansion() if isinstance(source, Factor) else source
    if source.strip not in NEAR_STRIPS:
        raise ValueError(
            f"strip = {plain(source.strip)}: only the strips -1 and 0 have a lowest power of q; "
            "use coefficient(n, ell)"
        )
    what, orders = "writing out this series", range(source.lowest, source.Nn_max + 1)
    if isinstance(source, Expansion):
        poles, size = max(1, source.poles), source.numerator.size
    else:
        poles, size = 1, source.size
    # Past this power of y a row is a polynomial in ell, which the power of y - 2 + 1/y takes away.
    reach = (orders.stop - orders.start) // source.N + 2 * (source.index + poles) + 1
    require_steps(max(reach * (orders.stop - orders.start), abs(orders.start)), what)
    in_y = PolynomialRing(ZZ, "y")
    y, rows = in_y.gen(), []
    with undertaken(costs.written(size, reach + 2 * poles), what):
        powers = metered(range(-poles, reach + poles + 1), what)
        columns = [[source.coefficient(Nn, ell) for Nn in orders] for ell in powers]
        pole = (y - 1) ** (2 * poles)
        for c in zip(*columns, strict=True):
            scale = lcm({x.denominator() for x in c})
            half = padded(in_y([scale * x for x in c]) * pole, len(c))[2 * poles :]
            rows.append(in_y(half[:0:-1] + half) * y**poles / (scale * y**reach * pole))
    ring = QRing(in_y.fraction_field(), source.N)
    return ring(ring.power_series_ring()(rows, len(rows))).shift(orders.start)
