"""Pickles of Jacobi series. Only add to ``series``: old files are compared with it."""

import pickletools

import pytest
from helpers import DATA
from sage.all import QQ, dumps, load, loads

from sage_dyons import CHLModel
from sage_dyons.support import storage

SAGES = ["passagemath", "sage-9.5"]
ELECTRIC = CHLModel(2).electric_half_bps_series(2)


def series():
    M = CHLModel(2)
    A, B = M.jacobi_generators(2)
    return [
        A,
        10**5000 * B * M.fourier_jacobi(1, 2).finite_part() / 7,
        A - A,
        CHLModel(3, manifold="T4").jacobi_series(0, 1, lambda n, ell: n, n_min=QQ((-2, 3))),
        M.elliptic_genus(1, copies=2),
        CHLModel(twining="2B").elliptic_genus(1, copies=3),
    ]


def series_of_format_4():
    M = CHLModel(2)
    (A, B), q = M.jacobi_generators(2), QQ["q"].gen()
    ring, mirror = A.parent(), M.fourier_jacobi(1, 2).polar_part(strip=0)
    return [A, B / A**2, 3 * mirror, 0 * A, B * (1 + 10**50 * q**4), ring(2), ring(q) ** 2 + 1]


def test_format_4_keeps_the_weight_the_poles_and_what_a_value_needs():
    files = [load(str(DATA / "stored" / f"jacobi-4-{sage}.sobj")) for sage in SAGES]
    for restored, electric in [*files, loads(dumps([series_of_format_4(), ELECTRIC]))]:
        for f, expected in zip(restored, series_of_format_4(), strict=True):
            assert f.add_bigoh(9) == expected and repr(f) == repr(expected)
            assert (f.weight(), f.n_max()) == (expected.weight(), expected.n_max())
        assert restored[0].numerical_value(9j, 0) == 0
        with pytest.raises(ValueError, match="too few"):
            restored[4].numerical_value(4j, 0.2)
        assert electric == ELECTRIC and electric.parent() is ELECTRIC.parent()


def test_a_series_of_which_no_more_is_known_stays_in_format_2(monkeypatch):
    monkeypatch.setitem(storage._NEWEST_VERSIONS, "JacobiSeries", 2)
    assert loads(dumps(f := series()[3])) == f
    with pytest.raises(ValueError, match="needs a newer release"):
        loads(dumps(series()[0]))


def assert_same(restored):
    for f, expected in zip(restored, series(), strict=True):
        assert (f, f.n_max(), repr(f)) == (expected, expected.n_max(), repr(expected))


def test_a_round_trip():
    assert_same(loads(dumps(series())))


@pytest.mark.parametrize("sage", SAGES)
def test_pickles_of_format_2(sage):
    assert_same(load(str(DATA / "stored" / f"jacobi-2-{sage}.sobj")))


def test_coefficients_are_stored_as_plain_integers():
    pickle = dumps(series(), compress=False)
    names = {item for op, item, _ in pickletools.genops(pickle) if op.name == "GLOBAL"}
    assert names == {"sage_dyons.support.storage restore"}


def test_a_reader_of_format_1_refuses_only_what_is_new(monkeypatch):
    monkeypatch.setitem(storage._NEWEST_VERSIONS, "JacobiSeries", 1)
    for f in series():
        with pytest.raises(ValueError, match="needs a newer release"):
            loads(dumps(f))
    genus = CHLModel(1).elliptic_genus(1)
    assert loads(dumps(genus)) == genus
