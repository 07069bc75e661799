import pickle
import pickletools

import pytest
from helpers import DATA, run_python
from sage.all import dumps, load, loads, save
from stored_values import (
    composite_vector_values,
    grid_values,
    twined_model_values,
    twined_values,
    type_ii_values,
    values,
    vector_values,
)

from sage_dyons import CHLModel, Dyon, LimitError, limits
from sage_dyons.support import storage

STORED = DATA / "stored"


@pytest.fixture(scope="module")
def examples():
    return values()


def assert_same(restored, value):
    assert type(restored) is type(value)
    if type(value).__name__ in ("Entropy", "RademacherTerm"):
        assert all(a.overlaps(b) for a, b in zip(restored, value, strict=True))
    else:
        assert repr(restored) == repr(value)


def test_every_kind_survives_a_round_trip(examples):
    assert examples.keys() == storage._CLASSES.keys() - {"Theory"}
    for value in examples.values():
        assert_same(loads(dumps(value)), value)
        assert_same(pickle.loads(pickle.dumps(value)), value)


def test_a_pickle_names_one_function_of_ours_and_no_cache(examples):
    texts = {
        item
        for _, item, _ in pickletools.genops(pickle.dumps(examples, 2))
        if isinstance(item, str)
    }
    assert {text for text in texts if "sage_dyons" in text} == {
        "sage_dyons.support.storage restore"
    }
    assert len(pickle.dumps(CHLModel(1).fourier_jacobi(9, 30))) < 200


def test_save_and_load_in_a_new_interpreter(tmp_path):
    D, path = Dyon(7, 0.5, 4, N=2), str(tmp_path / "d.sobj")
    save(D, path)
    assert load(path) == D
    script = f"import pickle; print(pickle.loads({pickle.dumps(D)!r}).degeneracy())"
    assert run_python("-c", script).stdout == "-5410\n"


def test_a_pickle_from_a_later_format_is_refused():
    with pytest.raises(ValueError, match="needs a newer release"):
        storage.restore("Dyon", 2, ())


@pytest.mark.parametrize("name", ["values-1-passagemath.sobj", "values-1-sage-9.5.sobj"])
def test_pickles_of_format_1(name, examples):
    stored = load(str(STORED / name))
    # A report keeps the checks that were made, whichever are made today.
    report, summary = stored.pop("Report"), stored.pop("RangeReport")
    assert (report.charges(), len([*report])) == ((1, 0, 1), 11)
    assert all(check.status == "holds" and check.left == check.right for check in report)
    assert next(iter(report)) == stored["Check"]
    assert repr(summary).startswith("Identities of 4 dyons, N = 2: 48 hold, 0 fail, 0 skipped")
    for kind, restored in stored.items():
        assert_same(restored, examples[kind])


@pytest.mark.parametrize("name", ["values-2-passagemath.sobj", "values-2-sage-9.5.sobj"])
def test_pickles_of_format_2(name):
    expected, restored = twined_values(), load(str(STORED / name))
    assert restored["Dyon"].twining == restored["Table"].twining == "2B"
    assert restored["WallSequence"] == expected["WallSequence"]
    for kind, value in restored.items():
        assert_same(value, expected[kind])


@pytest.mark.parametrize("sage", ["passagemath", "sage-9.5"])
def test_pickles_of_format_3(sage):
    expected, restored = type_ii_values(), load(str(STORED / f"values-3-{sage}.sobj"))
    assert restored["Dyon"].manifold == restored["Table"][0].manifold == "T4"
    for kind, value in restored.items():
        assert_same(value, expected[kind])


@pytest.mark.parametrize("sage", ["passagemath", "sage-9.5"])
def test_pickles_of_twined_models(sage):
    expected, restored = twined_model_values(), load(str(STORED / f"values-4-{sage}.sobj"))
    assert (restored["Dyon"].N, restored["Dyon"].twining) == (2, "2A")
    for kind, value in restored.items():
        assert_same(value, expected[kind])


@pytest.mark.parametrize("sage", ["passagemath", "sage-9.5"])
def test_pickles_of_the_sectors_of_a_composite_model(sage):
    restored = load(str(STORED / f"vectors-4-{sage}.sobj"))
    assert restored == composite_vector_values()
    assert {sector.__reduce__()[1][1] for sector in restored["Sector"]} == {1, 4}


def test_a_reader_of_format_3_refuses_every_twined_model(monkeypatch):
    monkeypatch.setitem(storage._NEWEST_VERSIONS, "Theory", 3)
    for value in twined_model_values().values():
        with pytest.raises(ValueError, match="needs a newer release"):
            loads(dumps(value))


def test_a_reader_of_format_2_refuses_everything_of_type_ii(monkeypatch):
    values = type_ii_values()
    monkeypatch.setitem(storage._NEWEST_VERSIONS, "Theory", 2)
    for value in (*values.values(), values["Dyon"].verify(), values["CHLModel"].verify(1)):
        with pytest.raises(ValueError, match="needs a newer release"):
            loads(dumps(value))


@pytest.mark.parametrize("sage", ["passagemath", "sage-9.5"])
def test_an_unevaluated_derivation_of_format_2(sage):
    restored = load(str(STORED / f"explanation-2-{sage}.sobj"))
    assert "1 d_1(99999999999) d_1(0)" in repr(restored)
    assert_same(loads(dumps(restored)), restored)
    with pytest.raises(LimitError, match="d_1 is needed at 99999999999"):
        restored.degeneracy()


@pytest.mark.parametrize("sage", ["passagemath", "sage-9.5"])
def test_pickles_of_charge_vectors(sage):
    expected, restored = vector_values(), load(str(STORED / f"vectors-{sage}.sobj"))
    assert "16542306, is not the physical index, 16440894" in repr(restored.pop("Report"))
    for kind, value in restored.items():
        assert_same(value, expected[kind])
        assert kind == "SectorSum" or value == expected[kind]


@pytest.mark.parametrize("sage", ["passagemath", "sage-9.5"])
def test_pickles_of_grids(sage):
    assert_same(load(str(STORED / f"grids-{sage}.sobj")), grid_values())


def test_only_a_twined_index_needs_format_2(examples):
    assert b"Theory" not in pickle.dumps([examples, Dyon(6, 1, 5, N=6).walls()])
    report = CHLModel(twining="3A").verify(1)
    assert b"Theory" in pickle.dumps(report)
    assert "twined by 3A" in repr(loads(dumps(report)))


def test_a_stored_refusal_and_limits():
    stored = load(str(STORED / "unversioned-passagemath.sobj"))
    assert (type(stored["error"]), stored["limits"].steps) == (LimitError, 77)
    assert loads(dumps(stored["limits"])).steps == 77 != limits.steps
