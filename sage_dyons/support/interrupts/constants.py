"""
A check of the constants that Arb keeps between calls.

Arb computes pi, its square root, and tables of logarithms and arctangents in place. If a user's own
computation is interrupted meanwhile, Arb goes on trusting what is half written.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Any

from sage.all import QQ
from sage.rings.real_arb import RealBall

_HALVINGS = 24

# A guarded call has its own context, and runs none of the user's code, so it checks only once.
_sound_bits: ContextVar[int] = ContextVar("sound bits", default=0)


def _identities(real: Any) -> Iterator[tuple[Any, Any]]:
    """Yield balls that are equal, and whose sides use no constant in the same way."""
    pi, x = real.pi(), RealBall(real, QQ((1000, 7)))
    half = RealBall(real, QQ((1, 2)))
    yield (pi / RealBall(real, 6)).sin(), half
    yield half.gamma() * half.gamma(), pi
    # Arb reduces x by the constants. A small argument, doubled again and again, needs none.
    small = x >> _HALVINGS
    exponential, cosine, one = small.exp(), small.cos(), half << 1
    for _ in range(_HALVINGS):
        exponential, cosine = exponential * exponential, (cosine * cosine << 1) - one
    yield x.exp(), exponential
    yield x.cos(), cosine


def _are_sound(real: Any) -> bool:
    # A constant that is far off could make Arb run for ever, so the leading digits come first.
    leading = ((real.pi(), math.pi), (real.log2(), math.log(2)))
    return all(math.isclose(float(ball.mid()), number) for ball, number in leading) and all(
        left.overlaps(right) and left.accuracy() > real.precision() - 2 * _HALVINGS
        for left, right in _identities(real)
    )


def damage_error(symptom: str) -> ArithmeticError:
    return ArithmeticError(
        f"{symptom}. An interrupted computation with balls can damage Arb's memory: restart Sage"
    )


def require_sound_constants(real: Any) -> None:
    """Check the constants before these balls use them. Call it within a ``@guarded`` function."""
    if real.precision() > _sound_bits.get():
        if not _are_sound(real):
            raise damage_error("Arb's stored constants, such as pi, are wrong")
        _sound_bits.set(real.precision())
