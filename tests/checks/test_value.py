"""That verify() looks at the number itself, at sizes where no other algorithm can follow."""

import pytest
from helpers import THEORIES, TYPE_II, charges_of, delta, label, random_charges, reference_of
from sage.all import dumps, loads

from sage_dyons import CHLModel, Dyon
from sage_dyons.checks.residue import residue, walls
from sage_dyons.cli import main
from sage_dyons.counting import choice
from sage_dyons.counting.black_holes import lone_cusp, residues, single_center
from sage_dyons.modular.half_bps import circle_method, long_sums, remnants


@pytest.fixture(autouse=True)
def forget_wrong_values(cold):
    yield
    cold.clear()


@pytest.mark.parametrize("M", THEORIES + TYPE_II, ids=label)
def test_the_residue_is_that_of_the_expansion(M, rng):
    for _ in range(25):
        D = M.dyon(*random_charges(rng, M.N, rng.choice([2, 4, 8])))
        value, prime = residue(D._charges, 1)
        assert value == D.degeneracy(algorithm="siegel") % prime, D


@pytest.mark.parametrize("M", THEORIES + TYPE_II, ids=label)
def test_the_residue_is_that_of_the_remnant_at_every_cusp(M):
    for r in M.N.divisors():
        for G in (1, 5, 521 // M.N + 1):
            D = M.dyon(G * r * r, G, 2 * G * r)
            value, prime = residue(D._charges, 1)
            assert value == D.degeneracy() % prime, D


@pytest.mark.parametrize("M", TYPE_II, ids=label)
def test_the_residue_is_that_of_the_decays_of_a_type_ii_orbifold(M):
    for row in reference_of("r_chamber", M):
        if delta(row) <= 0:
            value, prime = residue(M.dyon(*charges_of(row))._charges, 1)
            assert value == row["d"] % prime, row


@pytest.mark.parametrize(
    "subject",
    [
        Dyon(500, 0, 60, torsion=60),
        Dyon(500, 0, 0, torsion=60),
        CHLModel(1).charge((0, 60), (1, 500)),
    ],
    ids=str,
)
def test_the_sectors_share_one_series_modulo_the_prime(subject, monkeypatch):
    calls, read = [], walls.eta_coefficients
    monkeypatch.setattr(walls, "eta_coefficients", lambda *a: calls.append(a) or read(*a))
    assert subject.verify(seconds=1).confirms_value()
    assert len(calls) == 1


def failures(D):
    return [check.name for check in D.verify(seconds=5).failures()]


@pytest.mark.parametrize(
    ("D", "owner", "name", "fault"),
    [
        (Dyon(60, 30, 0, N=2), residues, "degeneracy", lambda d: d + 1),
        (Dyon(30, 31, 1, twining="6A"), residues, "degeneracy", lambda d: d + 1),
        (Dyon(1, 3001, 1, twining="2B"), single_center, "_by_moments", lambda d: d + 1),
        (Dyon(1500, "1/3", 1, N=3, manifold="T4"), single_center, "_by_moments", lambda d: d + 1),
        (Dyon(1, 900, 1, N=2, manifold="T4"), single_center, "_by_moments", lambda d: d + 1),
        (Dyon(195, 48.75, 194, N=4), lone_cusp, "degeneracy", lambda d: d + 1),
        (Dyon(209, 50.5, 205, N=8), lone_cusp, "degeneracy", lambda d: d + 1),
        (Dyon(5000, 5000, 10000, N=2), remnants, "immortal_degeneracy", lambda d: d + 1),
        (Dyon(4000, 1000, 4000, N=8), remnants, "lone_cusp_coefficient", lambda d: -d),
        (Dyon(9001, 0, 2), long_sums, "total", lambda d: d + 1),
        (Dyon(95998, 11425, 66237), circle_method, "coefficient", lambda d: d + 1),
    ],
    ids=lambda value: str(value) if isinstance(value, Dyon) else "",
)
def test_a_wrong_value_fails(D, owner, name, fault, monkeypatch, cold):
    report = D.verify(seconds=5)
    assert report and report.confirms_value()
    cold.clear()
    right = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: fault(right(*arguments)))
    assert "value modulo a prime" in failures(D)


def test_a_wrong_chamber_fails(monkeypatch):
    monkeypatch.setattr(
        choice, "_at", lambda places, a: choice.in_r_chamber({1: places[0].charges}, a)
    )
    assert failures(Dyon(10, 1, 6)) == [
        "L-chamber = R and jumps",
        "chamber of a point = R and jumps",
        "single centre = R and jumps",
    ]


def test_the_rademacher_ball_is_held_against_the_default():
    report = Dyon(100, 100, 0).verify(seconds=5)
    held = {check.name for check in report if check.status == "holds"}
    assert report.confirms_value() and "Rademacher encloses c^F" in held


def test_a_report_says_when_it_has_not_checked_the_value(capsys):
    report = Dyon(10**30, 0, 1).verify()
    for each in (report, loads(dumps(report))):
        assert each and not each.confirms_value()
        assert "The value itself was not checked" in repr(each).splitlines()[0]
    assert "not checked" not in repr(Dyon(14, 1, 8).verify())
    assert main(["verify", "10^30", "0", "1"]) == main(["verify", "10^30", "0", "1", "--json"]) == 0
    output = capsys.readouterr().out
    assert output.startswith("The value itself was not") and '"confirms_value": false' in output
