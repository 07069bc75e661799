"""
The master formula modulo a prime, wall by wall, with d_1 from a power series.

It is ``algorithm="reduction"`` on plain integers, and uses nothing from ``walls/``.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from itertools import count, cycle
from math import gcd

from sage.all import QQ, continued_fraction

from ...charges import IDENTITY, Charges, Frame, T, U
from ...costs import checks as costs
from ...modular import half_bps
from ...modular.jacobi.genus import Genera, eisenstein_terms
from ...modular.q_series import eisenstein_e2, stretched
from ...support.interrupts import in_child_if
from ...support.running.meter import metered
from ...support.running.progress import undertaken
from ...theories import Shape, Theory
from .series import LONG_TERMS, eta_coefficients

# The sectors of a sum, each as its weight and its charges.
Parts = Collection[tuple[int, Charges]]


def _fans(charges: Charges) -> Iterator[tuple[Frame, Callable[[int], Frame], Iterable[int], int]]:
    """Yield each fan as a frame, a letter, its powers, and the way in which they run."""
    m, _, ell, _ = charges
    frame, letters = IDENTITY, cycle([T, U])
    for a in map(int, continued_fraction(QQ((ell, 2 * m))).quotients()) if m > 0 else ():
        letter = next(letters)
        yield (
            (frame, letter, range(1, a + 1), 1) if a >= 0 else (frame, letter, range(0, a, -1), -1)
        )
        frame @= letter(a)
    if charges.is_black_hole():
        return
    letter, falls = next(letters), charges.form().act(frame).b <= 0
    yield (frame, letter, count(1), 1) if falls else (frame, letter, count(0, -1), -1)


def _jumps(charges: Charges) -> Iterator[tuple[int, int, int]]:
    """Yield |ell| and the arguments of d_1 and d_2, for each wall that has a bound state."""
    form, theory, N = charges.form(), charges.theory, charges.N
    for start, letter, powers, way in _fans(charges):
        p, r = (start.p, start.r) if letter is T else (start.q, start.s)
        if not (theory.ends_a_wall(r) and theory.at(r).has_half_bps(form(p, r) // gcd(r, N))):
            continue
        for power in metered(powers, "the sum over walls modulo a prime"):
            frame = start @ letter(power)
            a, b, c = form.act(frame)
            # Past the attractor point no bound state is left, and below the vacuum no jump.
            if min(a, c) < -N or (b * way >= 0 and charges.scaled_discriminant() >= 0):
                break
            if theory.is_wall(frame.r, frame.s):
                ends = a // gcd(frame.r, N), c // gcd(frame.s, N)
                m, Nn = ends[::-1] if frame.r % N else ends
                yield abs(b) // N, m, Nn


def _over(shape: Shape, theory: Theory) -> Shape:
    """Return an eta quotient divided by that of a theory."""
    return {d: shape.get(d, 0) - theory.shape.get(d, 0) for d in shape | theory.shape}


def _half_bps(theory: Theory, arguments: set[int], prime: int) -> dict[int, int]:
    """Return d_1. Where a series would be too long, these are the default's own values."""
    near = [n for n in arguments if n <= costs.LONGEST_SERIES]
    with undertaken(costs.series(max(near, default=0)), "d_1 modulo a prime"):
        read = eta_coefficients(prime, _over({}, theory), near)
    far = half_bps.values(theory, [n for n in arguments if n > costs.LONGEST_SERIES])
    return dict(zip(near, read, strict=True)) | {n: int(d % prime) for n, d in far.items()}


def total_jump(parts: Parts, prime: int) -> int:
    """Return the jumps on the way to ell/2m and about it, or else to the attractor point."""
    weights: Counter[tuple[Theory, int, int]] = Counter()
    for weight, charges in metered(parts, "the walls of the sectors modulo a prime"):
        for ell, m, Nn in () if charges.is_below_vacuum() else _jumps(charges):
            if min(m, Nn) >= -1:
                weights[charges.theory, m, Nn] += weight * charges.sign() * ell
    # One series serves all the sectors, since it is far dearer than their walls.
    wanted: dict[Theory, set[int]] = defaultdict(set)
    for theory, m, Nn in weights:
        wanted[theory].add(m)
        wanted[theory.dual].add(Nn)
    d = {side: _half_bps(side, arguments, prime) for side, arguments in wanted.items()}
    return sum(w * d[theory][m] * d[theory.dual][Nn] for (theory, m, Nn), w in weights.items())


def _finite_part(theory: Theory, n: int, prime: int) -> int:
    """Return the coefficient of Q^n in psi^F_0, for a model."""
    numerator, scale = Genera(theory, n + 2).finite_numerator()
    return eta_coefficients(prime, _over({}, theory.dual), [n], numerator)[0] * pow(
        scale, -1, prime
    )


def _twined_part(theory: Theory, n: int, prime: int) -> int:
    """Return that of (chi E_2/12 + T_g)/eta_g. In integers, T_g itself would be slow."""
    e2, scale = eisenstein_e2(n + 2), 24 * theory.genus.denominator
    numerator = scale * theory.euler_number // 12 * e2
    for d, x in eisenstein_terms(theory).items():
        numerator += int(scale * x) * stretched(e2, d, n + 2)
    (total,) = eta_coefficients(prime, _over({}, theory), [n], numerator)
    for y, shape in theory.genus.quotients:
        total += 24 * y * eta_coefficients(prime, _over(shape, theory), [n])[0]
    return total * pow(scale, -1, prime)


def _remnant(theory: Theory, n: int, lone: bool, prime: int) -> int:
    if theory.order == 1 and n > costs.LONGEST_SERIES:
        return 2 * n * _half_bps(theory, {n}, prime)[n]  # E_2/eta^24 is a derivative.
    with undertaken(costs.remnant(n), "the immortal dyon modulo a prime"):
        if lone and theory.lone_cusp:
            sign, shape = theory.lone_cusp
            return sign * eta_coefficients(prime, shape, [n])[0]
        part = partial(_twined_part if theory.N == 1 else _finite_part, theory, n, prime)
        return -in_child_if(n > LONG_TERMS // 8, part)


def total_remnant(parts: Parts, prime: int) -> int:
    """Return what the parts with Delta = 0 have left after every jump. Many can share one."""
    weights: Counter[tuple[Theory, int, bool]] = Counter()
    for weight, charges in parts:
        m, Nn, ell, theory = charges
        if charges.scaled_discriminant() == 0 and m >= 0 and Nn >= -1:
            n, denominator = (gcd(m, Nn, ell), 2 * m // gcd(ell, 2 * m)) if m else (Nn, 0)
            lone = not theory.ends_a_wall(denominator)
            weights[theory.at(denominator), n, lone] += weight * (charges.sign() if lone else 1)
    return sum(weight * _remnant(*cusp, prime) for cusp, weight in weights.items())
