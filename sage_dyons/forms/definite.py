"""Reduction of positive definite forms under Gamma0(L)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from math import gcd, isqrt

from ..charges import IDENTITY, Form, Frame, S, T
from ..charges.action import with_first_column
from ..support.arithmetic.progressions import nonnegative_interval
from ..support.running.meter import Meter, metered


def centring(form: Form) -> Frame:
    """Return the translation that brings b into (-|a|, |a|]."""
    steps = (abs(form.a) - form.b) // (2 * abs(form.a))
    return T(steps if form.a > 0 else -steps)


def gauss_frame(form: Form) -> Frame:
    """Return a frame in which |b| <= a <= c."""
    frame = IDENTITY
    with Meter("the reduction of this form") as meter:
        while True:
            meter.spend()
            step = centring(form)
            form, frame = form.act(step), frame @ step
            if form.a <= form.c:
                return frame
            form, frame = form.act(S), frame @ S


def _short_columns(form: Form, level: int) -> Iterator[tuple[int, int]]:
    """Yield first columns of Gamma0(level), among them all at which the form is least."""
    sublattice = Form(form.a, form.b * level, form.c * level**2)
    basis = gauss_frame(sublattice)
    a, b, c = reduced = sublattice.act(basis)

    def column(i: int, j: int) -> tuple[int, int]:
        return basis.p * i + basis.q * j, level * (basis.r * i + basis.s * j)

    if gcd(*column(1, 0)) == 1:
        yield column(1, 0)
        bound = a
    else:
        bound = next(reduced(i, 1) for i in count() if gcd(*column(i, 1)) == 1)
    for j in range(1, isqrt(4 * a * bound // -reduced.discriminant()) + 1):
        for i in nonnegative_interval(-a, -b * j, bound - c * j * j):
            if gcd(*column(i, j)) == 1:
                yield column(i, j)


def reducing_frame(form: Form, level: int) -> Frame:
    """Return the frame in Gamma0(level) with the least a, then the least |b|, then b >= 0."""

    def rank(frame: Frame) -> tuple[int, int, int]:
        a, b, _ = form.act(frame)
        return a, abs(b), -b

    frames = (
        with_first_column(p, r)
        for p, r in metered(_short_columns(form, level), "the reduction of this form")
    )
    return min((frame @ centring(form.act(frame)) for frame in frames), key=rank)
