from itertools import islice, product

import pytest
from helpers import MODELS, random_matrix
from sage.all import QQ, SL2Z, ZZ, BinaryQF, Gamma0, Infinity, gcd, matrix, pari

from sage_dyons import CHLModel, Dyon, LimitError, limits

CASES = [*((N, 1) for N in MODELS), (1, 2), (1, 4), (1, 6)]


def box(N, torsion, size):
    entries = range(-size, size + 1)
    for m, Nn, ell in product(entries, repeat=3):
        yield Dyon(m, QQ(Nn * torsion**2) / N, ell * torsion, N=N, torsion=torsion)


def content(D):
    return gcd(list(D.quadratic_form()))


@pytest.mark.parametrize(("N", "torsion"), CASES)
def test_reduction_is_canonical_and_has_a_witness(N, torsion, rng):
    types = set()
    for D in box(N, torsion, 4):
        reduced, g = D.reduce()
        assert D.transform(g) == reduced == reduced.reduce()[0]
        far = D.transform(random_matrix(rng, N, torsion, steps=2, size=10**9))
        image, h = far.reduce()
        assert far.transform(h) == image == reduced, D
        types.add(D.form_type())
    assert types == {"elliptic", "parabolic", "hyperbolic", "0-hyperbolic"}


def test_reduction_agrees_with_sage_where_sage_is_right():
    for D in box(1, 1, 5):
        form, reduced = D.quadratic_form(), D.reduce()[0].quadratic_form()
        if D.form_type() == "elliptic" and D.m > 0:
            assert reduced == form.reduced_form()
        if D.form_type() == "hyperbolic":
            assert reduced in form.reduced_form().cycle(proper=True)


def test_square_discriminants_that_sage_gets_wrong():
    assert Dyon.from_form(BinaryQF(1, -5, 0)).reduce()[1].matrix().det() == 1
    D = Dyon.from_form(BinaryQF(2, -7, 0))
    assert D.is_equivalent(D.transform([4, 7, 1, 2]))
    assert not Dyon(2, 0, 7).is_equivalent(Dyon(2, 0, -7))


@pytest.mark.parametrize("N", MODELS)
def test_a_black_hole_reduces_to_its_least_m(N, rng):
    for _ in range(30):
        D = Dyon(rng.randint(20, 60), QQ(rng.randint(3, 40)) / N, rng.randint(-5, 5), N=N)
        columns = ((p, r) for p in range(-12, 13) for r in range(0, 36, N) if gcd(p, r) == 1)
        assert N * D.reduce()[0].m == min(D.quadratic_form()(p, r) for p, r in columns)


def test_class_numbers_agree_with_pari():
    for D in (D for D in range(-400, 400) if D % 4 < 2 and not ZZ(D).is_square()):
        classes = CHLModel(1).classes(-D)
        narrow = 2 if D > 0 and pari.quadunit(D).norm() == 1 else 1
        assert sum(content(E) == 1 for E in classes) == narrow * pari.quadclassunit(D)[0]
        if D < 0:
            weights = {2: 1, 1: QQ(1) / 3, 0: QQ(1) / 2}
            traces = (E.automorph_generator().matrix().trace() for E in classes)
            assert sum(weights[trace] for trace in traces) == QQ(pari.qfbhclassno(-D))
    assert [len(CHLModel(1).classes(-k * k)) for k in range(1, 9)] == list(range(1, 9))
    assert CHLModel(1).classes(2) == []


@pytest.mark.parametrize(("N", "torsion"), CASES)
def test_classes_hold_every_dyon_once(N, torsion):
    found = {}
    for D in box(N, torsion, 3):
        if D.discriminant() < 0 or (D.discriminant() > 0 and D.m > 0):
            found.setdefault(D.discriminant(), set()).add(D.reduce()[0])
    for discriminant, reduced in found.items():
        classes = CHLModel(N).classes(discriminant, torsion=torsion)
        assert reduced <= set(classes)
        assert all(E.reduce()[0] == E and E.discriminant() == discriminant for E in classes)
        assert len(set(classes)) == len(classes)


def test_equivalence_is_finer_in_an_orbifold():
    assert Dyon(1, 2, 0).is_equivalent(Dyon(2, 1, 0))
    assert not Dyon(1, 2, 0, N=2).is_equivalent(Dyon(2, 1, 0, N=2))
    with pytest.raises(ValueError, match="different models"):
        Dyon(1, 2, 0).is_equivalent(Dyon(1, 2, 0, N=2))


def pell_by_pari(D):
    unit = pari.quadunit(D)
    unit = unit if unit.norm() == 1 else unit**2
    return ZZ(unit.trace()), ZZ(unit.imag())


@pytest.mark.parametrize(("N", "torsion"), CASES)
def test_pell_solutions_and_automorphs(N, torsion):
    for D in (D for D in box(N, torsion, 3) if D.form_type() == "hyperbolic"):
        disc, g = D.quadratic_form().discriminant(), D.automorph()
        assert D.pell_solution() == pell_by_pari(disc)
        assert g in Gamma0(N)
        for k, solution in enumerate(islice(D.pell_solutions(), 3), 1):
            assert D.automorph(solution=solution) == g**k
            assert D.pell_solution(automorph=g**k) == solution
        assert D.transform(g) == D == D.transform(D.automorph_generator())
        if torsion == 1:
            assert D.quadratic_form().matrix_action_right(g.matrix()) == D.quadratic_form()


