"""Series with poles in v, against their own coefficients and against Sage's rational functions."""

from itertools import product

import pytest
from helpers import label
from jacobi_examples import EVERY_THEORY, mostly_long, random_series
from sage.all import QQ, LaurentSeriesRing, QuasiModularForms

from sage_dyons import CHLModel

M1, M2 = CHLModel(1), CHLModel(2)


def coefficients(f, N):
    orders = range(-2, int(N * f.n_max()) + 1)
    return [f[QQ(Nn) / N, ell] for Nn in orders for ell in (-30, *range(-6, 7))]


@pytest.mark.parametrize("M", mostly_long(EVERY_THEORY), ids=label)
def test_arithmetic_keeps_the_coefficients_of_psi_and_its_parts(M):
    A, _ = M.jacobi_generators(4)
    for m in range(-1, 4):
        psi = M.fourier_jacobi(m, 2)
        assert psi == psi.finite_part() + psi.polar_part()
        for f in (psi, psi.polar_part(), M.appell_lerch(m + 1, 2), psi.polar_part(strip=0)):
            assert coefficients(A * f / A if f is psi else 1 * f, M.N) == coefficients(f, M.N)
        if M.manifold == "K3":
            assert A * psi / M.electric_half_bps_series(4) == M.elliptic_genus(2, copies=m + 1)


@pytest.mark.parametrize("M", [M1, M2], ids=label)
def test_quotients_are_those_of_rational_functions(M, rng):
    A, _ = M.jacobi_generators(4)
    for _ in range(6):
        f, g = (random_series(rng, M, rng.randint(0, 3), -1, 3 * M.N) for _ in "fg")
        j, k = rng.randint(1, 3), rng.randint(0, 2)
        left, right = f / A**j, g * A**-k
        assert left.series() == f.series() / A.series() ** j
        assert (left * right).series() == left.series() * right.series()
        assert (left * A**j, (left * A**j).n_max(), left.index()) == (f, f.n_max(), f.index() - j)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_row_is_expanded_in_1_over_y(k):
    A, B = M1.jacobi_generators(3)
    f, x = B / A**k, LaurentSeriesRing(QQ, "x", default_prec=30).gen()
    for n in range(4):
        row = (B.series() / A.series() ** k)[n]
        expanded = row.numerator()(1 / x) / row.denominator()(1 / x)
        assert [f[n, -i] for i in range(-8, 15)] == [expanded[i] for i in range(-8, 15)]


def test_division_by_a():
    A, B = M1.jacobi_generators(6)
    assert A * B / A == B and A / A == 1 and ~A * A**2 == A and 1 / (1 / A) == A
    assert (A * B / A).in_generators() == B.in_generators()
    assert B / A - QuasiModularForms(1).gen(0) == 12 * M1.appell_lerch(0, 6)
    assert M1.fourier_jacobi(-1, 5) ** -1 == A / M1.half_bps_series(7)


@pytest.mark.parametrize("M", [M1, M2], ids=label)
def test_a_far_strip_gives_a_right_coefficient_or_none(M):
    read = 0
    for m, strip in product(range(-1, 3), (-3, -2, 1, 2)):
        f = M.fourier_jacobi(m, 6).polar_part(strip=strip)
        twice = f + f
        for point in product(range(-3, 7), range(-9, 10)):
            try:
                assert twice[point] == 2 * f[point]
                read += f[point] != 0
            except IndexError as error:
                assert f"in the strip {strip}" in str(error)
    assert read > 200


def test_two_strips_are_not_mixed():
    psi, (A, _) = M1.fourier_jacobi(1, 3), M1.jacobi_generators(4)
    mirror = psi.polar_part(strip=0)
    assert mirror != psi.polar_part() and A * mirror == A * psi.polar_part()
    assert (psi.finite_part() + mirror)[2, 3] == psi[2, -3]
    with pytest.raises(ValueError, match="the strip -1 and one in the strip 0"):
        psi - mirror
