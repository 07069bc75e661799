from itertools import islice

import pytest
from helpers import MODELS, charges_of, delta, polar_charges, random_charges, reference
from sage.all import QQ, Infinity, gcd

from sage_dyons import CHLModel, Dyon, degeneracy
from sage_dyons.counting.decays import continued_fraction
from sage_dyons.walls import paths


def exists(wall):
    (p, q), (r, s) = wall.matrix().matrix()
    return wall.charges()[2] * (r * s or p * q or -1) > 0


def indefinite(rng, N, count, torsion=1):
    dyons = (
        Dyon(*random_charges(rng, N, 7, torsion), N=N, torsion=torsion) for _ in range(99 * count)
    )
    return list(islice((D for D in dyons if D.discriminant() < 0), count))


@pytest.mark.parametrize("N", MODELS)
def test_reference_without_any_continued_fraction(N, monkeypatch):
    for module, name in ((continued_fraction, "path"), (paths, "path_to_rational")):
        monkeypatch.delattr(module, name)
    for row in reference("r_chamber", N):
        if delta(row) < 0:
            assert degeneracy(*charges_of(row), N=N, algorithm="bsm") == row["d"]


@pytest.mark.parametrize("N", MODELS)
@pytest.mark.parametrize("long", [False, pytest.param(True, marks=pytest.mark.long)])
def test_equals_the_continued_fraction_on_polar_charges(N, long):
    m_max = (60 if N == 1 else 30) if long else 12
    for charges in polar_charges(N, m_max, ell_factor=2 if long else 1):
        D = Dyon(*charges, N=N)
        assert D.degeneracy(algorithm="bsm") == D.degeneracy(algorithm="continued_fraction"), D


@pytest.mark.parametrize("N", MODELS)
def test_equals_the_continued_fraction_at_large_charges(N):
    for row in (row for row in reference("large", N) if row["m"] < 10**5):
        D = Dyon(*charges_of(row), N=N)
        assert D.degeneracy(algorithm="bsm") == D.degeneracy()


@pytest.mark.parametrize("N", MODELS)
def test_the_search_finds_what_brute_force_finds(N, rng):
    height, M = 12, CHLModel(N)
    rows = [
        (r, s)
        for r in range(0, height + 1, N)
        for s in range(-height, height + 1)
        if gcd(r, s) == 1 and abs(r * s) <= height and (r, s) != (0, -1) and (N > 1 or s > 0)
    ]
    bases = [
        (pow(s, -1, r), (pow(s, -1, r) * s - 1) // r, r, s) if r else (1, 0, 0, 1) for r, s in rows
    ]
    for D in indefinite(rng, N, 12):
        total = count = 0
        for (p, q, r, s), k in ((base, k) for base in bases for k in range(-20, 21)):
            p, q = p + k * r, q + k * s
            m, n, ell = D.transform([p, q, r, s]).charges()
            if min(m, N * n) >= -1 and ell * (r * s or p * q or -1) > 0:
                total += (-1) ** (ell + 1) * abs(ell) * M.half_bps(m) * M.electric_half_bps(n)
                count += 1
        comparison = D.overcounting(height)
        assert (comparison.naive_sum(), len(comparison.naive_walls())) == (total, count), D


@pytest.mark.parametrize(("N", "torsion"), [*((N, 1) for N in MODELS), (1, 2)])
def test_orbits(N, torsion, rng):
    for D in indefinite(rng, N, 60, torsion):
        for orbit in D.bsm_orbits():
            walls = orbit.walls()[:9]
            m, n, _ = walls[0].charges()
            kind = ["none", "electric", "magnetic", "dyonic"][2 * (m == -1) + (N * n == -1)]
            assert orbit.kind() == kind
            assert orbit.walls().cardinality() == {"none": 1, "dyonic": Infinity}.get(kind, 2)
            assert len(set(walls)) == len(walls)
            assert all(wall in orbit and wall.jump() == orbit.jump() for wall in walls)
            assert orbit.counts() == all(map(exists, walls))
        pairs = D.overcounting(0).representatives()
        assert {wall for _, wall in pairs} == set((D.walls() + D.terminal_walls()).contributing())
        assert all(wall in orbit for orbit, wall in pairs)
        assert sum(orbit.contribution() for orbit, _ in pairs) == D.degeneracy()
        point = QQ(2 * rng.randint(-99, 99) + 1) / 94, QQ(rng.randint(5, 30)) / 53
        assert D.bsm_orbits(chamber=point).total() == D.degeneracy(
            chamber=point, algorithm="siegel"
        )


@pytest.mark.parametrize("N", MODELS)
@pytest.mark.parametrize("ell", [3, 4, 7])
def test_a_dyonic_orbit_solves_pell(N, ell):
    D = Dyon(-1, -QQ(1) / N, -ell, N=N).transform([1 + N, 1, N, 1])
    z = 0.1 + 2j
    (orbit,) = D.bsm_orbits(chamber=(z - 1) / (1 + N - N * z)).counting()
    assert orbit.pell_solution() == (N * ell**2 - 2, ell)
    assert orbit.automorph() == D.automorph(solution=orbit.pell_solution())
    if N == 1:
        assert orbit.automorph() == D.automorph(solution=(ell, 1)) ** 2
    assert orbit.walls()[200].height() > 10**20


def test_the_naive_sum_grows_without_end():
    D = Dyon(14, 1, 8)
    sums = [abs(D.overcounting(10**k).naive_sum()) for k in (2, 4, 6)]
    assert abs(D.degeneracy()) < sums[0] < sums[1] < sums[2]
