"""Gauss's reduction of indefinite forms with non-square discriminant, in exact integers."""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt
from typing import NamedTuple

from ..charges import IDENTITY, Form, Frame, T
from ..costs import walks as costs
from ..support.running.meter import Meter

_WITHOUT_CYCLE = (
    "degeneracy(), walls() and river().entry() need no cycle, and is_equivalent() recognises "
    "the image of a dyon under a matrix without one"
)


def is_reduced(form: Form, root: int) -> bool:
    """Return whether |sqrt(D) - 2|a|| < b < sqrt(D), for ``root`` = floor(sqrt(D))."""
    return form.b <= root and root - form.b < 2 * abs(form.a) <= root + form.b


def _shift(a: int, b: int, root: int) -> int:
    """Return the k that puts b + 2ak just below sqrt(D), or in (-|a|, |a|] if |a| is larger."""
    steps = (max(root, abs(a)) - b) // (2 * abs(a))
    return steps if a > 0 else -steps


def normalising_frame(form: Form) -> Frame:
    return T(_shift(form.a, form.b, isqrt(form.discriminant())))


def _neighbour(form: Form, root: int) -> tuple[Form, int]:
    """Return the next form, which is the image under (0 -1; 1 k), and k."""
    a, b, c = form
    k = _shift(c, -b, root)
    return Form(c, 2 * c * k - b, a + (c * k - b) * k), k


def product_of_steps(shifts: Sequence[int]) -> Frame:
    """Multiply the matrices (0 -1; 1 k) as a tree, so that large entries meet only at the end."""
    if len(shifts) <= 1:
        return Frame(0, -1, 1, shifts[0]) if shifts else IDENTITY
    half = len(shifts) // 2
    return product_of_steps(shifts[:half]) @ product_of_steps(shifts[half:])


def gauss_frame(form: Form) -> Frame:
    """Return a frame in which the form is reduced."""
    root, shifts = isqrt(form.discriminant()), []
    with Meter("the reduction of this form") as meter:
        while not is_reduced(form, root):
            meter.spend()
            form, k = _neighbour(form, root)
            shifts.append(k)
    return product_of_steps(shifts)


class Cycle(NamedTuple):
    """The reduced forms of one class, and the step from each to the next."""

    forms: list[Form]
    shifts: list[int]

    def frame_of(self, position: int) -> Frame:
        """Return a frame from the first form to another, the shorter way round."""
        if 2 * position <= len(self.forms):
            return product_of_steps(self.shifts[:position])
        return product_of_steps(self.shifts[position:]).inverse()


def cycle(reduced: Form) -> Cycle:
    root = isqrt(reduced.discriminant())
    result, form = Cycle([], []), reduced
    size = costs.frame_bytes(root)
    with Meter("Gauss's cycle of this form", instead=_WITHOUT_CYCLE) as meter:
        while not result.forms or form != reduced:
            result.forms.append(form)
            form, k = _neighbour(form, root)
            result.shifts.append(k)
            meter.spend(size)
    return result


def nearby_frame(form: Form, other: Form) -> Frame | None:
    """
    Return a frame that takes one form to the other, if they reduce to near places in one cycle.

    The steps allowed grow with the size of the coefficients, and not with the length of the cycle.
    """
    root, frames = isqrt(form.discriminant()), (gauss_frame(form), gauss_frame(other))
    here, there = form.act(frames[0]), other.act(frames[1])
    steps = 64 + 4 * max(abs(entry) for entry in (*form, *other)).bit_length()
    with Meter("the comparison of these forms", counts_steps=False) as meter:
        for start, goal in ((here, there), (there, here)):
            current = start
            shifts: list[int] = []
            while current != goal and len(shifts) < steps:
                meter.spend()
                current, k = _neighbour(current, root)
                shifts.append(k)
            if current == goal:
                walk = product_of_steps(shifts)
                return frames[0] @ (walk if start is here else walk.inverse()) @ frames[1].inverse()
    return None
