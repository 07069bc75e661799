import math
import multiprocessing
import os
import subprocess
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress

import pytest
from helpers import (
    KINDS,
    POLAR_THEORIES,
    charges_of,
    label,
    open_terminal,
    python_command,
    reference,
    run_python,
    theory_of,
)
from sage.all import QQ

from sage_dyons import CHLModel, Dyon, LimitError, degeneracy, limits, theories
from sage_dyons.charges import Charges
from sage_dyons.counting.black_holes import modulo_primes, siegel, single_center
from sage_dyons.counting.black_holes.rademacher.leading import Leading
from sage_dyons.counting.ingredients import Ingredient
from sage_dyons.counting.psi import jobs
from sage_dyons.counting.psi.plan import Plan, plans
from sage_dyons.counting.psi.wanted import Wanted
from sage_dyons.modular.siegel.modulo_primes import ladder
from sage_dyons.support.running import parallel, progress
from sage_dyons.support.running.parallel import Job

LONG = pytest.mark.long
ONE = theories.MODELS[1]
HOLE, MANY_WALLS = (60, 70, 11), (6000, 1, 155)


@pytest.mark.parametrize(
    "row",
    [row if row["m"] <= 100 else pytest.param(row, marks=LONG) for row in reference("black_holes")],
    ids=lambda row: f"{row['m']}-{row['ell']}",
)
def test_the_reference(row, cold):
    assert degeneracy(*charges_of(row)) % row["p"] == row["d_mod_p"]


@pytest.mark.parametrize("M", [M for M in KINDS if M.N < 15], ids=label)
def test_residues_give_the_expansion(M, rng):
    for _ in range(3):
        charges = Charges(rng.randint(4, 9), rng.randint(9, 14), rng.randint(-1, 1), theory_of(M))
        smallest = single_center.smallest_equivalent(charges)
        assert 0 <= smallest.ell <= smallest.m <= smallest.Nn
        for plan in plans(Wanted(smallest.theory, smallest.m, smallest.Nn), math.inf):
            raw = modulo_primes.route(plan, smallest).run()
            assert smallest.sign() * raw == siegel.degeneracy(smallest)


def with_terms(charges, ranks):
    m, Nn, _, theory = charges
    plan = Plan(theory, m, Nn, theory.has_ladder)
    return charges.sign() * modulo_primes.route(plan, charges, ranks).run()


@pytest.mark.parametrize("triple", [(1, 1, 1), (24, 24, 24), (24, 31, 5), (3, 90, 2)])
def test_any_number_of_leading_terms_gives_the_same_integer(triple):
    charges = Charges(*triple, ONE)
    assert {with_terms(charges, ranks) for ranks in (0, 1, 2, 3, 8)} == {siegel.degeneracy(charges)}


@pytest.mark.parametrize("M", POLAR_THEORIES, ids=label)
def test_the_series_spares_primes_in_every_theory_that_has_it(M, rng):
    m = rng.randint(8, 16)
    charges = Charges(m, rng.randint(12 * m, 14 * m), rng.randint(0, m), theory_of(M))
    assert with_terms(charges, rng.randint(1, 6)) == with_terms(charges, 0)
    large = single_center.route_of(Charges(150, 151, 1, theory_of(M)))
    assert Ingredient.RADEMACHER_SERIES in large.built_from


@pytest.mark.parametrize("wrong", [1, -1])
def test_wrong_leading_bits_are_noticed(monkeypatch, wrong):
    made = Leading.jobs

    def shifted(self):
        bits, terms = made(self)
        return bits, [*terms, Job(0, int, (wrong << bits + 2,))]

    monkeypatch.setattr(Leading, "jobs", shifted)
    with pytest.raises(ArithmeticError, match="spare prime"):
        with_terms(Charges(24, 24, 0, ONE), 1)


def test_a_loop_over_charges_soon_reads_one_expansion(monkeypatch, cold):
    runs, run = [], jobs._run
    monkeypatch.setattr(jobs, "_run", lambda *given: runs.append(given) or run(*given))
    charges = [(40, n, ell) for n in range(40, 90) for ell in range(0, 40, 3)]
    values = [degeneracy(*triple) for triple in charges]
    assert 1 < len(runs) < 8
    assert values[::-97] == [degeneracy(*c, algorithm="siegel") for c in charges[::-97]]


def test_what_the_default_limits_allow(cold):
    assert single_center.estimated_seconds(Charges(1000, 1000, 0, ONE)) < limits.seconds
    for m in (3000, 10**40):
        with pytest.raises(LimitError):
            degeneracy(m, m, 0)
    with limits.override(seconds=1), pytest.raises(LimitError, match=r"hole \(300, 300, 0\)"):
        degeneracy(300, 300, 0)


@pytest.fixture
def shared(monkeypatch, cold):
    """The number of tasks in each batch that leaves this process, however short it is."""
    batches, submitted = [], parallel._submitted

    def counted(executor, function, tasks, cancel):
        batches.append(len(tasks))
        return submitted(executor, function, tasks, cancel)

    monkeypatch.setattr(parallel, "_LEAST_SHARED_SECONDS", 0.01)
    monkeypatch.setattr(parallel, "_submitted", counted)
    return batches


def check_single_calls(shared, cold, **options):
    for call in (
        Dyon(*HOLE).single_center_index,
        Dyon(40, QQ(41) / 2, 3, N=2).degeneracy,
        lambda **given: degeneracy(*MANY_WALLS, **given),
    ):
        value = call(**options)
        assert shared.pop() > 1 and not shared
        cold.clear()
        assert call() == value and not shared


