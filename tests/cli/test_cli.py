import io
import json
import re
import subprocess

import pytest
from helpers import ROOT, python_command, run_python
from sage.all import QQ, ZZ

from sage_dyons import CHLModel, Dyon, degeneracy, load_table
from sage_dyons.cli import main, values
from sage_dyons.counting.decays.metamorphosis import orbit_sum


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("14 1 8", -58671297648),
        ("7 1/2 4 -N 2 --algorithm bsm", -5410),
        ("-N 2 -1 -1/2 -3", 3),
        ("10 1 6 --chamber attractor", 50064),
        ("3 4 8 --torsion 2", -82596),
        ("1 1 0 --twining 2a", -1328),
        ("7 -N 2 1/2 --algorithm bsm 4", -5410),
        ("1.4e1 10^0 2^3 --limit memory=16G --limit seconds=inf", -58671297648),
        ("14 1 8 --chamber 0.3+0.2i", -648),
        ("3 -1/2 2 --N 2 --chamber -1/3,0.2", degeneracy(3, -0.5, 2, N=2, chamber=(-1 / 3, 0.2))),
    ],
)
def test_degeneracy(run, line, value):
    assert run(f"degeneracy {line}") == (0, f"{value}\n", "")
    assert json.loads(run(f"degeneracy {line} --json")[1])["degeneracy"] == str(value)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("10^6", 10**6),
        ("10**30+1", 10**30 + 1),
        ("1e23", 10**23),
        ("-2.5E+3", -2500),
        ("-2^2", -4),
        ("3*10^2 - 1/2^2", QQ(1199) / 4),
        ("25e-2", QQ(1) / 4),
        ("010^010", 10**10),
        *((text, text) for text in ("1/0", "0^-1", "2^3^4", "1e", "e3", "1 2", "--1", "", "1+")),
    ],
)
def test_numbers_are_read_exactly_or_passed_on(text, value):
    assert values.number(text) == value


@pytest.mark.parametrize(
    "text", ["0.3+0.2i", ".2j+.3", "3/10+I/5", "3e-1 + 2*i/10", "(3/10, 0.2)", "3e-1,5^-1"]
)
def test_points_are_read_exactly(text):
    assert values.chamber(text) == (QQ(3) / 10, QQ(1) / 5)


def test_a_point_closer_to_a_wall_than_a_float_can_tell(run):
    sides = [run(f"degeneracy 1 1 1 --chamber {x}+2i")[1] for x in ("1-1e-30", "1+1e-30")]
    assert sides == [f"{degeneracy(1, 1, 1, chamber=(x, 2))}\n" for x in (0.9, 1.1)]
    assert sides[0] != sides[1]


@pytest.mark.parametrize("text", ["2i3", "i5", "1/i", "2^i", "i*i", "pi", "1,2,3", "1,i", "r", ""])
def test_what_is_no_point(text):
    with pytest.raises(ValueError, match="give R, L, attractor, or a point"):
        values.chamber(text)


def test_sizes_of_memory():
    sizes = {"16G": 2**34, "1.5gb": 3 * 2**29, "512MiB": 2**29, "2^30": 2**30, "1e9": 10**9}
    assert {text: values.limit(f"memory={text}")[1] for text in sizes} == sizes


@pytest.fixture
def feed(monkeypatch):
    return lambda data: monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO(data), "utf-8")
    )


def test_charges_from_standard_input(run, feed):
    data = b"\xef\xbb\xbf7 1/2 4\r\n\n# Rossell\xf3\n(1, -1/2, 0)  # a pole\n1e0,0,1\n1\t1\t1"
    feed(data)
    assert run("degeneracy - -N 2") == (0, "-5410\n-2\n8\n4352\n", "")
    feed(data)
    lines = run("degeneracy -N 2 - --json")[1].splitlines()
    assert (len(lines), lines[0]) == (4, run("degeneracy 7 1/2 4 -N 2 --json")[1].strip())


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ("1 1", "'1 1' is not a dyon"),
        ("1 0,5 1", "'1 0,5 1' is not a dyon"),
        ("{14, 1, 8}", "m = '{14'"),
        ("1 x 1", "n = 'x'"),
        ("10^30 0 1", "d_1 is needed at"),
    ],
)
def test_a_bad_line_is_named_and_ends_the_run(run, feed, bad, message):
    feed(f"14 1 8\n\n{bad}\n1 1 1\n".encode())
    status, output, error = run("degeneracy -")
    assert (status, output) == (2, "-58671297648\n")
    assert error.startswith(f"sage-dyons: line 3: {message}")


