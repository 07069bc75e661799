from functools import partial

import pytest
from helpers import PRIME, THEORIES, TYPE_II, reference, theory_of
from sage.all import QQ, RBF, ZZ, PowerSeriesRing, dedekind_sum, gcd, prod, sigma

from sage_dyons import CHLModel, LimitError, degeneracy, limits, theories
from sage_dyons.modular import half_bps, q_series, sage_series
from sage_dyons.modular.half_bps import circle_method, halving, remnants, schedule
from sage_dyons.modular.half_bps.inverse_eta import inverse_form, inverse_shape
from sage_dyons.support.arithmetic.balls import ball_field, only_integer
from sage_dyons.support.interrupts import child, guarded

# The two half-BPS series of a type II orbifold are the d_1 of itself and of its dual.
TYPE_II_SIDES = [side for M in TYPE_II for side in (theory_of(M), theory_of(M).dual)]
SHAPES = [*theories.TWININGS.values(), *TYPE_II_SIDES]
every_shape = pytest.mark.parametrize("theory", SHAPES, ids=lambda t: t.element(1, 1).name)
every_theory = pytest.mark.parametrize(
    "theory",
    [*map(theory_of, THEORIES), *TYPE_II_SIDES],
    ids=lambda t: f"{t.N}-{t.element(1, 1).name}",
)
LONE_CUSPS = [theory for theory in theories.MODELS.values() if theory.lone_cusp]
# Every eta quotient that the circle method is given.
QUOTIENTS = [
    *map(inverse_shape, SHAPES),
    *(theory.lone_cusp[1] for theory in LONE_CUSPS),
    *(q for t in theories.TWININGS.values() if t.weight > 2 for _, q in remnants._parts(t)[1]),
]


@every_shape
def test_series_is_the_inverse_of_the_product(theory):
    q = PowerSeriesRing(ZZ, "q").gen().add_bigoh(30)
    product = prod((1 - q ** (d * k)) ** r for d, r in theory.shape.items() for k in range(1, 30))
    assert half_bps.coefficients(theory, 30)[:30] == (
        q ** (theory.vacuum + 1) / product
    ).padded_list(30)


