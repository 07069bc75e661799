import io
import json
import re
import subprocess
from textwrap import dedent

import pytest
from helpers import ROOT, python_command, run_python
from PIL import Image
from sage.all import QQ, ZZ

from sage_dyons import CHLModel, Dyon, degeneracy, load_table
from sage_dyons.charges.points import read_point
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
        ("14,1,8", -58671297648),
        ("-1,-1/2,-3 -N 2", 3),
        ("7, 1/2, 4 -N 2", -5410),
        ("1 1/2 0 -N 2 --manifold T4 --chamber attractor", -224),
        ("-Q 1,1 -P 0,0,0,0,1,1 -N 2 --chamber attractor", 17616),
        ("-Q (0,0,-1,-1/2) -P -1,-1 -N 2 --chamber attractor", 18944),
        ("-Q 2,2 -P 1,0,1,1 --chamber 1,0.9", 16230942),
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
    assert read_point(values.chamber(text)) == read_point((QQ(3) / 10, QQ(1) / 5))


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
        "sys.stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(data)), "utf-8")
    )


def test_charges_from_standard_input(run, feed):
    data = b"\xef\xbb\xbf7 1/2 4\r\n\n# Rossell\xf3\n(1, -1/2, 0)  # a pole\n1e0,0,1\n1\t1\t1"
    feed(data)
    assert run("degeneracy - -N 2") == (0, "-5410\n-2\n8\n4352\n", "")
    feed(data)
    lines = run("degeneracy -N 2 - --json")[1].splitlines()
    assert (len(lines), lines[0]) == (4, run("degeneracy 7 1/2 4 -N 2 --json")[1].strip())


@pytest.mark.parametrize(
    "data",
    [
        b"m n ell\n7 1/2 4\n1 -1/2 0\n",
        b'\xef\xbb\xbf"m","n","ell"\r\n"7","1/2","4"\r\n,,\r\n1,-0.5,0\r\n',
        b"7;0,5;4;;\r1;-0,5;0;;\r",
        b'7,"0,5",4\n1\t-0,5\t0\n',
        b',note,L,M,N\n0,"first, of two",4,7,0.5\n1,,0,1,-0.5\n',
        "\tm\tn\t\N{SCRIPT SMALL L}\r\n\t7\t'1/2\t4\r\n\t1\t-0,5\t0\r\n".encode("utf-16"),
    ],
    ids=range(6),
)
def test_charges_as_a_spreadsheet_saves_them(run, feed, data):
    feed(data)
    assert run("degeneracy - -N 2") == (0, "-5410\n-2\n", "")


@pytest.mark.parametrize(
    "M", [CHLModel(3), CHLModel(twining="2B"), CHLModel(2, manifold="T4")], ids=str
)
def test_the_columns_of_a_stored_table_name_its_theory_and_chamber(run, feed, M):
    for chamber in "RL":
        text = M.table(2, 1, chamber=chamber).to_string("csv")
        feed(text.encode())
        assert run("degeneracy -")[1].split() == [
            row.split(",")[-2] for row in text.splitlines()[1:]
        ]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("m,n,ell\n1,0,5,1", "does not fit the header"),
        ("m,n,ell\n1,,1", "does not fit the header"),
        ("m,n,ell,l", "two columns for ell"),
        ("m,n,ell\n1.23457E+11,1,1", "rounded to scientific notation"),
        ("1,23457E+11;1;1", "rounded to scientific notation"),
        ("1,2026-01-02,1", "turned into a date"),
        ("1.000;1;1", "decimals or thousands"),
        ('"1,000",1,1', "decimals or thousands"),
    ],
)
def test_what_a_spreadsheet_has_damaged_is_refused(run, feed, data, message):
    feed(data.encode())
    status, output, error = run("degeneracy -")
    assert (status, output, message in error) == (2, "", True)


def test_a_plain_line_may_be_in_scientific_notation(run, feed):
    feed(b"1.5E+11,-2,1")
    assert run("degeneracy -")[:2] == (0, "0\n")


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


def test_only_a_twining_or_a_manifold_adds_a_key(run):
    keys = ["m", "n", "ell", "N", "torsion", "chamber", "degeneracy"]
    for twining in ("", "--twining 1A", "--manifold K3"):
        assert list(json.loads(run(f"degeneracy 1 1 0 --json {twining}")[1])) == keys
    for line in (
        "degeneracy 1 1 0",
        "explain 1 1 0",
        "table 1",
        "verify 1 0 1",
        "verify --m-max 1",
    ):
        assert json.loads(run(f"{line} --twining 7b --json")[1])["twining"] == "7AB"
        assert json.loads(run(f"{line} -N 2 --manifold t4 --json")[1])["manifold"] == "T4"


