"""A stored table says which theory and which quantity it holds."""

import json
import pickle
import shutil

import pytest
from helpers import DATA, THEORIES, TYPE_II, label, theory_of
from sage.all import load

from sage_dyons import CHLModel, load_table
from sage_dyons.model.table import Table
from sage_dyons.tables import scans
from sage_dyons.tables.formats import CHAMBERS, Subject

STORED = DATA / "stored"
FORMATS = ("csv", "json", "latex", "mathematica")


def small_table(M, chamber):
    keys = [(m, n, ell) for m in (1, 2) for n in (1, 2) for ell in (0, 1)]
    values = M.degeneracies(keys, chamber=chamber)
    rows = [(m, int(M.N * n), ell, int(d)) for (m, n, ell), d in zip(keys, values, strict=True)]
    return Table(Subject(theory_of(M), chamber), rows)


def assert_same(table, other):
    assert (table, repr(table), table.twining) == (other, repr(other), other.twining)


def loaded(tmp_path, text):
    (tmp_path / "t").write_text(text)
    return load_table(tmp_path / "t")


def test_every_subject_comes_back_and_no_two_are_written_alike(tmp_path):
    texts = []
    for M in THEORIES + TYPE_II:
        for chamber in CHAMBERS:
            table = Table(Subject(theory_of(M), chamber), [(1, 1, 1, 7)])
            for format in ("csv", "json"):
                assert_same(loaded(tmp_path, table.to_string(format)), table)
            assert_same(pickle.loads(pickle.dumps(table)), table)
            texts += [repr(table), *map(table.to_string, FORMATS)]
    assert len(set(texts)) == len(texts)


@pytest.mark.parametrize("M", THEORIES, ids=label)
@pytest.mark.parametrize("chamber", CHAMBERS)
def test_format_1_is_written_whenever_it_is_enough_and_never_else(M, chamber):
    table = Table(Subject(theory_of(M), chamber), [])
    is_enough = M.twining is None and chamber == "R"
    assert json.loads(table.to_string("json"))["version"] == (1 if is_enough else 2)
    # A reader of format 1 needs this column, and ignores those that it does not know.
    assert ("N" in table.to_string("csv").split(",")) == is_enough
    assert table.__reduce__()[1][1] == (1 if chamber == "R" else 2)


@pytest.mark.parametrize("format", ["csv", "json"])
def test_the_files_of_every_format_are_still_written_byte_for_byte(format):
    tables = {
        "table-1": CHLModel(2).table(3, 2),
        "table-2-twined": CHLModel(twining="2A").table(2, 1),
        "table-2-attractor": small_table(CHLModel(3), "attractor"),
        "table-3": TYPE_II[0].table(2, 1),
        "table-4": CHLModel(2, twining="2A").table(3, 2),
    }
    for name, table in tables.items():
        assert_same(load_table(STORED / f"{name}.{format}"), table)
        assert table.to_string(format) == (STORED / f"{name}.{format}").read_text()


@pytest.mark.parametrize("name", ["table-2-passagemath.sobj", "table-2-sage-9.5.sobj"])
def test_a_pickled_table_of_format_2(name):
    assert_same(load(str(STORED / name)), small_table(CHLModel(twining="2A"), "L"))


@pytest.fixture(scope="module")
def twined():
    return small_table(CHLModel(twining="2A"), "attractor")


@pytest.mark.parametrize("save", [str.upper, str.lower, lambda text: text.replace("class ", "")])
def test_a_respelt_subject_is_the_same(twined, save, tmp_path):
    assert_same(loaded(tmp_path, save(twined.to_string("csv"))), twined)


@pytest.mark.parametrize(
    ("format", "old", "new", "count", "message"),
    [
        ("csv", "2A", "2B", -1, "does not match its check"),
        ("csv", "attractor", "L", -1, "does not match its check"),
        ("csv", "class 2A,attractor", ",R", -1, "does not match its check"),
        ("csv", "class 2A", "2:00 AM", -1, "line 2: .* turned into a time"),
        ("csv", "class 2A", "0.0833333", -1, "name a class of M24"),
        ("csv", "attractor", "", 1, "line 2: chamber = ''"),
        ("csv", "twining", "remark", 1, "no column twining"),
        ("csv", "chamber", "remark", 1, "no column chamber"),
        ("json", '"twining": "2A", ', "", 1, 'has "twining" and "chamber"'),
        ("json", '"version": 2', '"version": 5', 1, "version is 5.* install a newer"),
        ("json", '"N": 1', '"N": 8', 1, "takes only 1A"),
    ],
)
def test_a_damaged_subject_is_refused(twined, format, old, new, count, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        loaded(tmp_path, twined.to_string(format).replace(old, new, count))


@pytest.mark.parametrize("chamber", CHAMBERS)
def test_no_older_reader_takes_a_type_ii_table_for_its_own(chamber, tmp_path):
    table = small_table(TYPE_II[0], chamber)
    text, document = table.to_string("csv"), table.to_string("json")
    assert json.loads(document)["version"] == 3
    assert not {"N", "model"} & {*text.splitlines()[0].split(",")}
    assert loaded(tmp_path, text.lower()).manifold == "T4"
    for damaged, message in (
        (text.replace("T4", "K3"), "does not match its check"),
        (text.replace("manifold", "remark"), "no column manifold"),
        (text.replace("orbifold", "N").replace("manifold", "remark"), "does not match its check"),
        (document.replace('"manifold": "T4", ', ""), 'has "manifold" and "chamber"'),
    ):
        with pytest.raises(ValueError, match=message):
            loaded(tmp_path, damaged)


def test_a_file_from_elsewhere_may_name_its_twining(tmp_path):
    text = "N,twining,m,n,ell,d\n1,2A,1,1,0,-1328\n"
    assert loaded(tmp_path, text).twining == "2A"
    with pytest.raises(ValueError, match=r"line 3: .* exactly one model"):
        loaded(tmp_path, text + "1,,1,1,1,25353\n")


@pytest.mark.parametrize(
    ("name", "M", "bounds"),
    [
        ("checkpoint-1", CHLModel(2), (3, 2)),
        ("checkpoint-2-twined", CHLModel(twining="2A"), (2, 1)),
        ("checkpoint-3", TYPE_II[0], (3, 2)),
        ("checkpoint-4", CHLModel(2, twining="2A"), (3, 2)),
    ],
)
def test_checkpoints_of_every_format(name, M, bounds, tmp_path, monkeypatch):
    expected = M.table(*bounds, checkpoint=tmp_path / "new")
    assert (tmp_path / "new").read_bytes() == (STORED / f"{name}.txt").read_bytes()
    monkeypatch.setattr(scans, "_expansion_block", None)
    path = shutil.copyfile(STORED / f"{name}.txt", tmp_path / "old")
    assert_same(M.table(*bounds, checkpoint=path), expected)
    for other in {CHLModel(1), CHLModel(2), CHLModel(twining="2B"), TYPE_II[0]} - {M}:
        with pytest.raises(ValueError, match="it belongs to"):
            other.table(*bounds, checkpoint=path)
