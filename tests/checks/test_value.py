"""That verify() looks at the number itself, at sizes where no other algorithm can follow."""

import pytest
from helpers import THEORIES, TYPE_II, charges_of, delta, label, random_charges, reference_of
from sage.all import dumps, loads

from sage_dyons import CHLModel, Dyon
from sage_dyons.checks.residue import plain, residue, walls
from sage_dyons.cli import main
from sage_dyons.counting import choice


@pytest.mark.parametrize("M", THEORIES + TYPE_II, ids=label)
def test_the_residue_is_that_of_the_expansion(M, rng):
    for _ in range(25):
        D = M.dyon(*random_charges(rng, M.N, rng.choice([2, 4, 8])))
        value, prime = residue(D._whole())
        assert value == D.degeneracy(algorithm="siegel") % prime, D


@pytest.mark.parametrize("M", THEORIES + TYPE_II, ids=label)
def test_the_residue_is_that_of_the_remnant_at_every_cusp(M):
    for r in M.N.divisors():
        for G in (1, 5, 521 // M.N + 1):
            D = M.dyon(G * r * r, G, 2 * G * r)
            value, prime = residue(D._whole())
            assert value == D.degeneracy() % prime, D


@pytest.mark.parametrize("M", TYPE_II, ids=label)
def test_the_residue_is_that_of_the_decays_of_a_type_ii_orbifold(M):
    for row in reference_of("r_chamber", M):
        if delta(row) <= 0:
            value, prime = residue(M.dyon(*charges_of(row))._whole())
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


def test_a_wrong_chamber_fails(monkeypatch):
    monkeypatch.setattr(choice, "_at", lambda places, a: choice.in_r_chamber([places[0].part], a))
    assert failures(Dyon(10, 1, 6)) == [
        "L-chamber = R and jumps",
        "chamber of a point = R and jumps",
        "single centre = R and jumps",
    ]


@pytest.mark.parametrize(("m", "status"), [(20, "holds"), (130, "skipped")])
def test_the_rademacher_ball_is_held_against_a_default_that_does_not_use_it(m, status, cold):
    report = Dyon(m, m, 0).verify(seconds=2)
    statuses = {check.name: check.status for check in report}
    assert report.confirms_value() and statuses["Rademacher encloses c^F"] == status


def test_a_report_says_when_it_has_not_checked_the_value(capsys):
    report = Dyon(10**30, 0, 1).verify()
    for each in (report, loads(dumps(report))):
        assert each and not each.confirms_value()
        assert "The value itself was not checked" in repr(each).splitlines()[0]
    assert "not checked" not in repr(Dyon(14, 1, 8).verify())
    assert main(["verify", "10^30", "0", "1"]) == main(["verify", "10^30", "0", "1", "--json"]) == 0
    output = capsys.readouterr().out
    assert output.startswith("The value itself was not") and '"confirms_value": false' in output


def test_a_value_of_d_1_that_is_out_of_reach_is_not_confirmed():
    report = Dyon(9599890, 1142529, 6623642).verify(seconds=5)
    statuses = {check.name: check.status for check in report}
    # Metamorphosis has the same values of d_1 as the default.
    assert statuses["continued fraction = metamorphosis"] == "holds"
    assert report and not report.confirms_value() and "was not checked" in repr(report)


@pytest.mark.parametrize("matrix", [(1, 0, 1, 1), (2, 0, 0, 1), (1, 1, 4, 4), (0, 1, 2, 0)])
def test_a_witness_must_be_a_symmetry(matrix):
    with pytest.raises(ArithmeticError, match="no symmetry"):
        plain.equivalent(Dyon(3, 2, 1, N=4)._charges, matrix)


@pytest.mark.parametrize("witness", [((2, 1),), ((4, 1),), ((2, 1), (2, 1))])
def test_a_witness_must_be_the_factorisation(witness):
    with pytest.raises(ArithmeticError, match="not the factorisation"):
        plain.torsion_sectors(Dyon(3, 16, 4, torsion=4)._whole(), witness)
