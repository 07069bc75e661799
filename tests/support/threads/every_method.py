"""
Call every public method in a thread, then in the main one, and compare what they give.

Run as ``every_method.py few`` or ``all``. The thread goes first, so that it finds nothing cached.
"""

import gc
import inspect
import pickle
import re
import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

from sage.all import QQ, Graphics, I, latex, pi, sqrt

from sage_dyons import CHLModel, Dyon

sys.path.append(str(Path(__file__).parents[2]))
from huge_arguments import is_our_method

CHAMBERS = ["L", (QQ(3) / 10, 0.23), (sqrt(2) / 5, sqrt(3) / 9), (pi / 11, 1), I + QQ(1) / 3]
BY_CHAMBER = [((), {"chamber": chamber}) for chamber in ["R", *CHAMBERS]]
ALGORITHMS = ["continued_fraction", "reduction", "siegel", "bsm", "polar"]
CALLS = {
    "Dyon.degeneracy": BY_CHAMBER + [((), {"algorithm": name}) for name in ALGORITHMS],
    "Dyon.explain": BY_CHAMBER[:3],
    "Dyon.plot": [((), {}), BY_CHAMBER[3]],
    "Dyon.bsm_orbits": BY_CHAMBER[:3],
    "Dyon.walls_between": [(("R", chamber), {}) for chamber in CHAMBERS],
    "Charge.degeneracy": BY_CHAMBER,
    "Charge.plot": [((), {}), BY_CHAMBER[3]],
    "Charge.explain": BY_CHAMBER[:4],
    "Charge.chamber": [((tau,), {}) for tau in CHAMBERS[1:]],
    "Charge.mass": [((tau,), {}) for tau in CHAMBERS[1:]],
    "Charge.walls_between": [(("R", chamber), {}) for chamber in CHAMBERS],
    "CHLModel.charge": [(((2, 2), (0, 4, 0, 0, 1, 3)), {})],
    "CHLModel.classes": [((k,), {}) for k in (23, -20, -9)],
    "CHLModel.half_bps": [((k,), {}) for k in (3, 5000, sqrt(2) * sqrt(8))],
    "CHLModel.table": [((2, 2), {"chamber": name}) for name in ("R", "attractor")],
    "CHLModel.siegel_form": [((2, 2), {"algorithm": a}) for a in ("product", "additive_lift")],
}
# Any other method is called with its defaults, and with these for what it requires.
VALUES = {
    **dict.fromkeys(["m", "n", "ell", "m_max", "n_max", "prec", "k", "terms"], 2),
    **dict.fromkeys(["weight", "s", "t", "j"], 2),
    "e": 1,
    "forms": CHLModel(2).jacobi_generators(5),
    **dict.fromkeys(["height", "discriminant_max"], 9),
    "c": max,
    "index": 2,
    "sigma": 9 * I,
    "v": 0.25,
    "charges": [(1, 1, 0), (14, 1, 8)],
    "condition": lambda dyon, d: dyon.discriminant() < 0,
    "f": (14, -8, 1),
    "format": "csv",
    "g": [1, 6, 0, 1],
    "gamma": [1, 6, 0, 1],
    "other": Dyon(14, 1, 8),
    "key": (1, 0, 1),
    "path": "",
    "relative_accuracy": 1e-5,
}
FEW = [Dyon(14, 1, 8), Dyon(3, 2, 1), CHLModel(2), CHLModel(2).jacobi_generators(5)[0]]
MORE = [
    *(Dyon(144, 36, 180, torsion=6), Dyon(2, 8, 2, torsion=2), Dyon(-1, -1, -3), Dyon(2, 0, 7)),
    *(Dyon(5000, 3, 250, N=2), Dyon(0, 700, 0, N=11), Dyon(4000, 1000, 4000, N=8)),
    *(
        Dyon(25, 26, 1),
        Dyon(3, 1, 1, N=6),
        Dyon(2, 5, 1, twining="3A"),
        Dyon(7, 1, 6, twining="2B"),
    ),
    *(CHLModel(3).charge((1, 1), (0, 0, 1, 1)), CHLModel(3).charge((3, 3), (6, 6))),
    *(CHLModel(1), CHLModel(6), CHLModel(twining="23AB")),
]
pool, refused = ThreadPoolExecutor(1), set()


def calls(value):
    yield from (("repr", repr, [value], {}), ("latex", latex, [value], {}))
    yield "pickle", lambda: pickle.loads(pickle.dumps(value)), [], {}
    if hasattr(value, "cardinality") and hasattr(value, "__getitem__"):
        yield "[]", value.__getitem__, [0], {}
    for name in dir(type(value)):
        if not name.startswith("_") and is_our_method(type(value), name):
            label, method = f"{type(value).__name__}.{name}", getattr(value, name)
            parameters = inspect.signature(method).parameters.values()
            required = [
                p.name for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD
            ]
            for arguments, options in CALLS.get(label) or [(map(VALUES.__getitem__, required), {})]:
                yield label, method, list(arguments), options


def outcome(function, arguments, options):
    """Return the result, and what can be compared of it."""
    try:
        result = function(*arguments, **options)
        result = next(result, None) if isinstance(result, Iterator) else result
    except (ValueError, IndexError, OSError, OverflowError, RuntimeError) as error:
        return error, repr(error)
    if isinstance(result, Graphics):
        return result, len(result)
    # A report may differ in what it had the time for.
    if type(result).__name__ == "Report":
        return result, bool(result)
    return result, Printed(repr(result))


class Printed(str):
    """Equal texts differ at most in the last digits of their balls."""

    BALL = re.compile(r"\[([-\d.e+]*) ?\+/- ([-\d.e+]+)\]")

    def balls(self):
        return [(Fraction(mid or 0), Fraction(rad)) for mid, rad in self.BALL.findall(self)]

    def __eq__(self, other):
        if not isinstance(other, Printed) or self.BALL.sub("", self) != self.BALL.sub("", other):
            return False
        pairs = zip(self.balls(), other.balls(), strict=True)
        return all(abs(x - y) <= r + s <= 1000 * min(r, s) for (x, r), (y, s) in pairs)


def explore(value, seen):
    for label, *call in calls(value):
        print(type(value).__name__, label, flush=True)
        result, theirs = pool.submit(outcome, *call).result()
        if isinstance(result, RuntimeError) and "only in the main thread" in str(result):
            refused.add(label)
            continue
        assert theirs == outcome(*call)[1], (label, theirs, outcome(*call)[1])
        if type(result).__module__.startswith("sage_dyons") and type(result) not in seen:
            seen.add(type(result))
            if not isinstance(result, Exception):
                explore(result, seen)


warnings.filterwarnings("ignore", message=".*as the paper prints it")
# All garbage is collected in the thread, where PARI complains if any of it is PARI's own.
gc.disable()
for subject in FEW + MORE * (sys.argv[1] == "all"):
    explore(subject, {Dyon, CHLModel})
    pool.submit(gc.collect).result()
print("refused:", *sorted(refused))
