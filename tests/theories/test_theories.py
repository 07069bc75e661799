"""Every theory, by every algorithm that applies to it."""

import csv
from fractions import Fraction

import pytest
from helpers import (
    DATA,
    KINDS,
    NEW_THEORIES,
    PRIME,
    THEORIES,
    charges_of,
    delta,
    label,
    polar_charges,
    random_charges,
    random_matrix,
    reference_of,
    theory_of,
)
from sage.all import QQ, ZZ, Gamma0, PowerSeriesRing, divisors, gcd, matrix
from sage.modular.etaproducts import qexp_eta

from sage_dyons import CHLModel, Dyon, LimitError, degeneracy, theories
from sage_dyons.modular.jacobi import genus

LONG = pytest.mark.long


def each(theories):
    return pytest.mark.parametrize("M", theories, ids=label)


def test_the_names_of_a_class():
    assert len(set(THEORIES)) == 31
    assert {CHLModel(twining=name).twining for name in ("7A", "7b", " 7AB")} == {"7AB"}
    assert CHLModel(twining="1A") == CHLModel(1) != CHLModel(twining="2A") != CHLModel(2)
    assert CHLModel(2, twining="1a").twining is None
    assert repr(Dyon(1, 1, 0, twining="2a")) == "Dyon(1, 1, 0, twining='2A')"
    assert len({Dyon(1, 1, 0), Dyon(1, 1, 0, twining="2A"), Dyon(1, 1, 0, twining="2B")}) == 3


