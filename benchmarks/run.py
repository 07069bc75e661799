"""
Measure each target beside its baseline, and print a Markdown table. Needs Linux.

    sage -python benchmarks/run.py [--scale] [NAME ...]     (on conda-forge's Sage: python ...)

The exit status is 1 if two answers disagree. A missed target is reported and is no error.
"""

from __future__ import annotations

import argparse
import random
import statistics
import sys
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from math import gcd, isqrt
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import baselines
from measure import Measurement, measure
from sage.all import QQ, ZZ, BinaryQF, Gamma0, pari
from sage.version import version

from sage_dyons import CHLModel, Dyon, degeneracy
from sage_dyons.checks import residue as independent
from sage_dyons.theories import MODELS, TWININGS

M = CHLModel(1)
TYPE_II = [CHLModel(N, manifold="T4") for N in (2, 3)]
THEORIES = [*map(CHLModel, MODELS), *(CHLModel(twining=g) for g in [*TWININGS][1:]), *TYPE_II]
PRIME = 2**61 - 1


class Row(NamedTuple):
    work: str
    ours: Measurement
    baseline: Measurement | None
    target: str
    met: bool
    agree: bool


def residue(value: Any) -> int:
    if isinstance(value, dict):
        return hash(frozenset((tuple(map(int, key)), residue(d)) for key, d in value.items()))
    return int(value % PRIME)


def run(work: Callable[[], Any], digest: Callable[[Any], Any] = residue) -> Measurement:
    result = measure(work, digest)
    assert result is not None
    return result


def confirmed(D: Dyon) -> Measurement:
    """Measure the default. The answer is whether it has the residue that ``verify()`` finds."""

    def agrees(d: Any) -> bool:
        value, prime = independent.residue(D._whole())
        return d % prime == value

    return run(D.degeneracy, agrees)


