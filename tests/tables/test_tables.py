import copy
import json
import pickle
import re
import tracemalloc
from fractions import Fraction

import pytest
from helpers import DATA, MODELS, polar_charges
from sage.all import QQ, ZZ, sage_eval

from sage_dyons import CHLModel, Dyon, LimitError, degeneracy, limits, load_table


@pytest.mark.parametrize("N", MODELS)
@pytest.mark.parametrize(("m_max", "Nn_max"), [(5, 9), (14, 1), (4, -1), (1, 0)])
def test_table(N, m_max, Nn_max):
    table = CHLModel(N).table(m_max, QQ(Nn_max) / N)
    keys = [
        (m, QQ(Nn) / N, ell)
        for m in range(1, m_max + 1)
        for Nn in range(-1, Nn_max + 1)
        for ell in range(m + 1)
    ]
    assert list(table) == keys
    assert table == {key: degeneracy(*key, N=N) for key in keys}
    assert all(d.parent() is ZZ for d in table.values())


@pytest.mark.parametrize("N", MODELS)
def test_polar_table(N):
    expected = {key: degeneracy(*key, N=N) for key in polar_charges(N, 24)}
    assert CHLModel(N).polar_table(24) == expected


def test_keys_as_people_type_them():
    table = CHLModel(3).polar_table(3)
    for n in (QQ(2) / 3, Fraction(2, 3), 2 / 3, "2/3"):
        assert (3, n, 3) in table
        assert table[3, n, 3] == table.get((3, n, 3)) == 6
    for key in ((3, 0.66, 3), (9, 0, 1), "x", 5):
        assert key not in table
        assert table.get(key) is None
        with pytest.raises(KeyError):
            table[key]


def test_a_dyon_is_a_key_in_its_own_theory_alone():
    models = [CHLModel(1), CHLModel(2), CHLModel(twining="2A")]
    for M in models:
        table, D = M.table(2, 4), M.dyon(2, 4, 2)
        assert D in table
        assert table[D] == table.get(D) == D.degeneracy()
        others = [other.dyon(2, 4, 2) for other in models if other != M]
        for key in (
            *others,
            Dyon(2, 4, 2, torsion=2),
            M.dyon(3, 4, 2),
            "121",
            frozenset({0, 1, 2}),
        ):
            assert key not in table
            assert table.get(key, 7) == 7
            with pytest.raises(KeyError):
                table[key]


def test_a_table_is_a_plain_dictionary_otherwise():
    table = CHLModel(1).polar_table(2)
    assert dict(table) == table == copy.copy(table) != CHLModel(1).polar_table(3)
    assert str(table) == repr(table)
    with pytest.raises(TypeError, match="unhashable"):
        hash(table)


@pytest.fixture(scope="module")
def table():
    return CHLModel(2).table(9, 9)


@pytest.mark.parametrize("ending", ["csv", "json"])
def test_files_load_back(table, ending, tmp_path):
    table = pickle.loads(pickle.dumps(table))
    table[10**6, QQ(0), 1] = -(ZZ(10) ** 6000)
    table.export(tmp_path / f"t.{ending}")
    loaded = load_table(tmp_path / f"t.{ending}")
    assert (loaded, loaded.N) == (table, 2)
    assert [path.name for path in tmp_path.iterdir()] == [f"t.{ending}"]


def test_mathematica_and_latex_hold_every_digit(table):
    rules = table.to_string("mathematica").split("<|")[1].split("|>")[0]
    assert (
        sage_eval(
            "{"
            + rules.replace("\n", "").translate(str.maketrans("{}", "()")).replace("->", ":")
            + "}"
        )
        == table
    )
    rows = [line for line in table.to_string("latex").splitlines() if line.endswith(r"$ \\")]
    cells = [[QQ(cell.strip(" $\\")) for cell in row.split("&")] for row in rows]
    assert {tuple(row[:3]): row[3] for row in cells} == table


def test_a_failed_export_keeps_the_old_file(table, tmp_path):
    (tmp_path / "t.csv").write_text("old")
    with pytest.raises(ValueError, match="format = 'xlsx'"):
        table.export(tmp_path / "t.csv", format="xlsx")
    with pytest.raises(ValueError, match="name a format"):
        table.export(tmp_path / "t.xlsx")
    assert (tmp_path / "t.csv").read_text() == "old"


