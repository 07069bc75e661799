"""Matrices, forms and charges on plain integers, for the inner loops."""

from __future__ import annotations

from math import gcd
from typing import Any, NamedTuple

from sage.all import QQ, ZZ, BinaryQF, Gamma0, Integer, Rational

from ..support.text.typeset import Formula, plain, tex
from ..theories import Theory


class Frame(NamedTuple):
    """The matrix (p q; r s) of SL(2, Z)."""

    p: int
    q: int
    r: int
    s: int

    def __matmul__(self, other: Frame) -> Frame:
        p, q, r, s = self
        a, b, c, d = other
        return Frame(p * a + q * c, p * b + q * d, r * a + s * c, r * b + s * d)

    def __neg__(self) -> Frame:
        return Frame(-self.p, -self.q, -self.r, -self.s)

    def inverse(self) -> Frame:
        return Frame(self.s, -self.q, -self.r, self.p)

    def reversed(self) -> Frame:
        """Return the frame of the same Farey arc with its ends exchanged, ``self @ S^-1``."""
        return Frame(-self.q, self.p, -self.s, self.r)

    def unoriented(self) -> Frame:
        """Return one of the four matrices of this Farey arc, the same for each."""
        return max(self, -self, turned := self.reversed(), -turned)

    def to_sage(self, level: int = 1) -> object:
        return Gamma0(level)([ZZ(entry) for entry in self])

    def formula(self) -> Formula:
        return Formula(
            "[{} {}; {} {}]".format(*map(plain, self)),
            r"\left(\begin{{smallmatrix}}{} & {} \\ {} & {}\end{{smallmatrix}}\right)".format(
                *map(tex, self)
            ),
        )


IDENTITY = Frame(1, 0, 0, 1)
S = Frame(0, -1, 1, 0)


def T(power: int) -> Frame:
    return Frame(1, power, 0, 1)


def U(power: int) -> Frame:
    return Frame(1, 0, power, 1)


def with_first_column(p: int, r: int) -> Frame:
    """Complete a primitive vector to a matrix of determinant 1."""
    if r == 0:
        return Frame(p, 0, 0, p)
    s = pow(p, -1, abs(r))
    return Frame(p, (p * s - 1) // r, r, s)


def involution(N: int, e: int) -> Frame:
    """Return a frame by which :meth:`Charges.act` is the involution of determinant e."""
    if e in (1, N):
        return IDENTITY if e == 1 else S
    p = pow(e, -1, N // e)
    return Frame(p, (p * e - 1) // (N // e), N // e, e)


def stretched_frame(frame: Frame, numerators: int, denominators: int) -> Frame:
    """Return the image of a wall under z -> z numerators/denominators, if that is a Farey arc."""
    p, q = numerators * frame.p, numerators * frame.q
    r, s = denominators * frame.r, denominators * frame.s
    first, second = gcd(p, r), gcd(q, s)
    return Frame(p // first, q // second, r // first, s // second)


class Form(NamedTuple):
    """The binary quadratic form a x^2 + b x y + c y^2."""

    a: int
    b: int
    c: int

    def __call__(self, x: int, y: int) -> int:
        return (self.a * x + self.b * y) * x + self.c * y * y

    def act(self, frame: Frame) -> Form:
        """Return f(p x + q y, r x + s y)."""
        a, b, c = self
        p, q, r, s = frame
        middle = 2 * (a * p * q + c * r * s) + b * (p * s + q * r)
        return Form((a * p + b * r) * p + c * r * r, middle, (a * q + b * s) * q + c * s * s)

    def discriminant(self) -> int:
        """Return b^2 - 4ac. This is Sage's sign, the opposite of the dyon's."""
        return self.b * self.b - 4 * self.a * self.c

    def to_sage(self) -> BinaryQF:
        return BinaryQF([ZZ(entry) for entry in self])


def lattice_value(multiple: int, N: int) -> Integer | Rational:
    """Return multiple/N as users see n: an ``Integer`` if N = 1, and a ``Rational`` otherwise."""
    return ZZ(multiple) if N == 1 else QQ(multiple) / N


class Charges(NamedTuple):
    """The charges (m, n, ell) in a theory, with n stored as the integer Nn."""

    m: int
    Nn: int
    ell: int
    theory: Theory

    @property
    def N(self) -> int:
        return self.theory.N

    @classmethod
    def from_form(cls, form: Form, theory: Theory) -> Charges:
        return cls(form.a // theory.N, form.c, -form.b // theory.N, theory)

    @classmethod
    def from_stored(cls, values: tuple[Any, ...]) -> Charges:
        m, Nn, ell, theory = values
        return cls(m, Nn, ell, Theory.from_stored(theory))

    def to_stored(self) -> tuple[Any, ...]:
        return self.m, self.Nn, self.ell, self.theory.to_stored()

    def form(self) -> Form:
        """Return N (m x^2 - ell x y + n y^2), which stays integral under all of SL(2, Z)."""
        N = self.theory.N
        return Form(N * self.m, -N * self.ell, self.Nn)

    def act(self, frame: Frame) -> Charges:
        """
        Return the charges that are to the elementary wall what these are to the wall of a frame.

        Outside Gamma0(N) this is the Atkin-Lehner involution ``frame @ diag(e, 1)``, where e is
        the unit of the second column, and it leads to the dual theory.
        """
        a, b, c = self.form().act(frame)
        unit, e = self.theory.units(frame.r)
        return Charges(a // unit, c // e, -b // self.theory.N, self.theory.at(frame.r))

    def swapped(self) -> Charges:
        """Return (Nn, m/N, ell) in the dual theory. It has the same degeneracy in the R-chamber."""
        return Charges(self.Nn, self.m, self.ell, self.theory.dual)

    def with_smaller_index(self) -> Charges:
        return self if self.m <= self.Nn else self.swapped()

    def scaled_discriminant(self) -> int:
        """Return N Delta."""
        return 4 * self.m * self.Nn - self.theory.N * self.ell * self.ell

    def is_black_hole(self) -> bool:
        return self.m > 0 and self.scaled_discriminant() > 0

    def is_below_vacuum(self) -> bool:
        """Return whether m or n is so low that 1/Phi_k has no terms."""
        return self.m < self.theory.vacuum or self.Nn < self.theory.dual.vacuum

    def is_off_support(self) -> bool:
        """Return whether the index is zero in every chamber, for a congruence that fails."""
        spacing = self.theory.spacing
        return spacing > 1 and bool((self.m + 1) % spacing or (self.Nn + 1) % spacing)

    def sign(self) -> int:
        """Return (-1)^(ell + 1), which turns a Fourier coefficient into a degeneracy."""
        return 1 if self.ell % 2 else -1

    def triple(self) -> tuple[Integer, Integer | Rational, Integer]:
        return ZZ(self.m), lattice_value(self.Nn, self.N), ZZ(self.ell)
