"""
Charges, forms and matrices by plain multiplication, written apart from ``charges/`` on purpose.

The default may propose a matrix or a factorisation. It is only a witness: it is checked here, and
the charges that it leads to are worked out here.
"""

from __future__ import annotations

from itertools import product
from math import gcd, prod

from sage.all import ZZ

from ...charges import Charges
from ...charges.whole import Whole
from ...costs.crossovers import LONG_PRIME_BITS
from ...support.interrupts import in_child_if
from ...theories import Theory

Matrix = tuple[int, int, int, int]
Triple = tuple[int, int, int]


def times(left: Matrix, right: Matrix) -> Matrix:
    (p, q, r, s), (a, b, c, d) = left, right
    return p * a + q * c, p * b + q * d, r * a + s * c, r * b + s * d


def form(charges: Charges, matrix: Matrix = (1, 0, 0, 1)) -> Triple:
    """Return the coefficients of N (m x^2 - ell x y + n y^2) at (px + qy, rx + sy)."""
    (m, Nn, ell, theory), (p, q, r, s) = charges, matrix
    gram = 2 * theory.N * m, -theory.N * ell, -theory.N * ell, 2 * Nn
    a, b, _, c = times((p, r, q, s), times(gram, matrix))
    return a // 2, b, c // 2


def discriminant(charges: Charges) -> int:
    """Return N^2 Delta."""
    a, b, c = form(charges)
    return 4 * a * c - b * b


def is_black_hole(charges: Charges) -> bool:
    return min(charges.m, discriminant(charges)) > 0


def sign(charges: Charges) -> int:
    return 2 * (charges.ell % 2) - 1


def equivalent(charges: Charges, witness: Matrix) -> Charges:
    """
    Return the image under a matrix that must keep the single-centre index, up to a sign.

    Those are Gamma0(N), its Atkin-Lehner involutions of determinant e, and their mirror images.
    """
    (p, q, r, s), theory, N = witness, charges.theory, charges.theory.N
    e = abs(p * s - q * r)
    if not e or N % e or gcd(e, N // e) > 1 or p % e or s % e or r % N:
        raise ArithmeticError(f"the matrix {tuple(witness)} is no symmetry of the model N = {N}")
    a, b, c = form(charges, witness)
    return Charges(a // (N * e), c // e, -b // (N * e), theory.dual if e > 1 else theory)


def sign_of(witness: Matrix, theory: Theory) -> int:
    """Return what a symmetry multiplies the index by."""
    p, q, r, s = witness
    return -1 if abs(p * s - q * r) in theory.odd else 1


def at_lone_cusp(charges: Charges) -> Charges:
    """Return the powers of p, Q and y in the frame (1 0; N/2 1)."""
    N = charges.theory.N
    a, b, c = form(charges, (1, 0, N // 2, 1))
    return Charges(a // N, c, -b // N, charges.theory)


def is_prime(number: int) -> bool:
    return in_child_if(number.bit_length() > LONG_PRIME_BITS, ZZ(number).is_pseudoprime)


def torsion_sectors(
    whole: Whole, witness: tuple[tuple[int, int], ...]
) -> list[tuple[int, Charges]]:
    """Return each divisor t with (m, n/t^2, ell/t), from the factorisation of the torsion."""
    (m, Nn, ell, theory), torsion, _ = whole
    primes = {p for p, _ in witness if is_prime(p)}
    if len(primes) < len(witness) or prod(p**k for p, k in witness) != torsion:
        raise ArithmeticError(f"{witness} is not the factorisation of the torsion {torsion}")
    divisors = map(prod, product(*([p**i for i in range(k + 1)] for p, k in witness)))
    return [(t, Charges(m, Nn // t**2, ell // t, theory)) for t in divisors]
