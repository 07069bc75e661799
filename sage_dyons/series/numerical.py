"""
The approximate value of a Jacobi series at a point, and that of the completed finite part.

A series is the sum over mu of column mu times theta_mu = sum of q^shift y^ell, over the ell that
flow to mu. The thetas are summed to the working precision. The columns end where the series is no
longer known, and what they lack is estimated from the growth of their known coefficients, and of
the terms that were cut off on the way to them.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterator
from typing import Any

from sage.all import CC, ZZ, prod
from sage.structure.element import Element

from ..charges.action import lattice_value
from ..charges.reading import as_rational
from ..costs import jacobi as costs
from ..modular import half_bps
from ..modular.jacobi.forms import flow
from ..support.arithmetic.balls import Ball, ball_field
from ..support.limits import require_cost
from ..support.running.meter import metered
from ..support.text.typeset import plain, shown
from ..support.threads.calls import in_any_thread
from ..theories import Theory
from .columns import Columns
from .sources import Source
from .sources.expansion import Expansion

_WANTED_BITS, _PRECISIONS = 53, (128, 512, 2048, 8192)
_LARGEST_EXPONENT = 2**40
# The unknown coefficients are taken to be larger than the known ones suggest: by a factor, and by
# a growth that is spread over as many orders as are known.
_SPARE_BITS, _SPARE_GROWTH_BITS = 4, 24


def _read(value: Any, name: str, field: Any) -> Ball:
    problem = f"{name} = {shown(value)}: {name} must be a finite complex number"
    if isinstance(value, bool) or not isinstance(value, (numbers.Complex, Element)):
        raise TypeError(problem)
    try:
        exact = as_rational(value) if isinstance(value, numbers.Rational) else None
        ball = field(exact or (value if isinstance(value, Element) else complex(value)))
    except (TypeError, ValueError):
        raise TypeError(problem) from None
    if not all(part.is_finite() for part in (ball.real(), ball.imag())):
        raise ValueError(problem)
    return ball


def _e(z: Ball) -> Ball:
    field = z.parent()
    return (2 * field.pi() * field(0, 1) * z).exp()


def _unknown_part(f: Columns, surge: float, sigma: Ball) -> Ball | None:
    """Estimate the sum of the terms that a column lacks. Return None if they need not shrink."""
    bits = [max(column[k].nbits() for column in f.form.columns) for k in range(f.terms)]
    top = max(range(f.terms), key=lambda k: (bits[k], k))
    earlier = max(range(top // 2 + 1), key=bits.__getitem__)
    growth = (bits[top] - bits[earlier]) / max(top - earlier, 1) + _SPARE_GROWTH_BITS / f.terms
    growth = max(growth, surge / f.N)
    real, size_of_Q = sigma.parent().base(), abs(_e(sigma / f.N))
    ratio = real(2) ** real(growth) * size_of_Q
    if not ratio < 1:
        return None
    first = real(2) ** (bits[top] + _SPARE_BITS + math.ceil(growth * (f.terms - top)))
    return first * size_of_Q ** (f.Nn_max + 1) / (f.denominator * (1 - ratio))


def _reach(m: int, sigma: Ball) -> int:
    """Return how far from its largest term a theta series has terms within the precision."""
    bits = sigma.parent().precision()
    return 2 * m + int((bits * m / (2 * sigma.imag())).sqrt().upper().ceil())


def _thetas(m: int, sigma: Ball, v: Ball) -> list[list[Ball]]:
    """Return the terms of each theta_mu."""
    terms: list[list[Ball]] = [[] for _ in range(m + 1)]
    middle, reach = int((-2 * m * v.imag() / sigma.imag()).mid().round()), _reach(m, sigma)
    for ell in metered(range(middle - reach, middle + reach + 1), "summing the theta series"):
        mu, shift = flow(ell, m)
        terms[mu].append(_e(ZZ(shift) * sigma + ZZ(ell) * v))
    return terms


def _columns(f: Columns, sigma: Ball) -> Iterator[Ball]:
    Q = _e(sigma / f.N)
    for column in metered(f.form.columns, "summing the series"):
        total = Q.parent().zero()
        for c in reversed(column.list()):
            total = total * Q + c
        yield total * _e(ZZ(f.lowest) * sigma / f.N) / f.denominator


def _corrections(theory: Theory, m: int, sigma: Ball) -> list[Ball]:
    """
    Return what the completion takes from each column: m d_1(m)/eta times q^(mu^2/4m) theta*_mu.

    For m = 0 it is d_1(0)/(4 pi t eta), which completes the E_2 in psi^F_0.
    """
    field, t = sigma.parent(), sigma.imag()
    eta = prod((d * sigma / theory.N).modular_eta() ** r for d, r in theory.dual.shape.items())
    factor, pi = half_bps.value(theory, m) / eta, field.base().pi()
    if m == 0:
        return [factor / (4 * pi * t)]
    sums, reach = [field.zero()] * (m + 1), _reach(m, sigma)
    for r in metered(range(-reach, reach + 1), "completing the series"):
        if (mu := r % (2 * m)) <= m:
            x = abs(r) * (pi * t / m).sqrt()
            term = (-x * x).exp() / (2 * pi * (m * t).sqrt()) - abs(r) * field(x).erfc() / (2 * m)
            sums[mu] += term * _e(-flow(r, m)[1] * sigma)
    return [m * factor * total for total in sums]


def _too_few(f: Columns, sigma: Any, v: Any) -> ValueError:
    return ValueError(
        f"sigma = {shown(sigma)}, v = {shown(v)}: the terms with n <= "
        f"{plain(lattice_value(f.Nn_max, f.N))} are too few for 15 digits here; "
        "unless this is a zero of the function, a larger n_max or a larger Im(sigma) will do"
    )


def _is_in_range(f: Columns, sigma: Ball, v: Ball) -> bool:
    """Return whether every term has an exponent that a floating-point number can hold."""
    t, orders = sigma.imag(), abs(f.lowest) + f.terms + f.index
    return bool(orders * t + (f.index + 1) * v.imag() ** 2 / t < _LARGEST_EXPONENT)


def _attempt(g: Expansion, sigma: Any, v: Any, completed: Theory | None, bits: int) -> Ball | None:
    """Return the value, or None if this precision does not give it."""
    f, field = g.columns(), ball_field(bits)
    tau, z = _read(sigma, "sigma", field), _read(v, "v", field)
    if not tau.imag() > 0:
        raise ValueError(f"sigma = {shown(sigma)} is not in the upper half plane")
    # Known rows that add up to zero at y = 1 would not say that the later ones do.
    is_zero_of_a = g.zeros and z.is_exact() and z.contains_integer()
    if f.index < 0 or g.is_exact_zero or is_zero_of_a:
        return field.zero()
    if not (_is_in_range(f, tau, z) and max(tau.rad(), z.rad()) < 2.0**-_WANTED_BITS):
        return None
    if f.is_zero() or (unknown := _unknown_part(f, g.surge, tau)) is None:
        raise _too_few(f, sigma, v)
    require_cost(costs.numerical_value(f.size, 4 * _reach(f.index, tau), bits), "this value")
    columns, thetas = list(_columns(f, tau)), _thetas(f.index, tau, z)
    if completed:
        corrections = _corrections(completed, f.index, tau)
        columns = [c - correction for c, correction in zip(columns, corrections, strict=True)]
    summands = [c * term for c, terms in zip(columns, thetas, strict=True) for term in terms]
    value, small = sum(summands, field.zero()), field.base().one() >> _WANTED_BITS
    error = unknown * sum(abs(term) for terms in thetas for term in terms)
    if error + (rounding := field.base()(value.rad())) < small * abs(value):
        return value
    if error > rounding:
        raise _too_few(f, sigma, v)
    return None


@in_any_thread
def value_at(source: Source, sigma: Any, v: Any, completed: Theory | None) -> Any:
    """Return the value in ``CC``. To complete a finite part, give its theory."""
    for bits in _PRECISIONS:
        if (value := _attempt(source.expansion(), sigma, v, completed, bits)) is not None:
            return CC(*(0 if x.contains_zero() else x.mid() for x in (value.real(), value.imag())))
    raise ValueError(
        f"sigma = {shown(sigma)}, v = {shown(v)}: there is no floating-point value at this "
        "point: it is too far out, is given too roughly, or is a zero of the function"
    )
