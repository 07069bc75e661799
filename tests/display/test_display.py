import random
import shutil
import subprocess

import pytest
from helpers import KINDS, MODELS, random_charges, run_python
from sage.all import QQ, latex

from sage_dyons import CHLModel, Dyon, LimitError

BIG = 10**60 + 1
DYONS = [
    Dyon(14, 1, 8),
    Dyon(7, 0.5, 4, N=2),
    Dyon(3, "2/3", 3, N=3),
    Dyon(49, 4, 28),
    Dyon(10, 1, 6),
    Dyon(5, 2, -23),
    Dyon(3, 4, 8, torsion=2),
    Dyon(786, 30, 311),
    Dyon(BIG, 1, BIG),
]


@pytest.mark.parametrize(("N", "torsion"), [*((N, 1) for N in MODELS), (1, 2)])
def test_a_derivation_ends_in_the_degeneracy(N, torsion, rng):
    for _ in range(30):
        D = Dyon(*random_charges(rng, N, 6, torsion), N=N, torsion=torsion)
        chamber = rng.choice(["R", "L", (0.37, 0.11)])
        derivation = D.explain(chamber=chamber)
        assert derivation.degeneracy() == D.degeneracy(chamber=chamber, algorithm="siegel")
        assert str(derivation.degeneracy())[-12:] in repr(derivation).splitlines()[-1]


def test_a_long_derivation_is_shortened_in_display_only():
    derivation = Dyon(2000, 0, 1).explain()
    assert len(repr(derivation).splitlines()) < 25
    assert "digits)" in repr(derivation)
    assert derivation.degeneracy() == Dyon(2000, 0, 1).degeneracy()


def test_every_wall_with_a_jump_is_shown_and_no_other():
    D = Dyon(959989, 114253, 662365)
    text, walls = " ".join(repr(D.explain()).split()), D.walls()
    for wall in walls:
        assert ("[{} {}; {} {}]".format(*wall.matrix()) in text) == wall.contributes()
    assert f"no jump at the {len(walls) - 11} other arcs" in text


@pytest.mark.parametrize(
    ("D", "words"),
    [
        (Dyon(10**7, 0, 1), "1 d_1(9999999) d_1(0)"),
        (Dyon(10**6, 10**6, 1), "d_* is the single-centre index of"),
        (Dyon(-1, 10**11, 1), "d_* is the sum of these"),
        (Dyon(0, 10**11, 0), "an immortal dyon"),
        (Dyon(10**12, 0, 2, torsion=2), "Sector t = 2"),
    ],
    ids=str,
)
def test_past_the_limits_the_values_are_left_unevaluated(D, words):
    derivation = D.explain()
    assert words in repr(derivation)
    assert "left unevaluated" in repr(derivation)
    with pytest.raises(LimitError, match=r"set sage_dyons\.limits"):
        derivation.degeneracy()


def test_a_series_prints_its_first_terms():
    psi = CHLModel(2).fourier_jacobi(3, 5)
    rows = [line.split() for line in repr(psi).splitlines()[2:]]
    assert rows[2] == ["q^(1/2)", *(str(psi["1/2", ell]) for ell in range(-2, 3))]


