"""Every public method with huge arguments, and then every method of what it returns."""

import inspect
import itertools
import math
import os
import resource
import signal
import traceback
from collections.abc import Iterator

from sage.all import QQ, I, SageObject, factorial, fibonacci, latex, matrix, next_prime

import sage_dyons
from sage_dyons import CHLModel, Dyon, limits

HUGE = 10**400
SIZES = (3000, 10**6, 10**9, HUGE)
LIMITS = {"seconds": 0.1, "memory": 2**27}
# Far above the limits, and far below what a call that escapes them takes.
CPU_SECONDS, EXTRA_BYTES = 6, 2**30

LONG_FRACTION = int(fibonacci(60000)), int(fibonacci(60001))
SEMIPRIME = int(next_prime(10**49) * next_prime(3 * 10**49))
DYONS = {
    "small": Dyon(14, 1, 8),
    "small hole": Dyon(1, 1, 0),
    "dyonic": Dyon(-1, -1, -3),
    "many sectors": Dyon(1, 0, 0, torsion=factorial(40)),
    "hard torsion": Dyon(1, SEMIPRIME**2, SEMIPRIME, torsion=SEMIPRIME),
    "prime torsion": Dyon(3, -((10**9 + 7) ** 2), 10**9 + 7, torsion=10**9 + 7),
    "sectors of holes": Dyon(30, 30 * 5040**2, 0, torsion=5040),
    "hard discriminant": Dyon(HUGE, 3, 10**200 + 1),
    "long cycle": Dyon(1, -(10**9) - 9, 0),
    "wide cycle": Dyon(10**10000 + 1, -(10**10000) - 7, 3),
    "long fraction": Dyon(
        LONG_FRACTION[1], LONG_FRACTION[0] ** 2 // LONG_FRACTION[1], 2 * LONG_FRACTION[0]
    ),
    "far hole": Dyon(1, 1, 1).transform(matrix([[2, 1], [1, 1]]) ** 15000),
    "long run": Dyon(10**7, 0, 1),
    "endless run": Dyon(HUGE, 0, 1, N=6),
    "twined run": Dyon(10**40, 2, 10**20 * 3, twining="3B"),
    "large jump": Dyon(10**9 + 7, 249999000, 10**9, twining="23AB"),
    "immortal": Dyon(0, 10**8, 0, N=11),
    "lone cusp": Dyon(4 * 10**8, 10**8, 4 * 10**8, N=4),
    "vertical": Dyon(-1, 10**12, 1, N=2),
    "hole": Dyon(3000, 3000, 0),
    "thin hole": Dyon(2, 10**7, 1, N=3),
    "twined hole": Dyon(200, 300, 1, twining="7AB"),
    "composite hole": Dyon(200, 30, 1, N=14),
    "huge hole": Dyon(HUGE, HUGE, 1, N=2),
}
CHARGES = {
    "small vectors": CHLModel(2).charge((2, 2), (0, 4, 0, 0, 1, 3)),
    "many lattices": CHLModel(5).charge((0, 5040), (0, 0, 5040, 5040)),
    "too many lattices": CHLModel(1).charge((0, 10**9 + 7), (0, 0, 10**9 + 7)),
    "hard vectors": CHLModel(3).charge((0, SEMIPRIME), (1, 1)),
    "prime vectors": CHLModel(7).charge((0, 10**9 + 7), (1, 3)),
    "power of two": CHLModel(2).charge((0, 2**3000), (1, 3)),
    "vectors of a long run": CHLModel(2).charge((0, 2), (1, HUGE)),
    "vectors of a hole": CHLModel(2).charge((3000, 2), (0, 0, 0, 0, 3000, 1)),
    "far vectors": CHLModel(1)
    .charge((2, 2), (1, 0, 1, 1))
    .transform(matrix([[2, 1], [1, 1]]) ** 15000),
    "parallel vectors": CHLModel(2).charge((HUGE, 1), (2 * HUGE, 2)),
}
MODELS = {
    "N=1": CHLModel(1),
    "N=6": CHLModel(6),
    "N=11": CHLModel(11),
    "4A": CHLModel(twining="4A"),
}

