"""U, V, W, the heat operator and the moments: their terms, their rules and what stays modular."""

from itertools import product
from math import gcd

import pytest
from helpers import label
from jacobi_examples import random_series, terms_of
from sage.all import QQ, CuspForms, LaurentSeriesRing, ModularForms, divisors, pari

from sage_dyons import CHLModel

M1, M2 = CHLModel(1), CHLModel(2)
DELTA, E4 = CuspForms(1, 12).gen(0), ModularForms(1, 4).gen(0)


def weighted(rng, index, lowest, last, weight):
    f = random_series(rng, M1, index, lowest, last)
    return M1.jacobi_series(index, last, f.coefficient, n_min=lowest, weight=weight)


def points(f, N=1):
    orders = range(-12, int(N * f.n_max()) + 1)
    return [(QQ(Nn) / N, ell) for Nn in orders for ell in range(-25, 26)]


@pytest.mark.parametrize("M", [M1, M2], ids=label)
@pytest.mark.parametrize("m", [0, 1, 3])
def test_u_and_heat_and_the_moments_term_by_term(M, m, rng):
    f = random_series(rng, M, m, -2, 5)
    terms = terms_of(f, M.N)
    assert terms_of(f.hecke_U(3), M.N) == {(n, 3 * ell): c for (n, ell), c in terms.items()}
    heated = {(n, ell): (4 * m * n - ell**2) * c for (n, ell), c in terms.items()}
    assert terms_of(f.heat(), M.N) == {point: c for point, c in heated.items() if c}
    for j, y in product(range(5), (1, -1)):
        moment = f.moment(j, y=y)
        assert moment.prec() == 6 and [moment[Nn] for Nn in range(-2, 6)] == [
            sum(c * ell**j * y ** abs(ell) for (n, ell), c in terms.items() if M.N * n == Nn)
            for Nn in range(-2, 6)
        ]


@pytest.mark.parametrize(("lowest", "last"), [(-2, 13), (3, 20), (-3, -2), (0, 0)])
@pytest.mark.parametrize(("t", "level"), [(2, 1), (4, 1), (3, 1), (4, 2), (6, 3)])
def test_v_term_by_term(t, level, lowest, last, rng):
    f = weighted(rng, m := rng.randint(0, 3), lowest, last, k := rng.randint(-3, 4))
    image = f.hecke_V(t, level=level)
    assert (image.index(), image.weight()) == (m * t, k) and (
        last < 0 or image.n_max() == last // t
    )
    for n, ell in points(image):
        common = (a for a in divisors(gcd(int(n), ell, t)) if gcd(a, level) == 1)
        assert image[n, ell] == sum(a ** (k - 1) * f[n * t / a**2, ell / a] for a in common)


@pytest.mark.parametrize(("M", "m"), [(M1, 6), (M1, 12), (M2, 10), (M1, 30)], ids=str)
def test_w_term_by_term(M, m, rng):
    f = random_series(rng, M, m, 0, 12 * M.N)
    for e in (e for e in divisors(m) if gcd(e, m // e) == 1):
        image = f.atkin_lehner(e)
        assert 12 - m / 4 <= image.n_max() and image.atkin_lehner(e) == f
        assert image == f.atkin_lehner(m // e)
        for n, ell in points(image, M.N)[::7]:
            stars = (x for x in range(-m, m) if (x + ell) % (2 * e) == 0)
            star = next(x for x in stars if (x - ell) % (2 * m // e) == 0)
            assert image[n, ell] == f[n + QQ(star**2 - ell**2) / (4 * m), star]


def test_the_commutation_rules(rng):
    """Eichler and Zagier, section 4."""
    f = weighted(rng, 2, -1, 72, k := 3)
    assert f.hecke_U(2).hecke_U(3) == f.hecke_U(6)
    assert f.hecke_U(2).hecke_V(3) == f.hecke_V(3).hecke_U(2)
    for s, t in [(2, 3), (2, 2), (4, 2), (6, 4)]:
        terms = (d ** (k - 1) * f.hecke_U(d).hecke_V(s * t // d**2) for d in divisors(gcd(s, t)))
        assert f.hecke_V(s).hecke_V(t) == sum(terms) != 0
    assert f.hecke_U(3).heat() == 9 * f.heat().hecke_U(3)
    g = weighted(rng, 6, 0, 30, 0)
    assert g.hecke_V(5).atkin_lehner(2) == g.atkin_lehner(2).hecke_V(5)
    assert g.hecke_U(5).atkin_lehner(3) == g.atkin_lehner(3).hecke_U(5)
    assert g.heat().atkin_lehner(2) == g.atkin_lehner(2).heat()


def test_the_maass_lift_is_the_siegel_form():
    first, Phi = DELTA * M1.jacobi_generators(30)[0], M1.siegel_form(6, 5)
    for m, n, ell in product(range(1, 7), range(1, 6), range(12)):
        assert first.hecke_V(m)[n, ell] == Phi[m][n][ell]


@pytest.mark.parametrize("M", [M1, CHLModel(twining="2A"), CHLModel(twining="6A")], ids=label)
def test_what_stays_modular(M):
    f, level = M.elliptic_genus(40), max(M.cycle_shape())
    images = [f.hecke_U(2), f.heat(modular=True), *(f.hecke_V(t, level=level) for t in (2, 3))]
    for image in images:
        assert any(image.in_span(M.jacobi_basis(image.weight(), image.index(), 13)))
    with pytest.raises(ValueError, match="no solution"):
        f.heat().in_span(M.jacobi_basis(2, 1, 13))


def test_the_modular_heat_operator_on_the_generators():
    for M in (M1, M2):
        A, B = M.jacobi_generators(9)
        assert (A.heat(modular=True), B.heat(modular=True)) == (-B / 6, -5 * E4 * A / 6)
        assert B.hecke_V(2) == M1.jacobi_generators(9)[1].hecke_V(2)


def test_v_on_the_class_numbers():
    H = M1.jacobi_series(1, 40, lambda n, ell: pari.qfbhclassno(4 * n - ell**2), weight=2)
    A, B = M1.jacobi_generators(20)
    rest = DELTA * M1.fourier_jacobi(2, 20).finite_part() + 3200 * H.hecke_V(2)
    assert 3 * rest == 22 * E4 * A * B - 10 * ModularForms(1, 6).gen(0) * A**2


@pytest.mark.parametrize(
    ("work", "words"),
    [
        (lambda A: A.hecke_U(0), "s must be at least 1"),
        (lambda A: (A * LaurentSeriesRing(QQ, "q").gen()).hecke_V(2), "needs the weight"),
        (lambda A: A.heat().heat(modular=True), "needs the weight"),
        (lambda A: M2.elliptic_genus(3).hecke_V(2), "fractional powers of q"),
        (lambda A: (A**4).atkin_lehner(2), "e = 2: e must divide the index m = 4, and be prime"),
        (lambda A: (A**0).atkin_lehner(2), "e = 2: e must divide"),
        (lambda A: A.moment(0, y=2), "y = 2: y must be 1 or -1"),
        (lambda A: (1 / A).hecke_U(2), "has poles in v"),
    ],
)
def test_bad_input(work, words):
    with pytest.raises(ValueError, match=words):
        work(M1.jacobi_generators(3)[0])
