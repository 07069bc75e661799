import csv
import fcntl
import os
import pty
import struct
import subprocess
import sys
import termios
from pathlib import Path

import pytest
from sage.all import QQ, ZZ, matrix

from sage_dyons import CHLModel, theories
from sage_dyons.counting.psi import in_integers
from sage_dyons.counting.psi.expansions import psi_by
from sage_dyons.counting.psi.wanted import Wanted

# The five models of the paper, then the other theories, and a few that are of every kind.
MODELS = (1, 2, 3, 5, 7)
WITH_LATTICES = (*MODELS, 6, 11, 14, 15)
NEW_THEORIES = [
    *(CHLModel(N) for N in theories.MODELS if N not in MODELS),
    *(CHLModel(twining=name) for name in theories.TWININGS if name != "1A"),
]
THEORIES = [*map(CHLModel, MODELS), *NEW_THEORIES]
TYPE_II = [CHLModel(N, manifold="T4") for N in (2, 3)]
PAIRS = [M for M in CHLModel.all() if M.twining and M.N > 1]
KINDS = [
    *map(CHLModel, (1, 3, 4, 6, 8, 11, 15)),
    *(CHLModel(twining=name) for name in ("2A", "3B", "4A", "12B", "23AB")),
]
POLAR_THEORIES = [
    *map(CHLModel, (*MODELS, 11)),
    *(CHLModel(twining=name) for name in ("2A", "3A", "5A", "7AB", "11A")),
]
PRIME = 2**61 - 1
ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
needs_proc = pytest.mark.skipif(not os.path.exists("/proc/self/statm"), reason="there is no /proc")


def reference(name, N=None):
    with (DATA / f"{name}.csv").open() as file:
        rows = [{key: QQ(value) for key, value in row.items()} for row in csv.DictReader(file)]
    rows = [row for row in rows if N in (None, row["N"])]
    assert rows
    return rows


def label(M):
    if M.twining and M.N > 1:
        return f"{M.N}-{M.twining}"
    return M.twining or (str(M.N) if M.manifold == "K3" else f"T4-{M.N}")


def theory_of(M):
    return theories.TWINED[M.N][M.twining] if M.twining else theories.ORBIFOLDS[M.manifold][M.N]


def reference_of(name, M):
    """Return the rows of one theory."""
    if M in TYPE_II:
        return reference(f"type_ii_{name}", M.N)
    if M not in NEW_THEORIES + PAIRS:
        return reference(name, M.N)
    with (DATA / f"{'pairs' if M in PAIRS else 'theories'}_{name}.csv").open() as file:
        rows = list(csv.DictReader(file))
    rows = [row for row in rows if CHLModel(int(row["N"]), twining=row.pop("twining") or None) == M]
    assert rows
    return [{key: QQ(value) for key, value in row.items()} for row in rows]


def charges_of(row):
    return row["m"], row["n"], row["ell"]


def delta(row):
    return 4 * row["m"] * row["n"] - row["ell"] ** 2


def polar_charges(N, m_max, *, ell_factor=1, with_zero=False):
    """Yield the charges with Delta < 0, or <= 0, and ell up to m, or below 2m."""
    for m in range(m_max, 0, -1):
        for ell in range(m + 1 if ell_factor == 1 else 2 * m):
            for Nn in range((N * ell * ell - (not with_zero)) // (4 * m), -2, -1):
                yield m, QQ(Nn) / N, ell


def black_hole_charges(m_max, Nn_max, N=1):
    for m in range(1, m_max + 1):
        for Nn in range(Nn_max, 0, -1):
            yield from ((m, QQ(Nn) / N, ell) for ell in range(m + 1) if 4 * m * Nn > N * ell**2)


def random_charges(rng, N, size, torsion=1):
    m, Nn, ell = (rng.randint(low, size) for low in (-2, -2, -size))
    return m, QQ(Nn * torsion**2) / N, ell * torsion


def random_matrix(rng, N=1, torsion=1, steps=4, size=3):
    """Return an element of Gamma0(N), or of Gamma^0(torsion), which need not be a word in T, U."""
    g = matrix(ZZ, 2, 2, 1)
    for _ in range(steps):
        while True:
            r, s = N * torsion * rng.randint(-size, size), rng.randint(-2 * size, 2 * size)
            one, p, q = ZZ(s).xgcd(-r)
            if one == 1:
                break
        k = rng.randint(-size, size)
        g *= matrix(ZZ, [[p + k * r, (q + k * s) * torsion], [r // torsion, s]])
    return g


def python_command(*arguments):
    """Return what ``subprocess`` needs to run this Python on the checkout."""
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return {"args": [sys.executable, *arguments], "env": {**os.environ, "PYTHONPATH": path}}


def run_python(*arguments):
    return subprocess.run(**python_command(*arguments), capture_output=True, text=True, timeout=600)


def open_terminal():
    """Return the two ends of a terminal that has a width, without which no bar is drawn."""
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    return screen, terminal


def psi_in_integers(theory, m, Nn):
    """Return psi_m as ``algorithm="siegel"`` finds it."""
    return psi_by(in_integers.routes, Wanted(theory, m, Nn))


def plant_fault(monkeypatch, owner, name, fault):
    """Change the result of a function, under every name that it was imported by."""
    right = getattr(owner, name)
    modules = [m for key, m in sys.modules.items() if key.startswith("sage_dyons")]
    for home in [owner, *(m for m in modules if vars(m).get(name) is right)]:
        monkeypatch.setattr(home, name, lambda *a, **k: fault(right(*a, **k)))