POINTS = [(QQ(2 * HUGE + 1) / 2, 1), (QQ(LONG_FRACTION[0]) / LONG_FRACTION[1], QQ(10) ** -30000)]
WIDE_PLANE = [(0, 0) * k + (HUGE, 1) for k in range(6)]
MODULI = [*((point,) for point in POINTS), ((0, 1), WIDE_PLANE)]
ALGORITHMS = [None, "continued_fraction", "reduction", "siegel", "bsm", "polar"]
TINY = QQ(10) ** -100000


def calls(*values, **options):
    """Return a call with each of the values, and one with each value of each option."""
    by_option = [((), {name: value}) for name, some in options.items() for value in some]
    return [(value if isinstance(value, tuple) else (value,), {}) for value in values] + by_option


PAIRS = calls(*(pair for k in SIZES for pair in ((k, k), (k, 1), (1, k))))
TRIPLES = [(k, k, 1) for k in SIZES] + [(k, 0, 1) for k in SIZES]
ARGUMENTS = {
    "Dyon.atkin_lehner": lambda D: calls(D.N, HUGE),
    "Dyon.automorph": calls((), solution=[(HUGE, HUGE)]),
    "Dyon.bsm_orbits": calls((), chamber=POINTS),
    "Dyon.degeneracy": calls(chamber=["L", *POINTS], algorithm=ALGORITHMS),
    "Dyon.explain": calls((), chamber=POINTS),
    "Dyon.from_form": calls(((HUGE, 1, HUGE),)),
    "Dyon.is_equivalent": lambda D: calls(D, D.transform([1, D.torsion * HUGE, 0, 1])),
    "Dyon.m24_decomposition": calls((), chamber=POINTS),
    "Dyon.mock_jacobi_coefficient": calls(algorithm=ALGORITHMS),
    "Counted.one_loop_entropy": calls(with_constant=[False, True]),
    "Dyon.overcounting": calls(10, 10**11, HUGE),
    "Dyon.pell_solution": calls((), automorph=[[1, HUGE, 0, 1]]),
    "Dyon.plot": calls((), chamber=POINTS),
    "Dyon.plot_chambers": calls((), xmin=[HUGE], xmax=[HUGE], ymax=[HUGE]),
    "Dyon.plot_strip": calls(()),
    "Dyon.plot_topograph": calls(()),
    "Dyon.rademacher": calls((), terms=SIZES, relative_accuracy=[TINY]),
    "Dyon.single_center_index": calls(algorithm=ALGORITHMS),
    "Dyon.transform": lambda D: calls([1, D.torsion * HUGE, 0, 1]),
    "Dyon.verify": calls((), seconds=[HUGE]),
    "Dyon.wall": lambda D: [(([1, 0, D.N * HUGE, 1],), {"sector": D.torsion})],
    "Dyon.walls_between": calls(("R", "attractor"), *(("L", point) for point in POINTS)),
    "CHLModel.appell_lerch": [*PAIRS, ((0, HUGE), {"strip": HUGE})],
    "CHLModel.charge": calls(((HUGE, 1), (1, HUGE, 1))),
    "CHLModel.classes": calls(10**12 - 1, -(10**11) - 3, -(10**10), 4 * HUGE)
    + [((-5 * t * t,), {"torsion": t}) for t in (2500, 720720, HUGE)],
    "CHLModel.degeneracies": calls(*([triple] for triple in TRIPLES)),
    "CHLModel.degeneracy": calls(*TRIPLES),
    "CHLModel.dyon": calls((HUGE, HUGE, HUGE)),
    "CHLModel.electric_half_bps": calls(*SIZES),
    "CHLModel.electric_half_bps_series": calls(*SIZES),
    "CHLModel.elliptic_genus": calls(*SIZES, 1)
    + [((n,), {"copies": c}) for n, c in ((HUGE, 0), (1, 2), *(pair for pair, _ in PAIRS))],
    "CHLModel.jacobi_basis": calls(*((0, *pair) for pair, _ in PAIRS), *((k, 1, 1) for k in SIZES))
    + calls((-HUGE, 1, 1), (-HUGE, HUGE, 1)),
    "CHLModel.jacobi_generators": calls(*SIZES),
    "CHLModel.jacobi_series": [((*pair, max), {}) for pair, _ in PAIRS]
    + [((1, k, max), {"n_min": k}) for k in (HUGE, -HUGE)],
    "CHLModel.fourier_jacobi": PAIRS + calls((1, 1)),
    "CHLModel.half_bps": calls(*SIZES),
    "CHLModel.half_bps_series": calls(*SIZES),
    "CHLModel.inverse_siegel_form": PAIRS,
    "CHLModel.plot_walls": calls(height=SIZES),
    "CHLModel.polar_table": calls(2, *SIZES),
    "CHLModel.siegel_form": PAIRS + [(pair, {"algorithm": "additive_lift"}) for pair, _ in PAIRS],
    "CHLModel.single_center_table": calls(*SIZES),
    "CHLModel.table": PAIRS + [(pair, {"chamber": "attractor"}) for pair, _ in PAIRS],
    "CHLModel.table_at": calls([(1, 1, 0), (300, 0, 1)], *([triple] for triple in TRIPLES)),
    "CHLModel.twinings": calls(N=[2, HUGE]),
    "CHLModel.verify": calls(1, 200, *SIZES) + [((2,), {"n_max": k}) for k in SIZES],
    "Charge.chamber": calls(*MODULI),
    "Charge.degeneracy": calls(chamber=["R", *POINTS]),
    "Charge.plot": calls((), chamber=POINTS),
    "Charge.plot_chambers": calls((), xmin=[HUGE], xmax=[HUGE], ymax=[HUGE]),
    "Charge.explain": calls((), chamber=POINTS),
    "Charge.mass": calls(*MODULI),
    "Charge.single_center_index": calls(()),
    "Charge.transform": lambda X: calls([1, 0, X.N * HUGE, 1]),
    "Charge.verify": calls((), seconds=[HUGE]),
    "Charge.walls_between": calls(("R", "attractor"), *(("L", point) for point in POINTS)),
    "FourierJacobi.polar_part": calls(strip=[-1, 10**9, HUGE, -HUGE]),
    **dict.fromkeys(
        (f"JacobiSeries.{name}" for name in ("atkin_lehner", "hecke_U", "hecke_V", "moment")),
        calls(*SIZES),
    ),
    "JacobiSeries.add_bigoh": calls(HUGE, -HUGE),
    "JacobiSeries.heat": calls(modular=[False, True]),
    "JacobiSeries.in_span": lambda f: calls([f], [HUGE]),
    "JacobiSeries.coefficient": calls((1, HUGE), (1, -HUGE), (-HUGE, 1), (10**9, 0), (HUGE, 1)),
    "JacobiSeries.numerical_value": [
        ((sigma, v), {"completed": completed})
        for sigma, v in ((9j, HUGE), (HUGE * I, 0), (I / HUGE, 0), (9j, HUGE * I), (10**9 * I, 0))
        for completed in (False, True)
    ],
    "RademacherSeries.enclosure": calls(1e-9, TINY),
    "RademacherSeries.exact": calls((), terms=SIZES),
    "RademacherSeries.partial_sum": [*calls(*SIZES), ((1,), {"relative_accuracy": TINY})],
    "RademacherSeries.polar_terms": [*calls(1, *SIZES), ((1,), {"relative_accuracy": TINY})],
    "RademacherSeries.tail_bound": calls(1, *SIZES),
    "RademacherSeries.term": [*calls(1, *SIZES), ((1,), {"relative_accuracy": TINY})],
    "River.period": calls(towards="+-"),
    "Table.export": calls(os.path.join(os.devnull, "no.csv")),
    "Table.get": calls(((HUGE, 0, 1),)),
    "Table.select": calls(lambda dyon, d: d < 0),
    "Table.to_string": calls("csv"),
}
INDICES = [
    0,
    -1,
    10**9,
    HUGE,
    slice(10**6),
    slice(HUGE),
    slice(HUGE, HUGE + 2),
    slice(0, HUGE, HUGE // 3),
]


def is_ours(value):
    return type(value).__module__.startswith(sage_dyons.__name__)


def is_our_method(kind, name):
    """Leave out what a class inherits from Sage or from Python."""
    owner = next(base for base in kind.__mro__ if name in vars(base))
    is_own = owner.__module__.startswith("sage_dyons") and not hasattr(SageObject, name)
    return is_own and inspect.isroutine(getattr(kind, name))


def public_methods(value):
    """Yield each method, with the calls to make. One that takes arguments must be in the table."""
    kind = type(value)
    for name in dir(kind):
        if not name.startswith("_") and is_our_method(kind, name):
            method, keys = (
                getattr(value, name),
                [f"{base.__name__}.{name}" for base in kind.__mro__],
            )
            listed = next((ARGUMENTS[key] for key in keys if key in ARGUMENTS), None)
            assert listed or not inspect.signature(method).parameters, f"{keys[0]} has no huge call"
            yield keys[0], method, listed(value) if callable(listed) else listed or calls(())


def explore(value, path, announce, depth=0):
    def attempt(name, function, arguments=(), options=None):
        label = f"{path} > {name} {str(arguments and shown(arguments))[:40]} {shown(options or '')}"
        announce(label)
        try:
            result = function(*arguments, **(options or {}))
            if isinstance(result, Iterator):
                result = list(itertools.islice(result, 2))
        except (ValueError, IndexError, KeyError, OSError):
            return
        except OverflowError as error:
            assert "cardinality()" in str(error) or "infinitely many" in str(error), label
            return
        # These are left to CHARGES and MODELS.
        is_new = not isinstance(value, type(result)) and name not in (
            "Dyon.charge",
            "Dyon.model",
            "Charge.model",
        )
        if is_ours(result) and depth < 3 and is_new:
            explore(result, label, announce, depth + 1)

    attempt("repr", repr, [value])
    attempt("latex", latex, [value])
    if hasattr(value, "cardinality") and hasattr(value, "__getitem__"):
        for index in INDICES:
            attempt("[]", value.__getitem__, [index])
    for name, method, some in sorted(public_methods(value), key=lambda entry: entry[0]):
        for arguments, options in some:
            attempt(name, method, arguments, options)


def shown(value):
    if isinstance(value, dict):
        return " ".join(f"{name}={shown(item)}" for name, item in value.items())
    if isinstance(value, (tuple, list)):
        return f"({', '.join(map(shown, value))})"
    if isinstance(value, slice):
        return shown([value.start, value.stop])
    if isinstance(value, int) and abs(value) > 10**12:
        return f"{'-' * (value < 0)}10^{math.log10(abs(value)):.0f}"
    return "" if is_ours(value) else str(value)[:20]


def first_escape(value):
    """Return the first call that fails or goes past the caps, and how; or None."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            _explore_under_caps(value, writing)
        except BaseException:
            os.write(writing, b"\0" + traceback.format_exc()[-1500:].encode())
            os._exit(1)
        os._exit(0)
    os.close(writing)
    with open(reading) as pipe:
        log, _, error = pipe.read().partition("\0")
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return (log.splitlines()[-1], error or f"signal {-status}") if status else None


def _explore_under_caps(value, log):
    def announce(label):
        os.write(log, label.encode() + b"\n")
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)

    with open("/proc/self/statm") as statm:
        cap = int(statm.read().split()[0]) * resource.getpagesize() + EXTRA_BYTES
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    with limits.override(**LIMITS):
        explore(value, "", announce)
