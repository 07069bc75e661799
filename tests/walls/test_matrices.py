"""Matrices name walls, move them, and build the orbits of metamorphosis."""

import pytest
from helpers import label, random_matrix
from sage.all import QQ, SL2Z, ZZ, Gamma0, matrix

from sage_dyons import CHLModel, Dyon

S = matrix([[0, -1], [1, 0]])


def names(wall):
    """Return the matrices of a wall, in every type that users have them in."""
    g = wall.matrix().matrix()
    return [wall.matrix(), g, -g, g * S, SL2Z(-g * S), g.change_ring(QQ), g.list()]


def decaying(M, rng, count):
    """Return dyons with Delta < 0: some at random, and some with a wall that has partners."""
    N, found = int(M.N), []
    while len(found) < count:
        m, Nn = (rng.choice([-1, -1, rng.randint(0, 5), rng.randint(0, 25)]) for _ in "mn")
        D = M.dyon(m, QQ(Nn) / N, rng.randint(-9, 9))
        D = D.transform(random_matrix(rng, N, steps=rng.randint(0, 1), size=1))
        if D.discriminant() < 0 and D.m < 3000:
            found.append(D)
    return found


def by_hand(wall, steps):
    found = {wall}
    for _ in range(steps):
        found |= {partner for each in found for partner in each.partners()}
    return found


@pytest.mark.parametrize("M", CHLModel.all(), ids=label)
def test_each_orbit_is_closed_and_meets_the_continued_fraction_once(M, rng):
    met = 0
    for D in decaying(M, rng, 40):
        path, orbits = D.decays(), D.bsm_orbits().counting()
        assert len(path) == len(orbits), D
        for orbit in orbits[:6]:
            (wall,) = (w for w in path if w.matrix() in orbit.walls())
            met += 1
            assert all(D.wall(g) == wall == g and g in orbit and g in path for g in names(wall))
            built = by_hand(wall, 3)
            assert all(w in orbit and w.jump() == orbit.jump() for w in built)
            assert all(w in partner.partners() for w in built for partner in w.partners())
            if orbit.kind() != "dyonic":
                assert built == set(orbit.walls())
                continue
            gamma = orbit.automorph()
            assert len(built) == 7 and {gamma * wall, ~gamma * wall} <= built
            assert all(gamma.matrix() * w in orbit for w in built)
            assert all(w in by_hand(orbit.walls()[0], 3) for w in orbit.walls()[:7])
    assert met


@pytest.mark.parametrize("N", [1, 2, 4, 6, 15])
def test_no_other_matrix_is_found(N, rng):
    for D in decaying(CHLModel(N), rng, 15):
        lists = [D.walls(), D.farey_walls(), D.decays(), *(o.walls() for o in D.bsm_orbits()[:4])]
        listed = [[*walls[:60]] for walls in lists]
        near = [w.matrix().matrix() for walls in listed for w in walls[:4]]
        for g in (g * random_matrix(rng, steps=1, size=1) for g in near):
            for walls, some in zip(lists, listed, strict=True):
                ends = {*(QQ(a) / b if b else None for a, b in g.columns())}
                found = any(ends == {x if x in QQ else None for x in w.endpoints()} for w in some)
                assert (g in some) == found
                assert (g in walls) == found or len(some) == 60


def test_far_along_an_orbit_and_a_run():
    D = Dyon(23, 2, 14)
    orbit, wall = D.bsm_orbits()[4], D.walls()[3]
    for k in (1, -1, 20000, -20001):
        far = orbit.automorph().matrix() ** k * wall.matrix().matrix()
        assert far in orbit.walls() and D.wall(far).partners()[0] in orbit
        assert far * matrix([[1, 1], [0, 1]]) not in orbit
    walls = Dyon(10**30, 0, 1).walls()
    assert matrix([[1, 0], [10**29, 1]]) in walls and matrix([[1, 0], [10**31, 1]]) not in walls
    assert matrix([[1, 0], [10**29 + 1, 1]]) not in walls[1::2]


def test_what_is_no_wall_is_refused():
    D = Dyon(7, "1/2", 4, N=2)
    wall = D.walls()[0]
    for call in (lambda: D.wall([1, 0, 1, 1]), lambda: SL2Z([1, 0, 1, 1]) * wall):
        with pytest.raises(ValueError, match="is no wall for N = 2: 2 must divide"):
            call()
    for walls in (D.walls(), D.walls()[:0], D.bsm_orbits()[0], [wall]):
        with pytest.raises(ValueError, match="determinant 2"):
            assert matrix([[1, 0], [0, 2]]) in walls
        assert all(other not in walls for other in (D, 3, "wall", None, Dyon(1, 0, 1).walls()[0]))
    for other in (2, ZZ(2), D, wall):
        with pytest.raises(TypeError):
            other * wall
    assert Gamma0(2)([1, 1, 0, 1]) * wall == D.wall([3, 1, 2, 1])


def test_with_torsion_the_sector_is_named():
    D = Dyon(3, 4, 8, torsion=2)
    with pytest.raises(ValueError, match="pass sector=t"):
        D.wall([1, 0, 1, 1])
    with pytest.raises(ValueError, match="sector = 3: it must divide"):
        D.wall([1, 0, 1, 1], sector=3)
    for wall in D.walls():
        assert D.wall(wall.matrix(), sector=wall.sector()) == wall == SL2Z.one() * wall
        assert all(partner.sector() == wall.sector() for partner in wall.partners())


def test_a_matrix_names_a_wall_of_a_pair_of_vectors():
    X = CHLModel(1).charge((2, 2), (1, 0, 1, 1))
    walls = X.walls_between("L", (QQ(1) / 2, QQ(1) / 4))
    for some in (walls, walls[:], list(walls)):
        assert all(wall in some for wall in walls)
        assert all(matrix(2, g) in some for g in ([2, 0, 1, 1], [0, 2, 1, 3], [1, 0, 0, 1]))
        assert not any(matrix(2, g) in some for g in ([1, 0, 2, 1], [3, 0, 1, 1], [1, 1, 0, 1]))
