import pytest
from charge_vectors import random_charge
from helpers import (
    MODELS,
    POLAR_THEORIES,
    THEORIES,
    TYPE_II,
    label,
    random_matrix,
    theory_of,
)
from sage.all import QQ, RBF, ZZ, ComplexBallField, RealBallField, latex, matrix

from sage_dyons import CHLModel, Dyon, LimitError, limits
from sage_dyons.charges.whole import Whole
from sage_dyons.counting.black_holes import entropy, single_center
from sage_dyons.counting.black_holes.rademacher import shells, summation

ELEVEN_MODELS = [M for M in THEORIES if not M.twining]


@pytest.mark.parametrize(
    "D",
    [
        *(Dyon(9, 6, 7, N=N) for N in MODELS),
        Dyon(3, 8, 2, torsion=2),
        Dyon(10, 1, 6),
        Dyon(55, 60, 9),
    ],
    ids=str,
)
def test_entropy(D):
    statistical, horizon = D.entropy()
    assert statistical.overlaps(RBF(ZZ(D.single_center_index())).log())
    assert horizon.overlaps(RBF.pi() * RBF(D.discriminant()).sqrt())
    assert statistical.rad() < 1e-12


@pytest.mark.parametrize("M", POLAR_THEORIES, ids=label)
def test_large_charges_need_no_exact_index(M, monkeypatch):
    monkeypatch.delattr(single_center, "single_center_index")
    D = M.dyon(300, 400, 17)
    if D.rademacher(relative_accuracy=0.5) < 0:
        with pytest.raises(ValueError, match=r"index \[-.*only a positive one"):
            D.entropy()
        return
    statistical, horizon = D.entropy()
    # A twined index grows like the root of the untwined one.
    assert abs(statistical / horizon * (theory_of(M).order / M.N) - 1) < QQ(1) / 20
    assert statistical.rad() < 1e-12


