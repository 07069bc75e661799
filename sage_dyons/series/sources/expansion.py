"""
Every Jacobi series is F/A^k, where F obeys spectral flow and A = phi_{-2,1}.

Such quotients are closed under sums, products and division by A. The R-strip expansion of psi_1 is
held as (A psi_1)/A, and A times that is the numerator again. Only a coefficient needs the strip.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from sage.all import ZZ, Integer, Rational

from ...support.text.typeset import plain
from ...support.threads.calls import in_any_thread
from ..columns import Columns, arithmetic
from ..columns.generators import generators
from ..columns.poles import Reader, over_a, reader, vanishes_at_origin

R_STRIP = -1
# In these two strips the rows begin at a lowest power of q, and are mirror images.
NEAR_STRIPS = R_STRIP, 0
# So many powers of q on either side of a cut are looked at, for its surge.
LOOK_AHEAD = 16


@dataclass(frozen=True, eq=False)
class Expansion:
    """The series ``numerator``/A^``poles``, expanded in a strip if it has poles."""

    numerator: Columns
    poles: int = 0
    strip: int = R_STRIP
    weight: int | None = None
    zeros: float = 0
    """The power of A that is proved to divide the numerator, unknown rows included."""
    surge: float = 0
    """The steepest growth, in bits for each power of q, among terms that were seen and cut off."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Expansion, tuple(getattr(self, field.name) for field in fields(self))

    @property
    def N(self) -> int:
        return self.numerator.N

    @property
    def index(self) -> int:
        return self.numerator.index - self.poles

    @property
    def lowest(self) -> int:
        return self.numerator.lowest

    @property
    def Nn_max(self) -> int:
        return self.numerator.Nn_max

    @property
    def is_exact_zero(self) -> bool:
        return self.zeros == math.inf

    @property
    def has_poles(self) -> bool:
        """A zero of negative index has none, though it is written over a power of A."""
        return self.poles > 0 and not (self.numerator.is_zero() and self.strip in NEAR_STRIPS)

    def expansion(self) -> Expansion:
        return self

    def through(self, Nn_max: int, N: int) -> Expansion:
        """Return it in Q = q^(1/N), without the powers of Q past this one."""
        F = arithmetic.in_period(self.numerator.through(Nn_max * self.N // N), N)
        return replace(self, numerator=F.through(Nn_max))

    def columns(self) -> Columns:
        """Return the series itself, if it obeys spectral flow."""
        if self.has_poles:
            raise ValueError(
                "this series has poles in v, and does not obey spectral flow: multiply it by "
                f"A^{plain(self.poles)}, or take a finite_part()"
            )
        return Columns.zero(-1, self.Nn_max, self.N) if self.poles else self.numerator

    @cached_property
    def _reader(self) -> Reader:
        return reader(self.numerator, self.poles)

    def coefficient(self, Nn: int, ell: int) -> Integer | Rational:
        return self._over_a(Nn, ell) if self.poles else self.numerator.coefficient(Nn, ell)

    @in_any_thread
    def _over_a(self, Nn: int, ell: int) -> Integer | Rational:
        """Mirror a strip to the negative ones, and let spectral flow take it to the R-strip."""
        steps, ell = (self.strip, -ell) if self.strip >= 0 else (R_STRIP - self.strip, ell)
        ell -= 2 * self.index * steps
        Nn -= self.N * steps * (self.index * steps + ell)
        if Nn > self.Nn_max:
            raise IndexError(
                f"this coefficient is beyond the precision: in the strip {plain(self.strip)} it "
                f"needs the series to n = {plain(ZZ(Nn) / self.N)}"
            )
        if Nn < self.lowest:
            return ZZ.zero()
        value = self._reader(Nn - self.lowest, ell) / self.numerator.denominator
        return value.numerator() if value.is_integer() else value


def _surge(last: int, *terms: Columns) -> float:
    """Return how steeply the terms of a sum grow, from its last rows to those that it loses."""
    tops, lost = [], []
    for F in terms if any(F.Nn_max > last for F in terms) else ():
        kept, scale = max(0, last + 1 - F.lowest), F.denominator.nbits()
        before, first = min(kept, reach := F.N * LOOK_AHEAD), F.lowest + kept - last
        for column in F.form.columns:
            sizes = [*map(Integer.nbits, column.truncate(kept + reach).list()[kept - before :])]
            tops += [bits - scale] if (bits := max(sizes[:before], default=0)) else []
            lost += [(bits - scale, gap) for gap, bits in enumerate(sizes[before:], first) if bits]
    top = max(tops, default=0)
    return terms[0].N * max([(bits - top) / gap for bits, gap in lost], default=0)


def cut(f: Expansion, Nn_max: int) -> Expansion:
    surge = max(f.surge, _surge(Nn_max, f.numerator))
    return replace(f, numerator=f.numerator.through(Nn_max), surge=surge)


def over(f: Expansion, count: int) -> Expansion:
    """Return the same series, written over this power of A or a higher one."""
    if count <= f.poles:
        return f
    a, more = generators(max(f.numerator.terms, 1), f.N)[0], count - f.poles
    F = arithmetic.product(f.numerator, arithmetic.power(a, more))
    return replace(f, numerator=F, poles=count, zeros=f.zeros + more)


def in_lowest_terms(f: Expansion) -> Expansion:
    # In a far strip, a pole in a row that is not known would still reach the known ones.
    while f.poles and f.numerator.index:
        if not (f.zeros or (f.strip in NEAR_STRIPS and vanishes_at_origin(f.numerator))):
            break
        F, zeros = over_a(f.numerator), max(0, f.zeros - 1)
        f = replace(f, numerator=F, poles=f.poles - 1, zeros=zeros)
    return f if f.poles or f.strip == R_STRIP else replace(f, strip=R_STRIP)


def common_strip(*series: Expansion) -> int:
    strip, *others = sorted({f.strip for f in series if f.has_poles}) or [R_STRIP]
    if others:
        raise ValueError(
            f"a series in the strip {plain(strip)} and one in the strip {plain(others[0])} cannot "
            "be combined: series with poles must be expanded in the same strip"
        )
    return strip


def negative(f: Expansion) -> Expansion:
    return replace(f, numerator=arithmetic.negative(f.numerator))


def _like(zero: Expansion, f: Expansion) -> Expansion:
    """Zero has any index and any weight, so that sum() and determinants work."""
    F = Columns.zero(f.numerator.index, zero.Nn_max, zero.N)
    return replace(f, numerator=F, zeros=zero.zeros, surge=0)


def plus(f: Expansion, g: Expansion) -> Expansion:
    if f.is_exact_zero or g.is_exact_zero:
        f, g = (f, _like(g, f)) if g.is_exact_zero else (_like(f, g), g)
    if f.index != g.index:
        raise ValueError(
            f"a series of index {plain(f.index)} and one of index {plain(g.index)} cannot be "
            "added or subtracted: the terms of a sum must have the same index"
        )
    strip, weight = common_strip(f, g), f.weight if f.weight == g.weight else None
    f, g = over(f, g.poles), over(g, f.poles)
    F, G = arithmetic.in_one_period(f.numerator, g.numerator)
    total = arithmetic.plus(F, G)
    surge = max(f.surge, g.surge, _surge(total.Nn_max, F, G))
    return in_lowest_terms(Expansion(total, f.poles, strip, weight, min(f.zeros, g.zeros), surge))


def product(f: Expansion, g: Expansion) -> Expansion:
    strip = common_strip(f, g)
    weight = None if f.weight is None or g.weight is None else f.weight + g.weight
    F, G = arithmetic.in_one_period(f.numerator, g.numerator)
    shorter, longer = (F, G) if F.terms < G.terms else (G, F)
    surge = max(f.surge, g.surge, _surge(longer.lowest + shorter.terms - 1, longer))
    total = arithmetic.product(F, G)
    return in_lowest_terms(
        Expansion(total, f.poles + g.poles, strip, weight, f.zeros + g.zeros, surge)
    )


def _inverse(g: Expansion, terms: int, strip: int) -> Expansion:
    """Return at most this many terms of 1/g, for a power of A times a series in q."""
    if g.numerator.is_zero():
        raise ZeroDivisionError("the divisor is zero, as far as it is known")
    g = cut(g, g.lowest + terms - 1) if g.numerator.index == 0 else g
    G = g.numerator
    while G.index:
        if not vanishes_at_origin(G):
            raise ValueError(
                f"the divisor has index {plain(g.index)} and zeros in v that A lacks: divide only "
                "by a number, a series in q alone, or a power of A times one"
            )
        G = over_a(G)
    weight = None if g.weight is None else -g.weight
    inverse = Expansion(arithmetic.inverse(G, terms), g.index, strip, weight, 0, g.surge)
    return over(inverse, 0)


def quotient(f: Expansion, g: Expansion) -> Expansion:
    terms = max(1, -(-f.numerator.terms * g.N // f.N))
    return product(f, _inverse(g, terms, common_strip(f, g)))


def power(f: Expansion, exponent: int) -> Expansion:
    if exponent < 0:
        f, exponent = _inverse(f, f.numerator.terms, f.strip), -exponent
    F = arithmetic.power(f.numerator, exponent)
    if exponent == 0:
        return Expansion(F, weight=0)
    weight = None if f.weight is None else exponent * f.weight
    zeros = f.zeros if f.is_exact_zero else exponent * f.zeros
    return replace(f, numerator=F, poles=exponent * f.poles, weight=weight, zeros=zeros)
