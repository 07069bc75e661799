import pytest
from helpers import POLAR_THEORIES, THEORIES, label
from sage.all import QQ

from sage_dyons import Dyon
from sage_dyons.counting.black_holes import single_center
from sage_dyons.support.limits import Cost


@pytest.mark.parametrize(
    ("D", "name"),
    [
        (Dyon(3, 3, 0), "siegel"),
        (Dyon(60, 60, 0), "ladder"),
        (Dyon(60, 10, 0, N=6), "product"),
        (Dyon(1, 10**6, 1), "Rademacher"),
        (Dyon(1, 1000, 1, N=6), "thin"),
        (Dyon(10**4, 1, 1, N=2, manifold="T4"), "thin"),
        (Dyon(209, QQ(101) / 2, 205, N=8), "lone cusp"),
    ],
    ids=str,
)
def test_the_route_that_the_default_takes(D, name):
    assert single_center.quickest_route(single_center.smallest_equivalent(D._charges)).name == name


@pytest.mark.parametrize("M", [M for M in THEORIES if M not in POLAR_THEORIES], ids=label)
def test_theories_without_the_polar_methods_are_sent_to_what_works(M):
    D = M.dyon(2, 2, 1)
    for call in (lambda: D.degeneracy(algorithm="polar"), D.rademacher, D.rademacher_series):
        with pytest.raises(ValueError, match=r'not implemented for N = .*algorithm="siegel"'):
            call()


@pytest.mark.parametrize("M", POLAR_THEORIES, ids=label)
def test_verify_checks_a_black_hole_by_both_polar_methods(M):
    report = M.dyon(1, QQ(12) / M.N, 1).verify()
    held = {check.name for check in report if check.status == "holds"}
    assert report and {"polar = Siegel", "Rademacher encloses c^F"} <= held


def test_the_series_as_the_default_is_checked_by_another_route(monkeypatch, cold):
    D = Dyon(2, 300, 1)
    expected = D.degeneracy(algorithm="siegel")
    monkeypatch.setattr(single_center, "_routes", lambda c: [slow._replace(charges=c)])
    slow = single_center.Route("thin", Cost(2), None, None)
    assert D.degeneracy() == expected
    report = D.verify(seconds=1)
    reasons = {check.name: check.reason for check in report.skipped()}
    assert report and report.confirms_value()
    assert "both sides" in reasons["Rademacher encloses c^F"]


def test_verify_skips_a_series_that_is_out_of_reach():
    report = Dyon(3, 3, 1, twining="11A").verify()
    assert report and [check.status for check in report if "Rademacher" in check.name] == [
        "skipped"
    ]