def test_vectors(run):
    line, X = "-Q 1,1 -P 0,0,0,0,1,1 -N 2", CHLModel(2).charge((1, 1), (0, 0, 0, 0, 1, 1))
    assert run(f"explain {line}")[1] == f"{X.explain()}\n"
    data = json.loads(run(f"explain {line} --json")[1])
    assert CHLModel(2).charge(data["Q"], data["P"]) == X
    assert [sector["dyon"].get("twining") for sector in data["sectors"]] == [None, "2A"]
    assert data["degeneracy"] == str(X.degeneracy())
    assert json.loads(run(f"verify {line} --json")[1])["passed"]
    assert run("degeneracy -Q 1,1 -P 0 -N 2 --half-bps")[1] == "308\n"


def test_entropy(run):
    D = Dyon(3, 3, 1)
    balls = D.entropy()._asdict() | {"one_loop": D.one_loop_entropy()}
    data = json.loads(run("entropy 3 3 1 --json")[1])
    data |= json.loads(run("entropy 3,3,1 --one-loop --json")[1])
    for name, ball in balls.items():
        assert float(data[name]["value"]) == pytest.approx(float(ball.mid()), abs=1e-12)
        assert float(data[name]["error"]) >= ball.rad()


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
    [
        "-N 5",
        "1 0 1 --twining 2B",
        "14 1 8",
        "14 1 8 --kind strip",
        "14 1 8 --kind topograph",
        "14 1 8 --chamber -0.3+0.2i",
        "-Q 2,2 -P 0,8,2,7",
        "1 1/2 0 -N 2 --manifold T4 --kind chambers --xmin 0 --xmax 1 --size 3",
    ],
)
def test_plot(run, line, tmp_path):
    assert run(f"plot {line} -o p.svg") == (0, "Wrote p.svg\n", "")
    assert "<svg" in (tmp_path / "p.svg").read_text()


def test_the_options_of_a_picture(run, tmp_path):
    def drawn(options):
        assert run(f"plot 1 1 0 --kind strip -o p.png {options}")[0] == 0
        return Image.open(tmp_path / "p.png").tobytes()

    Dyon(1, 1, 0).plot_strip(figsize=3.4, dpi=50, title="T", legend=False).save(
        str(tmp_path / "q.png")
    )
    assert drawn("--figsize 3.4 --dpi 50 --title T --no-legend") == Image.open("q.png").tobytes()
    assert drawn("--size 4x3 --dpi 50 --no-title") != drawn("--size 4,3 --dpi 50")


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
        ("degeneracy 1 1 1 -N 2A", "pass --twining 2A, and for the orbifold by it, -N 2"),
        ("degeneracy 1 1 1 --manifold T4", "--manifold T4: the type II"),
        ("degeneracy 1 1 1 --manifold T6", "choose from"),
        ("degeneracy 14,1", "'14,1' is not a dyon"),
        ("degeneracy -Q 1,1", "give -Q and -P"),
        ("degeneracy 1 1 1 -Q 1,1 -P 1", "leave those out"),
        ("degeneracy -Q 1,1 -P 1/2", "-P 1/2 is not in the lattice"),
        ("degeneracy -Q 1,x -P 1", "-Q 1,x is not in"),
        ("degeneracy -Q 1,1 -P 2,2", "use --half-bps"),
        ("degeneracy -Q 1,1 -P 1 --algorithm bsm", "leave it out"),
        ("degeneracy 1 1 1 --half-bps", "give -Q and -P"),
        ("explain 1", "required: n, ell"),
        ("entropy 14 1 8", "no single-centre black hole"),
        ("plot 14 1 8 --xmin 0 -o p.png", "an option of --kind chambers"),
        (
            "plot 14 1 8 --kind chambers --xmin 1 --xmax 0 -o p.png",
            "--xmax 0 must be larger than --xmin 1",
        ),
        ("plot -Q 1,1 -P 1 --kind strip -o p.png", "give m n ell"),
        ("plot --figsize 3,0 -o p.png", "--figsize 3,0: "),
        ("plot --dpi 0 -o p.png", "--dpi 0: "),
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
    examples = re.findall(r"\$ sage-dyons (.*)\n((?: +[^ $].*\n)+)", page)
    assert len(examples) == page.count("$ sage-dyons")
    for line, output in examples:
        status, printed, error = run(line)
        assert (status, error) == (0, "")
        assert re.fullmatch(re.escape(dedent(output)).replace(r"\.\.\.", ".*"), printed), line


def test_help_does_not_load_sage():
    result = run_python("-X", "importtime", "-m", "sage_dyons", "--help")
    assert result.stdout.startswith("usage: sage-dyons")
    assert "sage.all" not in result.stderr
    assert run_python("-m", "sage_dyons", "degeneracy", "1", "-1", "0").stdout == "-48\n"