@pytest.mark.parametrize("M", POLAR_THEORIES, ids=label)
def test_the_series_encloses_the_index(M):
    D = M.dyon(2, 30 * (theory_of(M).order // M.N) ** 2, 1)
    ball = entropy._by_series(single_center.smallest_equivalent(D._charges))
    assert ball.contains_exact(D.single_center_index()) and ball.accuracy() >= 60


def test_the_series_leaves_out_bound_states():
    assert entropy._by_series(Dyon(10, 1, 6)._charges).contains_exact(50064)


def test_a_series_that_is_the_slower_gives_way(monkeypatch):
    D = Dyon(8, QQ(8) / 11, 0, N=11)
    expected = D.entropy().statistical
    monkeypatch.setattr(single_center, "estimated_seconds", lambda _: 5)
    assert D.entropy().statistical.overlaps(expected)
    with limits.override(seconds=4), pytest.raises(LimitError, match="Rademacher"):
        D.entropy()


def test_huge_charges_are_answered_or_refused():
    statistical, horizon = Dyon(1, 10**100, 0).entropy()
    assert (statistical / horizon).overlaps(RBF(5).sqrt())
    with limits.override(seconds=1), pytest.raises(LimitError, match="polar coefficients"):
        Dyon(10**6, 10**6, 0).entropy()


def test_a_refusal_points_to_the_one_loop_entropy_where_there_is_one():
    with pytest.raises(LimitError, match=r"limits\..*; one_loop_entropy\(\) approximates"):
        Dyon(10**4, 10**4, 1, N=6).entropy()
    with pytest.raises(LimitError) as refusal:
        Dyon(10**4, 10**4, 1, twining="2B").entropy()
    assert "one_loop" not in str(refusal.value)


@pytest.mark.parametrize(
    "N", [1, *(pytest.param(N, marks=pytest.mark.long) for N in (2, 3, 5, 7, 11))]
)
def test_the_default_limits_reach_ten_thousand(N):
    D = Dyon(10**4, QQ(10**4) / N, 1, N=N)
    constant = (QQ(theory_of(CHLModel(N)).weight) / 2 + 1) * RBF(N).log()
    statistical = D.entropy().statistical
    assert statistical.rad() < 1e-12
    assert abs(statistical + constant - D.one_loop_entropy()) < QQ(1) / 1000


@pytest.mark.parametrize("M", POLAR_THEORIES, ids=label)
def test_the_terms_that_are_not_listed_are_bounded(M):
    for m in (1, 2, 7, 40):
        whole = shells.polar_shells(theory_of(M), m)
        for cut in {1, max(1, m // (2 * int(M.N)))}:
            *listed, rest = shells.polar_shells(theory_of(M), m, cut)
            every, deep = ({t for shell in some for t in shell.terms} for some in (whole, listed))
            assert deep == {(Nn, j, c) for Nn, j, c in every if j**2 - 4 * m * Nn / M.N > cut**2}
            assert rest.depth == M.N * cut**2 and rest.size > sum(abs(c) for *_, c in every)


@pytest.mark.parametrize("M", POLAR_THEORIES, ids=label)
def test_a_cut_keeps_the_limit_in_the_ball_even_if_it_is_too_deep(M, monkeypatch):
    charges, accuracy = M.dyon(40, 10**5, 3)._charges, QQ(2) ** -64
    assert not summation.Summation(Whole(charges), 64).is_whole
    cut = summation.enclosure(Whole(charges), accuracy)
    monkeypatch.setattr(summation, "cut_for", lambda *_: 0)
    whole = summation.enclosure(Whole(charges), accuracy**2)
    monkeypatch.setattr(summation, "cut_for", lambda *a: 45 if a[2] < 100 else 0)
    too_deep = summation.enclosure(Whole(charges), accuracy)
    assert all(whole in ball and ball.accuracy() >= 60 for ball in (cut, too_deep))


def test_a_negative_twined_index_has_no_logarithm():
    with pytest.raises(ValueError, match=r"index -1328 for N = 1, twined by 2A.*single_center"):
        Dyon(1, 1, 0, twining="2A").entropy()


def test_entropy_typesets_and_stays_a_pair():
    pair = Dyon(3, 3, 0).entropy()
    assert isinstance(pair, tuple) and pair._fields == ("statistical", "bekenstein_hawking")
    assert repr(pair).startswith("Entropy(statistical=[23.5078")
    assert r"\log d \in [23.5078" in latex(pair) and r"\cdot 10^{-18}]" in latex(pair)
    assert pair._repr_latex_() == f"$\\displaystyle {latex(pair)}$"


def one_loop_as_printed(M, m, n, ell):
    C = ComplexBallField(200)
    root = C(4 * m * n - ell**2).sqrt()
    tau, shape = (ell + root * C.gen(0)) / (2 * m), theory_of(M).shape
    logarithm = sum(r * abs((d * tau).modular_eta()).log() for d, r in shape.items())
    return (C.pi() * root).real() - 2 * logarithm - sum(shape.values()) * (2 * tau.imag()).log() / 2


def moved(g, m, n, ell):
    """Return the charges of the form F o g/det(g)."""
    A = g.transpose() * matrix(QQ, [[2 * m, -ell], [-ell, 2 * n]]) * g / g.det()
    return A[0, 0] / 2, A[1, 1] / 2, -A[0, 1]


def test_one_loop_entropy_has_sens_values():
    for charges, printed in {(1, 1, 0): 10.62, (2, 2, 0): 16.90, (3, 3, 1): 22.88}.items():
        assert abs(Dyon(*charges).one_loop_entropy() - QQ(printed)) < QQ(1) / 200


@pytest.mark.parametrize("M", ELEVEN_MODELS, ids=label)
def test_one_loop_entropy_is_the_formula_and_has_every_symmetry(M, rng):
    N = int(M.N)
    for charges in ((3, QQ(5 * N + 1) / N, 2), (40, QQ(3) / N, 2), (1, 10**5, -1)):
        expected = one_loop_as_printed(M, *charges)
        images = [charges, moved(random_matrix(rng, N, steps=200), *charges)]
        for e in theory_of(M).involutions:
            x = pow(e, -1, N // e)
            images.append(moved(matrix([[e * x, (e * x - 1) // (N // e)], [N, e]]), *charges))
        for image in images:
            ball = Dyon(*image, N=N).one_loop_entropy()
            assert ball.overlaps(expected)
            assert ball.rad() < 2**-40


@pytest.mark.parametrize("M", ELEVEN_MODELS, ids=label)
def test_one_loop_entropy_is_near_the_logarithm_of_the_index(M):
    constant = (QQ(theory_of(M).weight) / 2 + 1) * RealBallField(64)(M.N).log()
    small, large = (
        abs(D.entropy().statistical + constant - D.one_loop_entropy())
        for D in (Dyon(m, QQ(m) / M.N, 0, N=M.N) for m in (5, 12))
    )
    assert large < small / 2 < QQ(1) / 6


@pytest.mark.parametrize("M", [*ELEVEN_MODELS, *TYPE_II], ids=label)
@pytest.mark.parametrize(("m", "Nn"), [(12, 36), pytest.param(40, 120, marks=pytest.mark.long)])
def test_with_its_constant_it_is_the_logarithm_of_the_index(M, m, Nn):
    D = M.dyon(m, QQ(Nn) / M.N, m // 8)
    assert D.one_loop_entropy().overlaps(one_loop_as_printed(M, *D.charges()))
    error = abs(D.one_loop_entropy(with_constant=True) - D.entropy().statistical)
    assert error < QQ(1) / (10 if m == 40 else 3)


@pytest.mark.parametrize("N", MODELS)
def test_the_entropies_of_a_charge(N, rng):
    charges = (random_charge(rng, N, size=9) for _ in range(40))
    holes = [X for X in charges if X.discriminant() > 0 and X.invariants()[0] > 0]
    assert holes
    for X in holes:
        D = Dyon(*X.invariants(), N=N)
        assert X.entropy().statistical.exp().contains_exact(X.single_center_index())
        assert X.entropy().bekenstein_hawking.identical(D.entropy().bekenstein_hawking)
        assert X.one_loop_entropy().identical(D.one_loop_entropy())
    large = CHLModel(N).charge((2, 500), (0, 0, 0, 0, 1, 1000))
    assert (
        abs(large.one_loop_entropy(with_constant=True) - large.entropy().statistical) < QQ(1) / 100
    )


def test_a_charge_that_is_no_black_hole_has_no_entropy():
    for X in (CHLModel(1).charge((1, 1), (2, 2)), CHLModel(2).charge((0, 2), (1, 3))):
        for method in (X.entropy, X.one_loop_entropy, X.attractor_point):
            with pytest.raises(ValueError, match="no attractor point"):
                method()
    with pytest.raises(TypeError, match="with_constant = 'yes': it must be True or False"):
        Dyon(1, 1, 0).one_loop_entropy(with_constant="yes")


def test_one_loop_entropy_keeps_the_correction_at_huge_charges():
    real, size = RealBallField(2000), 10**500
    correction = Dyon(size, size, 0).one_loop_entropy() - 2 * real.pi() * size
    assert abs(correction - (Dyon(1, 1, 0).one_loop_entropy() - 2 * real.pi())) < QQ(2) ** -40
    assert Dyon(1, 10**20000, 0).one_loop_entropy().accuracy() > 8000


def test_one_loop_entropy_ignores_torsion_and_refuses_the_rest():
    assert Dyon(3, 8, 2, torsion=2).one_loop_entropy().identical(Dyon(3, 8, 2).one_loop_entropy())
    with pytest.raises(ValueError, match=r"not implemented for N = 1, twined by 2A.*no twining"):
        Dyon(3, 3, 1, twining="2A").one_loop_entropy()
    with pytest.raises(ValueError, match="no attractor point"):
        Dyon(14, 1, 8).one_loop_entropy()
