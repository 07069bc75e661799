"""Faults planted in the default, and in what it shares with its check. None may be confirmed."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from helpers import plant_fault

from sage_dyons import CHLModel, Dyon
from sage_dyons.charges import Charges, Form, Frame, torsion
from sage_dyons.checks import identities
from sage_dyons.checks.returned import returned
from sage_dyons.counting import choice
from sage_dyons.counting.black_holes import (
    candidates,
    equivalence,
    moments,
    single_center,
    whole_series,
)
from sage_dyons.counting.psi import jobs
from sage_dyons.forms import definite
from sage_dyons.modular import q_series
from sage_dyons.modular.half_bps import circle_method, halving, schedule
from sage_dyons.modular.jacobi import forms, genus, quotient
from sage_dyons.modular.siegel import lone_cusp
from sage_dyons.modular.siegel.modulo_primes import flow
from sage_dyons.theories import Theory


def plus_one(value):
    return value + 1


def shifted(charges):
    return charges._replace(ell=charges.ell + 2)


def with_odd_ell(sites):
    return [site._replace(place=site.place._replace(ell=site.place.ell + 1)) for site in sites]


def doubled(form):
    return form._replace(columns=[2 * column for column in form.columns])


THIN, LARGE = Dyon(1, 3001, 1, twining="2B"), Dyon(60, 30, 0, N=2)
LONE, TYPE_II = Dyon(204, 50, 201, N=4), Dyon(1, 900, 1, N=2, manifold="T4")
FAULTS = [
    # In the routes themselves.
    (LARGE, jobs, "coefficient", plus_one),
    (Dyon(30, 31, 1, twining="6A"), jobs, "coefficient", plus_one),
    (THIN, moments, "_coefficient", plus_one),
    (Dyon(1500, Fraction(1, 3), 1, N=3, manifold="T4"), moments, "_coefficient", plus_one),
    (Dyon(209, 50.5, 205, N=8), lone_cusp, "thin_coefficient", plus_one),
    (THIN, candidates, "index_at", plus_one),
    (Dyon(5000, 5000, 10000, N=2), schedule, "immortal_degeneracy", plus_one),
    (Dyon(4000, 1000, 4000, N=8), schedule, "lone_cusp_coefficient", lambda d: -d),
    # In a route that a second call does not take.
    (Dyon(3, 3, 0), whole_series, "_read", plus_one),
    (Dyon(3, 36, 0, torsion=3), whole_series, "_read", plus_one),
    (CHLModel(2).charge((1, 1), (0, 0, 1, 1)), whole_series, "_read", plus_one),
    (Dyon(1, 2700, 0), halving, "coefficient", plus_one),
    (Dyon(9001, 0, 2), schedule, "long_sum", plus_one),
    (Dyon(9599, 1142, 6623), circle_method, "coefficients", lambda ds: [d + 1 for d in ds]),
    (Dyon(0, 9000, 0), circle_method, "coefficient", plus_one),
    # In a change of frame.
    (Dyon(14, 3, 1, N=6), equivalence, "signed_smallest", lambda s: (1, shifted(s[1]))),
    (Dyon(3, "5/6", 1, N=6, twining="2A").atkin_lehner(2), Theory, "sign_at", abs),
    (Dyon(7, "5/6", 5, N=6, twining="2A"), Theory, "sign_at", abs),
    (Dyon(7, 2, 1, N=6), equivalence, "moved", shifted),
    (Dyon(7, 2, 1, N=6), equivalence, "to_smallest", lambda g: g @ Frame(1, 0, 1, 1)),
    (Dyon(7, 2, 1, N=6), definite, "least_columns", lambda found: (found[0], [(1, 1)])),
    (LONE, equivalence, "in_lone_frame", lambda charges: charges._replace(ell=0)),
    (LONE, equivalence, "sites", with_odd_ell),
    # In what is said of charges.
    (THIN, Charges, "sign", lambda sign: -sign),
    (Dyon(14, 1, 8), Charges, "is_below_vacuum", lambda _: True),
    (THIN, Charges, "form", lambda form: Form(form.a, form.b, form.c + 1)),
    (Dyon(14, 1, 8), Theory, "has_half_bps", lambda _: False),
    (Dyon(7, 0.5, 4, N=2), Theory, "is_wall", lambda is_wall: not is_wall),
    (Dyon(4000, 1000, 4000, N=8), Theory, "ends_a_wall", lambda _: True),
    (Dyon(3, 144, 48, torsion=12), torsion, "divisors", lambda divisors: divisors[:-1]),
    (Dyon(3, 144, 48, torsion=12), torsion, "sector", shifted),
    (Dyon(3, 144, 48, torsion=12), torsion, "factorisation", lambda factors: factors[:-1]),
    # In the arithmetic of series.
    (THIN, quotient.Quotient, "column", lambda column: 2 * column),
    (TYPE_II, forms.JacobiForm, "times_index_one", doubled),
    (TYPE_II, forms.JacobiForm, "scaled", doubled),
    (Dyon(400, 0, 3, N=2), q_series, "_eta_quotient", lambda series: 2 * series),
    (Dyon(0, 200, 0, N=2), genus.Genera, "finite_numerator", lambda t: (2 * t[0], t[1])),
]
# The spare prime, and the equations of the ladder, find these before any value is given.
NOTICED = [
    (LARGE, jobs, "residues", lambda arrays: [2 * array for array in arrays]),
    (LARGE, flow, "solve", lambda array: 2 * array),
]


@pytest.fixture
def plant(monkeypatch, cold):
    def plant(patch, owner, name, fault):
        plant_fault(patch, owner, name, fault)
        cold.clear()
        returned.cache_clear()

    # The other identities would find many of these, but only at small charges.
    monkeypatch.setattr(identities, "_GROUPS", ())
    return plant


def each_of(faults):
    ids = [f"{name}-{D}" for D, _, name, *_ in faults]
    return pytest.mark.parametrize(("D", "owner", "name", "fault"), faults, ids=ids)


def is_confirmed(D):
    report = D.verify()
    assert bool(report) == report.confirms_value()
    return bool(report)


@each_of(FAULTS)
@pytest.mark.parametrize("lasts", [True, False], ids=["every call", "first call"])
def test_a_wrong_value_is_not_confirmed(D, owner, name, fault, lasts, plant, cold):
    right = D.degeneracy()
    with pytest.MonkeyPatch.context() as patch:
        plant(patch, owner, name, fault)
        assert D.degeneracy() != right
        if lasts:
            # A loop over other charges turns to the whole series meanwhile.
            CHLModel(**D._triple().theory.options()).half_bps_series(10**4)
            assert not is_confirmed(D)
            cold.clear()
            returned.cache_clear()
            assert not is_confirmed(D), "with no call before it"
            return
    cold.clear()
    assert D.degeneracy() == right and not is_confirmed(D)


@each_of(NOTICED)
def test_a_route_that_notices_gives_no_value(D, owner, name, fault, plant, monkeypatch):
    plant(monkeypatch, owner, name, fault)
    with pytest.raises(ArithmeticError) as error:
        D.degeneracy()
    assert error.type is ArithmeticError and not is_confirmed(D)


@pytest.mark.parametrize("options", [{"chamber": "attractor"}, {"algorithm": "siegel"}], ids=str)
def test_a_value_is_judged_in_any_named_chamber_and_any_thread(options, plant):
    D = Dyon(10, 1, 6)
    with pytest.MonkeyPatch.context() as patch:
        plant(patch, choice, "in_r_chamber", plus_one)
        wrong = D.degeneracy(**options)
    with ThreadPoolExecutor(1) as pool:
        (failure,) = pool.submit(Dyon(10, 1, 6).verify).result().failures()
    assert f"returned as {wrong}, and is now found to be {wrong - 1}" in failure.reason


def test_a_fault_of_the_second_call_is_found_by_the_first(plant, monkeypatch):
    plant(monkeypatch, single_center, "_known", lambda found: found and found._replace(value=7))
    assert not is_confirmed(Dyon(3, 3, 0))


def test_a_report_with_any_failure_confirms_nothing(monkeypatch):
    monkeypatch.setattr(identities.orbit_sum, "degeneracy", lambda charges: 7)
    report = Dyon(14, 1, 8).verify()
    assert [*report][-1].status == "holds" and not report.confirms_value()


@pytest.mark.parametrize("D", dict.fromkeys(row[0] for row in FAULTS), ids=str)
def test_the_right_value_is_confirmed(D, plant):
    assert D.verify().confirms_value()
