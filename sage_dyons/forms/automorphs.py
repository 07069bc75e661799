"""Automorphs of a form of discriminant D = b^2 - 4ac, and the solutions of x^2 - D y^2 = 4."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from math import gcd

from sage.all import QQ, ZZ, Integer, Rational

from ..charges import IDENTITY, Form, Frame
from ..support.text.typeset import plain
from . import cosets
from .reduction import form_type, power, standard

Solution = tuple[int, int]


def automorph_of(form: Form, x: int, y: int) -> Frame:
    D = form.discriminant()
    if x * x - D * y * y != 4:
        raise ValueError(
            f"(x, y) = {plain((x, y))} does not solve x^2 - D y^2 = 4 for D = {plain(D)}"
        )
    return Frame((x - form.b * y) // 2, -form.c * y, form.a * y, (x + form.b * y) // 2)


def solution_of(form: Form, automorph: Frame) -> tuple[Integer, Integer | Rational]:
    """Invert :func:`automorph_of`. If the form is imprimitive, y can be a fraction."""
    p, q, r, s = automorph
    y = next(
        QQ(multiple) / entry for multiple, entry in zip((r, s - p, -q), form, strict=True) if entry
    )
    return ZZ(p + s), ZZ(y) if y.is_integer() else y


def normalised(form: Form, automorph: Frame) -> Frame:
    """Return the automorph or its inverse, with the sign that makes x >= 0 and y >= 0."""
    candidates = (automorph, -automorph, automorph.inverse(), -automorph.inverse())
    return next(g for g in candidates if min(solution_of(form, g)) >= 0)


def generator(form: Form, level: int) -> Frame:
    """Return the automorph that generates those in Gamma0(level), up to sign."""
    frame, step = standard(form)
    exponent = len(cosets.orbit(step, frame.inverse(), level))
    return normalised(form, frame @ power(step, exponent) @ frame.inverse())


def _least_hyperbolic(form: Form) -> Solution:
    # Our solutions are those of the primitive form in which the content divides y.
    content = gcd(*form)
    primitive = Form(*(entry // content for entry in form))
    x, y = solution_of(primitive, generator(primitive, 1))
    D = primitive.discriminant()
    principal = Form(1, D % 2, -(D // 4))
    x, y = solution_of(principal, _first_power_in(automorph_of(principal, int(x), int(y)), content))
    return int(x), int(y) // content


def _first_power_in(frame: Frame, level: int) -> Frame:
    return power(frame, len(cosets.orbit(frame, IDENTITY, level)))


def solutions(form: Form) -> Iterator[Solution]:
    """Yield the solutions with x >= 0 and y > 0, by increasing y."""
    D = form.discriminant()
    if D == 0:
        yield from ((2, y) for y in count(1))
    elif D in (-3, -4):
        yield D + 4, 1
    elif form_type(form) == "hyperbolic":
        u, v = x, y = _least_hyperbolic(form)
        while True:
            yield x, y
            x, y = (x * u + D * y * v) // 2, (x * v + y * u) // 2


def least_solution(form: Form) -> Solution:
    if (solution := next(solutions(form), None)) is not None:
        return solution
    D = form.discriminant()
    raise ValueError(
        f"D = {plain(D)} is {'a square' if D > 0 else 'below -4'}, so x^2 - D y^2 = 4 has only the "
        "solutions (2, 0) and (-2, 0), whose automorphs are 1 and -1"
    )
