"""The zeros of f(z, 1), exactly."""

from __future__ import annotations

from math import isqrt
from typing import Any

from sage.all import QQ, ZZ, Infinity, QuadraticField

from ..charges import Form


def _square_root(D: int) -> Any:
    if D >= 0 and isqrt(D) ** 2 == D:
        return QQ(isqrt(D))
    radicand = ZZ(-1) if isqrt(abs(D)) ** 2 == -D else ZZ(D).squarefree_part(10**4)
    name = "sqrtD" if abs(radicand) >= 10**12 else f"sqrt{radicand}".replace("-", "m")
    return ZZ(D // radicand).isqrt() * QuadraticField(radicand, name).gen()


def roots(form: Form) -> tuple[Any, Any]:
    """Return (z_+, z_-). For a = 0 they are the limits as a falls to 0."""
    a, b, c = map(ZZ, form)
    if a:
        root = _square_root(form.discriminant())
        return (-b + root) / (2 * a), (-b - root) / (2 * a)
    if not any(form):
        raise ValueError(
            "the form of (m, n, ell) = (0, 0, 0) is zero everywhere, so it has no roots"
        )
    finite = -c / b if b else Infinity
    return (Infinity, finite) if b < 0 else (finite, Infinity)


def midpoint(form: Form) -> Any:
    """Return z_0, half way between the roots."""
    return QQ(-form.b) / (2 * form.a) if form.a else Infinity
