import sys

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from helpers import PRIME, needs_proc, reference, run_python
from sage.all import QQ, ZZ, ComplexIntervalField, Infinity, RealIntervalField

from sage_dyons import CHLModel, Dyon, LimitError, degeneracy, limits
from sage_dyons.support.limits.memory import cgroup_room

M = CHLModel(1)
HUGE = 10**400


@pytest.mark.parametrize(
    "call",
    [
        lambda: degeneracy(10**30, 0, 1),
        lambda: degeneracy(10**9, 0, 1),
        lambda: degeneracy(10**8, 0, 1, N=7),
        lambda: degeneracy(HUGE, 0, 0, N=2),
        lambda: degeneracy(0, HUGE, 1),
        lambda: degeneracy(-1, HUGE, 1),
        lambda: degeneracy(HUGE, HUGE, 1),
        lambda: degeneracy(1, HUGE, 1),
        lambda: degeneracy(3000, 3000, 0, N=2),
        lambda: degeneracy(1, 1, 1, chamber=(f"{2 * 10**30 + 1}/2", 1)),
        lambda: degeneracy(HUGE, 0, 1, algorithm="bsm"),
        lambda: degeneracy(HUGE, HUGE, 0, algorithm="polar"),
        lambda: degeneracy(HUGE, 5, 1, algorithm="siegel"),
        lambda: M.half_bps(10**11),
        lambda: M.half_bps_series(HUGE),
        lambda: M.siegel_form(HUGE, HUGE),
        lambda: M.siegel_form(10**5, 1),
        lambda: M.inverse_siegel_form(HUGE, 1),
        lambda: M.fourier_jacobi(HUGE, 1),
        lambda: M.table(HUGE, 1),
        lambda: M.table(2000, 2000),
        lambda: M.polar_table(HUGE),
        lambda: M.verify(HUGE),
        lambda: M.classes(4 * HUGE),
        lambda: M.plot_walls(height=HUGE),
        lambda: Dyon(HUGE, HUGE, 0).entropy(),
        lambda: Dyon(1, HUGE, 0).rademacher(),
        lambda: Dyon(1, 1, 0).rademacher(terms=HUGE),
        lambda: Dyon(1, 1, 0, N=11).rademacher(terms=10**5),
        lambda: Dyon(100, 100, 0).rademacher_series().exact(),
        lambda: Dyon(14, 1, 8).overcounting(HUGE).naive_sum(),
        lambda: Dyon(10**30, 0, 1).explain().degeneracy(),
    ],
)
def test_too_much_work_is_refused(call):
    with pytest.raises(LimitError, match=r"limits\.\w+ = "):
        call()


def test_a_limit_may_be_too_large_for_a_float():
    with limits.override(steps=HUGE, seconds=ZZ(HUGE), memory=QQ(HUGE) / 3):
        assert len(Dyon(14, 1, 8).walls().list()) == 5
        assert Dyon(14, 1, 8).verify(seconds=HUGE)
    with pytest.raises(ValueError, match="positive number"):
        limits.steps = -HUGE


def test_a_far_wall_of_an_infinite_orbit_is_refused():
    walls = Dyon(-1, -1, -3).bsm_orbits()[0].walls()
    for index in (HUGE, slice(10**6), slice(HUGE, HUGE + 2)):
        with pytest.raises(LimitError):
            walls[index]


def test_work_of_unknown_cost_is_refused_as_it_is_spent():
    wide = Dyon(10**10000 + 1, -(10**10000) - 7, 3)
    with limits.override(memory=2**22), pytest.raises(LimitError, match=r"limits\.memory"):
        wide.reduce()
    with limits.override(seconds=1e-9), pytest.raises(LimitError, match="not finished in time"):
        wide.reduce()


def test_roots_of_a_discriminant_that_is_too_hard_to_factor():
    for D in (Dyon(HUGE, 3, 10**200 + 1), Dyon(HUGE, -3, 10**200 + 1)):
        plus, minus = (ComplexIntervalField(200)(root) for root in D.roots())
        assert (plus + minus).real().overlaps(RealIntervalField(200)(D.ell / D.m))
        assert (plus * minus).real().overlaps(RealIntervalField(200)(D.n / D.m))


