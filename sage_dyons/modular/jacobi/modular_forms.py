"""Modular forms on Gamma0(N), continued from their first few coefficients."""

from __future__ import annotations

from sage.all import QQ, kronecker, matrix, pari, victor_miller_basis

from ...theories.facts import UNITS, unit_weight
from ..q_series import RING, Series, divisor_series, eta_quotient, level_eisenstein, times


def has_basis(N: int) -> bool:
    """Return whether the curve has genus zero and at most two cusps."""
    return N == 1 or (N in UNITS and all(N % d for d in range(2, N)))


def dimension(N: int, weight: int) -> int:
    """Return the dimension of M_weight(Gamma0(N)), for even weight."""
    if N == 1:
        return weight // 12 + (weight % 12 != 2)
    return weight // unit_weight(N) * (unit_weight(N) * (N + 1) // 12) + 1


def lightest_form(N: int, terms: int) -> tuple[int, Series]:
    """Return the Eisenstein series that vanishes at the elliptic points, after its weight."""
    if N % 4 == 3:
        chi = [int(kronecker(d, N)) for d in range(N)]
        return 1, 1 + (6 if N == 3 else 2) * divisor_series(lambda d: chi[d % N], terms)
    return 2, level_eisenstein(N, terms)


def leading_exponents(N: int, weight: int) -> tuple[int, int]:
    """Return (p, r): the basis begins with (eta^N/eta(N tau))^p times a form of weight r."""
    units, remainder = divmod(weight, unit_weight(N))
    return 2 * unit_weight(N) * units // (N - 1), remainder


def basis(N: int, weight: int, terms: int) -> list[Series]:
    """Return a basis of M_weight(Gamma0(N)), for even weight, whose member i is q^i + ..."""
    if N == 1:
        forms = victor_miller_basis(weight, max(terms, dimension(1, weight) + 1))
        return [RING(form.list()).truncate(terms) for form in forms]
    # The curve has genus zero: the space is one form times the polynomials in a Hauptmodul.
    power, remainder = leading_exponents(N, weight)
    light_weight, light = lightest_form(N, terms)
    leading = eta_quotient({1: N * power, N: -power}, terms)
    forms = [times(leading, light.power_trunc(remainder // light_weight, terms), terms)]
    hauptmodul = eta_quotient({1: -24 // (N - 1), N: 24 // (N - 1)}, terms).shift(1)
    while len(forms) < dimension(N, weight):
        forms.append(times(forms[-1], hauptmodul, terms))
    return forms


def basis_by_pari(N: int, weight: int, terms: int) -> list[list[int]]:
    """Return the reduced basis at any level, in integers. The terms must pass Sturm's bound."""
    if weight == 0:
        return [[1]]
    coefficients = pari.mfinit([N, weight], 4).mfcoefs(terms - 1)
    rows = matrix(QQ, [[*map(QQ, form)] for form in coefficients]).echelon_form()
    return [[int(c) for c in row * row.denominator()] for row in rows]


def continued(head: Series, forms: list[Series]) -> Series:
    """Return the combination of a triangular basis that begins like ``head``."""
    total = RING.zero()
    for order, form in enumerate(forms):
        total += (head[order] - total[order]) * form
    return total
