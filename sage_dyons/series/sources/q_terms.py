"""The first terms of whatever Sage writes as a series in one variable, modular forms included."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from sage.all import QQ, ZZ, Gamma0, Infinity, parent
from sage.modular.etaproducts import EtaGroupElement
from sage.modular.modform.element import ModularFormElement
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.lazy_series import LazyModuleElement
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.puiseux_series_ring_element import PuiseuxSeries

from ...costs import jacobi as costs
from ...costs.expansion import NOTE_BYTES, list_bytes
from ...modular.jacobi import modular_forms
from ...modular.q_series import eta_quotient
from ...support.interrupts import in_child_if
from ...support.limits import limits, require_cost
from ...support.limits.cache import cache
from ..q_ring import is_series_ring
from .expansion import LOOK_AHEAD

_EXPANDING = "expanding this modular form"


class Terms(NamedTuple):
    """The terms that are not zero, by increasing exponent, of a series known below ``end``."""

    coefficients: dict[Any, Any]
    end: Any


def is_form(kind: Any) -> bool:
    """Return whether a Sage element, or a class of them, is a modular form of some sort."""
    return hasattr(kind, "q_expansion")


def is_lazy(value: Any) -> bool:
    return isinstance(value, LazyModuleElement)


def is_lazy_ring(ring: Any) -> bool:
    return issubclass(getattr(ring, "Element", object), LazyModuleElement)


def is_series(value: Any) -> bool:
    return isinstance(value, PuiseuxSeries) or is_lazy(value) or is_series_ring(parent(value))


def precision(series: Any) -> Any:
    """Return the exponent of the O-term, which a form, a polynomial or a lazy series lacks."""
    is_cut = isinstance(series, (PowerSeries, LaurentSeries, PuiseuxSeries))
    return series.prec() if is_cut else Infinity


def weight_of(form: Any) -> int | None:
    if isinstance(form, EtaGroupElement):
        return 0
    with suppress(AttributeError, ValueError, TypeError):  # It may be a sum of several weights.
        return int(ZZ(form.weight()))
    return None


def _of_series(series: Any, orders: int) -> Terms:
    if not series:
        return Terms({}, orders if (end := precision(series)) is Infinity else end)
    first = int(series.valuation())
    end = min(precision(series), first + orders)
    exponents = range(first, min(end, series.degree() + 1))
    return Terms({k: c for k in exponents if (c := series[k])}, end)


def _of_lazy_series(series: Any, orders: int) -> Terms:
    """Its own valuation() never returns if it is zero in a way that Sage cannot see."""
    start = series._coeff_stream._approximate_order
    if start is Infinity:
        return Terms({}, orders)
    searched = range(start, start + min(limits.steps, 8 * orders))
    first = next((k for k in searched if series[k]), None)
    if first is None:
        return Terms({}, searched.stop)
    return Terms({k: c for k in range(first, first + orders) if (c := series[k])}, first + orders)


def _of_eta_product(form: Any, orders: int) -> Terms:
    """Sage's own expansion is too short, or fails, for some signs of the leading power."""
    shape = {int(d): int(form.r(d)) for d in form.level().divisors() if form.r(d)}
    first = sum(d * r for d, r in shape.items()) // 24
    series = eta_quotient(shape, orders)
    return Terms({first + k: c for k, c in enumerate(series.list()) if c}, first + orders)


@lru_cache(maxsize=64)
def _group_index(space: Any) -> int:
    return int(space.group().index())


def _continued(form: Any, prec: int) -> Any:
    """Return the expansion from the package's own basis, which is far quicker, if it has one."""
    if not isinstance(form, ModularFormElement) or form.base_ring() not in (ZZ, QQ):
        return None
    level, weight = int(form.level()), int(form.weight())
    if weight % 2 or not modular_forms.has_basis(level) or form.group() != Gamma0(level):
        return None
    require_cost(costs.triangular_basis(_group_index(form.parent()), weight, prec), _EXPANDING)
    head = form.q_expansion(modular_forms.dimension(level, weight)).polynomial().change_ring(QQ)
    numerator = modular_forms.continued(head.numerator(), modular_forms.basis(level, weight, prec))
    return QQ[["q"]](numerator.change_ring(QQ) / head.denominator(), prec)


def _q_expansion(form: Any, prec: int) -> Any:
    """A long one comes from a child process, where the form cannot keep it. So it is kept here."""
    weight = weight_of(form) or 12
    if not costs.is_long_expansion(_group_index(form.parent()), weight, prec):
        return form.q_expansion(prec)
    _, series = cache.get(key := ("q-expansion", id(form)), (form, None))
    if not series or series.prec() < prec:
        if (series := _continued(form, prec)) is None:
            require_cost(costs.sage_expansion(prec), _EXPANDING, is_part=True)
            series = in_child_if(True, lambda: form.q_expansion(prec))
        cache.put(key, (form, series), NOTE_BYTES + list_bytes(prec, weight * prec.bit_length()))
    return series


def _of_form(form: Any, orders: int) -> Terms:
    # Up to Sturm's bound a form can begin in any way, so its size shows only past that.
    orders = max(orders, abs(weight_of(form) or 0) * _group_index(form.parent()) // 12 + 2)
    prec = orders + 1
    while not (series := _q_expansion(form, prec)):
        if form.is_zero():
            return Terms({}, orders)
        prec *= 2
    if series.prec() - series.valuation() < orders:
        series = _q_expansion(form, int(series.valuation()) + orders)
    return _of_series(series, orders)


def first_terms(series: Any, orders: int) -> Terms:
    """Return so many orders, counted from the first that is not zero, and a few more if it has."""
    if isinstance(series, EtaGroupElement):
        return _of_eta_product(series, orders + LOOK_AHEAD)
    if is_form(series):
        return _of_form(series, orders)
    if isinstance(series, PuiseuxSeries):
        root = series.ramification_index()
        coefficients, end = _of_series(series.laurent_part(), int(root) * (orders + LOOK_AHEAD))
        return Terms({k / root: c for k, c in coefficients.items()}, end / root)
    read = _of_lazy_series if is_lazy(series) else _of_series
    return read(series, orders + LOOK_AHEAD)