@each(THEORIES)
def test_the_row_of_a_theory_is_consistent(M):
    theory, shape = theory_of(M), M.cycle_shape()
    assert sum(d * r for d, r in shape.items()) == 24
    assert all(shape[theory.level // d] == r for d, r in shape.items())
    assert 2 * M.weight() + 4 == sum(shape.values())
    assert (theory.cusps[0].pole_order, theory.cusps[-1].pole_order) == (
        Fraction(1, theory.level),
        1,
    )
    series = M.half_bps_series(60)
    assert all(series[n] >= 0 and theory.has_half_bps(n) == (series[n] > 0) for n in range(-3, 60))


@each(THEORIES)
def test_the_elliptic_genus_is_a_weak_jacobi_form_of_weight_zero(M):
    Z, chi = M.elliptic_genus(3), M.cycle_shape().get(1, 0)
    for n in (QQ(k) / M.N for k in range(-1, 3 * M.N + 1)):
        assert sum(Z[n, ell] for ell in range(-5, 6)) == (chi if n == 0 else 0)
    assert (Z[0, 1], Z[0, 0]) == ((2, chi - 4) if M.N == 1 else (0, chi))
    assert Z[2, 2] == Z[1, 0]
    assert Z.series()[0](1) == chi


@each(NEW_THEORIES)
def test_reference_in_the_r_chamber(M):
    for row in reversed(reference_of("r_chamber", M)):
        for algorithm in [None, "siegel"] + ["bsm"] * (delta(row) < 0):
            assert M.degeneracy(*charges_of(row), algorithm=algorithm) == row["d"], (row, algorithm)


@each(THEORIES)
def test_reduction_gives_the_reference(M):
    for row in reference_of("r_chamber", M):
        if delta(row) <= 0 or row["m"] < 0:
            assert M.degeneracy(*charges_of(row), algorithm="reduction") == row["d"], row


@each(NEW_THEORIES)
def test_reference_at_points_and_attractors(M):
    for row in reference_of("points", M):
        for algorithm in [None, "siegel"] + ["bsm", "reduction"] * (delta(row) < 0):
            point = row["x"], row["y"]
            assert M.degeneracy(*charges_of(row), chamber=point, algorithm=algorithm) == row["d"]
    for row in reference_of("single_center", M):
        assert M.dyon(*charges_of(row)).single_center_index() % PRIME == row["d_mod_p"]


@each(NEW_THEORIES)
@pytest.mark.parametrize("large", [False, pytest.param(True, marks=LONG)])
def test_reference_at_large_charges(M, large):
    rows = [row for row in reference_of("large", M) if (row["m"] > 10**5) == large]
    assert [M.degeneracy(*charges_of(row)) % PRIME for row in rows] == [r["d_mod_p"] for r in rows]


@each(NEW_THEORIES)
@pytest.mark.parametrize("m_max", [4, pytest.param(12, marks=LONG)])
def test_decays_by_four_algorithms(M, m_max):
    table = M.polar_table(m_max)
    for charges in polar_charges(M.N, m_max, ell_factor=2, with_zero=True):
        D = M.dyon(*charges)
        algorithms = ["continued_fraction", "siegel", "reduction"] + ["bsm"] * (
            D.discriminant() < 0
        )
        values = {D.degeneracy(algorithm=algorithm) for algorithm in algorithms}
        assert values == {table.get(charges, D.degeneracy())}, D


@each(KINDS)
def test_decays_beyond_the_expansion(M, rng):
    for _ in range(25):
        m = rng.randint(20, 150)
        ell = rng.randint(-m, 3 * m)
        D = M.dyon(m, QQ((M.N * ell * ell - 1) // (4 * m) - rng.randint(0, 1)) / M.N, ell)
        assert (
            D.degeneracy() == D.degeneracy(algorithm="bsm") == D.degeneracy(algorithm="reduction")
        )


@each(KINDS)
def test_walls_are_the_arcs_whose_height_is_a_multiple_of_N(M, rng):
    for _ in range(25):
        m = rng.randint(1, 80)
        ell = rng.randint(-m, 3 * m)
        D = M.dyon(m, QQ(M.N * ell * ell // (4 * m) - rng.randint(0, 2)) / M.N, ell)
        walls = D.walls()
        arcs = [set(arc.endpoints()) for arc in D.farey_walls() if arc.height() % M.N == 0]
        assert [set(wall.endpoints()) for wall in walls] == arcs
        for part in (walls, walls[::-2], D.farey_walls()[1::3], D.terminal_walls()):
            assert list(part.contributing()) == [wall for wall in part if wall.jump()]
            assert part.total_jump() == sum(part.jumps())
            assert all(wall.contributes() == (wall.jump() != 0) for wall in part)
        assert D.degeneracy() == D.terminal_degeneracy() + walls.total_jump()


@pytest.mark.parametrize("twining", ["3B", "4C", "6B", "12B"])
def test_a_long_fan_whose_jumps_come_and_go(twining):
    for ell in range(-6, 7):
        walls = Dyon(-1, 203, ell, twining=twining).walls_between((-20.5, 9), (20.5, 9))
        assert list(walls.contributing()) == [wall for wall in walls if wall.jump()]


def test_a_wall_outside_the_wall_group():
    D = Dyon(6, 1, 5, N=6)
    wall = next(wall for wall in D.walls() if set(wall.endpoints()) == {QQ(1) / 3, QQ(1) / 2})
    assert wall.is_decay_wall()
    assert wall.matrix() not in Gamma0(6)
    above, below = (D.degeneracy(chamber=("5/12", y)) for y in ("1/11", "1/13"))
    assert above - below == wall.jump() != 0


@each([*KINDS, CHLModel(14)])
def test_any_chamber(M, rng):
    for _ in range(30):
        D = M.dyon(*random_charges(rng, M.N, 5))
        point = QQ(2 * rng.randint(-150, 250) + 1) / 202, QQ(rng.randint(2, 30)) / 503
        d = D.degeneracy(chamber=point)
        assert (
            d
            == D.degeneracy(chamber=point, algorithm="siegel")
            == D.explain(chamber=point).degeneracy()
        )
        if D.discriminant() < 0:
            orbits = D.bsm_orbits(chamber=point)
            assert orbits.total() == d
            for orbit in orbits:
                walls = orbit.walls()[:5]
                assert len(set(walls)) == len(walls)
                assert all(wall in orbit and wall.jump() == orbit.jump() != 0 for wall in walls)
                if orbit.kind() == "dyonic":
                    assert D.transform(orbit.automorph()) == D


@pytest.mark.parametrize("N", [4, 6, 8, 11, 14, 15])
def test_the_index_is_invariant_under_atkin_lehner_involutions(N, rng):
    for _ in range(6):
        D = Dyon(rng.randint(2, 5), QQ(rng.randint(4, 8)) / N, rng.randint(-1, 1), N=N)
        index = D.single_center_index(algorithm="siegel")
        for e in (e for e in divisors(N) if gcd(e, N // e) == 1):
            _, a, b = ZZ(e).xgcd(N // e)
            W = matrix([[e * a, -b], [N, e]]) * random_matrix(rng, N, size=10**4)
            image = Dyon.from_form([x / e for x in D.quadratic_form().matrix_action_right(W)], N=N)
            assert image.single_center_index() == index


@each(NEW_THEORIES)
def test_phi_has_a_double_zero_and_is_symmetric(M):
    Phi, f = M.siegel_form(5, QQ(5) / M.N), 1 / M.half_bps_series(6)
    for m, b in ((m, b) for m in range(1, 6) for b in range(1, 6) if m < Phi.prec()):
        terms = Phi[m][b].dict().items()
        moments = [sum(c * ell**power for ell, c in terms) for power in range(3)]
        assert moments == [0, 0, 2 * f[m] * f[b]]
        assert Phi[m][b] == Phi[b][m]
    one = M.inverse_siegel_form(1, QQ(1) / M.N) * Phi
    assert [one[m][b] for m in range(3) for b in range(3)] == [1] + [0] * 8
    with pytest.raises(ValueError, match=r'not implemented for .*: use algorithm="product"'):
        M.siegel_form(2, 2, algorithm="additive_lift")


@each(NEW_THEORIES)
def test_the_finite_part_obeys_spectral_flow(M):
    for m in range(3):
        finite = M.fourier_jacobi(m, 4).finite_part()
        for n, ell in ((QQ(k) / M.N, ell) for k in range(-1, M.N + 1) for ell in range(-3, 2)):
            assert finite[n, ell] == (-1) ** (ell + 1) * M.dyon(m, n, ell).mock_jacobi_coefficient()
            assert m == 0 or finite[n, ell] == finite[n + ell + m, ell + 2 * m]


@each(KINDS)
def test_tables_and_workers(M):
    table = M.table(3, QQ(4) / M.N)
    assert table == {key: M.degeneracy(*key) for key in table}
    assert M.degeneracies(table, workers=2) == list(table.values())
    assert (table.N, table.twining) == (M.N, M.twining)
    with pytest.raises(ValueError, match="is not in the model"):
        M.degeneracies([Dyon(1, 1, 1, twining="5A")])


def test_reduction_refuses_what_is_too_long():
    for charges in [(10**9, 0, 1), (0, 10**9, 1), (-1, 10**20, 0), (10**9, 0, 0)]:
        with pytest.raises(LimitError):
            degeneracy(*charges, algorithm="reduction")


def test_the_lists_of_theories_are_what_the_options_accept():
    assert {CHLModel(N) for N in CHLModel.orders()} | {
        CHLModel(twining=name) for name in CHLModel.twinings()
    } == set(THEORIES)
    assert all(N.parent() is ZZ for N in CHLModel.orders())
    assert (len(CHLModel.orders()), len(CHLModel.twinings())) == (11, 21)


@pytest.mark.parametrize("N", [4, 6, 8, 11, 14, 15])
def test_classes_under_gamma0_against_a_search(N):
    """Every dyon of a box has a witness to one listed class, and so have its images."""
    generators = [g.matrix() for g in Gamma0(N).gens()]
    for scaled in (Delta for Delta in range(-4 * N - 4, 4 * N + 5, 3) if Delta):
        box = {
            Dyon(m, QQ((scaled + N * ell * ell) // (4 * m)) / N, ell, N=N)
            for m in range(1 if scaled > 0 else -8, 9)
            for ell in range(-8, 9)
            if m and (scaled + N * ell * ell) % (4 * m) == 0
        }
        reduced = {D: D.reduce() for D in box}
        for D, (canonical, g) in reduced.items():
            assert g in Gamma0(N)
            assert D.transform(g) == canonical
            assert all(D.transform(h).reduce()[0] == canonical for h in generators)
        classes = CHLModel(N).classes(QQ(scaled) / N)
        assert {canonical for canonical, _ in reduced.values()} <= set(classes)
        assert all(D.reduce()[0] == D for D in classes)
        assert all(D.is_equivalent(E) == (D == E) for D in classes[:4] for E in classes)
        if scaled > 0:
            columns = [(p, r) for p in range(-9, 10) for r in range(0, 4 * N, N) if gcd(p, r) == 1]
            for D in classes:
                assert N * D.m == min(D.quadratic_form()(p, r) for p, r in columns)


def test_each_genus_holds_the_characters_of_m24():
    """H_g = (chi/24) H - T_g/eta^3 has the traces of g for its coefficients."""
    with (DATA / "m24_characters.csv").open() as file:
        rows = [(name, *map(int, rest)) for name, *rest in [*csv.reader(file)][1:]]
    ring = PowerSeriesRing(QQ, "q", default_prec=6)
    H, eta = ring([-2, *rows[0][2:]]), qexp_eta(ring, 6)
    for name, fixed, *traces in rows:
        theory = theory_of(CHLModel(twining=name))
        t, scale = genus.Genera(theory, 6).own_form()
        assert theory.euler_number == fixed
        assert (fixed * H / 24 - ring(t.list()) / scale / eta**3).padded_list(6) == [-2, *traces]
    assert {theory_of(CHLModel(twining=row[0])) for row in rows} == {*theories.TWININGS.values()}