@pytest.mark.parametrize("shape", QUOTIENTS, ids=str)
@guarded
def test_kloosterman_products_equal_the_dedekind_sums(shape):
    form = circle_method.eta_form(shape)
    cycles = [(d // form.period, r) for d, r in shape.items()]
    assert form.poles
    for pole in form.poles:
        # The next power of q at this cusp is no pole.
        assert pole.multiplier.order <= min(QQ(gcd(d, pole.divisor) ** 2) / d for d, _ in cycles)
        moduli = (pole.divisor * k for k in [*range(1, 13), 25, 35])
        for c in (c for c in moduli if gcd(c, pole.level) == pole.divisor and c < 150):
            phases = {
                h: -sum(r * dedekind_sum(d * h // gcd(d, c), c // gcd(d, c)) for d, r in cycles)
                for h in range(c)
                if gcd(h, c) == 1
            }
            for index in (2, 13):
                angles = (phase - QQ(2 * index * h) / c for h, phase in phases.items())
                direct = sum((RBF.pi() * angle).cos() for angle in angles)
                assert abs(pole.multiplier.sum(index, c, ball_field(64)) - direct) < QQ(10) ** -9


@pytest.mark.parametrize("name", ["1A", "7AB", "23AB"])
@guarded
def test_the_tail_bounds_the_terms_that_are_left_out(name):
    for pole in inverse_form(theories.TWININGS[name]).poles:
        terms, real = circle_method._Terms(pole, QQ(1000), 24), ball_field(64).base()
        for count in (1, 10, 100):
            # With |A_c| = c, which is all that the bound knows.
            rest = (terms._bessel(k * pole.divisor, real) for k in range(count + 1, 3 * count + 1))
            assert sum(rest) < terms._tail(count)


def check_single_coefficients(theory, arguments):
    series = half_bps.coefficients(theory, max(arguments) + 2)
    forms = [inverse_form(theory)]
    assert [n for n in arguments if circle_method.coefficient(forms, n) != series[n + 1]] == []


@every_shape
def test_single_coefficients_equal_the_series(theory, rng):
    counted = range(theory.period * 20 - 1, 3000, theory.period)
    check_single_coefficients(theory, [*range(1, 25), *rng.sample(counted, 6)])


@pytest.mark.long
@every_shape
def test_every_small_coefficient_equals_the_series(theory, rng):
    check_single_coefficients(theory, [*range(1, 1000), *rng.sample(range(1000, 15000), 100)])


def by_circle_method(theory, n):
    return remnants.by_circle_method(theory, n, partial(half_bps.value, theory.dual))


def check_remnants(theory, arguments):
    series = sage_series.immortal_series(theory, 0, max(arguments) + 1)
    routes = [schedule.immortal_degeneracy, remnants.by_halving]
    for route in routes + [by_circle_method] * (theory.weight > 2):
        assert [n for n in arguments if route(theory, n) != -series[n]] == []


@every_theory
def test_remnants_equal_the_series(theory):
    check_remnants(theory, [1, 2, 3, 11, 596, 597, 598, 599])


@pytest.mark.long
@every_theory
def test_every_small_remnant_equals_the_series(theory, rng):
    check_remnants(theory, [*range(1, 100), *range(500, 560), *rng.sample(range(560, 5000), 24)])


@pytest.mark.parametrize("theory", LONE_CUSPS, ids=str)
def test_remnants_at_a_cusp_without_walls_equal_the_series(theory):
    series = sage_series.immortal_series(theory, 2, 540)
    assert all(schedule.lone_cusp_coefficient(theory, n) == series[n] for n in range(505, 540))


@pytest.mark.long
@every_theory
def test_large_values_agree_by_the_circle_method_and_by_halving(theory):
    n = 59999
    inverse = inverse_shape(theory)
    assert half_bps.value(theory, n) == halving.coefficient(inverse, n)
    if theory.weight > 2:
        assert by_circle_method(theory, n + 1) == remnants.by_halving(theory, n + 1)


@pytest.mark.parametrize(
    ("charges", "options"),
    [
        ((0, 1, 0), {"N": 2}),
        ((0, 1, 0), {"N": 11}),
        ((0, 1, 0), {"twining": "3B"}),
        ((0, 1, 0), {"twining": "23AB"}),
        ((1, QQ(1) / 4, 1), {"N": 4}),
    ],
)
def test_remnants_obey_the_limits(charges, options):
    M = CHLModel(**options)
    with limits.override(seconds=1), pytest.raises(LimitError, match=r"limits\.(seconds|memory)"):
        degeneracy(*(5 * 10**8 * x for x in charges), **options)
    with limits.override(argument=1000), pytest.raises(LimitError, match=r"limits\.argument"):
        M.degeneracy(*(2000 * x for x in charges))
    with pytest.raises(LimitError):
        M.degeneracy(*(10**400 * x for x in charges))


@pytest.mark.parametrize("row", reference("half_bps"), ids=lambda row: f"{row['N']}-{row['n']}")
def test_reference(row):
    assert half_bps.value(theories.MODELS[int(row["N"])], int(row["n"])) % PRIME == row["d1_mod_p"]


def test_a_ball_is_rounded_only_when_one_integer_fits():
    assert only_integer(RBF(7, 0.4)) == 7
    assert only_integer(RBF(7.5, 0.6)) is None
    with pytest.raises(ArithmeticError, match="holds none"):
        only_integer(RBF(7.5, 0.1))
    assert only_integer(RBF("nan")) is None


def from_the_series(N, arguments):
    theory = theories.MODELS[N]
    return schedule.plan(theory, arguments, partial(schedule.costs.series, theory))[0]


def test_plan_weighs_the_whole_set(cold):
    assert from_the_series(1, list(range(20000))) == 20000
    assert from_the_series(1, [10**5, 10**6]) == 0
    assert from_the_series(1, [*range(5000), 10**6]) == 5000


def test_a_mixed_plan_gives_the_values_of_the_series(cold):
    arguments = [*range(-1, 900), 6000]
    assert from_the_series(2, arguments) == len(arguments) - 1
    values = half_bps.values(theories.MODELS[2], arguments)
    series = half_bps.coefficients(theories.MODELS[2], 6002)
    assert values == {n: series[n + 1] for n in arguments}


@pytest.mark.parametrize("room, processes", [(0, 3), (0.012, 2), (8, 1)])
def test_forked_values_share_processes_and_keep_their_places(cold, monkeypatch, room, processes):
    theory, arguments = theories.MODELS[1], [700, 1500, 5000, 5500, 6000]
    forks, in_child = [], child._in_child
    monkeypatch.setattr(child, "_in_child", lambda work: forks.append(1) or in_child(work))
    monkeypatch.setattr(circle_method, "LONG_BITS", 1000)
    monkeypatch.setattr(schedule.costs, "SHARED_PROCESS_SECONDS", room)
    monkeypatch.setattr(schedule.costs, "circle_method_seconds", lambda *_: 0.005)
    values = schedule._computed(theory, [], arguments)
    assert len(forks) == processes
    series = half_bps.coefficients(theory, 6002)
    assert values == {n: series[n + 1] for n in arguments}


def test_short_and_long_eisenstein_series_agree():
    for terms in (1, 2, 999, 1000):
        expected = [1, *(-24 * sigma(n) for n in range(1, terms))]
        assert q_series.eisenstein_e2(terms).list() == expected


def test_a_loop_over_single_values_soon_turns_to_the_series(cold, monkeypatch):
    calls, alone = [], circle_method.coefficient
    monkeypatch.setattr(circle_method, "coefficient", lambda *a: calls.append(a) or alone(*a))
    values = [half_bps.value(theories.MODELS[3], n) for n in range(-1, 5000)]
    assert values == half_bps.coefficients(theories.MODELS[3], 5001)[:5001]
    assert 0 < len(calls) < 200
