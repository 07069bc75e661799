import pickle
import random
import warnings
from itertools import product

import pytest
from helpers import KINDS, THEORIES, TYPE_II, label
from sage.all import QQ, ZZ, Gamma0, load, save

from sage_dyons import CHLModel, Dyon, load_table


@pytest.mark.parametrize(
    "M",
    [
        pytest.param(M, marks=[] if M in KINDS + TYPE_II else pytest.mark.long)
        for M in THEORIES + TYPE_II
    ],
    ids=label,
)
@pytest.mark.parametrize("chamber", ["R", "L", "attractor"])
def test_whatever_is_found_is_right(M, chamber):
    table, found = M.table(3, QQ(5) / M.N, chamber=chamber), 0
    for m, Nn, ell in product(range(-2, 8), range(-2, 12), range(-6, 9)):
        if (key := (m, QQ(Nn) / M.N, ell)) in table:
            assert table[key] == table.get(key) == M.degeneracy(*key, chamber=chamber), key
            found += 1
    assert found > len(table)


@pytest.mark.parametrize("M", KINDS, ids=label)
def test_every_image_under_the_reflections_of_the_chamber_is_found(M):
    table = M.table(3, QQ(5) / M.N)
    for (m, n, ell), d in table.items():
        for _ in range(4):
            m, n, ell = M.N * (n + m - ell), QQ(m) / M.N, 2 * m - ell
            assert table[m, n, ell] == table[M.N * n, QQ(m) / M.N, ell] == d


@pytest.mark.parametrize("M", KINDS, ids=label)
def test_every_equivalent_black_hole_is_found(M):
    generator, steps = random.Random(1), [g.matrix() for g in Gamma0(M.N).gens()]
    for table in (M.single_center_table(QQ(12) / M.N), M.table(2, 1, chamber="attractor")):
        assert table
        for key, index in table.items():
            D = M.dyon(*key)
            for _ in range(8):
                D = D.transform(generator.choice(steps))
            assert table[D] == table[D.m, D.n, -D.ell] == index
            assert table[M.N * D.n, QQ(D.m) / M.N, D.ell] == index
            assert (-D.m, -D.n, D.ell) not in table


def test_a_missing_key_is_told_what_the_table_holds():
    with pytest.raises(KeyError) as caught:
        CHLModel(1).table(2, 2)[1, 1, -1]
    assert caught.value.args == ((1, 1, -1),)
    assert str(caught.value) == (
        "(1, 1, -1) has no row, and no symmetry takes it to one. There is (1, 1, 1), but "
        "ell -> -ell exchanges the chambers R and L. The table holds 20 values in the R-chamber of "
        "the CHL model N = 1, within 1 <= m <= 2, -1 <= n <= 2, 0 <= ell <= 2, -12 <= Delta <= 16"
    )
    assert "holds 20 values" in str(pickle.loads(pickle.dumps(caught.value)))
    holes = CHLModel(2).single_center_table(4)
    with pytest.raises(KeyError, match=r"at the attractor point.*1 <= Delta <= 4$"):
        holes[5, 5, 0]
    with pytest.raises(KeyError, match=r"Dyon\(1, 1, 0\) is not a dyon of the table's theory"):
        holes[Dyon(1, 1, 0)]
    with pytest.raises(KeyError, match=r"holds 0 values .* N = 2$"):
        holes.select(lambda dyon, d: False)[1, 1, 0]


def test_rows_that_are_added_and_removed():
    table = CHLModel(1).single_center_table(4)
    assert (table[1, 1, 1], table.get((2, 1, 0))) == (25353, None)
    del table[1, 1, -1]
    table[1, 2, 0], table["note"] = 1127472, "mine"
    assert (table.get((1, 1, 1)), table[2, 1, 0]) == (None, 1127472)


@pytest.mark.parametrize("M", [CHLModel(2), CHLModel(twining="2A")], ids=label)
@pytest.mark.parametrize("chamber", ["R", "L", "attractor"])
def test_a_selection_is_a_table_of_the_same_kind(M, chamber, tmp_path):
    table, seen = M.table(3, 2, chamber=chamber), []
    chosen = table.select(lambda dyon, d: seen.append((dyon, d)) or dyon.ell == 1)
    assert seen == [(M.dyon(*key), d) for key, d in table.items()]
    assert all(d.parent() is ZZ for _, d in seen)
    assert list(chosen.items()) == [(key, d) for key, d in table.items() if key[2] == 1]
    assert set(chosen.to_string("csv").splitlines()) < set(table.to_string("csv").splitlines())
    chosen.export(tmp_path / "t.csv")
    assert repr(load_table(tmp_path / "t.csv")) == repr(pickle.loads(pickle.dumps(chosen)))
    empty = table.select(lambda dyon, d: False)
    empty.export(tmp_path / "t.json")
    assert "0 values" in repr(load_table(tmp_path / "t.json"))
    assert "longtable" in empty.to_string("latex")
    with pytest.raises(TypeError, match="condition = 3: it must be a function"):
        table.select(3)


def test_save_points_to_export(tmp_path):
    table = CHLModel(1).table(1, 1)
    for name, call in (("a.csv", table.save), ("b.TEX", lambda path: save(table, path))):
        with pytest.warns(UserWarning, match=rf"use export\('.*{name}'\)"):
            call(str(tmp_path / name))
        assert load(str(tmp_path / f"{name}.sobj")) == table
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for name in ("c", "d.sobj"):
            table.save(str(tmp_path / name))
    assert load(str(tmp_path / "c.sobj")) == load(str(tmp_path / "d.sobj")) == table
