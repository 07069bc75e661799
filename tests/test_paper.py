"""The examples and closed forms of Cardoso, Nampuri and Rossello, and where they need care."""

import pytest
from sage.all import QQ, SL2Z, Gamma0, floor, sqrt

from sage_dyons import CHLModel, Dyon, degeneracy

HALF = QQ(1) / 2
TWO_SEVENTHS = [[1, 0, 1, 1], [1, 0, 2, 1], [1, 0, 3, 1], [1, 1, 3, 4], [1, 2, 3, 7]]


@pytest.mark.parametrize(
    ("dyon", "matrices", "charges", "terminal", "total"),
    [
        (
            Dyon(14, 1, 8),
            TWO_SEVENTHS,
            [(7, 1, 6), (2, 1, 4), (-1, 1, 2), (-1, -2, 4), (-1, -7, 6)],
            0,
            -58671297648,
        ),
        (
            Dyon(49, 4, 28),
            TWO_SEVENTHS,
            [(25, 4, 20), (9, 4, 12), (1, 4, 4), (1, 1, 2), (1, 0, 0)],
            648,
            -459542242945399203613080,
        ),
        (Dyon(12, 3, 12), TWO_SEVENTHS[:2], [(3, 3, 6), (0, 3, 0)], 153900, -3947381100),
        (
            Dyon(7, HALF, 4, N=2),
            [[1, 0, 2, 1], [-1, 1, -4, 3]],
            [(1, HALF, 2), (-1, -HALF, -2)],
            0,
            -5410,
        ),
    ],
    ids=str,
)
def test_examples_wall_by_wall(dyon, matrices, charges, terminal, total):
    walls, M = dyon.walls(), CHLModel(dyon.N)
    assert [wall.matrix() for wall in walls] == [Gamma0(dyon.N)(g) for g in matrices]
    assert [wall.charges() for wall in walls] == charges
    jumps = [-abs(ell) * M.half_bps(m) * M.electric_half_bps(n) for m, n, ell in charges]
    assert [wall.jump() for wall in walls] == jumps == walls.jumps()
    assert dyon.terminal_degeneracy() == terminal
    assert dyon.degeneracy() == total == terminal + sum(jumps)


def test_the_orbifold_filters_the_same_arcs():
    D = Dyon(7, HALF, 4, N=2)
    assert [wall.matrix() for wall in D.farey_walls()] == [SL2Z(g) for g in TWO_SEVENTHS]
    assert D.gamma_star() == SL2Z(TWO_SEVENTHS[-1])


@pytest.mark.parametrize("n", range(40))
def test_closed_form_when_the_last_m_is_minus_one(n):
    m, d = 4 * n + 1, CHLModel(1).half_bps
    last = floor(sqrt(QQ(m) / 4 + 1) - HALF)
    terminal = sum((2 * q + 1) * d(n - q * q - q) for q in range(1, last + 1))
    D = Dyon(m, n, m)
    assert D.walls()[-1].charges()[0] == -1
    assert D.terminal_degeneracy() == terminal
    assert D.degeneracy() == terminal + (m + 1) // 2 * d(n) ** 2 + d(n)


@pytest.mark.parametrize(
    ("N", "charges", "value"),
    [(3, (3, "2/3", 3), 6), (5, (1, "1/5", 1), 1), (7, (3, "5/7", 3), 1), (1, (1, -1, 0), -48)],
)
def test_degeneracies_that_are_all_extension(N, charges, value):
    D = Dyon(*charges, N=N)
    assert D.walls().total_jump() == 0
    assert D.terminal_degeneracy() == value == D.degeneracy(algorithm="siegel")


def test_ell_equal_to_m_need_not_vanish_in_an_orbifold():
    assert degeneracy(3, HALF, 3, N=2) == 52 == degeneracy(3, HALF, 3, N=2, algorithm="siegel")


def test_a_torsion_sector_can_need_an_extension():
    D = Dyon(3, -4, 0, torsion=2)
    assert [wall.sector() for wall in D.terminal_walls()] == [2, 2]
    assert D.terminal_degeneracy() == D.degeneracy(algorithm="siegel") == -12808


def test_the_walls_in_gamma_upper_zero_are_not_enough():
    D = Dyon(3, 4, 8, torsion=2)
    walls = [*D.walls(), *D.terminal_walls()]
    integral = [wall for wall in walls if wall.torsion_matrix().denominator() == 1]
    assert sum(wall.jump() for wall in walls) == D.degeneracy(algorithm="siegel") == -82596
    assert sum(wall.jump() for wall in integral) == -51396
