r"""
One Fourier coefficient of an eta quotient of weight -w < 0, by its Rademacher series.

Near h/c, the quotient has at most one polar term, of order mu. Then for n >= 1

    a(n) = sum over c >= 1 of (2 pi/c) A_c size (mu/n)^((w+1)/2) I_(w+1)(4 pi sqrt(mu n)/c),

where mu and the size depend only on which cusp h/c is, and A_c is a Kloosterman sum. A factor of
weight 2 lowers w by 2, and multiplies the size by minus its value at the cusp.

To bound the tail, take the multiples c = t delta of the least denominator of one cusp, and stop at
t = T. Since |A_c| <= c, and I_nu(x)/x^nu increases, term t > T is at most (T/t)^(w + 1) times the
bound on term T. So all of them together are at most T/w times that bound, for any w >= 1.

For 1/eta_g, where g has r_j cycles of length j, put u_j = gcd(j, c). With the Dedekind sum s, and
the power n_0 at which the series begins,

    mu = sum of r_j u_j^2/24j,   size = product of (j/u_j)^(r_j/2),
    A_c = sum over the units h mod c of cos pi (sum of r_j s(jh/u_j, c/u_j) - 2 (n - n_0) h/c).
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any, NamedTuple

from sage.all import QQ, ZZ, Integer, Rational, prod

from ...support.arithmetic.balls import (
    LONG_BITS,
    Ball,
    added,
    ball_field,
    bessel_i,
    in_field,
    only_integer,
)
from ...support.interrupts import in_child_if
from ...theories import Shape
from .multipliers import Multiplier

# The first margin is nearly always enough. Too small a one costs a retry, never a wrong result.
_SPARE_BITS = (24, 128, 1024)


class Pole(NamedTuple):
    """The polar term at the points h/c with gcd(c, ``level``) = ``divisor``."""

    divisor: int
    level: int
    multiplier: Multiplier
    # The size is ``multiple * sqrt(stretch)``.
    multiple: Rational
    stretch: Rational
    w: int


class EtaForm(NamedTuple):
    """A series q^lowest f(q^period), with its poles as a function of ``period * tau``."""

    lowest: int
    period: int
    poles: tuple[Pole, ...]


def eta_form(shape: Shape, multiple: Any = 1, e2: dict[int, Rational] | None = None) -> EtaForm:
    """
    Return a multiple of the product of eta(d tau)^shape[d].

    With ``e2``, it also has the factor sum of e2[d] E_2(d tau), which must be modular.
    """
    return _eta_form(tuple(shape.items()), multiple, tuple((e2 or {}).items()))


@lru_cache(maxsize=128)
def _eta_form(cycles: Any, multiple: Any, e2: Any) -> EtaForm:
    lengths = [d for d, _ in (*cycles, *e2)]
    period, lowest = math.gcd(*lengths), sum(d * r for d, r in cycles) // 24
    level = math.lcm(*lengths) // period
    cycles = tuple((d // period, r) for d, r in cycles)
    w = -sum(r for _, r in cycles) // 2 - (2 if e2 else 0)
    poles = []
    for c in map(int, ZZ(level).divisors()):
        order = -sum(QQ((r * math.gcd(d, c) ** 2, 24 * d)) for d, r in cycles)
        value = -sum(x * QQ((math.gcd(d, c * period), d)) ** 2 for d, x in e2) if e2 else 1
        if order > 0 and value:
            stretch = prod(QQ((math.gcd(d, c), d)) ** r for d, r in cycles)
            multiplier = Multiplier(cycles, level * period, order, QQ((lowest, period)))
            poles.append(Pole(c, level, multiplier, QQ(multiple * value), stretch, w))
    return EtaForm(lowest, period, tuple(poles))


class _Terms:
    """The terms of the series that come from one pole."""

    def __init__(self, pole: Pole, n: Rational, margin: int) -> None:
        self._pole, self._n = pole, n
        order, w = pole.multiplier.order, pole.w
        self._exponent = _exponent(pole, n)
        self._power_of_n = (w + 1) / 2 * math.log(max(1.0, float(n)))
        self._guard = margin + 2 * math.log2(1 + self._exponent)
        real = self._field(pole.divisor).base()
        root, turn = in_field(real, order * n).sqrt(), real.pi() << 1
        self._x = turn * root << 1
        size = in_field(real, pole.stretch).sqrt() * in_field(real, pole.multiple / n ** (w + 1))
        self._factor = turn * size * root ** (w + 1)

    def _field(self, c: int) -> Any:
        """Return the balls for term c, which needs only the bits that it has before the point."""
        return ball_field(max(0, self._exponent / c - self._power_of_n) / math.log(2) + self._guard)

    def _bessel(self, c: int, real: Any) -> Ball:
        return bessel_i(self._pole.w + 1, in_field(real, self._x) / in_field(real, c))

    def _tail(self, count: int) -> Ball:
        """
        Bound the sum of the terms with c > count * divisor, without their common factor.

        Here |A_c| <= c and I_nu(x)/x^nu increases, so term k * divisor is at most
        (count/k)^(w + 1) times the last Bessel function, and these sum to less than count/w.
        """
        last = self._bessel(count * self._pole.divisor, ball_field(64).base())
        return last * count / self._pole.w

    def total(self, shares: int) -> Ball:
        """Return the sum, with a tail that is below one of this many shares of 1/4."""
        divisor, level, multiplier, *_ = self._pole
        count = max(1, int(self._exponent / (self._power_of_n + 2) / divisor))
        factor = abs(in_field(ball_field(64).base(), self._factor))
        while not 4 * shares * factor * (tail := self._tail(count)) < 1:
            count += 1 + count // 16
        total, index = tail.parent().zero().add_error(tail), int(self._n - multiplier.lowest)
        for c in range(count * divisor, 0, -divisor):
            if math.gcd(c, level) == divisor:
                field = self._field(c)
                real = field.base()
                term = multiplier.sum(index, c, field) * self._bessel(c, real) / in_field(real, c)
                total = in_field(real, total) + term
        return total * self._factor


def _exponent(pole: Pole, n: Rational) -> float:
    return 4 * math.pi * math.sqrt(pole.multiplier.order * n)


def _poles(forms: list[EtaForm], n: int) -> list[tuple[Pole, Rational]]:
    return [
        (pole, QQ((n, form.period)))
        for form in forms
        if (n - form.lowest) % form.period == 0
        for pole in form.poles
    ]


def is_long(forms: list[EtaForm], n: int) -> bool:
    """Return whether the coefficient of q^n needs a process of its own."""
    exponents = (_exponent(pole, index) / pole.divisor for pole, index in _poles(forms, n))
    return max(exponents, default=0) > LONG_BITS * math.log(2)


def coefficient(forms: list[EtaForm], n: int, offset: Any = 0) -> Integer:
    """Return ``offset`` plus the coefficients of q^n, for n >= 1. The sum must be an integer."""
    if not (poles := _poles(forms, n)):
        return ZZ(offset)
    return in_child_if(is_long(forms, n), lambda: _rounded(poles, QQ(offset)))


def coefficients(forms: list[EtaForm], ns: list[int]) -> list[Integer]:
    """Return those at decreasing n. If the first needs a process, the others share it."""
    return in_child_if(is_long(forms, ns[0]), lambda: [coefficient(forms, n) for n in ns])


def _rounded(poles: list[tuple[Pole, Rational]], offset: Rational) -> Integer:
    whole = offset.floor()
    for margin in _SPARE_BITS:
        total = added(_Terms(pole, n, margin).total(len(poles)) for pole, n in poles)
        if (value := only_integer(total + in_field(total.parent(), offset - whole))) is not None:
            return whole + value
    raise ArithmeticError(f"the circle method isolates no integer at n = {poles[0][1]}")