def test_only_a_twined_answer_has_a_new_key(run):
    keys = ["m", "n", "ell", "N", "torsion", "chamber", "degeneracy"]
    for twining in ("", "--twining 1A"):
        assert list(json.loads(run(f"degeneracy 1 1 0 --json {twining}")[1])) == keys
    for line in (
        "degeneracy 1 1 0",
        "explain 1 1 0",
        "table 1",
        "verify 1 0 1",
        "verify --m-max 1",
    ):
        assert json.loads(run(f"{line} --twining 7b --json")[1])["twining"] == "7AB"


def test_a_long_integer_is_printed_in_full(run):
    assert run("degeneracy 771743 9276 169220")[1] == f"{degeneracy(771743, 9276, 169220)!s}\n"


def test_explain(run):
    assert run("explain 14 1 8")[1].endswith("d_* + jumps = -58671297648\n")
    assert run("explain 14 1 8 --latex")[1].startswith(r"\begin{array}")
    assert json.loads(run("explain 14 1 8 --json")[1])["degeneracy"] == "-58671297648"


@pytest.mark.parametrize(
    "line",
    [
        "14 1 8",
        "10 1 6",
        "10 1 6 --chamber attractor",
        "3 4 8 --torsion 2 --chamber L",
        "6 1/6 5 -N 6 --chamber 5/12+i/13",
        "3 2/3 3 -N 3",
        "-1 3 5 --twining 3B",
        "-3 3 5",
        "700 0 1",
    ],
)
def test_the_walls_of_a_derivation_add_up(run, line):
    data = json.loads(run(f"explain {line} --json")[1])
    jumps = [ZZ(wall["jump"]) for wall in data["walls"]]
    assert sum(jumps) + ZZ(data["terminal_degeneracy"]) == ZZ(run(f"degeneracy {line}")[1])
    assert sum(map(bool, jumps)) == int(data["contributing_count"])


def test_past_the_limits_the_derivation_is_left_unevaluated(run):
    status, text, _ = run("explain 10^7 0 1")
    assert (status, "d_1(9999999)" in text, "limits." in text) == (0, True, False)
    assert "Pass --limit" in text
    data = json.loads(run("explain 10^7 0 1 --json")[1])
    assert (data["degeneracy"], data["terminal_degeneracy"]) == (None, None)
    assert (data["text"], data["wall_count"]) == (text.rstrip(), "20000000")
    assert [wall["jump"] for wall in data["walls"]] == [None] * 1000
    data = json.loads(run("explain 14 1 8 --json --limit argument=5")[1])
    assert [wall["jump"] for wall in data["walls"]] == [None, None, None, "0", "0"]


def test_a_wall_as_data(run):
    data = json.loads(run("explain 14 1 8 --json")[1])
    assert [ZZ(wall["jump"]) for wall in data["walls"]] == Dyon(14, 1, 8).walls().jumps()
    assert data["walls"][1] == {
        "sector": "1",
        "matrix": [["1", "0"], ["2", "1"]],
        "endpoints": ["0", "1/2"],
        "charges": ["2", "1", "4"],
        "jump": "-4147200",
    }


def test_tables_of_other_chambers(run):
    M = CHLModel(2)
    for chamber in ("L", "attractor"):
        expected = M.table(3, 1, chamber=chamber).to_string("csv")
        assert run(f"table 3 1 -N 2 --chamber {chamber}")[1] == expected
    assert run("table --discriminant-max 15/2 -N 2 -o t.csv --checkpoint c --workers 2")[0] == 0
    assert repr(load_table("t.csv")) == repr(M.single_center_table(7.5))


def test_table(run):
    M = CHLModel(2)
    assert run("table 3 -1/2 -N 2")[1] == M.table(3, -0.5).to_string("csv")
    assert json.loads(run("table 3 -N 2 --json")[1]) == json.loads(
        M.polar_table(3).to_string("json")
    )
    assert run("table 5 -N 2 -o t.json --checkpoint c --workers 2")[0] == 0
    assert load_table("t.json") == M.polar_table(5)


def test_standard_output_as_a_file_holds_the_table_alone(tmp_path):
    command = python_command("-m", "sage_dyons", "table", "1", "-o", "/dev/stdout")
    text = CHLModel(1).polar_table(1).to_string("csv")
    (tmp_path / "log").write_text("earlier\n")
    with (tmp_path / "log").open("a") as log:
        subprocess.run(**command, stdout=log, check=True)
    assert (tmp_path / "log").read_text() == "earlier\n" + text


@pytest.mark.parametrize("line", ["table 2 -o f.csv", "plot 1 0 1 -o f.svg"])
def test_output_respects_the_mode_of_a_file(run, line, tmp_path):
    path = tmp_path / line.split()[-1]
    path.touch(0o400)
    assert "read-only" in run(line)[2]
    assert path.read_text() == ""
    path.chmod(0o600)
    assert (run(line)[0], path.stat().st_mode & 0o777) == (0, 0o600)
    assert path.read_text()


