"""
A check of the constants that Arb keeps between calls.

Arb computes pi, its square root, and tables of logarithms and arctangents in place. If a user's own
computation is interrupted meanwhile, Arb goes on trusting what is half written.
"""

from __future__ import annotations

import ctypes
import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from sage.all import QQ, RealBallField
from sage.rings import real_arb
from sage.rings.real_arb import RealBall

from . import notes

# Past this precision the constants are computed again instead, which abandons their old memory.
_MOST_CHECKED_BITS = 2**16
# Arb fills a cache afresh, without reading or freeing it, if its counter is zero.
_COUNTERS = (
    "arb_const_pi_chudnovsky_cached_prec",
    "arb_const_sqrt_pi_cached_prec",
    "arb_const_log_pi_cached_prec",
    "arb_const_log_sqrt2pi_cached_prec",
    "arb_const_log2_hypgeom_cached_prec",
    "arb_const_e_cached_prec",
    "arb_const_euler_brent_mcmillan_cached_prec",
    "_arb_log_p_cache_prec",
    "_arb_atan_gauss_p_cache_prec",
    # Otherwise each cache would be listed twice among those that FLINT can be asked to free.
    "flint_num_cleanup_functions",
)
_HALVINGS = 24

_was_damaged = False


def _forget() -> None:
    """Make Arb compute its constants again. Other systems may not expose a thread's variables."""
    if sys.platform == "linux":
        library = ctypes.CDLL(real_arb.__file__)
        for name in _COUNTERS:
            with suppress(ValueError):
                ctypes.c_long.in_dll(library, name).value = 0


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


def was_damaged() -> bool:
    """Return whether a constant was ever found wrong, so that Arb was cut short in this process."""
    return _was_damaged


def require_sound_constants(real: Any) -> None:
    """Check the constants before these balls use them, once in a guarded call, and mend them."""
    global _was_damaged
    known = notes()
    if real.precision() <= known.get("sound bits", 0):
        return
    afresh = real.precision() > _MOST_CHECKED_BITS and sys.platform == "linux"
    checked = RealBallField(_MOST_CHECKED_BITS // 8) if afresh else real
    if not _are_sound(checked):
        _was_damaged = True
        _forget()
        if not _are_sound(checked):
            raise damage_error("Arb's stored constants, such as pi, are wrong")
    if afresh:
        _forget()
    known["sound bits"] = math.inf if afresh else real.precision()
