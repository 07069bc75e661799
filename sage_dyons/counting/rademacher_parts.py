r"""
The three parts of term k of the Rademacher series of psi^F_m (Ferrari and Reys), with bounds.

Each part is a sum of Bessel functions (|D|/Delta)^(nu/2) I_nu(pi sqrt(|D| Delta)/mk) weighted by
Kloosterman sums K_k(D, j). The bounds rest on |K_k| <= k, since K_k is a sum over the units
modulo k of entries of unitary matrices.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

from sage.all import QQ

from ..charges import Charges
from ..modular import half_bps
from ..modular.balls import Ball, ball_field, bessel_i
from ..modular.jacobi import flow
from ..support.limits import require_steps
from .automorphic_data import Cusp
from .polar_rows import polar_row, row_length

_GUARD_BITS = 64
_BOUNDS = ball_field(64).base()


def _log2(ball: Ball) -> float:
    """Return an upper estimate for choosing a precision, capped where the ball is useless."""
    value = float(ball.upper().log2())
    return value if value < 1e30 else 1e30


class _Kloosterman:
    """The real part of K_k(4mn' - j^2, j). The imaginary parts cancel between j and -j."""

    def __init__(self, charges: Charges, k: int, real: Any) -> None:
        self._m, n, self._ell, _ = charges
        self._k, self._real = k, real
        circle = [(real.pi() * (2 * i) / k) for i in range(k)]
        self._cosines, self._sines = [x.cos() for x in circle], [x.sin() for x in circle]
        units = [(pow(delta, -1, k), delta * n) for delta in range(k) if math.gcd(delta, k) == 1]
        self._classical = [
            sum((self._cosines[(alpha * a + b) % k] for alpha, b in units), real.zero())
            for a in range(k)
        ]
        self._phases: dict[int, tuple[Ball, Ball]] = {}
        self._sums: dict[tuple[int, int], tuple[Ball, Ball]] = {}

    def __call__(self, n: int, j: int) -> Ball:
        m, ell, k, real = self._m, self._ell, self._k, self._real
        if (key := (n % k, j % k)) not in self._sums:
            values = [(self._classical[(n - j * t + m * t * t) % k], ell * t % k) for t in range(k)]
            self._sums[key] = (
                sum(value * self._cosines[i] for value, i in values),
                sum(value * self._sines[i] for value, i in values),
            )
        if j not in self._phases:
            angle, norm = real.pi() * (ell * j % (2 * m * k)) / (m * k), real(2 * m * k).sqrt()
            self._phases[j] = angle.cos() / norm, angle.sin() / norm
        (x, y), (cosine, sine) = self._sums[key], self._phases[j]
        return x * cosine + y * sine


class Parts:
    """The terms that one cusp gives to the raw coefficient c^F_m(n, ell), which are -M + S - R."""

    def __init__(self, charges: Charges, weight: int, cusp: Cusp) -> None:
        self._m, self._delta = charges.m, charges.scaled_discriminant()
        ell, shift = flow(charges.ell, charges.m)
        self._charges = charges._replace(Nn=charges.Nn - shift, ell=ell)
        self._cusp, self._depth = cusp, 4 * charges.m * cusp.pole_order
        self.order = QQ(3) / 2 - weight
        self._bounds: dict[int, tuple[Ball, Ball, Ball]] = {}
        require_steps(row_length(charges.N, charges.m), "listing the polar coefficients")

    @cached_property
    def _polar(self) -> list[tuple[int, int, int]]:
        """Return (n', j, c) for 0 <= j <= m, with c doubled where it stands for -j as well."""
        return [
            (n, j, (1 if j % 2 else -1) * (2 if 0 < j < self._m else 1) * d)
            for j, column in enumerate(polar_row(self._charges.N, self._m))
            for n, d in enumerate(column, -self._cusp.pole_order)
            if d
        ]

    def _bessel(self, order: Any, depth: Any, k: int, real: Any) -> Ball:
        ratio = (real(depth) / self._delta).sqrt()
        return ratio**order * bessel_i(order, real.pi() * ratio * self._delta / (self._m * k))

    def _shadow_size(self, k: int, real: Any) -> Ball:
        bessel = self._bessel(self.order + QQ(1) / 2, self._depth, k, real)
        return (real(2 * self._m) / k).sqrt() * half_bps.value(1, self._m) * bessel

    def _radius(self, real: Any) -> Ball:
        """Return the end of the range of integration."""
        return real(self._depth).sqrt() / (2 * self._m)

    def _integrand_size(self, cosine: Ball, k: int, real: Any) -> Ball:
        """Return the integrand of R_k, less its sum over g, where u = radius sin(angle)."""
        bessel = self._bessel(self.order + 1, self._depth * cosine**2, k, real)
        return (
            half_bps.value(1, self._m)
            / (2 * real.pi() * k * k)
            * bessel
            * self._radius(real)
            * cosine
        )

    def has_term(self, k: int) -> bool:
        return (k - self._cusp.first) % self._cusp.step == 0

    def bounds(self, k: int) -> tuple[Ball, Ball, Ball]:
        """
        Bound |M_k|, |S_k| and |R_k|. Each bound times k^order decreases with k.

        For real u, the sum of |f_(k,g)(u)| over g is at most 4 (pi m k)^2 / 3.
        """
        if k not in self._bounds:
            real, m = _BOUNDS, self._m
            bessels = (
                abs(c) * self._bessel(self.order, j * j - 4 * m * n, k, real)
                for n, j, c in self._polar
            )
            integral = (
                2 * self._integrand_size(real.one(), k, real) * 4 * (real.pi() * m * k) ** 2 / 3
            )
            self._bounds[k] = (
                2 * real.pi() * sum(bessels),
                k * self._shadow_size(k, real),
                k * integral,
            )
        return self._bounds[k]

    def evaluate(self, k: int, tolerance: Ball) -> list[Ball]:
        """Return M_k, S_k and R_k, each with an error below ``tolerance``."""
        parts, tables = [], {}
        for bound, part in zip(
            self.bounds(k), (self._polar_part, self._shadow, self._integral), strict=True
        ):
            if bound < tolerance:
                parts.append(_BOUNDS.zero().add_error(bound))
                continue
            real = ball_field(_log2(bound / tolerance) + _GUARD_BITS).base()
            if real not in tables:
                tables[real] = _Kloosterman(self._charges, k, real)
            parts.append(part(k, tables[real], real, tolerance))
        return parts

    def _polar_part(self, k: int, kloosterman: _Kloosterman, real: Any, _: Ball) -> Ball:
        return (2 * real.pi() / k) * sum(
            c * kloosterman(n, j) * self._bessel(self.order, j * j - 4 * self._m * n, k, real)
            for n, j, c in self._polar
        )

    def _shadow(self, k: int, kloosterman: _Kloosterman, real: Any, _: Ball) -> Ball:
        return kloosterman(-self._cusp.pole_order, 0) * self._shadow_size(k, real)

    def _quadrature(self, k: int, tolerance: Ball) -> tuple[int, Ball]:
        """
        Return a number of nodes in [0, pi/2], and a bound on the error of the midpoint rule.

        The integrand is even, of period pi, and analytic while |Im u| <= 3/8m, where the sum of
        |f_(k,g)| is below 36 (pi m k)^2. If it is below B for |Im angle| <= s, then P nodes in
        a period err by at most 2 pi B/(e^(2 s P) - 1).
        """
        real = _BOUNDS
        strip = (3 / (8 * self._m * self._radius(real))).arcsinh()
        largest = (
            36 * (real.pi() * self._m * k) ** 2 * k * self._integrand_size(strip.cosh(), k, real)
        )
        nodes = max(
            1,
            math.ceil((_log2(largest / tolerance) + 5) * math.log(2) / (4 * float(strip.lower()))),
        )
        return nodes, 2 * real.pi() * largest / (4 * nodes * strip).expm1()

    def _integral(self, k: int, kloosterman: _Kloosterman, real: Any, tolerance: Ball) -> Ball:
        pi, half_turn, pole = real.pi(), self._m * k, -self._cusp.pole_order
        weights = [
            ((pi * g / half_turn).cos(), kloosterman(pole, g) * (4 if 0 < g < half_turn else 2))
            for g in range(half_turn + 1)
        ]
        nodes, error = self._quadrature(k, tolerance)
        total, one = real.zero(), real.one()
        for node in range(nodes):
            angle = pi * (2 * node + 1) / (4 * nodes)
            u = self._radius(real) * angle.sin()
            x = (2 * pi * u / k).cosh()
            # 2 (x c - 1)/(x - c)^2 is the even part of 1/sinh^2(pi u/k - i pi g/2mk).
            kernel = sum(weight * (x * c - one) / ((x - c) * (x - c)) for c, weight in weights)
            kernel = pi * pi * kernel - kloosterman(pole, 0) * (k / u) ** 2
            total += kernel * self._integrand_size(angle.cos(), k, real)
        return (total * pi / nodes).add_error(real(error))

    def estimated_seconds(self, terms: int, tolerance: Ball) -> float:
        """Estimate the time for the first ``terms`` terms, from the first and the last."""

        def seconds(k: int) -> float:
            polar, _, integral = (max(0.0, _log2(bound / tolerance)) for bound in self.bounds(k))
            cost = (
                len(self._polar) * 1e-4 * (2 + (polar / 300) ** 2)
                + 2e-6 * min(k, 2 * self._m + 8) * k * k
            )
            if integral:
                each = 4e-6 * self._m * k * (1 + (integral / 2000) ** 2) + 1e-4 * (
                    2 + (integral / 300) ** 2
                )
                cost += self._quadrature(k, tolerance)[0] * each
            return cost

        return 2 * seconds(1) + terms * seconds(terms)