def test_verify_exits_non_zero_on_a_failed_check(run, monkeypatch):
    assert run("verify 14 1 8")[0] == run("verify --m-max 2 -N 3")[0] == 0
    monkeypatch.setattr(orbit_sum, "degeneracy", lambda charges: 7)
    for line in ("verify 14 1 8 --json", "verify --m-max 2 --json"):
        status, output, _ = run(line)
        assert (status, json.loads(output)["passed"]) == (1, False)


@pytest.mark.parametrize(
    "line",
    ["-N 5", "1 0 1 --twining 2B", "14 1 8", "14 1 8 --kind strip", "14 1 8 --kind topograph"],
)
def test_plot(run, line, tmp_path):
    assert run(f"plot {line} -o p.svg") == (0, "Wrote p.svg\n", "")
    assert "<svg" in (tmp_path / "p.svg").read_text()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required"),
        ("degeneracy 1 1", "required: ell"),
        ("degeneracy 1 0.33 1 -N 3", "multiple of 1/3"),
        ("degeneracy 14 1 8 --chamber 1/2,1/2", "lies on a wall"),
        ("degeneracy 14 1 8 --limit argument=3", "argument = 3; pass --limit argument="),
        ("degeneracy 14 1 8 --limit time=3", "NAME=NUMBER"),
        ("degeneracy 14 1 8 --limit seconds=16G", "NAME=NUMBER"),
        ("degeneracy 14 1 8 --limit memory=-1", "positive number"),
        ("degeneracy 1 1 1 1", "unrecognized arguments: 1"),
        ("degeneracy - -N 9", "sage-dyons: N = '9'"),
        ("degeneracy 1e999999999 1 1", "smaller exponent"),
        ("degeneracy 7 1/2 4", "-N 2"),
        ("degeneracy 1 1 1 --twining 9A", "--twining 9A: name a class"),
        ("degeneracy 1 1 1 --algorithm bsm", "leave --algorithm out"),
        ("degeneracy 1 1 1 --algorithm reduction", "leave --algorithm out"),
        ("degeneracy 1 1 1 --algorithm polar -N 4", "--algorithm siegel"),
        ("degeneracy 14 1 8 --chamber attractor", "another --chamber"),
        ("degeneracy 14 1 8 --chamber 1-i", "--chamber 1-i is not in the upper"),
        ("degeneracy 7 1/2 4 N=2", "unrecognized arguments: N=2 "),
        ("degeneracy 7 1/2 4 -5", "unrecognized arguments: -5 "),
        ("degeneracy 7 N=2 4", "n = 'N=2'"),
        ("degeneracy 7 1e-1 4", "n = 1e-1: "),
        ("degeneracy 1 1 1 --twining discriminant_max", "--twining discriminant_max: "),
        ("degeneracy 1 4 2 --torsion 2^1 -N 2", "--torsion 2^1 with N = 2"),
        ("degeneracy 1 1 1 --workers 1-1", "--workers 1-1: "),
        ("table", "either m_max or --discriminant-max"),
        ("table 1e6", "pass --limit memory="),
        ("table 3 -o t.xlsx", "pass --format"),
        ("table 3 --chamber L", "give m_max n_max"),
        ("table --discriminant-max 9 --chamber L", "leave --chamber out"),
        ("table --discriminant-max 0", "--discriminant-max 0: "),
        ("plot 0 1 0 --kind strip -o p.png", "--kind arcs or --kind topograph"),
        ("verify", "either the charges"),
        ("verify 1 1", "all three charges"),
        ("table 3 -o missing/t.csv", "No such folder"),
        ("table 3 -o t.csv --checkpoint ./t.csv", "name two files"),
        ("plot 14 1 8 -o p.jpg", "must end in"),
    ],
)
def test_errors_take_one_line(run, line, message):
    status, output, error = run(line)
    assert (status, output, error.count("\n")) == (2, "", 1)
    assert message in error
    assert not re.search(r'\(\)|="|limits\.|Errno', error), "these are Python's terms"
    assert "error" in json.loads(run(f"{line} --json")[2])


def test_the_examples_of_the_manual(run):
    page = (ROOT / "doc" / "command.rst").read_text()
    examples = re.findall(r"\$ sage-dyons (.*)\n +(.*)", page)
    assert examples
    for line, output in examples:
        assert run(line) == (0, f"{output}\n", "")


def test_help_does_not_load_sage():
    result = run_python("-X", "importtime", "-m", "sage_dyons", "--help")
    assert result.stdout.startswith("usage: sage-dyons")
    assert "sage.all" not in result.stderr
    assert run_python("-m", "sage_dyons", "degeneracy", "1", "-1", "0").stdout == "-48\n"
