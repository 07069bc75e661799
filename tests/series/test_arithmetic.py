"""Sums, products and quotients of Jacobi series, against the same done term by term."""

import pytest
from helpers import label
from jacobi_examples import EVERY_THEORY, mostly_long, multiplied, random_series, terms_of
from sage.all import (
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    CuspForms,
    EisensteinForms,
    EtaProduct,
    Integer,
    LaurentPolynomialRing,
    LaurentSeriesRing,
    LazyLaurentSeriesRing,
    ModularForms,
    ModularFormsRing,
    Newforms,
    PolynomialRing,
    PowerSeriesRing,
    PuiseuxSeriesRing,
    QuasiModularForms,
    prod,
)

from sage_dyons import CHLModel, LimitError, limits

M1, M2, M3 = map(CHLModel, (1, 2, 3))
E4 = ModularForms(1, 4).gen(0)
q, Q = (LaurentSeriesRing(QQ, name).gen() for name in "qQ")


def some_series(rng, M, index):
    lowest = rng.randint(-3, 3)
    last = lowest + rng.randint(0, 5 * M.N)
    return random_series(rng, M, index, lowest, last), QQ(lowest) / M.N


@pytest.mark.parametrize("M", [M1, M2, CHLModel(5)], ids=label)
def test_a_product_and_its_precision(M, rng):
    for _ in range(15):
        (f, f_first), (g, g_first) = (some_series(rng, M, rng.randint(0, 4)) for _ in "fg")
        product, n_max = f * g, min(f.n_max() + g_first, g.n_max() + f_first)
        assert (product.index(), product.n_max()) == (f.index() + g.index(), n_max)
        assert terms_of(product, M.N) == multiplied(terms_of(f, M.N), terms_of(g, M.N), n_max)
        with pytest.raises(IndexError, match="beyond the precision"):
            product[n_max + QQ(1) / M.N, 0]