def typical(N: int, size: int, count: int) -> list[tuple[int, Any, int]]:
    """Return seeded charges: m within 10% of ``size``, ell <= m, the last n with Delta < 0."""
    rng = random.Random(f"{N} {size}")
    pairs = [
        (m, rng.randint(1, m))
        for m in (rng.randint(9 * size // 10, 11 * size // 10) for _ in range(count))
    ]
    return [(m, QQ((N * ell * ell - 1) // (4 * m)) / N, ell) for m, ell in pairs]


def median(results: list[Measurement]) -> Measurement:
    seconds = statistics.median(result.seconds for result in results)
    return Measurement(
        seconds, max(result.megabytes for result in results), [r.answer for r in results]
    )


def faster(work: str, ours: Measurement, baseline: Measurement, ratio: float | None) -> Row:
    met = ratio is None or baseline.seconds >= ratio * ours.seconds
    target = "" if ratio is None else f"ratio {ratio:.2g} or more"
    return Row(work, ours, baseline, target, met, ours.answer == baseline.answer)


def beside(work: str, ours: Measurement, other: Measurement, ratio: float, agree: bool) -> Row:
    """Compare with a like computation, which has another answer."""
    return faster(work, ours, other, ratio)._replace(agree=agree)


def within(
    work: str,
    ours: Measurement,
    agree: bool,
    seconds: float | None = None,
    megabytes: float | None = None,
) -> Row:
    bounds = [f"{bound} {unit}" for bound, unit in ((seconds, "s"), (megabytes, "MB")) if bound]
    met = ours.seconds < (seconds or 1e9) and ours.megabytes < (megabytes or 1e9)
    return Row(work, ours, None, "under " + " and ".join(bounds) if bounds else "", met, agree)


def at_worst(work: str, results: dict[Any, Measurement], *bounds: float) -> Row:
    """Return the slowest of some cases, with the most memory that any of them took."""
    slowest = max(results, key=results.__getitem__)
    worst = results[slowest]._replace(megabytes=max(r.megabytes for r in results.values()))
    agree = all(result.answer for result in results.values())
    return within(f"{work}, at worst: {slowest}", worst, agree, *bounds)


def typical_decays(model: CHLModel, size: int, count: int) -> Measurement:
    """The answer is whether metamorphosis gives the same values."""

    def agrees(charges: tuple[int, Any, int]) -> Callable[[Any], bool]:
        return lambda d: d == model.degeneracy(*charges, algorithm="bsm")

    sample = typical(int(model.N), size, count)
    result = median([run(partial(model.degeneracy, *c), agrees(c)) for c in sample])
    return result._replace(answer=all(result.answer))


def large_charges(N: int, exponent: int, count: int, *bounds: float) -> Row:
    result = typical_decays(CHLModel(N), 10**exponent, count)
    work = f"typical charge, m near 10^{exponent}, N = {N}, median of {count}"
    return within(work, result, result.answer, *bounds)


def typical_charges(scale: bool) -> Iterator[Row]:
    if scale:
        yield large_charges(1, 9, 1)
        return
    sample = typical(1, 10**5, 9)
    ours = median([run(partial(degeneracy, *charges)) for charges in sample])
    series = median([run(partial(baselines.wall_sum_on_series, charges)) for charges in sample])
    yield faster("typical charge, m near 10^5, median of 9", ours, series, 30)
    yield large_charges(1, 6, 9, 1, 100)
    for N in (1, 2, 3, 5, 7):
        yield large_charges(N, 8, 3, 30, 500)


def every_theory(scale: bool) -> Iterator[Row]:
    """Measure all the theories, and report the slowest."""
    if scale:
        return

    def expansion(model: CHLModel) -> Measurement:
        # This ell makes it a decay, which the continued fraction checks.
        work = partial(model.degeneracy, 30, 30 / model.N, isqrt(3600 // model.N) + 1)
        return run(partial(work, algorithm="siegel"), lambda d: d == work())

    for work, measured, seconds in (
        (
            "typical charge, m near 10^6, median of 3",
            partial(typical_decays, size=10**6, count=3),
            5,
        ),
        ("m = Nn = 30 by the expansion", expansion, 15),
    ):
        yield at_worst(work, {model: measured(model) for model in THEORIES}, seconds)


def half_bps(scale: bool) -> Iterator[Row]:
    def leading(value: Any) -> str:
        # The second term has half the digits of the first.
        digits = ZZ(value).str()
        return digits[: len(digits) // 2 - 50]

    n = 10 ** (9 if scale else 8)
    first = run(partial(baselines.first_bessel_term, n), lambda ball: leading(ball.mid().round()))
    yield faster(
        f"d_1(10^{9 if scale else 8})",
        run(partial(M.half_bps, n), leading),
        first,
        None if scale else 1 / 3,
    )


def many_walls(scale: bool) -> Iterator[Row]:
    series, alone = baselines.wall_sum_on_series, baselines.wall_sum_on_rademacher
    if scale:
        for D in (
            Dyon(10**6, 0, 720720, torsion=720720),
            TYPE_II[0].dyon(10**6, 0, 1),
            Dyon(10**6, 10**6, 2 * 10**6, twining="23AB"),
        ):
            yield within(str(D), result := confirmed(D), result.answer, 60, 1024)
        return
    charges = 10**6, 1, 2001
    # The two times are close, so each is the better of two runs, taken in turn.
    turns = [(run(partial(degeneracy, *charges)), run(partial(alone, charges))) for _ in range(2)]
    yield faster(f"d{charges}", *map(min, zip(*turns, strict=True)), 1 / 1.2)
    charges = 10**5, 0, 1
    yield faster(
        f"d{charges}", run(partial(degeneracy, *charges)), run(partial(series, charges)), 5
    )
    for m, *bounds in (3 * 10**5, None, 500), (10**6, 60, 1024):
        yield within(f"d({m}, 0, 1)", result := confirmed(Dyon(m, 0, 1)), result.answer, *bounds)


def sampled(table: Any) -> bool:
    keys = random.Random(0).sample(sorted(table), 40)
    black_hole = {key: 4 * key[0] * key[1] > key[2] ** 2 for key in keys}
    return all(
        Dyon(*key).rademacher(relative_accuracy=1e-15).contains_exact(table[key])
        if black_hole[key]
        else table[key] == degeneracy(*key)
        for key in keys
    )


def tables(scale: bool) -> Iterator[Row]:
    if scale:
        result = run(partial(M.polar_table, 440), sampled)
        yield within("polar_table(440)", result, result.answer)
        result = run(partial(M.single_center_table, 4000), sampled)
        yield within("single_center_table(4000)", result, result.answer, 60)
        return
    loop = run(partial(baselines.polar_table_on_matrices, 200))
    yield faster("polar_table(200)", run(partial(M.polar_table, 200)), loop, 20)
    recursion = run(partial(baselines.table_by_recursion, 40))
    yield faster("table(40, 40)", run(partial(M.table, 40, 40)), recursion, 5)


def _warm(work: Callable[[], Any]) -> Callable[[], float]:
    """Return work that gives the time of one warm call, as the best of many short loops."""
    return lambda: min(timeit.repeat(work, number=20, repeat=100)) / 20


def small_calls(scale: bool) -> Iterator[Row]:
    def warm(work: Callable[[], Any]) -> Measurement:
        result = run(_warm(work), float)
        return result._replace(seconds=result.answer, answer=work())

    def row(name: str, calls: dict[Any, Callable[..., Any]], ratio: float | None) -> Row:
        """Each is timed beside the baseline, since the machine's speed drifts."""
        pairs = {
            key: (warm(call), warm(lambda: BinaryQF(14, -8, 3).reduced_form()))
            for key, call in calls.items()
        }
        worst = max(pairs, key=lambda key: pairs[key][0].seconds / pairs[key][1].seconds)
        agree = all(pairs[key][0].answer == calls[key](algorithm="siegel") for key in calls)
        return beside(f"warm {name}{worst}", *pairs[worst], ratio, agree)

    def everywhere(*charges: int) -> dict[str, Callable[..., Any]]:
        return {
            f", at worst: {model}": partial(degeneracy, *charges, **model._theory.options())
            for model in THEORIES
        }

    if not scale:
        for charges in (14, 1, 8), (3, 4, 1):
            yield row(f"d{charges}", {"": partial(degeneracy, *charges)}, 1 / 3)
        yield row("d(3, 4, 1)", everywhere(3, 4, 1), 1 / 3)
        yield row("d(10, 1, 6), with walls", everywhere(10, 1, 6), 1 / 3)


def batches(scale: bool) -> Iterator[Row]:
    def cold(work: Callable[[], Any], digest: Callable[[Any], Any]) -> Measurement:
        return min(run(work, digest) for _ in range(3))

    def digest(values: Any) -> int:
        return hash(tuple(map(residue, values)))

    if scale:
        return
    box = [(m, n, ell) for m in range(1, 31) for n in range(31) for ell in range(m + 1)]
    table = cold(partial(M.table, 30, 30), lambda table: digest(table[key] for key in box))
    ours = cold(partial(M.degeneracies, box), digest)
    yield faster("degeneracies(), the box of table(30, 30)", ours, table, 1 / 1.5)
    sparse = [*typical(1, 1000, 60), (40, 40, 0)]
    loop = cold(lambda: [degeneracy(*charges) for charges in sparse], digest)
    ours = cold(partial(M.degeneracies, sparse), digest)
    yield faster("degeneracies(), 61 sparse charges", ours, loop, 1 / 1.1)


def long_vectors(scale: bool) -> Iterator[Row]:
    """The baseline is the dyon with the same invariants."""
    for N, Q in () if scale else ((1, (0, 1, 1, 0)), (1, (0, 2)), (2, (0, 1)), (7, (0, 1))):
        X = CHLModel(N).charge(Q, (1, 10**5))
        ours = run(X.degeneracy)
        by_walls = run(lambda X=X: X.decays().total_jump())
        dyon, count = run(CHLModel(N).dyon(*X.invariants()).degeneracy), len(X.sectors())
        work = f"the charge Q = {Q}, P = (1, 10^5), N = {N}, {count} sectors"
        agree = ours.answer == by_walls.answer
        yield beside(work, ours, dyon, 1 / (1.5 * count), agree)
        yield beside(f"{work}, by its walls", by_walls, dyon, 1 / (1.5 * count), agree)


def jacobi_product(scale: bool) -> Iterator[Row]:
    for model in () if scale else (M, CHLModel(7)):
        A, B = model.jacobi_generators(200)
        f = (A + 3 * B) ** 10 * model.electric_half_bps_series(200)
        expected = ((A + 3 * B) ** 20 * model.electric_half_bps_series(200) ** 2)[150, 7]
        result = run(lambda f=f: f * f, lambda square, c=expected: square[150, 7] == c)
        work = f"Jacobi product, index 10 by 10 to order 200, N = {model.N}"
        yield within(work, result, result.answer, 1 if model is M else None)


def class_number_part(model: CHLModel, m: int) -> list[Any]:
    """Return the multiple of H|V_m in psi^F_m, for a prime m, as the manual finds it."""
    H = M.jacobi_series(1, m * (m + 8), lambda n, ell: pari.qfbhclassno(4 * n - ell**2), weight=2)
    f = model.fourier_jacobi(m, n_max := m // 3 + 4).finite_part()
    f /= model.electric_half_bps_series(m + 8)
    return f.in_span([H.hecke_V(m), *model.jacobi_basis(2, m, n_max)])[:1]


def jacobi_spaces(scale: bool) -> Iterator[Row]:
    for model in (CHLModel(15), CHLModel(twining="23AB")) if scale else (M, CHLModel(7)):
        weights = range(2, 28, 2)
        dimension = sum(map(Gamma0(max(model.cycle_shape())).dimension_modular_forms, weights))
        result = run(partial(model.jacobi_basis, 2, 12, 30), len)
        work = f"Jacobi basis of weight 2 and index 12 to order 30, {model}"
        yield within(work, result, result.answer == dimension, 1 if model is M else None)
    for model in (CHLModel(7),) if scale else (M, CHLModel(2)):
        result = run(partial(class_number_part, model, 29), list)
        agree = result.answer == [-model.half_bps(29)]
        work = f"class numbers in psi^F_29, {model}"
        yield within(work, result, agree, 10 if model is M else None)


def hole(m: int, Nn: int, N: int = 1, **options: Any) -> Measurement:
    return run(partial(degeneracy, m, QQ(Nn) / N, 0, N=N, **options))


def enclosed_hole(m: int, n: int, *bounds: float | None) -> Row:
    def enclosed(d: Any) -> bool:
        return Dyon(m, n, 0).rademacher(relative_accuracy=1e-60).contains_exact(d)

    result = run(partial(degeneracy, m, n, 0), enclosed)
    return within(f"d({m}, {n}, 0)", result, result.answer, *bounds)


def entropy(D: Dyon, *bounds: float) -> Row:
    result = run(D.entropy, lambda pair: abs(pair[0] / pair[1] - 1) < QQ(1) / 100)
    return within(f"entropy of {D.charges()}, N = {D.N}", result, result.answer, *bounds)


def black_holes(scale: bool) -> Iterator[Row]:
    if scale:
        yield enclosed_hole(5, 20000)
    else:
        unit = hole(100, 100, algorithm="siegel")
        yield faster("d(100, 100, 0)", hole(100, 100), unit, 15)
        yield enclosed_hole(300, 300, round(2 * unit.seconds), 1024)
        yield enclosed_hole(500, 500, round(10 * unit.seconds), 4096)
        for m in (5, 20):
            yield faster(f"d({m}, {m}, 0)", hole(m, m), hole(m, m, algorithm="siegel"), None)
        yield faster("d(5, 20000, 0)", hole(5, 20000), hole(5, 20000, algorithm="polar"), 1 / 1.2)
    for charges in [(900, 1000, 17)] if scale else [(300, 400, 17), (10**4, 10**4, 1)]:
        yield entropy(Dyon(*charges))


def deep_black_holes(scale: bool) -> Iterator[Row]:
    """The baseline is the ladder alone. At m = 500, the ratio is 1.6 times that of six terms."""
    if scale:
        work = partial(degeneracy, 1000, 1000, 0, workers=2)
        result = run(
            work,
            lambda d: Dyon(1000, 1000, 0).rademacher(relative_accuracy=1e-60).contains_exact(d),
        )
        yield within("d(1000, 1000, 0), workers=2", result, result.answer, 60, 1024)
        return
    for m, ell, N, ratio in (
        (500, 0, 1, 4.8),
        (300, 1, 2, 3.5),
        (200, 1, 3, 1),
        (200, 1, 5, 1),
        (200, 1, 7, 1),
    ):
        ours = run(partial(degeneracy, m, QQ(m) / N, ell, N=N))
        alone = run(partial(baselines.by_primes_alone, m, m, ell, N))
        yield faster(f"(m, Nn, ell) = ({m}, {m}, {ell}), N = {N}", ours, alone, ratio)


def two_cusps(scale: bool) -> Iterator[Row]:
    """Black holes from continued fractions alone, in the theories of prime order."""
    theories = [{"N": N} for N in (2, 3, 5, 7, 11)]
    theories += [{"twining": name} for name in ("2A", "3A", "5A", "7AB", "11A")]
    for options in theories:
        name = options.get("twining", f"N = {options.get('N')}")
        sizes = ((5, 20000, None), (40, 40, None)) if scale else ((5, 2000, 20), (20, 20, 60))
        for m, Nn, seconds in sizes:
            D = Dyon(m, QQ(Nn) / options.get("N", 1), 1, **options)
            result = run(
                partial(D.degeneracy, algorithm="polar"),
                lambda d, D=D: D.rademacher().contains_exact(d),
            )
            yield within(f"polar, (m, Nn) = ({m}, {Nn}), {name}", result, result.answer, seconds)
    for N in (2, 3):
        yield entropy(Dyon(900, 1000, 17, N=N) if scale else Dyon(300, 400, 17, N=N), 5)


def orbifold_black_holes(scale: bool) -> Iterator[Row]:
    """The expansion in integers takes many minutes for each of the larger N."""
    for N, ratio in ((5, None), (7, None)) if scale else ((2, 5), (3, 5)):
        baseline = hole(100, 100, N, algorithm="siegel")
        yield faster(f"d(100, 100/{N}, 0), N = {N}", hole(100, 100, N), baseline, ratio)
    for options in () if scale else ({"N": 5}, {"N": 7}, {"twining": "2A"}):
        D = Dyon(100, QQ(100) / options.get("N", 1), 0, **options)
        result = run(
            D.degeneracy, lambda d, D=D: D.rademacher(relative_accuracy=1e-9).contains_exact(d)
        )
        yield within(f"the black hole {D}", result, result.answer)


def some_theories(scale: bool, *names: int | str) -> list[CHLModel]:
    """Return all the theories on K3, or for the shorter benchmark those that are named."""
    named = [CHLModel(x) if isinstance(x, int) else CHLModel(twining=x) for x in names]
    return [model for model in THEORIES if model not in TYPE_II] if scale else named


def without_ladder(scale: bool) -> Iterator[Row]:
    models = some_theories(scale, 6, 8, 11, 15, "2B", "6A", "12B", "23AB")
    results = {model: confirmed(model.dyon(100, 100 / model.N, 0)) for model in models}
    row = at_worst(f"m = Nn = 100 in {len(models)} theories on K3", results)
    yield beside(row.work, row.ours, hole(100, 100), 1 / 5, row.agree)


def twined_models(_scale: bool) -> Iterator[Row]:
    """Their charges are moved onto the support, since the others are zero at once."""

    def on_support(model: CHLModel, m: int, n: Any, ell: int) -> Dyon:
        spacing = gcd(int(model.N), *map(int, model.cycle_shape()))
        m, Nn = (k - (k + 1) % spacing for k in (m, int(model.N * n)))
        return model.dyon(m, QQ(Nn) / model.N, ell)

    def decays(model: CHLModel) -> Measurement:
        dyons = [on_support(model, *c) for c in typical(int(model.N), 10**6, 200)]
        sample = [D for D in dyons if D.discriminant() < 0 and D.decays()][:3]
        found = median(
            [run(D.degeneracy, lambda d, D=D: d == D.bsm_orbits().total()) for D in sample]
        )
        return found._replace(answer=all(found.answer))

    pairs = [model for model in CHLModel.all() if model.twining and model.N > 1]
    row = at_worst("typical charge, m near 10^6, twined models", {M: decays(M) for M in pairs})
    yield beside(row.work, row.ours, typical_decays(CHLModel(2), 10**6, 3), 1, row.agree)
    holes = {M: confirmed(on_support(M, 101, QQ(101) / M.N, 1)) for M in pairs}
    row = at_worst("m and Nn near 100, twined models", holes)
    yield beside(row.work, row.ours, hole(100, 100, 2, manifold="T4"), 1, row.agree)


def thin_black_holes(scale: bool) -> Iterator[Row]:
    if not scale:
        D = Dyon(1, 1000, 1, N=6)
        yield faster(
            str(D), run(D.degeneracy), run(partial(D.degeneracy, algorithm="siegel")), None
        )
        for n in 10**5, 10**6:
            yield within(f"d(1, {n}, 1)", d := confirmed(Dyon(1, n, 1)), d.answer, 60, 1024)
    models = some_theories(scale, 1, 6, "12A", "23AB")
    for m, Nn in (1, 10**5), (3, 3 * 10**4):
        results = {model: confirmed(model.dyon(m, Nn / model.N, 1)) for model in models}
        yield at_worst(f"(m, Nn) = ({m}, {Nn}) in {len(models)} theories on K3", results, 120, 2048)


def lone_cusps(scale: bool) -> Iterator[Row]:
    def table(N: int, bound: int) -> Measurement:
        def agrees(indices: Any) -> bool:
            keys = sorted(indices, key=lambda key: key[2] ** 2 - 4 * key[0] * key[1])[:40]
            holes = [Dyon(*key, N=N) for key in keys]
            residues = (independent.residue(D._whole()) for D in holes)
            return all(
                (indices[key] + D.walls().total_jump()) % prime == value
                for key, D, (value, prime) in zip(keys, holes, residues, strict=True)
            )

        return run(partial(CHLModel(N).single_center_table, bound), agrees)

    baseline = None if scale else table(7, 100)
    for N, bound in ((4, 1000), (8, 400)) if scale else ((4, 100), (8, 100)):
        work, result = f"single_center_table({bound}), N = {N}", table(N, bound)
        if baseline:
            yield beside(work, result, baseline, 1 / 20, result.answer and baseline.answer)
        else:
            yield within(work, result, result.answer, 600)
    if not scale:
        D = Dyon(10003, 2500, 10001, N=4)
        yield within(str(D), result := confirmed(D), result.answer)


def type_ii(scale: bool) -> Iterator[Row]:
    for model in () if scale else TYPE_II:
        ours, on_k3 = (typical_decays(x, 10**6, 9) for x in (model, CHLModel(model.N)))
        yield beside(f"typical charge, m near 10^6, {model}", ours, on_k3, 1 / 3, ours.answer)
        result = confirmed(model.dyon(100, 100 / model.N, 0))
        yield within(f"m = Nn = 100, {model}", result, result.answer, 15)
        sizes = (1, 10**5), (10**5, 1), (3, 3 * 10**4), (3 * 10**4, 3)
        results = {(m, Nn): confirmed(model.dyon(m, Nn / model.N, 1)) for m, Nn in sizes}
        yield at_worst(f"thin (m, Nn), {model}", results, 120, 2048)


def large_table(scale: bool) -> Iterator[Row]:
    if scale:
        result = run(partial(M.table, 150, 150), sampled)
        yield within("table(150, 150)", result, result.answer)
    else:
        baseline = run(partial(baselines.table_in_integers, 88))
        yield faster("table(88, 88)", run(partial(M.table, 88, 88)), baseline, 4)


def some_classes(table: Any) -> bool:
    """Return whether a few rows of a census have the residues that ``verify()`` finds."""
    model = CHLModel(table.N, twining=table.twining)
    for key in random.Random(0).sample([*table][: len(table) // 8], 3):
        D = model.dyon(*key)
        value, prime = independent.residue(D._whole())
        if (table[key] + D.decays().total_jump() - value) % prime:
            return False
    return True


def census(scale: bool) -> Iterator[Row]:
    def row(model: CHLModel, bound: int, *bounds: float, **options: Any) -> Row:
        result = run(partial(model.single_center_table, bound, **options), some_classes)
        work = f"single_center_table({bound}), {model}" + ", workers=2" * bool(options)
        return within(work, result, result.answer, *bounds)

    if scale:
        yield from (row(CHLModel(N), 2500, 300, 2000, workers=2) for N in (1, 2, 3, 5, 7))
        yield from (row(CHLModel(N), 2500) for N in (5, 7))
        return
    yield row(CHLModel(3), 2500, 10)
    yield row(CHLModel(7), 400, 7)
    yield from (row(CHLModel(N), bound) for N, bound in ((6, 400), (8, 200), (15, 100)))
    yield from (row(CHLModel(N, twining=g), 400) for N, g in ((2, "3A"), (6, "2A")))


def checkpoints(_scale: bool) -> Iterator[Row]:
    dense = [(m, n, ell) for m in range(1, 58) for n in range(58) for ell in range(m + 1)]
    for name, work in (
        (f"table_at of {len(dense)} charges", partial(M.table_at, dense)),
        ("single_center_table(1000), N = 3", partial(CHLModel(3).single_center_table, 1000)),
    ):
        with TemporaryDirectory() as folder:
            kept = run(partial(work, checkpoint=f"{folder}/checkpoint"))
        yield faster(f"{name}, with a checkpoint and without", kept, run(work), 1 / 1.2)


def inversion(scale: bool) -> Iterator[Row]:
    if not scale:
        charges = m, n, _ = (30, 7, 29)
        # Phi_10 is made in this process, and touches no cache that the degeneracy uses.
        siegel_form = M.siegel_form(m + 2, n + 2, algorithm="additive_lift")
        baseline = run(partial(baselines.invert_three_variables, charges, siegel_form))
        yield faster(f"d{charges}", run(partial(degeneracy, *charges)), baseline, None)


def on_dask(work: Callable[..., Any]) -> Any:
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        return work(executor=client.get_executor())


def on_two_cores(
    name: str, work: Any, digest: Any = residue, ratio: float | None = None, dask: bool = False
) -> Iterator[Row]:
    # Where there is a target, each time is the median of five runs, taken in turn.
    turns = [
        (run(work, digest), run(partial(work, workers=2), digest)) for _ in range(5 if ratio else 1)
    ]
    serial, shared = (median(list(runs)) for runs in zip(*turns, strict=True))
    yield faster(f"{name}, workers=2", shared, serial, ratio)
    if dask and find_spec("distributed"):
        on_cluster = run(partial(on_dask, work), digest)
        alone = serial._replace(answer=serial.answer[0])
        yield faster(f"{name}, Dask, with start-up", on_cluster, alone, None)


def one_call_on_two_cores(scale: bool) -> Iterator[Row]:
    for charges in () if scale else ((300, 300, 0), (10**6, 1, 2001)):
        yield from on_two_cores(f"d{charges}", partial(degeneracy, *charges), ratio=1.7, dask=True)


def two_cores(scale: bool) -> Iterator[Row]:
    if scale:
        return
    batch = partial(M.degeneracies, typical(1, 10**6, 60))
    scans = {
        "60 charges, m near 10^6": (batch, lambda values: list(map(residue, values))),
        "verify(30)": (partial(M.verify, 30), repr),
        "table(60, 60)": (partial(M.table, 60, 60), residue),
        "polar_table(300)": (partial(M.polar_table, 300), residue),
    }
    for name, (work, digest) in scans.items():
        yield from on_two_cores(name, work, digest, dask=work is batch)


GROUPS = (
    small_calls,
    batches,
    typical_charges,
    every_theory,
    half_bps,
    many_walls,
    long_vectors,
    tables,
    large_table,
    census,
    checkpoints,
    black_holes,
    deep_black_holes,
    orbifold_black_holes,
    without_ladder,
    twined_models,
    thin_black_holes,
    lone_cusps,
    type_ii,
    two_cusps,
    inversion,
    jacobi_product,
    jacobi_spaces,
    two_cores,
    one_call_on_two_cores,
)


def cells(row: Row) -> list[str]:
    def shown(result: Measurement | None) -> str:
        return f"{result.seconds:.3g} s, {result.megabytes:.0f} MB" if result else ""

    ratio = f"{row.baseline.seconds / row.ours.seconds:.3g}" if row.baseline else ""
    verdict = f"{row.target}: {'met' if row.met else 'MISSED'}" if row.target else ""
    return [
        row.work,
        shown(row.ours),
        shown(row.baseline),
        ratio,
        verdict + " WRONG" * (not row.agree),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description="Measure the targets beside their baselines.")
    parser.add_argument("--scale", action="store_true", help="measure at about ten times the size")
    parser.add_argument("names", nargs="*", help=", ".join(group.__name__ for group in GROUPS))
    arguments = parser.parse_args()
    groups = {group.__name__: group for group in GROUPS}
    if unknown := set(arguments.names) - groups.keys():
        parser.error(f"no benchmark is named {', '.join(sorted(unknown))}")
    print(f"Sage {version}\n\n| work | sage_dyons | baseline | ratio | target |")
    print("|---|---|---|---|---|", flush=True)
    agree = True
    for name in arguments.names or groups:
        for row in groups[name](arguments.scale):
            print(f"| {' | '.join(cells(row))} |", flush=True)
            agree &= row.agree
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
