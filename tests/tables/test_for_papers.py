"""Tables of chosen charges, their grids and their records."""

import json
import re
import shutil
import subprocess

import pytest
from helpers import DATA, KINDS, ROOT, TYPE_II, label, random_charges
from sage.all import QQ, ZZ, latex

from sage_dyons import CHLModel, Dyon, load_table
from sage_dyons.tables import chosen

STORED_CHARGES = [(7, "1/2", 4), (1, 1, -1), (-1, 3, 5), (3, "5/2", 1)]


def tables():
    M = CHLModel(1)
    return [
        M.table_at([]),
        M.table(3, 3, chamber="attractor"),
        M.table(12, 2),
        M.table_at([(300, 0, 1), (300, 0, -2), (40, 40, 0), (1, 1, 0), (-1, 3, -5)]),
        CHLModel(3).table(4, 1, chamber="L"),
        CHLModel(twining="2B").polar_table(5),
        CHLModel(2, manifold="T4").single_center_table(6),
    ]


@pytest.mark.parametrize("chamber", ["R", "L", "attractor"])
@pytest.mark.parametrize("M", [*KINDS, *TYPE_II], ids=label)
def test_a_table_has_just_the_chosen_charges_in_their_order(M, chamber, rng, tmp_path):
    dyons = [M.dyon(*random_charges(rng, M.N, 5)) for _ in range(12)] + [M.dyon(1, 2, -1)] * 2
    if chamber == "attractor":
        dyons = [D for D in dyons if D.m > 0 and D.discriminant() > 0]
    table = M.table_at((rng.choice([D, D.charges()]) for D in dyons), chamber=chamber)
    expected = {D.charges(): D.degeneracy(chamber=chamber) for D in dyons}
    assert list(table.items()) == list(expected.items())
    table.export(tmp_path / "t.csv")
    assert load_table(tmp_path / "t.csv") == table