def load_bytes(tmp_path, data):
    (tmp_path / "t.csv").write_bytes(data)
    return load_table(tmp_path / "t.csv")


SPREADSHEETS = {
    "excel": lambda text: text.replace(",", ";").replace("\n", "\r\n").encode("utf-8-sig"),
    "unicode text": lambda text: text.replace(",", "\t").encode("utf-16"),
    "quoted": lambda text: ('"' + text.replace(",", '","').replace("\n", '"\n"')[:-1]).encode(),
    "title": lambda text: ("sep=,\nDég,,\n" + text + ",,,,,\n\n").encode("cp1252"),
    "decimal comma": lambda text: text.replace(",", ";").replace(";1/2;", ";0,5;").encode(),
    "utf-32": lambda text: text.encode("utf-32"),
    "upper case": lambda text: text.upper().encode(),
    "lower case": lambda text: text.lower().encode(),
    "title case": lambda text: text.title().encode(),
    "swapped case": lambda text: text.swapcase().encode(),
    "n before N": lambda text: "\n".join(
        ",".join(line.split(",")[::-1]) for line in text.lower().splitlines()
    ).encode(),
    "floats": lambda text: re.sub(r"(?m)(^|,)(-?\d{1,9})(?=,|$)", r"\1\2.0", text).encode(),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
}


@pytest.mark.parametrize("save", SPREADSHEETS)
def test_a_csv_from_a_spreadsheet_loads_the_same(table, save, tmp_path):
    assert load_bytes(tmp_path, SPREADSHEETS[save](table.to_string("csv"))) == table


@pytest.mark.parametrize("save", SPREADSHEETS)
def test_an_edited_value_is_refused_however_the_file_was_saved(table, save, tmp_path):
    text = table.to_string("csv").replace(",18944,", ",18945,")
    with pytest.raises(ValueError, match="does not match its check"):
        load_bytes(tmp_path, SPREADSHEETS[save](text))


@pytest.mark.parametrize("N", [2, 4, 5, 6, 8, 15])
def test_a_decimal_comma_in_n(N, tmp_path):
    def decimal(match):
        n = QQ(match[0])
        return str(float(n)).replace(".", ",") if 1000 * n in ZZ else match[0]

    table = CHLModel(N).table(1, 2)
    for text in (table.to_string("csv"), without_check(table.to_string("csv")).upper()):
        text = re.sub(r"-?\d+/\d+", decimal, text.replace(",", ";"))
        assert "," in text
        assert load_bytes(tmp_path, text.encode()) == table


def without_check(text):
    return "".join(line.rpartition(",")[0] + "\n" for line in text.splitlines())


@pytest.mark.parametrize("keep", [str, without_check])
def test_rounded_integers_are_refused(table, keep, tmp_path):
    text, digits = keep(table.to_string("csv")), str(table[9, 9, 1])
    assert load_bytes(tmp_path, text.encode()) == table
    for rounded in ("1.26427E+21", digits[:15].ljust(len(digits), "0")):
        with pytest.raises(ValueError, match="rounded to"):
            load_bytes(tmp_path, text.replace(digits, rounded).encode())


