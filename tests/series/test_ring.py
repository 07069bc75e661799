"""Jacobi series among Sage's own objects: coercion, matrices, hashing and the variable Q."""

from itertools import product

import pytest
from helpers import label
from jacobi_examples import EVERY_THEORY, mostly_long, random_series
from sage.all import (
    QQ,
    ZZ,
    CuspForms,
    Infinity,
    LaurentSeriesRing,
    ModularForms,
    ModularFormsRing,
    Newforms,
    PolynomialRing,
    QuasiModularForms,
    TestSuite,
    cached_function,
    delta_qexp,
    dumps,
    loads,
    matrix,
    prod,
    vector,
)

from sage_dyons import CHLModel

TestSuite.__test__ = False
M1, M2, M3 = map(CHLModel, (1, 2, 3))
A, B = M1.jacobi_generators(8)
E4, E6, DELTA = ModularForms(1, 4).gen(0), ModularForms(1, 6).gen(0), CuspForms(1, 12).gen(0)
q = LaurentSeriesRing(QQ, "q").gen()


def test_sages_own_tests():
    psi = M2.fourier_jacobi(1, 2)
    for value in (A.parent(), A, A - A, B / A, psi, psi.polar_part(strip=2), A.parent()(E4)):
        TestSuite(value).run(raise_on_failure=True)


def test_matrices_and_polynomials():
    assert matrix([[A, B], [B, A]]).det() == A**2 - B**2
    assert matrix([[A, B], [0, B]]).det() == A * B
    assert matrix([[E4, A], [A, E6 * B**2]]).det() == E4 * E6 * B**2 - A**2
    assert matrix([[A, B], [B, A]]) * vector([A, -B]) == vector([A**2 - B**2, 0])
    x, y = PolynomialRing(QQ, "x, y").gens()
    assert (3 * x**2 * y - y**3 / 2)(A, B) == 3 * A**2 * B - B**3 / 2
    assert PolynomialRing(ZZ, "x")([1, 0, 2])(B / A) == (A**2 + 2 * B**2) / A**2
    assert sum([A, B, A]) == 2 * A + B and prod([A, B, A]) == A**2 * B


@pytest.mark.parametrize("size", [3, 4, 5])
def test_a_determinant_is_that_of_the_polynomials(size, rng):
    x, y = PolynomialRing(QQ, "x, y").gens()
    pairs = [(rng.randint(1, 3), rng.randint(-3, 3)) for _ in range(size**2)]
    expected = matrix(size, [a * x + b * y for a, b in pairs]).det()
    assert matrix(size, [a * A + b * B for a, b in pairs]).det() == expected(A, B)


@pytest.mark.parametrize(
    "form",
    [E4, DELTA, Newforms(11, 2)[0], ModularFormsRing(1)(E4), QuasiModularForms(1).gen(0), 1 + q],
    ids=range(6),
)
def test_a_form_on_the_left_is_compared_by_its_coefficients(form):
    f = B**0 * form
    assert form == f and f == form and not form != f  # noqa: SIM202 (it is another method)
    assert form != f + q**5 and form != B
    assert form == form and E4 != E6


def test_factors_with_no_o_term_wait_for_a_series():
    R, long = A.parent(), M1.jacobi_generators(60)[0]
    factor = (R(E4) ** 3 - R(E6) ** 2) / 1728 + 1
    assert factor.n_max() is Infinity and factor[50, 0] == DELTA[50]
    assert (factor * long, (factor * long).n_max()) == (DELTA * long + long, 60)
    assert R(2) / 3 == QQ(2) / 3 and R(E4) != R(E6) and hash(R(2)) == hash(2)
    with pytest.raises(ValueError, match="neither has an O-term"):
        R(1) + R(q**100) == 1  # noqa: B015


