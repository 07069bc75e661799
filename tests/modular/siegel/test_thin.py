"""psi_m for a small m, from the moments of the genera."""

import pytest
from helpers import KINDS, THEORIES, TYPE_II, label, psi_in_integers, theory_of
from sage.all import QQ

from sage_dyons import CHLModel, LimitError, degeneracy
from sage_dyons.charges import Charges
from sage_dyons.charges.whole import Whole
from sage_dyons.checks.residue import residue
from sage_dyons.counting.black_holes import single_center
from sage_dyons.counting.psi.expansions import candidates
from sage_dyons.counting.psi.wanted import Wanted
from sage_dyons.counting.routes import best
from sage_dyons.modular.jacobi import coordinates, genus
from sage_dyons.modular.jacobi.forms import generators, widest_ell
from sage_dyons.modular.q_series import eta_series
from sage_dyons.modular.siegel import thin
from sage_dyons.support.limits import limits
from sage_dyons.theories import MODELS, TWININGS

LONG = pytest.mark.long
ALL = THEORIES + TYPE_II


def test_the_heat_operator_gives_the_moments():
    (a, b), (of_a, of_c) = generators(9), coordinates.generator_moments(5, 9)
    for nu, n in ((nu, n) for nu in range(5) for n in range(9)):
        ells = range(-widest_ell(1, n, 1), widest_ell(1, n, 1) + 1)
        x, y = (sum(form.coefficient(n, ell) * ell ** (2 * nu) for ell in ells) for form in (a, b))
        assert (of_a[nu][n], 12 * of_c[nu][n]) == (x, y - x)


@pytest.mark.parametrize(
    "M", [M if M in KINDS + TYPE_II else pytest.param(M, marks=LONG) for M in ALL], ids=label
)
def test_the_moments_give_the_expansion(M, cold):
    for theory in {theory_of(M), theory_of(M).dual}:
        for m, Nn in (4, 17), (1, -1), (0, 5):
            expected = psi_in_integers(theory, m, Nn)
            for ell in (-3, 0, 1, m, 11):
                psi = thin.psi(theory, m, Nn + 2)
                assert psi.coefficient(Nn, ell) == expected.coefficient(Nn, ell)
                assert psi.column(ell) == expected.column(ell).truncate(Nn + 2)


@pytest.mark.parametrize("name", ["3B", "12A", "21AB", "23AB"])
def test_a_long_eta_quotient_is_divided_modulo_a_prime(name, monkeypatch):
    monkeypatch.setattr(genus, "LONG_QUOTIENT", 0)
    for _, shape in TWININGS[name].insertion.genus.quotients:
        assert genus._holomorphic_quotient(shape, 300) == eta_series(shape, 300)
    with pytest.raises(ArithmeticError, match="has a coefficient past"):
        genus._holomorphic_quotient({1: -1, 2: 1}, 2000)


def test_a_loop_over_n_soon_reads_one_column(cold, monkeypatch):
    calls, halving = [], thin.halving.coefficient
    monkeypatch.setattr(thin.halving, "coefficient", lambda *a: calls.append(a) or halving(*a))
    values = [degeneracy(1, n, 1, twining="6A") for n in range(1300, 1700)]
    assert 0 < len(calls) < 4
    assert (found := residue(Whole(Charges(1, 1400, 1, TWININGS["6A"]))))[0] == values[100] % found[
        1
    ]


def test_long_series_and_tables_come_from_the_moments(cold):
    M = CHLModel(6)
    assert best(candidates(Wanted(MODELS[6], 1, 6000, 2))).name == "thin"
    assert M.fourier_jacobi(1, 1000)[50, 7] == M.degeneracy(1, 50, 7, algorithm="siegel")
    assert M.table(2, 400)[2, 9, 1] == M.degeneracy(2, 9, 1, algorithm="siegel")


@pytest.mark.parametrize("M", ALL, ids=label)
def test_the_default_limits_allow_thin_black_holes(M, cold):
    for theory in {theory_of(M), theory_of(M).dual}:
        for m, Nn in (1, 2**14 - 1), (1, 2**14), (1, 10**5), (3, 3 * 10**4):
            seconds, memory = single_center.route_of(Charges(m, Nn, 1, theory)).cost
            assert seconds < min(120, 1e-3 * Nn) and memory < 2**31


def test_what_is_too_long_is_refused():
    with pytest.raises(LimitError):
        degeneracy(1, 10**12, 1, N=6)
    with limits.override(memory=2**20), pytest.raises(LimitError, match="memory"):
        degeneracy(1, QQ(10**5) / 6, 1, N=6)


@LONG
@pytest.mark.parametrize("M", KINDS + TYPE_II, ids=label)
def test_thin_black_holes_against_the_product_modulo_a_prime(M):
    for m, Nn in (1, 20001), (3001, 3):
        value, prime = residue(Whole(Charges(m, Nn, 1, theory_of(M))))
        assert M.degeneracy(m, QQ(Nn) / M.N, 1) % prime == value