def pages():
    """Yield derivations and reports with entries of every length."""
    rng = random.Random(0)
    dyons = [
        *DYONS,
        Dyon(959989, 114253, 662365),
        Dyon(10**7, 0, 1),
        Dyon(10**39, 10**38, -(10**39)),
    ]
    dyons += [Dyon(8, 9, 3), Dyon(14, 1, 8).transform([[7**20, 7**20 - 1], [1, 1]])]
    dyons += [Dyon(144, 36, 180, torsion=6), Dyon(9000, 0, 360, torsion=360)]
    for M in KINDS:
        m = rng.randint(1, 10 ** rng.randint(1, 4))
        ell = rng.randint(-m, 2 * m)
        dyons.append(M.dyon(m, QQ(M.N * ell * ell // (4 * m)) / M.N, ell))
    for D in dyons:
        yield from (D.explain(), D.explain(chamber=(0.41, 0.07)), D.walls())
    yield from (D.verify(seconds=0.05) for D in dyons[:15])
    yield from (
        CHLModel(2).verify(1),
        DYONS[7].overcounting(99),
        DYONS[7].bsm_orbits(),
        DYONS[7].river(),
    )
    yield CHLModel(1).fourier_jacobi(20, 3)
    X, long = CHLModel(5).charge((0, 10), (10, 0, 10)), [10**30 + k for k in range(28)]
    yield from (X.explain(), X.verify(), X.walls_between("R", (0.31, 0.13)))
    yield CHLModel(1).charge(long, range(28)).explain()


@pytest.fixture(scope="module")
def wide():
    return [(repr(page), str(latex(page))) for page in pages()]


def test_text_fits_a_terminal(wide):
    assert [line for text, _ in wide for line in text.splitlines() if len(line) > 120] == []


def displayed_objects():
    D, M = Dyon(7, 0.5, 4, N=2), CHLModel(2)
    yield from (E.explain() for E in [*DYONS, Dyon(-3, 1, 1), Dyon(-1, 9, 1), Dyon(500, 0, 1)])
    yield from (D, DYONS[6], M, D.walls(), D.walls()[1], D.walls()[1].word(), D.walls().forms())
    yield from (
        Dyon(10**50, 0, 1).walls(),
        D.bsm_orbits(),
        D.bsm_orbits()[1],
        D.bsm_orbits()[1].walls(),
    )
    yield from (D.overcounting(99), D.river(), Dyon(0, 1, 3).river(), D.explain(chamber="L"))
    yield from (D.verify(), Dyon(2, 2, 1).verify(), Dyon(10**30, 0, 1).verify(), M.verify(2))
    yield from (M.table(3, 2), M.fourier_jacobi(1, 1).polar_part(strip=2), M.appell_lerch(1, 1))
    yield from (Dyon(2, 2, 2).rademacher_series(), Dyon(2, 2, 2).entropy())


def test_everything_typesets_in_a_notebook():
    from IPython.core.formatters import DisplayFormatter

    for item in displayed_objects():
        shown, _ = DisplayFormatter().format(item)
        assert shown["text/plain"] == repr(item)
        assert str(latex(item)) in shown["text/latex"]


IN_SAGES_KERNEL = """
from sage_dyons import CHLModel, Dyon
from sage.repl.interpreter import get_test_shell
from sage.repl.rich_output import get_display_manager
from sage.repl.rich_output.backend_ipython import BackendIPythonCommandline, BackendIPythonNotebook
shell, manager = get_test_shell(), get_display_manager()
for backend in (BackendIPythonNotebook(), BackendIPythonCommandline()):
    manager.switch_backend(backend, shell=shell)
    for item in (Dyon(14, 1, 8).explain(), CHLModel(2).polar_table(2), Dyon(2, 2, 0).entropy()):
        shown = manager.displayhook(item)[0]
        print("text/latex" in shown)
        assert shown["text/plain"] == repr(item)
"""


def test_sages_own_kernel_typesets_and_its_prompt_does_not():
    result = run_python("-c", IN_SAGES_KERNEL)
    assert result.stdout.split() == ["True"] * 3 + ["False"] * 3, result.stderr


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_an_article(tmp_path, wide):
    codes = [*map(latex, displayed_objects()), *(code for _, code in wide)]
    body = "\n".join(rf"\[{code}\]" for code in codes)
    long = CHLModel(1).polar_table(1)
    long[10**30, 0, 1] = -(7**5000)
    tables = CHLModel(2).table(3, 2), CHLModel(1).table(20, 20), long
    table = "".join(each.to_string("latex") for each in tables)
    preamble = r"\documentclass{article}\usepackage{amsmath,longtable}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{preamble}\n{body}\n{table}\\end{{document}}\n")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-1500:]
    assert [line for line in result.stdout.splitlines() if "Overfull" in line] == []
