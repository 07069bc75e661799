import shutil
from concurrent.futures import ProcessPoolExecutor

import pytest
from helpers import (
    DATA,
    KINDS,
    PRIME,
    ROOT,
    THEORIES,
    delta,
    label,
    reference_of,
    run_python,
    theory_of,
)
from sage.all import QQ, ZZ

from sage_dyons import CHLModel, LimitError, limits, load_table
from sage_dyons.counting.black_holes import census
from sage_dyons.modular.siegel import expansion
from sage_dyons.tables import single_center


def check_classes(M, bound):
    table = M.single_center_table(QQ(bound) / M.N)
    dyons = [D for scaled in range(1, bound + 1) for D in M.classes(QQ(scaled) / M.N)]
    assert list(table) == [D.charges() for D in dyons]
    assert list(table.values()) == [D.single_center_index() for D in dyons]
    for D in dyons:
        if min(D.m, M.N * D.n) <= 6:  # This route uses no symmetry but m <-> Nn.
            assert table[D] == D.single_center_index(algorithm="siegel")


@pytest.mark.parametrize("M", KINDS, ids=label)
def test_one_row_for_each_class(M):
    check_classes(M, 40 if M.N == 1 else 8)


@pytest.mark.long
@pytest.mark.parametrize("M", THEORIES, ids=label)
def test_more_classes_in_every_theory(M):
    check_classes(M, 400 if M.N == 1 else 32)


@pytest.mark.long
@pytest.mark.parametrize("M", THEORIES, ids=label)
def test_the_attractor_table_has_the_reference_values(M):
    expected = {}
    for row in reference_of("single_center", M):
        m = ZZ(row["m"])
        ell = abs(ZZ(row["ell"] + m) % (2 * m) - m)  # By T and ell -> -ell.
        expected[m, (delta(row) + ell**2) / (4 * m), ell] = row["d_mod_p"]
    table = M.table(*(max(key[i] for key in expected) for i in (0, 1)), chamber="attractor")
    assert {key: table[key] % PRIME for key in expected} == expected


@pytest.mark.parametrize("M", KINDS, ids=label)
@pytest.mark.parametrize(("m_max", "Nn_max"), [(4, 6), (10, 1), (2, -1)])
def test_the_other_chambers_of_a_range(M, m_max, Nn_max):
    bounds = m_max, QQ(Nn_max) / M.N
    keys = list(M.table(*bounds))
    holes = [(m, n, ell) for m, n, ell in keys if 4 * m * n > ell**2]
    for chamber, rows in (("L", keys), ("attractor", holes)):
        expected = zip(rows, M.degeneracies(rows, chamber=chamber), strict=True)
        assert list(M.table(*bounds, chamber=chamber).items()) == list(expected)


def test_each_index_is_expanded_once(cold, monkeypatch):
    indices, build = [], expansion.psi
    monkeypatch.setattr(expansion, "psi", lambda *a: indices.append(a[1]) or build(*a))
    CHLModel(1).single_center_table(200)
    assert indices == [8, 7, 6, 5, 4, 3, 2, 1]


TABLES = {
    "classes": lambda M, **options: M.single_center_table(5, **options),
    "attractor": lambda M, **options: M.table(4, 2, chamber="attractor", **options),
    "L": lambda M, **options: M.table(4, 2, chamber="L", **options),
}


@pytest.mark.parametrize("name", TABLES)
def test_options_and_files(name, tmp_path, capsys):
    M, make, path = CHLModel(2), TABLES[name], tmp_path / "run"
    table = make(M, progress=True)
    assert "100%" in capsys.readouterr().err
    with ProcessPoolExecutor(2) as executor:
        assert make(M, executor=executor) == make(M, workers=2, checkpoint=path) == table
    path.write_bytes(path.read_bytes()[:-20])
    assert list(make(M, checkpoint=path).items()) == list(table.items())
    for other in (lambda M, **options: M.table(4, 2, **options), *TABLES.values()):
        if other is not make:
            with pytest.raises(ValueError, match="it belongs to"):
                other(M, checkpoint=path)
    table.export(tmp_path / "t.csv")
    title = repr(load_table(tmp_path / "t.csv")).splitlines()[0]
    assert title.endswith("L-chamber" if name == "L" else "single-centre index")


