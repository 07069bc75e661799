"""Arithmetic progressions of any length, and the parts of them where a quadratic is positive."""

from __future__ import annotations

from math import isqrt


def size(progression: range) -> int:
    """Return ``len(progression)``, which itself overflows past a machine word."""
    return max(0, -((progression.start - progression.stop) // progression.step))


def nonnegative_interval(a: int, b: int, c: int) -> range:
    """Return the integers x with a x^2 + b x + c >= 0, for a < 0."""
    discriminant = b * b - 4 * a * c
    if discriminant < 0:
        return range(0)
    root = isqrt(discriminant)
    return range(-((root - b) // (-2 * a)), (root + b) // (-2 * a) + 1)


def where_nonnegative(a: int, b: int, c: int, progression: range) -> list[range]:
    """Return the stretches of ``progression`` on which a x^2 + b x + c >= 0, in order."""
    start, step = progression.start, progression.step
    a, b, c = a * step * step, (2 * a * start + b) * step, (a * start + b) * start + c
    if a < 0:
        inside = nonnegative_interval(a, b, c)
        parts = [progression[max(inside.start, 0) : max(inside.stop, 0)]]
    elif a > 0:
        gap = nonnegative_interval(-a, -b, -c - 1)
        parts = [progression]
        if gap and gap.stop > 0:
            parts = [progression[: max(gap.start, 0)], progression[gap.stop :]]
    elif b > 0:
        parts = [progression[max(-(c // b), 0) :]]
    elif b < 0:
        parts = [progression[: max(c // -b + 1, 0)]]
    else:
        parts = [progression] if c >= 0 else []
    return [part for part in parts if part]
