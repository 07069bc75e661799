"""
The master formula modulo a prime, wall by wall, with d_1 from a power series.

It is ``algorithm="reduction"`` on plain integers, and uses nothing from ``walls/``.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import partial
from itertools import count, cycle
from math import gcd, lcm

from sage.all import QQ, continued_fraction

from ...charges import Charges
from ...costs import checks as costs
from ...costs.crossovers import LONG_MODULAR_TERMS
from ...modular.jacobi.genus import sector_terms
from ...modular.q_series import eisenstein_e2, stretched
from ...support.interrupts import in_child_if
from ...support.running.meter import metered
from ...support.running.progress import undertaken
from ...theories import Shape, Theory
from . import plain
from .plain import Matrix
from .polynomials import eta_coefficients

# The sectors of a sum, each as its weight and its charges.
Parts = Collection[tuple[int, Charges]]


def _letter(is_t: bool, power: int) -> Matrix:
    return (1, power, 0, 1) if is_t else (1, 0, power, 1)


def _fans(charges: Charges) -> Iterator[tuple[Matrix, bool, Iterable[int], int]]:
    """Yield each fan as a frame, whether its letter is T, its powers, and the way that they run."""
    m, _, ell, _ = charges
    frame, letters = (1, 0, 0, 1), cycle([True, False])
    for a in map(int, continued_fraction(QQ((ell, 2 * m))).quotients()) if m > 0 else ():
        is_t = next(letters)
        yield (frame, is_t, range(1, a + 1), 1) if a >= 0 else (frame, is_t, range(0, a, -1), -1)
        frame = plain.times(frame, _letter(is_t, a))
    if plain.is_black_hole(charges):
        return
    is_t, falls = next(letters), plain.form(charges, frame)[1] <= 0
    yield (frame, is_t, count(1), 1) if falls else (frame, is_t, count(0, -1), -1)


def _cusp(theory: Theory, r: int) -> tuple[Theory, bool]:
    """Return whose d_1 counts a decay product at this denominator, and if no wall ends there."""
    unit = gcd(r, theory.N)
    return theory if unit == theory.N else theory.dual, gcd(unit, theory.N // unit) > 1


def _jumps(charges: Charges) -> Iterator[tuple[int, int, int]]:
    """Yield +-|ell| and the arguments of d_1 and d_2, for each wall that has a bound state."""
    N, is_definite = charges.theory.N, plain.discriminant(charges) >= 0
    for start, is_t, powers, way in _fans(charges):
        r, value = start[2 if is_t else 3], plain.form(charges, start)[0 if is_t else 2]
        (side, is_lone), pivot = _cusp(charges.theory, r), value // gcd(r, N)
        if is_lone or pivot < side.vacuum or (pivot + 1) % side.period:
            continue
        for power in metered(powers, "the sum over walls modulo a prime"):
            _, _, r, s = frame = plain.times(start, _letter(is_t, power))
            a, b, c = plain.form(charges, frame)
            # Past the attractor point no bound state is left, and below the vacuum no jump.
            if min(a, c) < -N or (b * way >= 0 and is_definite):
                break
            if r * s % N == 0:
                ends = a // gcd(r, N), c // gcd(s, N)
                m, Nn = ends[::-1] if r % N else ends
                yield (-1 if gcd(r, N) in charges.theory.odd else 1) * abs(b) // N, m, Nn


def _over(shape: Shape, theory: Theory) -> Shape:
    """Return an eta quotient divided by that of a theory."""
    return {d: shape.get(d, 0) - theory.shape.get(d, 0) for d in shape | theory.shape}


def _half_bps(theory: Theory, arguments: list[int], prime: int) -> dict[int, int]:
    with undertaken(costs.series(max(arguments)), "d_1 modulo a prime"):
        read = eta_coefficients(prime, _over({}, theory), arguments)
    return dict(zip(arguments, read, strict=True))


def total_jump(parts: Parts, prime: int) -> int:
    """Return the jumps on the way to ell/2m and about it, or else to the attractor point."""
    weights: Counter[tuple[Theory, int, int]] = Counter()
    for weight, charges in metered(parts, "the walls of the sectors modulo a prime"):
        theory, signed = charges.theory, weight * plain.sign(charges)
        if charges.m >= theory.vacuum and charges.Nn >= theory.dual.vacuum:
            for ell, m, Nn in _jumps(charges):
                if min(m, Nn) >= -1:
                    weights[theory, m, Nn] += signed * ell
    # One series serves all the sectors, since it is far dearer than their walls.
    wanted: dict[Theory, set[int]] = defaultdict(set)
    for theory, m, Nn in weights:
        wanted[theory].add(m)
        wanted[theory.dual].add(Nn)
    d = {side: _half_bps(side, [*arguments], prime) for side, arguments in wanted.items()}
    return sum(w * d[theory][m] * d[theory.dual][Nn] for (theory, m, Nn), w in weights.items())


def _finite_part(theory: Theory, n: int, prime: int) -> int:
    """Return the coefficient of Q^n in (chi E_2/12 + T)/eta. In integers, T would be slow."""
    (chi, terms), e2, total = sector_terms(theory, 1, 0, 1), eisenstein_e2(n + 2), 0
    scale = lcm(12, *(term.multiple.denominator for term in terms))
    numerator = scale * chi // 12 * stretched(e2, theory.N, n + 2)
    for multiple, (cycles, stretch), _ in terms:
        if cycles:
            shape = _over({stretch * d: r for d, r in cycles}, theory.dual)
            total += int(scale * multiple) * eta_coefficients(prime, shape, [n])[0]
        else:
            numerator += int(scale * multiple) * stretched(e2, stretch, n + 2)
    total += eta_coefficients(prime, _over({}, theory.dual), [n], numerator)[0]
    return total * pow(scale * (1 if theory.vacuum else chi), -1, prime)


def _remnant(theory: Theory, n: int, lone: bool, prime: int) -> int:
    with undertaken(costs.remnant(n), "the immortal dyon modulo a prime"):
        if lone and theory.lone_cusp:
            sign, shape, _ = theory.lone_cusp
            return sign * eta_coefficients(prime, shape, [n])[0]
        part = partial(_finite_part, theory, n, prime)
        return -in_child_if(n > LONG_MODULAR_TERMS, part)


def total_remnant(parts: Parts, prime: int) -> int:
    """Return what the parts with Delta = 0 have left after every jump. Many can share one."""
    weights: Counter[tuple[Theory, int, bool]] = Counter()
    for weight, charges in parts:
        m, Nn, ell, theory = charges
        if plain.discriminant(charges) == 0 and m >= 0 and Nn >= -1:
            n, denominator = (gcd(m, Nn, ell), 2 * m // gcd(ell, 2 * m)) if m else (Nn, 0)
            side, lone = _cusp(theory, denominator)
            weights[side, n, lone] += weight * (plain.sign(charges) if lone else 1)
    return sum(weight * _remnant(*cusp, prime) for cusp, weight in weights.items())