@pytest.mark.parametrize(
    "date", ["2-Jan", "01-Feb", "Jan-02", "01/02/2026", "2026-01-02", "01. Feb", "46024"]
)
def test_fractions_that_became_dates_are_refused(table, date, tmp_path):
    with pytest.raises(ValueError, match=r"line \d+: n = .* turned into a date"):
        load_bytes(tmp_path, table.to_string("csv").replace(",1/2,", f",{date},").encode())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("m,n,ell,d\n1,1,1,25353", "no line is a header"),
        ("N,m,n,ell,d\n", "no rows below it"),
        ("N,m,n,ell,d,check\n1,1,1,1,25353,", "line 2: its check is empty"),
        ("N;m;n;ell;d;check\n2;1;0;1;8;518.911", "check must be .* no separators"),
        ("N;m;n;ell;d;check\n2;1;0;1;8;518 911", "check must be .* no separators"),
        ("N;m;n;ell;d;check\n2;1;0;1;8;518,000", "check must be .* no separators"),
        ("N,m,n,ell,d,check,Check\n2,1,0,1,8,1,518911", "two columns named check"),
        ("N;m;n;ell;d\n1;1;1;1;25.000", "decimals or thousands"),
        ("N;m;n;ell;d\n2;1;1,500;1;5", "decimals or thousands"),
        ("N,m,n,ell,d\n1,1,1,1,9007199254740992.0", "rounded to a float"),
        ("N,m,n,ell,d\n1,1.5,1,1,5", "m must be an integer"),
        ('// mine\n\n{"format": "sage_dyons.table"}', "begins on line 3, after a comment"),
        ('{"format": "sage_dyons.table", "N": 1, "N": 2}', "one name twice"),
        pytest.param('{"sage_dyons.table": ' + "[" * 10**5, "not a table", id="nested"),
        ("N,m,n,ell,d\n1,1,1,1,25353\n2,1,1,1,5", "exactly one model"),
        ("N,m,n,ell,d\n1,1,1,1,25,353", "line 2 has more cells"),
        ("N;m;n;ell;d\n1;1;1;1;25.353", "no separators"),
        ("N,m,n,ell,d\n1,1,1,1", "d = ''"),
        ("N,m,n,ell,d\n1,1,1,1,1\n1,1,1,1,2", "two different values"),
        ("N,m,n,ell,d,check\n1,1,1,1,25353,12", "changed or cut short"),
        ('{"format": "other"}', "not a table"),
        ('{"format": "sage_dyons.table", "version": 2}', "format version is 2"),
        ('{"format": "sage_dyons.table", ', "line 1"),
    ],
)
def test_damaged_files_are_refused(text, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        load_bytes(tmp_path, text.encode())


def test_json_with_a_point_after_each_small_number(table, tmp_path):
    text = re.sub(r'(?<=[ "])(-?\d)(?=[,"])', r"\1.0", table.to_string("json"))
    assert '"version": 1.0' in text
    assert load_bytes(tmp_path, text.encode()) == table


def test_json_with_floats_is_refused(table, tmp_path):
    document = json.loads(table.to_string("json"))
    document["rows"][-1][3] = float(document["rows"][-1][3])
    with pytest.raises(ValueError, match="rounded to scientific"):
        load_bytes(tmp_path, json.dumps(document).encode())


def test_a_csv_from_elsewhere_loads(tmp_path):
    lines = (DATA / "r_chamber.csv").read_text().splitlines()
    text = "\n".join(line for line in lines if line.startswith(("N", "1,")))
    assert load_bytes(tmp_path, text.encode())[4, 6, 3] == degeneracy(4, 6, 3)


@pytest.mark.parametrize(
    ("start", "error", "message"),
    [
        (b"", ValueError, "not a table"),
        (b"{", LimitError, "memory"),
        (b"N,m,n,ell,d\n", LimitError, "memory"),
    ],
)
def test_a_huge_file_is_refused_unread(start, error, message, tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.write(start)
        file.truncate(6 * 2**30)
    tracemalloc.start()
    with pytest.raises(error, match=message):
        load_table(tmp_path / "large")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**25


def test_loading_obeys_the_limits(table, tmp_path):
    table.export(tmp_path / "t.json")
    with limits.override(memory=10**5), pytest.raises(LimitError, match=r"t\.json: reading"):
        load_table(tmp_path / "t.json")


def test_a_long_number_goes_on_over_lines_of_latex():
    table = CHLModel(1).polar_table(1)
    table[1, 0, 1] = -(3**300)
    lines = (
        table.to_string("latex")
        .replace(" \\\\\n", "")
        .replace(r"$\rlap{$\backslash$} &  &  & $", "")
    )
    assert f"$1$ & $0$ & $1$ & ${-(3**300)}$" in lines


@pytest.mark.parametrize(("N", "cell"), [(2, "2E+00"), (2, "2.00E+00"), (11, "1,1e1")])
def test_a_model_in_scientific_notation_is_exact(N, cell, tmp_path):
    table, path = CHLModel(N).polar_table(2), tmp_path / "t.csv"
    path.write_text(table.to_string("csv").replace(f"\n{N},", f'\n"{cell}",'))
    assert load_table(path) == table
    path.write_text(table.to_string("csv").replace(f"\n{N},", "\n1E+01,"))
    with pytest.raises(ValueError, match="scientific notation"):
        load_table(path)