def test_the_weight():
    E2 = QuasiModularForms(1).gen(0)
    known = [A, B, A**3, 1 / A, A * E4 / 2, A / DELTA, E4 * A**2 + B**2, E2 * B, sum([A, A])]
    assert [f.weight() for f in known] == [-2, 0, -6, 2, 2, -14, 0, 2, -2]
    unknown = [A + B, A * q, A * delta_qexp(9), A.heat(), M1.jacobi_series(1, 1, max)]
    assert {f.weight() for f in [*unknown, A * (ModularFormsRing(1)(E4) + 1)]} == {None}
    assert M1.jacobi_series(1, 1, max, weight=2).weight() == M3.appell_lerch(1, 1).weight() == 2


@pytest.mark.parametrize("M", mostly_long(EVERY_THEORY), ids=label)
def test_a_named_series_says_what_its_expansion_says(M):
    for m, n_max in product(range(-1, 3), (-QQ(1) / M.N, 0, 2)):
        psi = M.fourier_jacobi(m, n_max)
        assert psi.weight() == psi.finite_part().weight() == -M.weight()
        for f in (psi, psi.finite_part(), psi.polar_part(), M.appell_lerch(m + 1, n_max)):
            plain = 1 * f
            assert bool(f) == bool(plain) != f.is_zero() and f == plain and plain == f
            assert (hash(f), f.valuation()) == (hash(plain), plain.valuation())
            assert (f.add_bigoh(0), f.add_bigoh(0).n_max()) == (plain, plain.add_bigoh(0).n_max())


def test_valuation_and_o_terms():
    assert [f.valuation() for f in (A, A / DELTA, A - A, A.parent()(0))] == [0, -1, 9, Infinity]
    assert [A.add_bigoh(n).n_max() for n in (3, QQ(5) / 2, -2, 99, Infinity)] == [2, 2, -3, 8, 8]
    assert M1.fourier_jacobi(2, 9).add_bigoh(3).finite_part().n_max() == 2


def test_a_cache_tells_a_short_series_from_a_long_one():
    last = cached_function(lambda f: f.n_max())
    for make in (lambda n: M1.jacobi_generators(n)[1], M1.elliptic_genus):
        assert [last(make(n)) for n in (6, 20, 6)] == [6, 20, 6]
        assert [last(make(n) ** 0) for n in (6, 20)] == [6, 20]


def test_a_series_in_q_of_the_package_keeps_its_n():
    s, (A2, _) = M2.electric_half_bps_series(8), M2.jacobi_generators(8)
    assert (A * s)[1, 0] == (A2 * s)[1, 0] == -608 and (A * s) * A2 == A * (s * A2)
    Q = LaurentSeriesRing(ZZ, "Q").gen()
    for t in (1 / s, s / 2, s + QQ(1) / 3, s**2, s * (1 - Q), s.parent().gen(), loads(dumps(s))):
        assert A * t == A2 * t and (A * t).n_max() < 10
    assert A2 * M1.electric_half_bps_series(8) == A2 / DELTA
    for other in (M3.jacobi_generators(2)[0], M3.electric_half_bps_series(2)):
        with pytest.raises(ValueError, match="cannot be combined"):
            s * other
    with pytest.raises(ValueError, match="cannot be combined"):
        s == M1.electric_half_bps_series(8)  # noqa: B015


@pytest.mark.parametrize("M", [M1, M2, CHLModel(7)], ids=label)
def test_the_coordinates_rebuild_a_series_from_the_generators_of_any_model(M, rng):
    f = random_series(rng, M, 2, -1, 2 * M.N)
    for a, b in ((A, B), M.jacobi_generators(3)):
        assert sum(f_j * a**j * b ** (2 - j) for j, f_j in enumerate(f.in_generators())) == f


def test_for_n_1_a_series_in_capital_q_takes_one_in_q():
    psi = M1.fourier_jacobi(1, 3)
    for delta in (delta_qexp(6), q.parent()(delta_qexp(6))):
        assert psi.series() * delta == delta * psi.series() == (psi * DELTA).series()
        assert M1.electric_half_bps_series(3) * delta == 1
    with pytest.raises(TypeError):
        M2.electric_half_bps_series(3) * delta_qexp(6)