@pytest.mark.parametrize(("N", "torsion"), CASES[:6])
def test_the_generator_gives_every_small_automorph(N, torsion):
    entries = range(-9, 10)
    group = [
        g
        for g in product(entries, repeat=4)
        if g[0] * g[3] - g[1] * g[2] == 1 and g[2] % N == 0 == g[1] % torsion
    ]
    for D in (D for D in box(N, torsion, 2) if any(D.charges())):
        g = D.automorph_generator().matrix()
        powers = {tuple((sign * g**k).list()) for k in range(-9, 10) for sign in (1, -1)}
        m, n, ell = map(int, (N * x for x in D.charges()))
        for p, q, r, s in group:
            if (m * p * p - ell * p * r + n * r * r, m * q * q - ell * q * s + n * s * s) == (m, n):
                assert (p, q, r, s) in powers or D.transform([p, q, r, s]) != D


def test_a_regulator_with_thousands_of_digits():
    D = Dyon(1, -(10**9 + 7), 0)
    x, y = D.pell_solution()
    assert x.ndigits() > 5000
    assert (x, y) == pell_by_pari(4 * (10**9 + 7))
    assert D.transform(D.automorph()) == D


def test_what_the_other_discriminants_have_instead():
    assert [Dyon(*c).pell_solution() for c in [(1, 1, 1), (1, 1, 0), (1, 1, 2)]] == [
        (1, 1),
        (0, 1),
        (2, 1),
    ]
    assert Dyon(1, 1, 2).transform(Dyon(1, 1, 2).automorph()) == Dyon(1, 1, 2)
    for D, message in ((Dyon(1, 0, 3), "D = 9 is a square"), (Dyon(1, 2, 0), "D = -8 is below -4")):
        assert list(D.pell_solutions()) == []
        assert D.automorph_generator() == SL2Z.one()
        with pytest.raises(ValueError, match=message + r".*only the solutions \(2, 0\)"):
            D.pell_solution()
    with pytest.raises(ValueError, match="every matrix is an automorph"):
        Dyon(0, 0, 0).automorph_generator()
    with pytest.raises(ValueError, match="does not solve"):
        Dyon(14, 1, 8).automorph(solution=(3, 1))
    with pytest.raises(ValueError, match="is no automorph"):
        Dyon(14, 1, 8).pell_solution(automorph=[1, 1, 0, 1])


@pytest.mark.parametrize(("N", "torsion"), CASES)
def test_equivalence_with_a_cycle_too_long_to_walk(N, torsion, rng):
    for _ in range(10):
        m, n, ell = (rng.getrandbits(100) for _ in range(3))
        D = Dyon(m, -n * torsion**2, ell * torsion, N=N, torsion=torsion)
        assert D.is_equivalent(D.transform(random_matrix(rng, N, torsion, size=10**6)))
    with limits.override(steps=1000):
        assert "past the limit steps = 1000" in repr(D.river())


@pytest.mark.parametrize(("N", "torsion"), CASES)
def test_equivalence_is_having_one_canonical_dyon(N, torsion):
    groups = {}
    for D in box(N, torsion, 3):
        groups.setdefault(D.discriminant(), []).append((D, D.reduce()[0]))
    for group in groups.values():
        for (D, reduced), (E, other) in product(group[:8], group):
            assert D.is_equivalent(E) == (reduced == other)


def test_an_endless_cycle_is_refused():
    with (
        limits.override(steps=1000),
        pytest.raises(LimitError, match=r"Gauss's cycle.*is_equivalent"),
    ):
        Dyon(1, -(10**40 + 12345), 1).reduce()


@pytest.mark.parametrize(("N", "torsion"), [(1, 1), (3, 1), (1, 2)])
def test_roots(N, torsion):
    for D in (D for D in box(N, torsion, 3) if D.m):
        plus, minus = D.roots()
        assert D.quadratic_form()(plus, 1) == D.quadratic_form()(minus, 1) == 0
        assert (plus + minus) / 2 == D.midpoint() == D.ell / (2 * torsion * D.m)
        gap = D.m * (plus - minus)
        assert (gap.imag() if D.discriminant() > 0 else gap) >= 0
    assert Dyon(0, 3, 2).roots() == (Infinity, QQ(3) / 2)


@pytest.mark.parametrize(("N", "torsion"), [(1, 1), (5, 1), (1, 3)])
def test_river(N, torsion, rng):
    for D in rng.sample([D for D in box(N, torsion, 6) if D.discriminant() < 0], 120):
        river = D.river()
        on_river = [wall.charges()[0] * wall.charges()[1] <= 0 for wall in river.walls()]
        assert on_river
        assert all(on_river)
        assert "meets the river" in repr(river)
        if D.m > 0:
            path = [wall for wall in D.farey_walls() if wall.sector() == torsion]
            assert all(
                (wall in river.walls()) == (wall.charges()[0] * wall.charges()[1] <= 0)
                for wall in path
            )
        if D.form_type() == "0-hyperbolic":
            with pytest.raises(ValueError, match="two lakes"):
                river.cycle()
            continue
        cycle = river.cycle()
        assert cycle[0] == river.entry().form().matrix_action_right(river.entry_to_cycle().matrix())
        assert set(cycle) == set(cycle[0].cycle(proper=True))
        for sign, fraction in zip("+-", river.continued_fractions(), strict=True):
            period = river.period(towards=sign)
            runs, quotients = period.run_lengths(), list(fraction.period())
            assert all(m * n < 0 for m, n, _ in period.charges())
            assert any(runs == ((quotients * 3)[i:])[: len(runs)] for i in range(len(quotients)))


def test_a_period_of_the_river_is_the_generator():
    D = Dyon(5, 1, 9)
    period = D.river().period()
    step = matrix.identity(2)
    for i, length in enumerate(period.run_lengths()):
        step *= matrix([[1, length], [0, 1]] if i % 2 else [[1, 0], [length, 1]])
    assert step.trace() == D.automorph_generator().matrix().trace()
