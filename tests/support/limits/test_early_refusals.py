"""The dearest part of some work is looked at first. Here a slow step fails if it is reached."""

import pytest
from sage.all import next_prime

from sage_dyons import CHLModel, Dyon, LimitError, limits
from sage_dyons.charges import torsion
from sage_dyons.counting import choice
from sage_dyons.counting.psi import expansions as psi
from sage_dyons.vectors import sectors

M, K = CHLModel(1), next_prime(10**31) * next_prime(10**32)
HOLE = Dyon(3, K**2, 0, torsion=K)


@pytest.fixture
def forbid(monkeypatch):
    def forbid(owner, name):
        monkeypatch.setattr(owner, name, lambda *a, **k: pytest.fail(f"{name} was reached"))

    return forbid


@pytest.mark.parametrize("chamber", ["R", "L", (0.3, 0.2)], ids=str)
@pytest.mark.parametrize("N", [1, 2, 7])
@pytest.mark.parametrize("k", [360, 5040])
def test_a_charge_is_refused_before_its_sectors_are_listed(k, N, chamber, forbid):
    forbid(sectors, "_parts")
    for Q, P in [((k, k), (0, 0, k, k)), ((k, 10**6 * k), (0, 0, k))]:
        with pytest.raises(LimitError):
            CHLModel(N).charge(Q, P).degeneracy(chamber=chamber)


@pytest.mark.parametrize("method", ["single_center_index", "entropy", "plot_chambers"])
def test_so_is_all_that_needs_its_single_centre(method, forbid):
    forbid(sectors, "_parts")
    with pytest.raises(LimitError):
        getattr(M.charge((5040, 5040), (0, 0, 5040, 5040)), method)()


@pytest.mark.parametrize(
    "D", [HOLE, Dyon(0, K**2, 0, torsion=K), Dyon(1, K**2, 3 * K, torsion=K)], ids="+0-"
)
def test_a_dyon_is_refused_before_its_torsion_is_factored(D, forbid):
    forbid(torsion, "factorisation")
    for algorithm in (None, "continued_fraction", "reduction", "siegel", "bsm", "polar"):
        with pytest.raises(ValueError, match=r"past limits|leave algorithm out"):
            D.degeneracy(algorithm=algorithm, chamber="L")
    with pytest.raises(LimitError):
        D.degeneracy()


def test_so_are_its_other_counts(forbid):
    forbid(torsion, "factorisation")
    shares = HOLE.rademacher_series().polar_terms
    for call in (HOLE.mock_jacobi_coefficient, HOLE.terminal_degeneracy, HOLE.rademacher):
        with pytest.raises(LimitError):
            call()
    for call in (lambda: shares(1), Dyon(0, K**2, 0, torsion=K).terminal_degeneracy):
        with pytest.raises(LimitError):
            call()


@pytest.mark.parametrize("dear", [(1, 10**30, 0), (0, 10**30, 0), (-1, 9 * 10**9, 20000)], ids=str)
def test_a_batch_is_refused_before_any_of_it_is_counted(dear, forbid, tmp_path):
    forbid(choice, "degeneracy")
    forbid(psi, "taken")
    box = [(m, n, 0) for m in range(1, 30) for n in range(1, 30)]
    for batch in ([dear, (400, 400, 0)], [*box, dear, (10**6, 0, 1)]):
        for call in (M.degeneracies, M.table_at):
            with pytest.raises(LimitError):
                call(batch)
        with pytest.raises(LimitError):
            M.table_at(batch, checkpoint=tmp_path / str(len(batch)))


def test_a_finished_checkpoint_is_read_within_any_limit(tmp_path):
    charges = [(10**5, 2 * 10**4, 10**5), (1, 1, 0)]
    table = M.table_at(charges, checkpoint=tmp_path / "run")
    with limits.override(argument=5):
        assert M.table_at(charges, checkpoint=tmp_path / "run") == table


@pytest.mark.parametrize("seconds", [0.5, 5])
def test_an_estimate_of_a_part_says_so(seconds):
    with limits.override(seconds=seconds), pytest.raises(LimitError, match="needs at least"):
        CHLModel(7).single_center_table(2500)
