"""The walls of a charge, against the sum over its sectors and against a search of all geodesics."""

import random
from contextlib import suppress

import pytest
from charge_vectors import random_charge, random_point, reference_charges
from helpers import WITH_LATTICES
from sage.all import QQ, ZZ, Infinity, gcd

from sage_dyons import CHLModel, Dyon, LimitError, limits
from sage_dyons.counting.decays.crossings import Passage


def side(ends, point):
    """Return a function of the point that changes sign on the geodesic."""
    x, y = point
    a, b = sorted(ends)
    return x - a if b is Infinity else (x - a) * (x - b) + y * y


def searched_walls(X, start, end):
    """Return the ends of every geodesic between two points on which X splits in the lattices."""
    M, height = CHLModel(X.N), min(start[1], end[1])
    # The determinant of the ends divides the torsion, and a wall must reach above a point.
    bound, reach = ZZ((X.torsion() / (2 * height)).floor()), X.torsion() + 3
    cusps = [
        (p, r)
        for r in range(1, max(bound, X.torsion()) + 1)
        for p in range(-reach * r, reach * r + 1)
        if gcd(p, r) == 1
    ]
    found = set()
    for p, r in [(1, 0), *cusps]:
        for q, s in cusps:
            if (det := p * s - q * r) > 0 and X.torsion() % det == 0:
                ends = QQ((q, s)), QQ((p, r)) if r else Infinity
                if side(ends, start) * side(ends, end) < 0:
                    part = (s * X.Q - q * X.P) / det
                    with suppress(ValueError):
                        M.charge(p * part, r * part)
                        found.add(frozenset(ends))
    return found


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_the_walls_are_the_geodesics_on_which_the_charge_splits(N):
    rng, tried = random.Random(N), 0
    while tried < 2:
        X = random_charge(rng, N, size=50)
        if X.torsion() <= 7 and len(X.sectors()) > 1:
            start, end = ((random_point(rng)[0], QQ(rng.randint(4, 9)) / 10) for _ in range(2))
            walls = [frozenset(wall.endpoints()) for wall in X.walls_between(start, end)]
            assert len(set(walls)) == len(walls) and set(walls) == searched_walls(X, start, end)
            tried += 1


@pytest.mark.parametrize("count", [15, pytest.param(600, marks=pytest.mark.long)])
@pytest.mark.parametrize("N", WITH_LATTICES)
def test_the_sum_over_sectors_changes_as_the_formula_demands(N, count):
    rng = random.Random(N)
    for _ in range(count):
        X, start, end = random_charge(rng, N), random_point(rng), random_point(rng)
        walls = X.walls_between(start, end)
        assert X.degeneracy(chamber=end) - X.degeneracy(chamber=start) == walls.total_change(), X
        # A slice is summed wall by wall with the formula, and a whole path by the sectors' runs.
        assert walls[:].total_change() == walls.total_change(), X
        assert walls[:].total_jump() == walls.total_jump() == walls.contributing().total_jump(), X
        assert X.walls_between(end, start).total_change() == -walls.total_change()


@pytest.mark.parametrize("count", [25, pytest.param(600, marks=pytest.mark.long)])
@pytest.mark.parametrize("N", WITH_LATTICES)
def test_every_bound_state_decays_at_one_of_the_walls(N, count):
    rng = random.Random(N)
    for _ in range(count):
        X = random_charge(rng, N)
        walls, m = X.walls(), X.invariants()[0]
        assert walls.total_change() == -walls.total_jump() == walls[:].total_change()
        assert walls.contributing() == walls[:].contributing()
        if X.discriminant() == 0 and m >= 0:
            left = sum(s.sign * s.weight * s.dyon.terminal_degeneracy() for s in X.sectors())
        else:
            left = X.single_center_index() if X.discriminant() > 0 and m > 0 else 0
        assert X.degeneracy() == left + walls.total_jump(), X


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_the_products_are_half_bps_and_add_up(N):
    for X, row in reference_charges("points", N)[:12]:
        walls = X.walls_between("R", (row["x"], row["y"]))
        for wall, jump in zip(walls, walls.jumps(), strict=True):
            one, other = wall.products()
            assert (one.Q + other.Q, one.P + other.P) == (X.Q, X.P)
            assert one == CHLModel(N).charge(one.Q, one.P)
            assert one.is_half_bps() and other.is_half_bps()
            assert (wall.jump(), wall.contributes()) == (jump, jump != 0)
        assert walls.contributing() == [wall for wall in walls if wall.jump()]


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_the_walls_come_in_the_order_of_the_geodesic(N):
    rng = random.Random(N)
    for _ in range(10):
        X, x = random_charge(rng, N), random_point(rng)[0]
        ends = [wall.endpoints() for wall in X.walls_between((x, 1000), (x, QQ(1) / 20))]
        heights = [-side(pair, (x, 0)) for pair in ends]
        assert heights == sorted(heights, reverse=True)


def test_the_wall_that_decides_the_sign_of_a_torsion_sector():
    X, D = CHLModel(1).charge((2, 2), (1, 0, 1, 1)), Dyon(1, 4, 2, torsion=2)
    above, below = (1, QQ(11) / 10), (1, QQ(9) / 10)
    (wall,) = X.walls_between(iter(above), below).contributing()
    assert (wall.endpoints(), wall.change()) == ((0, 2), -209952)
    assert X.degeneracy(chamber=below) - X.degeneracy(chamber=above) == -209952
    assert D.degeneracy(chamber=below) - D.degeneracy(chamber=above) == 209952


def test_a_point_on_a_wall_is_refused_only_if_the_index_jumps():
    X = CHLModel(1).charge((2, 2), (1, 0, 1, 1))
    with pytest.raises(ValueError, match=r"chamber = \(1, 1\) lies on the wall from 0 to 2"):
        X.degeneracy(chamber=(1, 1))
    assert X.degeneracy(chamber=(1, 2)) == 16440894


def test_a_long_run_is_summed_without_being_listed(monkeypatch):
    X = CHLModel(2).charge((0, 2), (1, 2000))
    by_formula = sum(X.walls().jumps())
    monkeypatch.setattr(Passage, "crossings", None)
    assert X.walls().total_jump() == by_formula == X.degeneracy()


def test_too_many_walls_are_refused_at_once():
    with limits.override(steps=1000), pytest.raises(LimitError, match="listing these walls takes"):
        CHLModel(1).charge((0, 2), (1, 10**4)).walls()
