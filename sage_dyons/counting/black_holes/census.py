"""
Every class of black holes up to a discriminant, gathered by their smallest equivalent.

A class under Gamma0(N) is a reduced form under SL(2, Z) together with a coset. The Atkin-Lehner
involutions and ell -> -ell join classes into families, which have one index up to its sign. The
first class of a family that is met names all the others.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import isqrt
from typing import NamedTuple

from ...charges import Charges, Form, Frame
from ...charges.action import with_first_column
from ...forms import cosets
from ...forms.definite import least_columns
from ...theories import Theory


class Family(NamedTuple):
    smallest: Charges
    members: list[tuple[int, int, int, int]]
    """Each (m, Nn, ell), and then its index over that of the smallest."""


def _forms(N: int, bound: int) -> Iterator[Form]:
    """Yield a form of each class up to ell -> -ell, and now and then two, the dearest first."""
    every = [cosets.representative(coset, N) for coset in cosets.all_cosets(N)]

    @cache
    def lifts(residues: Form) -> list[Frame]:
        return [g for g in every if not any(x % N for x in residues.act(g)[:2])]

    @cache
    def lasts(a: int, b: int) -> list[tuple[int, list[Frame]]]:
        return [(c, found) for c in range(N) if (found := lifts(Form(a, b, c)))]

    for a in range(isqrt(N * bound // 3), 0, -1):
        for b in range(a + 1):
            stop = (N * bound + b * b) // (4 * a) + 1
            for residue, frames in lasts(a % N, b % N):
                for c in range(a + (residue - a) % N, stop, N):
                    yield from map(Form(a, b, c).act, frames)


def _reduced(form: Form, N: int, e: int) -> tuple[int, int, bool]:
    """Return m and |ell| of the reduced image under an involution, and whether it is its mirror."""
    a, b, c = form
    value, columns = least_columns(form, N // e, e)
    m, ells = e * value // N, set()
    for p, r in columns:
        # The involution is (e p, q; e r, e s), and the middle coefficient there is -N e ell.
        _, q, _, s = with_first_column(e * p, r)
        ells.add((2 * (a * p * q + c * e * r * s) + b * (e * p * s + q * r)) // N % (2 * m))
    ell = min(min(ells), 2 * m - max(ells))
    return m, ell, ell in ells and -ell % (2 * m) in ells


def families(theory: Theory, bound: int) -> Iterator[Family]:
    """Yield the classes with 0 < N Delta <= ``bound``. Their members are the reduced dyons."""
    N, met = theory.N, set()
    others = [(e, theory.sign_at(e)) for e in theory.involutions[1:]]
    for form in _forms(N, bound):
        scaled, own = -form.discriminant() // N, _reduced(form, N, 1)
        if (scaled, own) in met:
            continue
        images = {own: (1, theory)}
        for e, sign in others:
            images.setdefault(_reduced(form, N, e), (sign, theory.dual))
        m, ell, _ = least = min(images)
        least_sign, side = images[least]
        family = Family(Charges(m, (scaled + N * ell * ell) // (4 * m), ell, side), [])
        for image, (sign, side) in images.items():
            if side is theory:
                met.add((scaled, image))
                m, ell, is_mirror = image
                Nn, sign = (scaled + N * ell * ell) // (4 * m), sign * least_sign
                family.members.append((m, Nn, -ell, sign))
                if not is_mirror:
                    family.members.append((m, Nn, ell, sign))
        yield family