def test_a_long_product_of_small_indices(rng):
    """Here a pair of columns meets so often that its shifts are a product of their own."""
    f = random_series(rng, M1, 1, 0, 1200)
    thetas = M1.jacobi_series(1, 1200, lambda n, ell: (ell + 1) * (n == 0))
    product = f * thetas
    for ell in range(3):
        terms = ((j % 2 + 1) * f[1200 - j * j // 4, ell - j] for j in range(-70, 71))
        assert product[1200, ell] == sum(terms)


@pytest.mark.parametrize("M", [M1, M3], ids=label)
def test_a_sum_and_its_precision(M, rng):
    for index in [*range(4)] * 4:
        (f, _), (g, _) = (some_series(rng, M, index) for _ in "fg")
        for total, sign in ((f + g, 1), (f - g, -1), (-g + f, -1), (sum([f, g]), 1)):
            assert total.n_max() == min(f.n_max(), g.n_max())
            points = {*terms_of(f, M.N), *terms_of(g, M.N), *terms_of(total, M.N)}
            assert all(total[p] == f[p] + sign * g[p] for p in points if p[0] <= total.n_max())


def test_cancelled_rows_are_not_lost_to_a_product():
    A, B = M1.jacobi_generators(6)
    late = (1 + q**3) * A - A
    assert ((late * B).n_max(), (late * late).n_max(), ((A - A) * late).n_max()) == (6, 9, 9)
    assert ((A - A) * late).is_zero() and not late.is_zero()


def test_powers(rng):
    f, _ = some_series(rng, M2, 2)
    for k in range(1, 7):
        assert (f**k, (f**k).n_max()) == (prod([f] * k), prod([f] * k).n_max())
    assert f**0 == 1 and (f**0).index() == 0 and f**0 * f == f


def test_the_generators_are_the_quotients_of_theta_functions():
    y = PolynomialRing(QQ, "y").fraction_field().gen()
    x = LaurentSeriesRing(y.parent(), "Q", default_prec=6).gen()
    factors = ((1 - x**k * y) * (1 - x**k / y) / (1 - x**k) ** 2 for k in range(1, 6))
    a = (y - 2 + 1 / y) * prod(factors) ** 2
    weierstrass = QQ(1) / 12 + y / (1 - y) ** 2
    weierstrass += sum(d * (y**d - 2 + y**-d) * x**n for n in range(1, 6) for d in ZZ(n).divisors())
    A, B = M1.jacobi_generators(5)
    assert (A.series(), B.series()) == (a, 12 * weierstrass * a)
    assert (A / 7 / q).series() == a / 7 / x and A.series().prec() == 6


@pytest.mark.parametrize("M", mostly_long(EVERY_THEORY), ids=label)
def test_every_theory_computes_with_its_finite_parts_and_its_genus(M):
    n_max, (A, _) = QQ(6) / M.N, M.jacobi_generators(2)
    genus = M.elliptic_genus(n_max)
    assert terms_of(A, M.N) == terms_of(M1.jacobi_generators(2)[0], 1)
    for m in range(-1, 3):
        finite = M.fourier_jacobi(m, n_max).finite_part()
        product = finite * genus
        assert product.index() == m + 1 and product.n_max() >= n_max - QQ(1) / M.N
        expected = multiplied(terms_of(finite, M.N), terms_of(genus, M.N), product.n_max())
        assert terms_of(product, M.N) == expected


def sage_factors():
    """Yield each kind of factor, with its series in q."""
    integers = PowerSeriesRing(ZZ, "q").gen()
    for number in (3, ZZ(-2), QQ((2, 3)), SR(5) / 7):
        yield number, QQ(number) + 0 * q
    for series in (
        2 + 3 * integers + integers.parent()(0).O(40),
        (3 / q**2 + q / 5).O(40),
        PolynomialRing(ZZ, "q")([0, 1, -1]),
        1 - LaurentPolynomialRing(QQ, "q").gen() ** -2,
    ):
        yield series, sum(series[k] * q**k for k in range(-2, 3))
    for form in (
        ModularForms(1, 4).gen(0),
        CuspForms(1, 12).gen(0),
        CuspForms(1, 12).gen(0) * CuspForms(1, 12).gen(0),
        EisensteinForms(2, 2).eisenstein_series()[0],
        Newforms(11, 2)[0],
        ModularFormsRing(1).gen(1),
        QuasiModularForms(1).gen(0),
        EtaProduct(2, {1: 24, 2: -24}),
    ):
        yield form, q.parent()(form.q_expansion(12))
    yield PolynomialRing(QQ, "q").gen() ** -1, 1 / q
    yield 1 / PolynomialRing(ZZ, "q")([0, 2, -1]), 1 / (2 * q - q**2)
    yield 1 / (1 - LazyLaurentSeriesRing(QQ, "q").gen()), 1 / (1 - q)
    x = PuiseuxSeriesRing(QQ, "q").gen()
    eta = (x ** QQ((1, 24)) * prod(1 - x**k for k in range(1, 20))).add_bigoh(20)
    yield eta**24, q.parent()(CuspForms(1, 12).gen(0).q_expansion(12))


@pytest.mark.parametrize("M", [M1, M2], ids=label)
def test_every_kind_of_factor_on_either_side(M, rng):
    f = random_series(rng, M, 2, -1, 4 * M.N)
    for s, series in sage_factors():
        terms = {(k, 0): series[k] for k in range(-2, 10)}
        n_max = f.n_max() + series.valuation()
        for product in (s * f, f * s):
            assert product.n_max() == n_max
            assert terms_of(product, M.N) == multiplied(terms, terms_of(f, M.N), n_max)
        assert (f / s * s, (f / s * s).n_max()) == (f, f.n_max())


@pytest.mark.parametrize(
    ("level", "shape", "first"),
    [(36, {6: 8, 3: -8}, 1), (18, {9: 24, 18: -24}, -9), (18, {9: -24, 18: 24}, 9), (2, {}, 0)],
)
def test_an_eta_product_loses_no_order(level, shape, first):
    _, B = M1.jacobi_generators(20)
    form = EtaProduct(level, shape)
    factors = ((1 - q ** (d * k)).O(40) ** r for d, r in shape.items() for k in range(1, 40))
    series = q**first * prod(factors, q**0)
    assert (B * form, (B * form).n_max()) == (B * series, 20 + first)
    assert (B**0 + form, (B**0 + form).n_max()) == (1 + series, 20)


def test_a_zero_of_any_kind_is_a_factor_and_a_term():
    _, B = M1.jacobi_generators(5)
    E2, lazy = QuasiModularForms(1).gen(0), LazyLaurentSeriesRing(QQ, "q").gen()
    for zero in (E2 - E2, ModularForms(11, 2).zero(), ModularFormsRing(1).zero(), 0 * q):
        assert (B * zero).is_zero() and (B * zero).n_max() == 5 and B + zero == B
    assert (B * (1 / (1 - lazy) - (1 + lazy) / (1 - lazy**2))).is_zero()


def test_the_variable_tells_whole_powers_from_fractional_ones():
    A, _ = M2.jacobi_generators(3)
    root = PuiseuxSeriesRing(QQ, "q").gen() ** QQ((1, 2))
    assert (Q * A)[QQ((1, 2)), 1] == (q * A)[1, 1] == 1
    assert Q**2 * A == q * A != Q * A == root * A
    assert [(s.O(2) * A).n_max() for s in (1 + q, 1 + Q)] == [QQ((3, 2)), QQ((1, 2))]


@pytest.mark.parametrize(("level", "weight"), [(1, 4), (1, 24), (2, 2), (3, 4), (7, 2), (11, 2)])
def test_a_long_expansion_of_a_form_is_sages(level, weight, rng):
    form = sum(QQ((rng.randint(1, 9), 7)) * f for f in ModularForms(level, weight).basis())
    product = M1.jacobi_series(0, last := 1100 // level, lambda n, ell: int(n == 0)) * form
    assert [product[n, 0] for n in range(last + 1)] == form.padded_list(last + 1)


def test_an_inexact_factor_limits_the_precision():
    A, _ = M1.jacobi_generators(9)
    results = (1 + q).O(3) * A, A / (q + q**2).O(4), (0 * q).O(2) * A, 0 * A, A * (0 * q)
    assert [f.n_max() for f in results] == [2, 1, 1, 9, 9]
    assert [f.is_zero() for f in results] == [False, False, True, True, True]


def test_a_form_that_begins_late_is_expanded_far_enough():
    A, _ = M1.jacobi_generators(0)
    late = ModularFormsRing(1)(CuspForms(1, 12).gen(0)) ** 5
    assert ((A / late)[-5, 0], (A * late).n_max()) == (-2, 5)


def test_a_long_quotient():
    A, _ = M1.jacobi_generators(300)
    assert A / CuspForms(1, 12).gen(0) == A * M1.half_bps_series(300)
    assert (A / (3 - q**100))[200, 1] == A[200, 1] / 3 + A[100, 1] / 9 + A[0, 1] / 27


def test_index_zero_adds_to_series_in_q():
    finite = M1.fourier_jacobi(0, 8).finite_part()
    same = 2 * QuasiModularForms(1).gen(0).q_expansion(20) * M1.half_bps_series(20)
    assert finite == same and (same - finite).n_max() == 8 and finite != same + q**8
    assert (1 - finite)[0, 0] == 1 and (finite + q**-5).n_max() == 8
    assert M1.jacobi_generators(3)[0] / finite * finite == M1.jacobi_generators(3)[0]


def test_whole_powers_of_q_fit_every_model():
    A, B = M1.jacobi_generators(3)
    genus = M2.elliptic_genus(5)
    assert (A * genus, (A * genus).n_max()) == (M2.jacobi_generators(4)[0] * genus, QQ((7, 2)))
    assert genus / (B**0 * (1 - q)) == genus / (1 - q)
    assert genus != 1 * M3.elliptic_genus(1)
    with pytest.raises(ValueError, match="N = 2 and one of N = 3 cannot be combined"):
        genus + M3.elliptic_genus(1)


def test_equality_compares_what_both_sides_know():
    (A, B), (short, _) = M1.jacobi_generators(5), M1.jacobi_generators(2)
    genus = M1.elliptic_genus(3)
    assert A == short == (1 + q**3) * A != A
    assert genus == 2 * B and 2 * B == genus and hash(genus) == hash(2 * B.add_bigoh(4))
    assert A and not A - A
    assert A - A == 0 and A != 0 and A != A * A and A != "A" and A != 1
    assert genus == M1.elliptic_genus(4) == M1.elliptic_genus(6) != M2.elliptic_genus(6)
    assert M2.jacobi_generators(3)[0] == M3.jacobi_generators(2)[0] != M2.jacobi_generators(3)[1]
    assert A != M1.fourier_jacobi(1, 5) != A


def test_coefficients_are_integers_where_they_can_be():
    A, _ = M1.jacobi_generators(1)
    assert type((A / 2)[0, 0]) is type(A[-3, 0]) is Integer and (A / 2)[0, 1] == QQ((1, 2))


def test_a_function_is_asked_once_for_each_coefficient():
    asked = []
    f = M2.jacobi_series(1, 1, lambda *point: asked.append(point) or len(asked))
    assert asked == [(QQ(Nn) / 2, ell) for Nn in range(3) for ell in range(2)]
    assert (f[1, -1], f[1, 2], f[-1, 0]) == (6, 1, 0)


def test_what_needs_spectral_flow_refuses_a_series_with_poles():
    psi = M1.fourier_jacobi(1, 2)
    for f in (psi, psi.polar_part(), M1.appell_lerch(1, 2), 2 * psi):
        for name in ("polar_coefficients", "theta_components", "in_generators", "heat"):
            with pytest.raises(ValueError, match="does not obey spectral flow"):
                getattr(f, name)()


def test_a_number_divides_a_long_series_within_little_memory():
    A, _ = M1.jacobi_generators(3000)
    with limits.override(memory=2**28):
        assert (A / 10**1000)[3000, 1] * 10**1000 == A[3000, 1]


def test_series_that_begin_far_apart_are_compared_at_once():
    one = M1.jacobi_generators(3)[0] ** 0
    far = one * q ** (10**7)
    with limits.override(memory=2**24):
        assert far != 1 and far != one and far != ModularForms(1, 4).gen(0)


@pytest.mark.parametrize(
    ("work", "error", "words"),
    [
        (lambda A: A + A * A, ValueError, "index 1 and one of index 2 cannot be added"),
        (lambda A: 1 - A, ValueError, "must have the same index"),
        (lambda A: A / A.heat(), ValueError, "the divisor has index 1"),
        (lambda A: A / 0, ZeroDivisionError, "the divisor is zero"),
        (lambda A: A / (0 * q).O(3), ZeroDivisionError, "the divisor is zero"),
        (lambda A: A.heat() ** -1, ValueError, "zeros in v that A lacks"),
        (lambda A: A ** QQ((1, 2)), ValueError, "the exponent must be an integer"),
        (lambda A: 22 / 3 * A, TypeError, "give an exact rational"),
        (lambda A: RR(2) * A, TypeError, "give an exact rational"),
        (lambda A: A.parent()("2"), TypeError, "'2' cannot be combined"),
        (lambda A: A * SR.var("q"), TypeError, "cannot be combined"),
        (lambda A: PowerSeriesRing(QQ, "x").gen() * A, ValueError, "is a series in x"),
        (lambda A: PowerSeriesRing(QQ, "q, t").gen() * A, ValueError, "is a series in q, t"),
        (lambda A: PowerSeriesRing(RR, "q").gen() * A, ValueError, "exact rational"),
        (lambda A: PowerSeriesRing(GF(5), "q").gen() * A, ValueError, "exact rational"),
        (lambda A: Newforms(23, 2, names="a")[0] * A, ValueError, "exact rational"),
        (lambda A: A.series() * A, ValueError, "exact rational"),
        (lambda A: A.theta_components()[1] * A, ValueError, "powers of q must be integers"),
        (lambda A: M1.jacobi_series(1, 1, lambda *_: 0.5), TypeError, r"c\(0, 0\) = 0.5"),
        (lambda A: M1.jacobi_series(1, 1, 7), TypeError, "c must be a function"),
        (lambda A: M1.jacobi_series(-1, 1, max), ValueError, "index must be at least 0"),
        (lambda A: M1.jacobi_series(1, 1, max, n_min=2), ValueError, "n_max must be at least 2"),
        (lambda A: M1.jacobi_generators(-1), ValueError, "n_max must be at least 0"),
    ],
)
def test_bad_input(work, error, words):
    with pytest.raises(error, match=words):
        work(M1.jacobi_generators(2)[0])


@pytest.mark.parametrize(
    "work",
    [
        lambda A: A ** (10**400),
        lambda A: A**5000,
        lambda A: (2 * A**0) ** (10**15),
        lambda A: M1.jacobi_generators(10**9),
        lambda A: M1.jacobi_series(10**400, 1, max),
        lambda A: M1.jacobi_series(1, 0, max, n_min=-(10**400)),
        lambda A: M1.jacobi_series(0, 20000, lambda *_: 1) / (1 - 10**300 * q),
        lambda A: M1.jacobi_series(3000, 0, max) * M1.jacobi_series(3000, 0, max),
        lambda A: M1.jacobi_series(3000, 0, max).in_generators(),
        lambda A: M1.jacobi_series(3000, 0, max).theta_components(),
        lambda A: M1.jacobi_series(0, 10**400, max, n_min=10**400).series(),
        lambda A: M1.jacobi_series(0, 10**400, max, n_min=10**400) + 1,
        lambda A: M1.jacobi_series(0, 3 * 10**5, lambda n, ell: 1 / (n + 1)),
        lambda A: M1.jacobi_series(0, 10**5, lambda n, ell: int(n == 0)) / E4,
        lambda A: A.parent()(3) ** 10**15 * A,
        lambda A: (A ** -(10**9))[0, 0],
        lambda A: M1.appell_lerch(1, 10**9) * 2,
        lambda A: A.hecke_U(10**9),
        lambda A: A.hecke_V(10**400),
        lambda A: A.moment(10**12),
        lambda A: M1.jacobi_basis(0, 10**4, 5),
        lambda A: CHLModel(15).jacobi_basis(10**4, 1, 5),
        lambda A: M1.elliptic_genus(1, copies=10**400),
        lambda A: M1.elliptic_genus(10**400, copies=0),
        lambda A: M1.elliptic_genus(10**9, copies=2),
    ],
)
def test_oversized_work_is_refused(work):
    with limits.override(seconds=5), pytest.raises(LimitError):
        work(M1.jacobi_generators(200)[0])