@pytest.mark.parametrize(
    ("charges", "options", "message"),
    [
        ([(1, 1, 0), (14, 1, 8)], {"chamber": "attractor"}, r"\(14, 1, 8\) has no attractor point"),
        ([(1, 1, 0)], {"chamber": (0.3, 1)}, "For a point, use degeneracies"),
        ([Dyon(1, 4, 2, torsion=2)], {}, "torsion=2. has torsion, which a table cannot hold"),
        ([Dyon(1, 1, 0, N=2)], {}, "is not in the model N = 1"),
        ((1, 1, 0), {}, "1 is neither a Dyon nor a triple"),
        (Dyon(1, 1, 0), {}, "give a list of triples or dyons"),
    ],
)
def test_what_a_table_cannot_hold_is_refused(charges, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        CHLModel(1).table_at(charges, **options)


def test_a_checkpoint_resumes_the_same_charges_and_no_others(tmp_path, monkeypatch):
    M, path = CHLModel(2), tmp_path / "run"
    charges = [(m, QQ(1) / 2, ell) for m in range(30, 0, -1) for ell in range(10)]
    table = M.table_at(charges, checkpoint=path, workers=2)
    assert list(table.items()) == list(M.table_at(charges).items())
    path.write_bytes(path.read_bytes()[:-200])
    assert M.table_at(charges, checkpoint=path) == table
    monkeypatch.setattr(chosen, "degeneracies", None)
    assert list(M.table_at(charges[::-1], checkpoint=path).items()) == list(table.items())[::-1]
    with pytest.raises(ValueError, match="it belongs to"):
        M.table_at([(31, 0, 0), *charges[1:]], checkpoint=path)


def test_a_stored_checkpoint_of_chosen_charges(tmp_path, monkeypatch):
    expected = CHLModel(2).table_at(STORED_CHARGES)
    monkeypatch.setattr(chosen, "degeneracies", None)
    path = shutil.copyfile(DATA / "stored" / "checkpoint-1-chosen.txt", tmp_path / "run")
    assert CHLModel(2).table_at(STORED_CHARGES, checkpoint=path) == expected


def test_records_keep_every_digit_in_one_plain_type_for_each_column():
    for table in tables():
        records = json.loads(json.dumps(table.records()))
        assert all(list(row) == ["m", "n", "ell", "discriminant", "d"] for row in records)
        exact = [[m, n, ell, 4 * m * n - ell**2, d] for (m, n, ell), d in table.items()]
        assert [[*map(QQ, row.values())] for row in records] == exact
        for column, values in zip(zip(*map(dict.values, records)), zip(*exact)):  # noqa: B905
            fits = all(value in ZZ and abs(value) < 2**63 for value in values)
            assert set(map(type, column)) == {int if fits else str}


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_records_go_straight_into_a_data_frame(library):
    frames = pytest.importorskip(library)
    for table in tables()[1:]:
        frame = frames.DataFrame(table.records())
        m, n, ell, d = ([QQ(str(x)) for x in frame[name]] for name in ("m", "n", "ell", "d"))
        assert dict(zip(zip(m, n, ell, strict=True), d, strict=True)) == dict(table)


def read_text(text):
    """Return the values of a printed grid, each from the end of its column's heading."""
    found = {}
    for block in text.partition("\n")[2].split("\n\n"):
        header, *lines = block.splitlines()
        columns = {x.end(): ZZ(x[0]) for x in re.finditer(r"(?<= )-?\d+", header)}
        for line in lines:
            QQ2, PP = map(QQ, re.search(r"\((.*), (.*)\)", line).groups())
            for cell in re.compile(r"-?\d+").finditer(line, line.index(")")):
                found[PP / 2, QQ2 / 2, columns[cell.end()]] = ZZ(cell[0])
    return found


def read_latex(code):
    found = {}
    for line in code.replace("{-}", "-").splitlines():
        name, *cells = line.partition(r" \\")[0].split(" & ")
        if name.startswith("(Q^2"):
            columns = [*map(ZZ, cells)]
        elif cells:
            if name:
                QQ2, PP = map(QQ, name.strip("()").split(", "))
            for ell, d in zip(columns, cells, strict=True):
                key = PP / 2, QQ2 / 2, ell
                assert not d.strip() or found.get(key, "\\backslash").endswith("backslash")
                found[key] = found.get(key, "").removesuffix(r"\backslash") + d.strip()
    return {key: ZZ(d) for key, d in found.items() if d}


def test_a_grid_has_no_option_that_katex_lacks():
    grid = CHLModel(1).table_at([(40, 40, 0), (40, 40, 1), (1, 1, 0)]).grid()
    assert r"\backslash \\" in latex(grid) and "[" not in grid._repr_latex_()


def test_the_single_centre_index_is_not_headed_as_the_remnant():
    text = CHLModel(1).single_center_table(4).to_string("latex")
    assert r"$d_{\mathrm{single}}(m, n, \ell)$" in text


@pytest.mark.parametrize("path", [True, False, 3, b"run"])
def test_what_names_no_file_is_refused_by_its_name(path):
    M = CHLModel(1)
    for method, arguments in [
        (M.table, (1, 1)),
        (M.table_at, ([(1, 1, 0)],)),
        (M.polar_table, (1,)),
        (M.single_center_table, (10**9,)),
    ]:
        with pytest.raises(TypeError, match=f"checkpoint = {path}: it must be the name of a file"):
            method(*arguments, checkpoint=path)
    for call in (M.table(1, 1).export, load_table):
        with pytest.raises(TypeError, match=f"path = {path}: it must be the name of a file"):
            call(path)


@pytest.mark.parametrize(("N", "n_max"), [(1, 9), (1, 10), (2, 9)])
def test_the_line_of_the_manual_makes_a_frame_exact(N, n_max):
    table = CHLModel(N).table(4, n_max)
    names = {"frame": pytest.importorskip("pandas").DataFrame(table.records()), "QQ": QQ, "ZZ": ZZ}
    exec(re.search(r"frame = frame.*", (ROOT / "doc" / "recipes.rst").read_text())[0], names)
    frame = names["frame"]
    assert (frame.d.sum(), frame.d.max()) == (sum(table.values()), max(table.values()))
    pivot = frame.pivot(index=["m", "n"], columns="ell", values="d")
    assert all(ZZ(pivot[int(ell)].to_dict()[m, n]) == d for (m, n, ell), d in table.items())


def test_a_grid_has_every_value_in_its_place():
    for table in tables():
        grid = table.grid()
        assert read_text(repr(grid)) == read_latex(latex(grid)) == dict(table)
        assert read_latex(grid._repr_latex_().removesuffix("$")) == dict(table)
    assert max(map(len, repr(CHLModel(1).table(12, 2).grid()).splitlines())) <= 120


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_grid_compiles_and_fits_across_an_article(tmp_path):
    body = "\n".join(rf"\[{latex(table.grid())}\]" for table in tables())
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}\n")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-1500:]
    assert r"Overfull \hbox" not in result.stdout
