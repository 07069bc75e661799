"""
One canonical form in each class under Gamma0(L), for every integral form.

Sage's reduction returns wrong matrices for square discriminants, takes 53-bit square roots for
indefinite forms and knows only SL(2, Z). So the tests compare with it where it is right, and this
module does not call it.

An indefinite class under Gamma0(L) is a class under SL(2, Z), together with an orbit of its
automorphs on the projective line modulo L. The canonical form takes the least point of that orbit.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from sage.all import ZZ, matrix

from ..charges import IDENTITY, Form, Frame, S, U
from ..charges.action import with_first_column
from ..costs import walks as costs
from ..support.limits import Cost, magnitude, require_cost
from . import cosets, cycles, definite


def form_type(form: Form) -> str:
    D = form.discriminant()
    if D <= 0:
        return "elliptic" if D else "parabolic"
    return "0-hyperbolic" if math.isqrt(D) ** 2 == D else "hyperbolic"


def power_cost(frame: Frame, exponent: int) -> Cost:
    return costs.matrix_power(
        magnitude(abs(exponent)) * math.log2(max(2, abs(frame.p + frame.s)) - 1)
    )


def power(frame: Frame, exponent: int) -> Frame:
    require_cost(power_cost(frame, exponent), "this power of an automorph")
    base = frame if exponent >= 0 else frame.inverse()
    return Frame(*map(int, (matrix(ZZ, 2, 2, list(base)) ** abs(exponent)).list()))


class Standard(NamedTuple):
    """The frame that makes a form canonical under SL(2, Z), and its least automorph there."""

    frame: Frame
    generator: Frame


def _zero_as_second_column(x: int, y: int) -> Frame:
    g = math.gcd(x, y)
    return with_first_column(x // g, y // g).reversed()


def _zeros(form: Form) -> list[tuple[int, int]]:
    a, b, c = form
    root = math.isqrt(form.discriminant())
    zeros = [(-b + root, 2 * a), (-b - root, 2 * a)] if a else [(1, 0), (-c, b)]
    return zeros if root else zeros[:1]


def _elliptic(form: Form) -> Standard:
    positive = form if form.a > 0 else Form(-form.a, -form.b, -form.c)
    frame = definite.reducing_frame(positive, 1)
    a, b, c = positive.act(frame)
    return Standard(frame, IDENTITY if a != c or 0 < b < a else Frame(0, -1, 1, 1) if b else S)


def _parabolic(form: Form) -> Standard:
    """Reach a x^2."""
    return Standard(_zero_as_second_column(*_zeros(form)[0]), U(1))


def _zero_hyperbolic(form: Form) -> Standard:
    """Reach a x^2 + b x y with 0 <= a < b. The two zeros give opposite signs of b."""
    frames = (_zero_as_second_column(x, y) for x, y in _zeros(form))
    frame = max(frames, key=lambda candidate: form.act(candidate).b)
    a, b, _ = form.act(frame)
    return Standard(frame @ U(-(a // b)), IDENTITY)


def _hyperbolic(form: Form) -> Standard:
    """Reach the form of Gauss's cycle with the least a > 0, and then the least b."""
    frame = cycles.gauss_frame(form)
    cycle = cycles.cycle(form.act(frame))
    position = cycle.forms.index(min(f for f in cycle.forms if f.a > 0))
    generator = cycles.product_of_steps(cycle.shifts[position:] + cycle.shifts[:position])
    return Standard(frame @ cycle.frame_of(position), generator)


_BY_TYPE = {
    "elliptic": _elliptic,
    "parabolic": _parabolic,
    "0-hyperbolic": _zero_hyperbolic,
    "hyperbolic": _hyperbolic,
}


def standard(form: Form) -> Standard:
    return _BY_TYPE[form_type(form)](form) if any(form) else Standard(IDENTITY, IDENTITY)


def reducing_frame(form: Form, level: int) -> Frame:
    """Return a frame of Gamma0(level) in which the form is the canonical one of its class."""
    if form.discriminant() < 0:
        return definite.reducing_frame(form if form.a > 0 else Form(*(-x for x in form)), level)
    # Such a class is a class under SL(2, Z) together with an orbit of its automorphs on cosets.
    frame, generator = standard(form)
    orbit = cosets.orbit(generator, frame.inverse(), level)
    steps = orbit.index(min(orbit))
    lift = cosets.representative(orbit[steps], level)
    frame = (
        frame @ power(generator, -steps if 2 * steps <= len(orbit) else len(orbit) - steps) @ lift
    )
    if lift != IDENTITY and (lifted := form.act(frame)).a:
        frame = frame @ definite.centring(lifted)
    return IDENTITY if form.act(frame) == form else frame


def canonical(form: Form, level: int) -> Form:
    return form.act(reducing_frame(form, level))


def are_equivalent(form: Form, other: Form, level: int) -> bool:
    if form.discriminant() != other.discriminant() or math.gcd(*form) != math.gcd(*other):
        return False
    if form_type(form) == "hyperbolic":
        # A cycle can be too long to walk, while a form and its image are seldom far apart in it.
        witness = cycles.nearby_frame(form, other)
        if witness is not None and witness.r % level == 0:
            return True
    return canonical(form, level) == canonical(other, level)
