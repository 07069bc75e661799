r"""
The part R_c of ``parts.py``, by the midpoint rule in the angle, where u = sqrt(mu/m) sin(angle).

Only the even part of G counts, and its 2mc poles add up to a rational function. Expand each in
t = e^(-2 pi u/c), and K(-1, g) in its amplitudes w_x. The sum over g then keeps the powers t^k with
k = +-r_x modulo P = 2mc, where r_x = ell + 2mx, and these make geometric series:

    G(u)/pi^2 = 4mc (t^ell A(z) + t^-ell z^2c A(1/z))/(1 - z^c)^2 - K(-1, 0) (c/(pi u))^2,
    A(z) = sum over 0 <= x < c of w_x (r_x + (P - r_x) z^c) z^x,   z = t^2m.

In the angle the integrand is periodic and analytic. So the rule converges geometrically, and its
proved error is added to the ball.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

from sage.all import QQ, Integer

from ....costs import rademacher as costs
from ....modular import half_bps
from ....support.arithmetic.balls import (
    Ball,
    added,
    ball_field,
    in_complex_field,
    in_field,
    polynomial,
)
from ....support.limits import Cost, magnitude
from .bessel import Bessel
from .kloosterman import JacobiKloosterman
from .parts import TermPart, bits_of


class IntegralPart(TermPart):
    """R_c."""

    def _radius(self, real: Any) -> Ball:
        return in_field(real, QQ((1, self.side.source.N * self._m))).sqrt()

    def _prefactor(self, c: int, real: Any) -> Ball:
        magnetic = in_field(real, half_bps.value(self.side.source, self._m))
        return magnetic * self._radius(real) / (2 * real.pi() * c * c)

    def _bessel(self, c: int) -> Bessel:
        """Return B_(nu + 1), whose root is sqrt(4m) cos(angle)."""
        return Bessel(self.side, self.side.source.weight, c)

    def _envelope(self, cosine: Ball, c: int) -> Ball:
        """Return (pi m c)^2 times the integrand without G."""
        rough, bessel = self._rough, self._bessel(c)
        field = ball_field(rough.precision() + bessel.lost_bits(4 * self._m))
        # The values increase, and a radius would grow in the cancellation.
        root = (in_field(rough, 4 * self._m).sqrt() * cosine).above_abs()
        (value,) = bessel.at([in_complex_field(field, root)], field)
        square = (rough.pi() * self._m * c) ** 2
        return square * self._prefactor(c, rough) * in_field(rough, value) * cosine

    def _unscaled_size(self, c: int) -> Ball:
        # For real u, the sum of the sizes of the 2mc functions in G is at most 4 (pi m c)^2/3.
        return 8 * self._envelope(self._rough.one(), c) / 3

    def _quadrature(self, c: int, tolerance: Ball) -> tuple[int, Ball]:
        """
        Return a number of nodes in [0, pi/2], and a bound on the error of the midpoint rule.

        The integrand is even, of period pi, and analytic while |Im u| <= 3/8m, where that sum of
        sizes is below 36 (pi m c)^2. If it is below B for |Im angle| <= s, then P nodes in a period
        err by at most 2 pi B/(e^(2 s P) - 1).
        """
        strip = (3 / (8 * self._m * self._radius(self._rough))).arcsinh()
        largest = 36 * self._sums.at(c) * self._envelope(strip.cosh(), c)
        decay = (bits_of(largest / tolerance) + 5) * math.log(2)
        nodes = math.ceil(decay / (4 * float(strip.lower())))
        return nodes, 2 * self._rough.pi() * largest / (4 * nodes * strip).expm1()

    def _stretches(self, c: int, nodes: int, bits: int) -> Iterator[tuple[Any, list[int]]]:
        """Group the nodes by the balls that they need: B falls like exp(x cos(angle))."""
        square = magnitude(self.side.discriminant.floor()) / self.side.source.N / self._m
        fall = 2 * math.pi * math.sqrt(square) / c / math.log(2)
        least, lost = self._rough.precision(), self._bessel(c).lost_bits(4 * self._m)

        def field(node: int) -> Any:
            spared = fall * (1 - math.cos(math.pi * node / (2 * nodes)))
            return ball_field(max(bits - spared, least) + lost)

        return ((key, [*group]) for key, group in groupby(range(nodes), field))

    def _kernel(self, c: int, amplitudes: list[Ball], field: Any) -> Callable[[Ball], Ball]:
        """Return G/pi^2 as a function of the sine of the angle."""
        real, m, ell = field.base(), self._m, self.side.ell
        pairs = [(in_field(real, w), ell + 2 * m * x) for x, w in enumerate(amplitudes)]
        numerator = [w * in_field(real, 4 * m * c * r) for w, r in pairs]
        numerator += [w * in_field(real, 4 * m * c * (2 * m * c - r)) for w, r in pairs]
        forward, backward = polynomial(field, numerator), polynomial(field, [0, *numerator[::-1]])
        pole, rate = real.sum(w for w, _ in pairs), real.pi() * self._radius(real) / c
        one, powers = field.one(), [*map(Integer, (ell, 2 * m, c))]

        def kernel(sine: Ball) -> Ball:
            v = rate * sine
            t = in_complex_field(field, (-v << 1).exp())
            shift, z = t ** powers[0], t ** powers[1]
            gap = one - z ** powers[2]
            whole = (shift * forward(z) + backward(z) / shift) / (gap * gap)
            return whole.real() - pole / (v * v)

        return kernel

    def _midpoints(
        self, c: int, amplitudes: list[Ball], nodes: int, field: Any, some: list[int]
    ) -> Ball:
        """Add the integrand at some consecutive nodes."""
        real, bessel = field.base(), self._bessel(c)
        point, step = (
            in_complex_field(field, QQ((k, 4 * nodes))).exppii() for k in (2 * some[0] + 1, 2)
        )
        total, largest = real.zero(), in_field(real, 4 * self._m).sqrt()
        kernel = self._kernel(c, amplitudes, field)
        for _ in some:
            cosine = point.real()
            (value,) = bessel.at([in_complex_field(field, largest * cosine)], field)
            total += kernel(point.imag()) * value * cosine
            point *= step
        return real.pi() ** 2 * total

    def _value(self, c: int, kloosterman: JacobiKloosterman, real: Any, tolerance: Ball) -> Ball:
        amplitudes = [w.real() for w in kloosterman.amplitudes(-1)]
        nodes, error = self._quadrature(c, tolerance)
        stretches = self._stretches(c, nodes, real.precision())
        total = added(self._midpoints(c, amplitudes, nodes, *stretch) for stretch in stretches)
        factor = self._prefactor(c, real) * real.pi() / nodes
        return (factor * in_field(real, total)).add_error(in_field(real, error))

    def _cost(self, c: int, bits: float, tolerance: Ball) -> Cost:
        return costs.integral(c, self._quadrature(c, tolerance)[0], bits)