@pytest.mark.parametrize(
    ("M", "bound"),
    [
        (CHLModel(7), 60),
        (CHLModel(8), 50),
        (CHLModel(twining="2A"), 1200),
        (CHLModel(6, twining="2A"), 150),
        (CHLModel(3, manifold="T4"), 150),
    ],
    ids=str,
)
def test_a_band_gives_what_its_blocks_do_alone(M, bound, monkeypatch, cold, tmp_path):
    bands, rows = [], single_center.band_rows
    monkeypatch.setattr(single_center, "band_rows", lambda *a: bands.append(a) or rows(*a))
    shared, count = M.single_center_table(bound, workers=2), len(bands)
    assert count
    # Short bands, of which a checkpoint holds only the first few blocks.
    monkeypatch.setattr(single_center.costs, "lowest_of_band", lambda top, _: top / 2)
    M.single_center_table(bound, checkpoint=(path := tmp_path / "run"))
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:3]))
    assert M.single_center_table(bound, checkpoint=path) == shared
    monkeypatch.setattr(single_center, "_best_band", lambda _: None)
    assert list(M.single_center_table(bound).items()) == list(shared.items())


@pytest.mark.parametrize("M", CHLModel.all(), ids=label)
def test_the_census_lists_the_reduced_dyon_of_each_class(M):
    theory, bound = theory_of(M), 70
    listed = [row[:3] for family in census.families(theory, bound) for row in family.members]
    classes = (D for scaled in range(1, bound + 1) for D in M.classes(QQ(scaled) / M.N))
    assert sorted(listed) == sorted(D._charges[:3] for D in classes)


def test_a_stored_checkpoint_of_classes(tmp_path, monkeypatch):
    expected = CHLModel(6).single_center_table(2)
    monkeypatch.setattr(single_center, "block_rows", None)
    path = shutil.copyfile(DATA / "stored" / "checkpoint-2-classes.txt", tmp_path / "run")
    assert CHLModel(6).single_center_table(2, checkpoint=path) == expected


@pytest.mark.parametrize(
    "call",
    [
        lambda: CHLModel(1).single_center_table(10**400),
        lambda: CHLModel(4).single_center_table(30000),
        lambda: CHLModel(1).table(10**400, 1, chamber="attractor"),
        lambda: CHLModel(1).table(1, 10**400, chamber="attractor"),
        lambda: CHLModel(1).table(10**4, 10**4, chamber="L"),
    ],
)
def test_too_much_is_refused_after_a_few_rows_at_most(call, monkeypatch):
    seen, sites = [], single_center.sites
    monkeypatch.setattr(single_center, "sites", lambda c: seen.append(c) or sites(c))
    with pytest.raises(LimitError):
        call()
    assert len(seen) < 1000


def test_the_edges_of_the_arguments():
    M = CHLModel(1)
    assert M.single_center_table(2) == M.table(10**400, 0, chamber="attractor") == {}
    with limits.override(seconds=0.1), pytest.raises(LimitError, match="seconds"):
        M.single_center_table(4000)
    with pytest.raises(ValueError, match="discriminant_max must be at least 1"):
        M.single_center_table(0)
    with pytest.raises(ValueError, match=r"For a point, use degeneracies\(\)"):
        M.table(1, 1, chamber=(0.3, 0.2))


@pytest.mark.long
def test_the_scan_of_the_examples(tmp_path):
    script, plot = ROOT / "examples" / "positivity.py", tmp_path / "plot.svg"
    rows = run_python(script, "12", "--output", plot).stdout.splitlines()[1:-1]
    assert [row.split()[3] for row in rows] == ["0"] * 11
    assert "<svg" in plot.read_text()
