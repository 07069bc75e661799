"""A long run of walls is summed as one coefficient, which the other routes to d_1 confirm."""

import csv

import pytest
from helpers import DATA, PRIME, THEORIES, TYPE_II, label, theory_of
from sage.all import QQ, ZZ

from sage_dyons import Dyon, LimitError, degeneracy, limits
from sage_dyons.checks.residue import residue
from sage_dyons.modular import half_bps
from sage_dyons.modular.half_bps import schedule
from sage_dyons.walls import jumps, stretches

with (DATA / "long_runs.csv").open() as file:
    ROWS = [*csv.DictReader(file)]


@pytest.fixture
def sums(cold, monkeypatch):
    """The last argument of each long sum that has been taken."""
    taken, total = [], schedule.long_sum
    monkeypatch.setattr(schedule, "long_sum", lambda t, w: taken.append(len(w) - 2) or total(t, w))
    return taken


@pytest.mark.parametrize(
    "row",
    [pytest.param(row, marks=[pytest.mark.long] * (int(row["m"]) > 50000)) for row in ROWS],
    ids=lambda row: row["m"],
)
def test_reference(row, cold):
    charges = (QQ(row[name]) for name in ("m", "n", "ell"))
    d = degeneracy(*charges, N=int(row["N"]), twining=row["twining"] or None)
    assert d % PRIME == int(row["d_mod_p"])


@pytest.mark.parametrize(
    ("m", "expected"), [(10**5, 896399), pytest.param(3 * 10**5, 676940, marks=pytest.mark.long)]
)
def test_the_longest_run_needs_little_memory(m, expected, sums):
    with limits.override(memory=5 * 10**8):
        assert degeneracy(m, 0, 1) / 24 % 1000003 == expected
    assert sums == [m - 1]


@pytest.mark.parametrize("M", THEORIES + TYPE_II, ids=label)
def test_any_split_of_a_sum_gives_the_same(M, rng, monkeypatch):
    theory = theory_of(M)
    arguments = [(rng.randint(-1, 30), rng.randint(-1, 300)) for _ in range(400)]
    arguments += [(1, n) for n in range(-1, 40)]
    terms = [(rng.randint(-99, 99), *rng.sample(pair, 2)) for pair in arguments]
    expected = sum(jumps.evaluate(terms, theory))
    for last in (-1, 0, 1, rng.randint(2, 299), 300):
        monkeypatch.setattr(schedule, "long_sum_reach", lambda *_, last=last: last)
        assert jumps.add_up(terms, theory) == expected


@pytest.mark.parametrize("M", TYPE_II, ids=label)
def test_runs_of_both_series_of_a_type_ii_orbifold(M, sums, cold):
    for D in (M.dyon(9000, 1 / -M.N, 1), M.dyon(9000, 0, 1), M.dyon(0, 15000 / M.N, 1)):
        cold.clear()
        value, prime = residue(D._whole())
        assert D.degeneracy() % prime == value
    assert len(sums) >= 2


@pytest.mark.parametrize("chamber", ["R", (QQ(2) / 21, QQ(1) / 100)], ids=["R", "point"])
def test_the_sectors_of_a_torsion_share_one_sum(chamber, sums, cold):
    D = Dyon(12000, 0, 60, torsion=60)
    d = D.degeneracy(chamber=chamber)
    assert len(sums) == 1
    cold.clear()
    half_bps.coefficients(D._charges.theory, 12002)
    assert d == D.degeneracy(chamber=chamber) and len(sums) == 1


def test_a_few_large_values_are_left_to_the_circle_method(cold):
    theory = Dyon(1, 0, 1)._charges.theory
    assert schedule.long_sum_reach(theory, [*range(20000), 10**7]) == 19999
    assert schedule.long_sum_reach(theory, range(10**5, 10**6, 10**5)) is None


def test_a_loop_over_long_runs_soon_turns_to_the_series(sums):
    values = [degeneracy(m, 0, 1) for m in range(9000, 9012)]
    assert 0 < len(sums) < 10
    d = schedule.coefficients(Dyon(1, 0, 1)._charges.theory, 9012)
    assert values == [24 * ZZ.sum(d[: m + 1]) for m in range(9000, 9012)]


@pytest.mark.parametrize("charges", [(10**7, 0, 1), (10**9, 0, 1000), (10**9, -1, 0)])
def test_too_long_a_run_is_refused_before_it_is_listed(charges, monkeypatch):
    monkeypatch.delattr(stretches.Stretch, "add_to")
    with pytest.raises(LimitError, match=r"d_1 at \d+ or more arguments.*limits\."):
        degeneracy(*charges)


def test_a_kept_sum_knows_which_way_its_wall_is_crossed(cold):
    D = Dyon(600, 1, 1)
    there, back = D.walls_between("R", "L"), D.walls_between("L", "R")
    assert there.total_change() == -back.total_change() == -there[::-1].total_change() != 0
