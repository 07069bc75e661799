"""Arb's balls, as the two Rademacher series use them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from sage.all import ComplexBallField, Integer, RealBallField, RealIntervalField

Ball = Any


@lru_cache(maxsize=256)
def _field(bits: int) -> Any:
    return ComplexBallField(bits)


def ball_field(bits: float) -> Any:
    """Return complex balls of at least this precision. Sage is slow to make a field, so few are."""
    length = int(bits).bit_length()
    step = max(64, 1 << max(0, length - (3 if length <= 12 else 5)))
    return _field(max(1, -(-int(bits) // step)) * step)


def bessel_i(order: Any, x: Ball) -> Ball:
    """Return I_order(x) for a real ball x >= 0. Sage offers it only on complex balls."""
    bits = x.parent().precision()
    z = _field(bits)(x)
    if isinstance(order, int) and 2 * x > bits:
        # Arb sums two asymptotic series for I and one for K(-x) = (-1)^order K(x) -+ i pi I(x).
        return abs((-z).bessel_K(order).imag()) / x.parent().pi()
    return z.bessel_I(order).real()


def added(balls: Iterable[Ball]) -> Ball:
    """Add balls at the highest of their precisions; Sage would take the lowest."""
    balls = list(balls)
    real = RealBallField(max(ball.parent().precision() for ball in balls))
    return sum(map(real, balls), real.zero())


def only_integer(ball: Ball) -> Integer | None:
    """Return the integer in a real ball, or None unless it holds exactly one."""
    if not ball.rad() < 1:
        return None
    try:
        return RealIntervalField(ball.parent().precision())(ball).unique_integer()
    except ValueError:
        return None
