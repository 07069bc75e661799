import pytest
from helpers import POLAR_THEORIES, THEORIES, TYPE_II, label, random_matrix, theory_of
from sage.all import QQ

from sage_dyons import CHLModel, Dyon, degeneracy
from sage_dyons.charges import Charges, Frame
from sage_dyons.charges.action import with_first_column
from sage_dyons.counting.black_holes import candidates, rounding, single_center
from sage_dyons.counting.psi import plan
from sage_dyons.forms.definite import reducing_frame


def wall_frame(r, s):
    """Complete a primitive lower row to a matrix of determinant 1."""
    _, q, _, p = with_first_column(s, r)
    return Frame(p, q, r, s)


@pytest.mark.parametrize(
    ("D", "name"),
    [
        (Dyon(3, 3, 0), "siegel"),
        (Dyon(60, 60, 0), "ladder"),
        (Dyon(60, 10, 0, N=6), "cones"),
        (Dyon(1, 10**6, 1), "Rademacher"),
        (Dyon(1, 1000, 1, N=6), "thin"),
        (Dyon(10**4, 1, 1, N=2, manifold="T4"), "thin"),
        (Dyon(209, QQ(101) / 2, 205, N=8), "thin"),
    ],
    ids=str,
)
def test_the_route_that_the_default_takes(D, name, cold):
    assert single_center.route_of(D._charges).name == name


@pytest.mark.parametrize(
    "D",
    [Dyon(5, 9, 3), Dyon(4, 3, 1, N=2), Dyon(3, 11, 1, twining="2B"), Dyon(11, QQ(5) / 2, 10, N=4)],
    ids=str,
)
def test_every_candidate_gives_the_index(D, monkeypatch):
    monkeypatch.setattr(plan.costs, "LOADING_SECONDS", 0)
    monkeypatch.setattr(rounding.costs, "tries_series", lambda *_: True)
    found = [*candidates.candidates(single_center.smallest_equivalent(D._charges))]
    polar = {"polar", "ladder", "Rademacher"} if D._charges.theory.has_polar_methods else set()
    assert {"siegel", "thin", "cones", *polar} <= {route.name for route in found}
    assert {route.run() for route in found} == {D.single_center_index(algorithm="siegel")}


def test_a_value_keeps_its_route(cold):
    D = Dyon(1, 2700, 0)
    D.degeneracy()
    first = single_center.route_of(D._charges)
    CHLModel(1).fourier_jacobi(1, 2800)
    assert single_center.route_of(D._charges) is first
    assert single_center.route_of(Dyon(1, 2701, 0)._charges) is not first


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
    monkeypatch.setattr(candidates, "_ROWS", [rounding.routes])
    assert D.degeneracy() == expected
    report = D.verify(seconds=5)
    reasons = {check.name: check.reason for check in report.skipped()}
    assert report and report.confirms_value()
    assert "both sides" in reasons["Rademacher encloses c^F"]


def test_verify_skips_a_series_that_is_out_of_reach():
    report = Dyon(3, 3, 1, twining="11A").verify()
    assert report and [check.status for check in report if "Rademacher" in check.name] == [
        "skipped"
    ]


@pytest.mark.parametrize("M", [*map(CHLModel, (1, 4, 6, 8, 15)), *TYPE_II], ids=label)
def test_the_smallest_charges_are_the_least_of_all_reduced_images(M, rng):
    """Stored checkpoints name their rows by these charges, so even a tie must fall the same way."""
    theory, N = theory_of(M), int(M.N)
    for _ in range(300):
        m, Nn = rng.randint(1, 12), rng.randint(1, 12)
        charges = Charges(m, Nn, rng.randint(-2, 2), theory)
        if charges.is_black_hole():
            charges = charges.act(Frame(*map(int, random_matrix(rng, N, steps=2).list())))
            images = (charges.act(wall_frame(N // e, e)) for e in theory.involutions)
            reduced = (c.act(reducing_frame(c.form(), N)) for c in images)
            least = min((c._replace(ell=abs(c.ell)) for c in reduced), key=lambda c: c[:3])
            assert single_center.smallest_equivalent(charges) == least


def test_a_loop_of_small_black_holes_chooses_no_route_and_keeps_no_answer(cold, monkeypatch):
    kept, put = [], single_center.cache.put
    monkeypatch.setattr(
        single_center.cache, "put", lambda key, *rest: (kept.append(key), put(key, *rest))
    )
    expected = [degeneracy(3, n, 1) for n in range(9, 2, -1)]
    monkeypatch.delattr(single_center, "candidates")
    assert [degeneracy(3, n, 1) for n in range(9, 2, -1)] == expected
    assert kept and not [key for key in kept if key[0] in ("single centre", "jumps")]
