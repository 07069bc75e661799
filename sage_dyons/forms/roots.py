"""The zeros of f(z, 1), exactly."""

from __future__ import annotations

from math import isqrt
from typing import Any

from sage.all import AA, QQ, ZZ, Infinity, QQbar, QuadraticField

from ..charges import Form
from ..charges.factoring import factorisation
from ..costs import walks as costs
from ..support.limits import LimitError, limits, require_cost, within
from ..support.threads.calls import require_main_thread


def _radicand(D: int) -> Any:
    return ZZ(-1) if isqrt(abs(D)) ** 2 == -D else ZZ(D).squarefree_part(10**4)


def has_field(D: int) -> bool:
    """Return whether Sage soon makes the field of sqrt(D), for which it factors the radicand."""
    try:
        with within(seconds=min(limits.seconds, costs.FIELD_SECONDS)):
            require_cost(costs.trial_division(D.bit_length()), "this field")
            factorisation(abs(int(_radicand(D))), "this field")
    except LimitError:
        return False
    return True


def _square_root(D: int) -> Any:
    if D >= 0 and isqrt(D) ** 2 == D:
        return QQ(isqrt(D))
    require_main_thread("an irrational root")
    if not has_field(D):
        return AA(D).sqrt() if D > 0 else AA(-D).sqrt() * QQbar.gen()
    radicand = _radicand(D)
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
