"""
Interrupt one kind of work at many moments, and print what went wrong afterwards.

Run as ``interrupt_sweep.py WORK MOMENTS``. Each moment has a process of its own, which is first
interrupted with cold caches, and then again and again while they are warm.
"""

import os
import random
import signal
import sys
import threading
import time
import traceback

import sage.all
from cysignals.alarm import alarm, cancel_alarm
from cysignals.pysignals import getossignal

from sage_dyons import CHLModel, Dyon, degeneracy
from sage_dyons.support.limits.cache import cache
from sage_dyons.support.limits.ledger import ledger

M = CHLModel(1)
# Sage's own powers and printing are not safe to interrupt, so they stay out of the work.
FINE, FINEST = (sage.all.QQ(2) ** -bits for bits in (5000, 5 * 10**5))


def expansions():
    return (
        degeneracy(12, 14, 1, algorithm="siegel"),
        degeneracy(8, 40, 1, algorithm="polar"),
        degeneracy(3, 1, 1, N=6),
        M.half_bps_series(1000)[999],
    )


def circle_method():
    return M.half_bps(700000), CHLModel(6).half_bps(10**4), degeneracy(0, 900, 0, twining="3B")


def rademacher():
    ball = Dyon(1, 10**8, 1).rademacher(relative_accuracy=FINE)
    return Dyon(2, 30, 1).rademacher_series().exact(), ball.mid().n(4600)


def modulo_primes():
    entropy = Dyon(40, 50, 3, N=2).entropy().statistical
    return degeneracy(36, 36, 1), degeneracy(30, 15, 1, N=2), entropy.mid().n(40)


def halving():
    lone = degeneracy(1003, 250, 1001, N=4)
    return degeneracy(9000, 0, 1), degeneracy(2, 500, 1, twining="6A"), lone


def vectors():
    X = CHLModel(2).charge((6, 6), (0, 0, 6, 6))
    return X.degeneracy(chamber=(0.3, 0.01)), len(X.sectors())


def jacobi_forms():
    A, B = M.jacobi_generators(12)
    f = (M.fourier_jacobi(2, 12) * B / A**2 * A**3).heat()
    basis = CHLModel(6).jacobi_basis(0, 2, 3)
    return f[9, 1], (A * B).hecke_V(2)[5, 1], *(B**2).in_span(basis)


def pictures():
    D = Dyon(14, 1, 8)
    return len(D.plot()), len(D.plot_topograph()), repr(D.explain()), repr(D.verify())


# The work that is interrupted, the latest moment (or else its own time), and the work to check.
WORKS = {
    "expansions": (expansions, None, expansions),
    "circle method": (circle_method, None, circle_method),
    "Rademacher series": (rademacher, None, rademacher),
    "modulo primes": (modulo_primes, None, modulo_primes),
    "halving": (halving, None, halving),
    "vectors": (vectors, None, vectors),
    "Jacobi forms": (jacobi_forms, None, jacobi_forms),
    "pictures": (pictures, None, pictures),
    "long circle method": (lambda: M.half_bps(10**10), 0.6, circle_method),
    "long series": (lambda: M.half_bps_series(10**5), 1, expansions),
    "long run": (lambda: degeneracy(10**6, 0, 1), 4, halving),
    "long Rademacher series": (
        lambda: Dyon(1, 10**11, 1).rademacher(terms=1, relative_accuracy=FINEST),
        1,
        rademacher,
    ),
}
REPEATS = 20
PATIENCE_SECONDS = 120


def interrupt(work, seconds):
    cache.clear()
    ledger.clear()
    try:
        try:
            alarm(seconds)
            work()
        finally:
            cancel_alarm()
    except KeyboardInterrupt:
        pass


def trial(name, moment, latest):
    work, fixed, check = WORKS[name]
    # As in a notebook: with a second thread malloc takes locks, which a jump would leave locked.
    threading.Thread(target=threading.Event().wait, daemon=True).start()
    actions = [getossignal(number) for number in (signal.SIGINT, signal.SIGALRM)]
    interrupt(work, moment)
    rng = random.Random(moment)
    for _ in range(0 if fixed else min(REPEATS, int(4 / latest))):
        interrupt(work, 1e-5 + latest * rng.random() ** 3)
    assert actions == [getossignal(number) for number in (signal.SIGINT, signal.SIGALRM)]
    assert not children()
    cache.clear()
    ledger.clear()
    return check()


def children():
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


def in_process(function):
    """Return the hash of a result, or what became of the process."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            os.write(writing, str(hash(function())).encode())
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(0)
    os.close(writing)
    watchdog = threading.Timer(PATIENCE_SECONDS, os.kill, (child, signal.SIGKILL))
    watchdog.start()
    with open(reading) as pipe:
        answer = pipe.read()
    watchdog.cancel()
    watchdog.join()
    status = os.waitpid(child, 0)[1]
    return answer or f"no answer, and status {status}"


def sweep(name, moments):
    _, latest, check = WORKS[name]
    start = time.perf_counter()
    right = in_process(check)
    latest = latest or time.perf_counter() - start
    int(right)
    for moment in (latest * (i + 0.5) / moments for i in range(moments)):
        if (answer := in_process(lambda: trial(name, moment, latest))) != right:  # noqa: B023
            print(f"after {moment:.4f} s: {answer}, not {right}", flush=True)


if __name__ == "__main__":
    sweep(sys.argv[1], int(sys.argv[2]))