@pytest.mark.parametrize(
    ("groups", "mount", "files"),
    [
        ("0::/a/b", "/ {} rw - cgroup2 none rw", {"a/b/memory.max": "max", "a/memory.max": 5}),
        ("3:cpu:/x\n2:memory:/a", "/ {} rw - cgroup c rw,memory", {"a/memory.limit_in_bytes": 5}),
        (
            "2:memory:/box/a",
            "/box {} rw shared:1 - cgroup c memory",
            {"a/memory.limit_in_bytes": 5},
        ),
        ("0::/", "/ {} rw - cgroup2 none rw", {"memory.max": 5, "other/memory.max": 4}),
        # What other processes of the group hold is not free, but its cache of files is.
        (
            "0::/",
            "/ {} rw - cgroup2 none rw",
            {"memory.max": 50, "memory.stat": "anon 40\nfile 9\nshmem 6"},
        ),
        (
            "2:memory:/a",
            "/ {} rw - cgroup c rw,memory",
            {
                "a/memory.limit_in_bytes": 2**63 - 4096,
                "memory.limit_in_bytes": 50,
                "memory.stat": "rss 2\nshmem 0\ntotal_cache 9\ntotal_rss 40\ntotal_shmem 6",
            },
        ),
    ],
)
def test_the_room_in_the_own_control_group(groups, mount, files, tmp_path):
    root = tmp_path / "groups"
    for name, cap in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"{cap}\n")
    (tmp_path / "cgroup").write_text(groups + "\n")
    (tmp_path / "mountinfo").write_text(
        f"1 0 0:1 / / rw - ext4 disk rw\n2 1 0:2 {mount.format(root)}\n"
    )
    assert list(cgroup_room(1, tmp_path)) == [4]


def test_the_user_can_move_a_limit():
    with limits.override(argument=6):
        with pytest.raises(LimitError, match="d_1 is needed at 7"):
            degeneracy(14, 1, 8)
        limits.argument = Infinity
        assert degeneracy(14, 1, 8) == -58671297648
    assert limits.argument == 10**10


@pytest.mark.parametrize("value", [0, -1, "9", None, float("nan")])
def test_a_limit_is_a_positive_number(value):
    with pytest.raises(ValueError, match="positive number"):
        limits.seconds = value
    with pytest.raises(AttributeError, match="no limit 'second'"):
        limits.second = 1


UNDER_A_CAP = """
import resource, sys
from sage_dyons import CHLModel, LimitError, degeneracy
limit, column = {"-v": (resource.RLIMIT_AS, 0), "-d": (resource.RLIMIT_DATA, 5)}[sys.argv[1]]
used = int(open("/proc/self/statm").read().split()[column]) * resource.getpagesize()
resource.setrlimit(limit, (used + 150 * 2**20, resource.RLIM_INFINITY))
M = CHLModel(1)
for call in (
    lambda: M.half_bps_series(10**5),
    lambda: degeneracy(10**6, 0, 1),
    lambda: M.table(100, 100),
    lambda: degeneracy(700, 700, 0),
    lambda: M.polar_table(300),
):
    try:
        call()
    except LimitError as error:
        print(error)
print(degeneracy(959989, 114253, 662365) % (2**61 - 1))
"""


@needs_proc
@pytest.mark.parametrize("ulimit", ["-v", "-d"])
def test_refusals_under_a_memory_cap(ulimit):
    result = run_python("-c", UNDER_A_CAP, ulimit)
    *refusals, value = result.stdout.splitlines()
    assert (result.returncode, len(refusals), value) == (0, 5, "229506401106522055")
    assert all("iB of memory, and this process can have only" in line for line in refusals)


@pytest.mark.parametrize(
    "work",
    [
        lambda: M.half_bps(10**9),
        lambda: degeneracy(10**5, 0, 1),
        lambda: degeneracy(300, 300, 0),
        lambda: degeneracy(40, 900, 0, algorithm="polar"),
        lambda: M.polar_table(400),
        lambda: M.table(90, 90, workers=2),
    ],
)
def test_an_interrupt_leaves_the_caches_right(work, cold):
    with pytest.raises(AlarmInterrupt) as interrupt:
        try:
            alarm(0.4)
            work()
        finally:
            cancel_alarm()
    sys.last_value = interrupt.value  # As the prompt does: see Ctrl-C in doc/limits.rst.
    row = reference("large", 1)[2]
    assert degeneracy(row["m"], row["n"], row["ell"]) % PRIME == row["d_mod_p"]
    for algorithm in ("siegel", "polar"):
        assert degeneracy(4, 12, 3, algorithm=algorithm) == 1264267448001421836192