def test_workers_share_one_call(shared, cold):
    check_single_calls(shared, cold, workers=2)
    assert multiprocessing.active_children() == []


@pytest.mark.parametrize(
    "pool", [ProcessPoolExecutor, pytest.param(ThreadPoolExecutor, marks=LONG)]
)
def test_an_executor_shares_one_call(shared, cold, pool):
    with pool(2) as executor:
        check_single_calls(shared, cold, executor=executor)


@LONG
def test_a_dask_cluster_shares_one_call(shared, cold):
    distributed = pytest.importorskip("distributed", reason="Dask is an optional extra")
    cluster = distributed.LocalCluster(
        host="127.0.0.1", n_workers=2, threads_per_worker=1, dashboard_address="127.0.0.1:0"
    )
    with cluster, distributed.Client(cluster) as client:
        check_single_calls(shared, cold, executor=client)


def processes_inside():
    return {os.getpid(), *parallel.spread([Job(9, os.getpid, ())] * 3, "inner")}


def test_a_task_starts_no_pool_and_no_bar(capfd):
    runner = parallel.Runner(2, None, True)
    inside = runner.call(parallel.spread, [Job(1, processes_inside, ())] * 2, "outer")
    assert all(len(processes) == 1 and os.getpid() not in processes for processes in inside)
    shown = capfd.readouterr().err
    assert "outer: 100%" in shown and "inner" not in shown
    assert processes_inside() == {os.getpid()}


def test_an_error_in_a_worker_ends_the_call(shared, monkeypatch):
    monkeypatch.delattr(ladder, "finite_part")
    with pytest.raises(AttributeError, match="finite_part"):
        degeneracy(*HOLE, workers=2)
    assert shared and multiprocessing.active_children() == []


@pytest.mark.parametrize("options", [{"workers": 0}, {"executor": 2}, {"progress": "yes"}])
def test_bad_options_of_one_call(options):
    for call in (Dyon(1, 1, 0).degeneracy, Dyon(1, 1, 0).single_center_index):
        with pytest.raises((TypeError, ValueError), match=next(iter(options))):
            call(**options)


def test_progress_false_silences_the_listing_of_a_table(capfd, monkeypatch):
    monkeypatch.setattr(progress, "_in_terminal", lambda: True)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    CHLModel(1).single_center_table(8, progress=False)
    CHLModel(1).table(2, 2, chamber="attractor", progress=False)
    assert capfd.readouterr().err == ""


def test_progress_can_be_forced(capfd, cold):
    degeneracy(*HOLE)
    assert capfd.readouterr().err == ""
    cold.clear()
    degeneracy(*HOLE, progress=True)
    assert "psi_60 modulo primes: 100%" in capfd.readouterr().err


SLOW_CALLS = """
import multiprocessing, sys
from sage_dyons import CHLModel, Dyon, degeneracy
from sage_dyons.support.running import parallel, progress
degeneracy(5, 5, 0)
assert "numpy" not in sys.modules
progress.QUIET_SECONDS = parallel._LEAST_SHARED_SECONDS = 0
degeneracy(41, 41, 0, progress=False)
degeneracy(40, 40, 0, workers=2)
degeneracy(6000, 1, 155)
degeneracy(9, 30, 0, algorithm="siegel")
degeneracy(9, 30, 0, algorithm="polar")
Dyon(2, 2, 0).rademacher(), Dyon(2, 1, 1).verify()
CHLModel(1).table(3, 3, workers=2)
progress._LONG_SECONDS = 0
CHLModel(2).half_bps_series(9), CHLModel(1).elliptic_genus(9)[1, 1], CHLModel(1).classes(23)
degeneracy(0, 600, 0, N=11), degeneracy(3, 0, 1, algorithm="reduction")
CHLModel(1).inverse_siegel_form(0, 0)
degeneracy(30, 30, 0, twining="3B"), Dyon(2, 2, 0).rademacher_series().term(1), Dyon(2, 1, 3).plot()
CHLModel(1).single_center_table(8)
Dyon(1, -1009, 0).reduce(), Dyon(1, -1009, 0).river().period(), Dyon(14, 1, 8).walls().list()
degeneracy(13, 1, 8, progress=False, algorithm="bsm")
multiprocessing.set_start_method("spawn")
"""


def test_slow_calls_show_bars_in_a_terminal_and_leave_the_start_method_free():
    screen, terminal = open_terminal()
    with subprocess.Popen(**python_command("-c", SLOW_CALLS), stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # This is how Linux ends a terminal.
            while part := os.read(screen, 4096):
                shown += part
    os.close(screen)
    assert process.returncode == 0, shown
    titles = (
        "psi_40 modulo primes",
        "d_1",
        "product",
        "continuation",
        "polar",
        "Rademacher",
        "the immortal dyon at 6600, about 0 s",
        'algorithm="reduction", about 0 s',
        "writing out 1/Phi_k, about 0 s",
        "table",
    )
    announced = ("series", "genus", "classes", "exponents", "Rademacher", "many digits")
    assert [title for title in announced if f"{title}, about".encode() not in shown] == []
    assert [title for title in titles if f"{title}: 100%" not in shown.decode()] == []
    loops = (
        "listing the black holes",
        "Gauss's cycle of this form",
        "the period of this river",
        "listing this sequence",
    )
    assert [loop for loop in loops if f"{loop}: 1 steps" not in shown.decode()] == []
    assert b"verify: " in shown
    assert b"psi_41" not in shown and b"the search for" not in shown


@LONG
def test_slow_calls_are_silent_in_a_pipe():
    result = run_python("-c", SLOW_CALLS)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
