"""``verify()`` and ``explain()`` of a charge, and what those of a dyon say of the torsion sign."""

import random

import pytest
from charge_vectors import random_charge, random_point
from helpers import WITH_LATTICES
from sage.all import QQ, dumps, latex, loads

from sage_dyons import CHLModel, Dyon, LimitError
from sage_dyons.counting import sector_sums
from sage_dyons.counting.black_holes import single_center
from sage_dyons.support.text.typeset import plain
from sage_dyons.vectors import sectors

X = CHLModel(2).charge((2, 2), (1, 0, 0, 0, 1, 1))


@pytest.mark.parametrize("count", [6, pytest.param(150, marks=pytest.mark.long)])
@pytest.mark.parametrize("N", WITH_LATTICES)
def test_every_identity_holds(N, count):
    rng = random.Random(N)
    for _ in range(count):
        charge = random_charge(rng, N, size=6)
        report = charge.verify()
        assert report, report
        assert all("both sides" in check.reason for check in report.skipped()), report
        assert report.confirms_value() or not charge.degeneracy()


def failed(charge):
    return {check.name for check in charge.verify().failures()}


def changing_sectors(monkeypatch, change):
    original = sectors._parts
    monkeypatch.setattr(sectors, "_parts", lambda pair: change([*original(pair)]))


def test_the_sign_that_the_paper_prints_fails_against_wall_crossing(monkeypatch):
    assert not failed(X)
    changing_sectors(
        monkeypatch, lambda parts: [(k, p._replace(factor=abs(p.factor))) for k, p in parts]
    )
    assert "L-chamber = R and wall crossing" in failed(X)


@pytest.mark.parametrize("index", range(4))
def test_a_missing_sector_fails(index, monkeypatch):
    changing_sectors(monkeypatch, lambda parts: parts[:index] + parts[index + 1 :])
    assert {"sectors listed = sectors tried", "L-chamber = R and wall crossing"} <= failed(X)


def test_a_wrong_sum_or_a_wrong_sector_fails_modulo_a_prime(monkeypatch):
    whole, each = sector_sums.total, single_center.degeneracy
    monkeypatch.setattr(sector_sums, "total", lambda parts: whole(parts) + (len(parts) > 1))
    assert failed(X) == {"value modulo a prime"}
    monkeypatch.undo()
    monkeypatch.setattr(single_center, "degeneracy", lambda c: each(c) + (c.ell == 1 and c.N == 1))
    assert "value modulo a prime" in failed(X)


def test_checks_past_the_limits_are_skipped():
    report = CHLModel(1).charge((0, 1), (1, 10**30)).verify()
    assert report and not report.confirms_value()


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_the_derivation_has_the_sectors_and_the_sum(N):
    rng = random.Random(N)
    for _ in range(5):
        charge, point = random_charge(rng, N), random_point(rng)
        derivation = charge.explain(chamber=point)
        assert derivation.degeneracy() == charge.degeneracy(chamber=point)
        assert f"It has {len(charge.sectors())} sector" in repr(derivation)
        assert r"\text{weight}" in latex(derivation)


def test_a_derivation_past_the_limits_lists_the_sectors():
    derivation = loads(dumps(CHLModel(1).charge((0, 2), (1, 10**12)).explain()))
    assert "[1 0; 0 2]  (1000000000000, 0, 1)  N = 1   -     2" in repr(derivation)
    with pytest.raises(LimitError, match="d_1 is needed at"):
        derivation.degeneracy()


@pytest.mark.parametrize("torsion", [2, 3, 4, 6])
def test_a_dyon_gives_both_sums_just_where_they_differ(torsion):
    rng, differences = random.Random(torsion), 0
    for _ in range(8):
        m, n, ell = rng.randint(-1, 3), rng.randint(-1, 0), rng.randint(-3, 3)
        charge = CHLModel(1).charge((0, torsion * ell, torsion, torsion * n), (1, m))
        D = Dyon(*charge.invariants(), torsion=torsion)
        for chamber in ("R", (QQ(7) / 11, QQ(2) / 3)):
            printed, physical = (each.degeneracy(chamber=chamber) for each in (D, charge))
            shown = [D.explain(chamber=chamber), *[D.verify()] * (chamber == "R")]
            for text in (" ".join(repr(each).split()) for each in shown):
                assert ("physical index" in text) == (printed != physical)
                both = f"{plain(printed)}, is not the physical index, {plain(physical)},"
                assert printed == physical or both in text
            assert all(shown)
            differences += printed != physical
    assert bool(differences) == (torsion % 2 == 0)


def test_a_dyon_past_the_limits_says_that_the_sums_may_differ():
    D = Dyon(10**12, 0, 2, torsion=2)
    assert all("may differ from the physical" in repr(each) for each in (D.explain(), D.verify()))
