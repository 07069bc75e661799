"""The index of a pair of vectors, against the reference values and against ``Dyon``."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from charge_vectors import (
    gram_matrix,
    moved,
    random_charge,
    random_frame,
    random_point,
    random_reflection,
    reference_charges,
)
from helpers import WITH_LATTICES, random_charges, theory_of
from sage.all import QQ, RR, ZZ, IntegralLattice, matrix, pi, sqrt

from sage_dyons import CHLModel, Dyon, LimitError, limits
from sage_dyons.counting.black_holes import single_center


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_reference_at_points(N):
    for X, row in reference_charges("points", N):
        assert X.degeneracy(chamber=(row["x"], row["y"])) == row["d"], X


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_reference_single_centre(N):
    for X, row in reference_charges("single_center", N):
        assert X.single_center_index() == row["d"], X


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_reference_half_bps(N):
    for X, row in reference_charges("half_bps", N):
        assert X.is_half_bps() and X.half_bps_index() == row["d"], X


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_the_lattice(N):
    M = CHLModel(N)
    L, gram = M.lattice(), gram_matrix(N)
    assert L.is_even() and L.signature_pair() == (6, M.rank() - 6)
    # N L* is like L, with its form multiplied by N.
    assert abs(gram.det()) == N ** (M.rank() // 2)
    assert IntegralLattice((N * gram.inverse()).change_ring(ZZ)).genus() == L.genus()


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_invariants_and_torsion_against_sage(N):
    rng, gram = random.Random(N), gram_matrix(N)
    for _ in range(20):
        X = random_charge(rng, N, size=100)
        Q, P = X.Q, X.P
        assert X.invariants() == (P * gram * P / 2, Q * gram * Q / 2, Q * gram * P)
        assert X.torsion() == matrix(ZZ, [gram * Q, gram * P]).index_in_saturation()


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_each_sector_meets_its_definition_and_they_add_up(N):
    rng, gram = random.Random(N), gram_matrix(N)
    kinds, of_every_kind = set(), CHLModel(N).charge((0, 0, 1, 0), (N, 0))
    for X in [of_every_kind, *(random_charge(rng, N) for _ in range(20))]:
        point, total = random_point(rng), 0
        for sector in X.sectors():
            (a, b), (c, d) = A = sector.matrix
            Q, P = (b * X.P + a * X.Q) / A.det(), (d * X.P + c * X.Q) / A.det()
            scale = A.det() / sector.weight
            triple = P * gram * P / 2, Q * gram * Q / 2, Q * gram * P
            assert sector.dyon.charges() == tuple(scale * entry for entry in triple)
            e = sector.dyon.N
            assert N % (e * scale) == 0 and c % (e * scale) == 0 and a % scale == 0
            assert (scale * P).denominator() == (scale * e * Q).denominator() == 1
            assert theory_of(sector.dyon.model()).insertion.order == N // e
            assert sector.sign == (-1) ** (X.invariants()[2] - sector.dyon.ell)
            kinds.add((scale, sector.dyon.N, c != 0))
            total += sector.sign * sector.weight * sector.dyon.degeneracy(chamber=moved(A, point))
        assert X.degeneracy(chamber=point) == total, X
    assert len(kinds) == {0: 1, 1: 4, 2: 14}[len(ZZ(N).prime_divisors())]


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_invariance_under_the_wall_group_and_reflections(N):
    rng, M = random.Random(N), CHLModel(N)
    for _ in range(25):
        X, point, g = random_charge(rng, N), random_point(rng), random_frame(rng, N)
        assert X.transform(g).degeneracy(chamber=point) == X.degeneracy(chamber=moved(g, point))
        assert X.transform(g).invariants() == M.dyon(*X.invariants()).transform(g).charges()
        R = random_reflection(rng, N) * random_reflection(rng, N)
        image = M.charge(R * X.Q, R * X.P)
        assert image != X and image.sectors() == X.sectors()
        assert image.degeneracy(chamber=point) == X.degeneracy(chamber=point)
        if X.discriminant() > 0 and X.invariants()[0] > 0:
            assert X.transform(g).single_center_index() == X.single_center_index()


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_one_sector_is_the_dyon(N):
    rng, M = random.Random(N), CHLModel(N)
    for _ in range(40):
        m, n, ell = random_charges(rng, N, 8)
        # The two blocks U and U(N) hold every triple as a primitive pair of the twisted sector.
        X = M.charge((0, ell, QQ(1) / N, n), (1, m))
        D, point = M.dyon(m, n, ell), random_point(rng)
        assert [(s.weight, s.matrix, s.dyon) for s in X.sectors()] == [(1, 1, D)]
        for chamber in ("R", "L", point):
            assert X.degeneracy(chamber=chamber) == D.degeneracy(chamber=chamber)
        for ours, theirs in [
            (X.walls(), D.walls() + D.terminal_walls()),
            (X.walls_between("L", point), D.walls_between("L", point)),
        ]:
            assert [(w.endpoints(), w.change()) for w in ours] == [
                (w.endpoints(), w.change()) for w in theirs
            ]


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_the_named_chambers_are_beside_the_axis_and_high_up(N):
    rng, near, high = random.Random(N), QQ(10) ** -9, 10**9
    for _ in range(20):
        X = random_charge(rng, N)
        assert X.degeneracy() == X.degeneracy(chamber=(near, high))
        assert X.degeneracy(chamber="L") == X.degeneracy(chamber=(-near, high))


def test_irrational_points():
    X = CHLModel(2).charge((2, 2), (0, 4, 0, 0, 2, 2))
    for point in [(sqrt(2) / 5, sqrt(3) / 9), (pi / 11, QQ(1) / 5)]:
        near = tuple(RR(entry).nearby_rational(max_error=1e-9) for entry in point)
        assert X.degeneracy(chamber=point) == X.degeneracy(chamber=near) != X.degeneracy()
        assert X.walls_between("L", point) == X.walls_between("L", near)


def test_a_torsion_of_ten_thousand():
    M = CHLModel(1)
    X = M.charge((0, 10**4), (1, 1, 1, 3))
    parts = Dyon(4, 0, 10**4, torsion=10**4).torsion_sectors()
    assert [(s.weight, s.dyon) for s in X.sectors()] == [*parts.items()]
    assert X.degeneracy() == sum(t * (-1) ** D.ell * D.degeneracy() for t, D in parts.items())
    # The subgroups of (Z/100)^2.
    assert len(M.charge((0, 100), (100, 0, 100)).sectors()) == 15 * 45


def test_workers_and_an_executor():
    X = CHLModel(2).charge((0, 2), (1, 300))
    with ThreadPoolExecutor(2) as pool:
        values = X.degeneracy(workers=2), X.degeneracy(executor=pool, progress=False)
    assert values == (X.walls().total_jump(),) * 2
    with pytest.raises(ValueError, match="workers must be at least 1"):
        X.degeneracy(workers=0)


def test_the_runner_reaches_the_sectors(capsys):
    assert CHLModel(2).charge((100003, 2), (0, 1)).degeneracy(chamber="L", progress=True)
    assert "d_1" in capsys.readouterr().err


def test_work_past_the_limits_is_refused_before_it_starts(monkeypatch):
    with pytest.raises(
        LimitError, match="listing the sectors of this charge takes 1000000010 steps"
    ):
        CHLModel(1).charge((0, 10**9 + 7), (0, 0, 10**9 + 7)).sectors()
    # Each of the two sectors is within the limit, and their sum is not.
    monkeypatch.setattr(single_center, "estimated_seconds", lambda charges: 0.6 * limits.seconds)
    with pytest.raises(LimitError, match="the sum over the sectors needs at least"):
        CHLModel(2).charge((1, 60), (0, 0, 0, 0, 1, 60)).degeneracy()
