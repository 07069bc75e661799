import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, product
from math import gcd

import pytest
from helpers import (
    POLAR_THEORIES,
    PRIME,
    black_hole_charges,
    charges_of,
    delta,
    label,
    reference_of,
    theory_of,
)
from sage.all import CBF, CDF, QQ, RBF, ComplexBallField, kronecker

from sage_dyons import CHLModel, Dyon, LimitError, degeneracy, limits
from sage_dyons.charges import Charges
from sage_dyons.charges.whole import Whole
from sage_dyons.counting.black_holes.rademacher import majorants
from sage_dyons.counting.black_holes.rademacher.bessel import Bessel
from sage_dyons.counting.black_holes.rademacher.kloosterman import JacobiKloosterman
from sage_dyons.counting.black_holes.rademacher.sides import Side
from sage_dyons.counting.black_holes.rademacher.summation import Summation
from sage_dyons.support.arithmetic.balls import ball_field
from sage_dyons.support.interrupts import guarded

LONG = pytest.mark.long
each_theory = pytest.mark.parametrize("M", POLAR_THEORIES, ids=label)
LOW_WEIGHT = [M for M in POLAR_THEORIES if theory_of(M).order >= 5]


@pytest.mark.parametrize(("m_max", "n_max"), [(2, 3), pytest.param(4, 12, marks=LONG)])
def test_the_series_rounds_to_the_expansion(m_max, n_max):
    for charges in black_hole_charges(m_max, n_max):
        D = Dyon(*charges)
        assert D.rademacher_series().exact() == D.degeneracy(algorithm="siegel")


def test_twelve_terms():
    ball = Dyon(4, 12, 3).rademacher(terms=12)
    assert abs(ball - 1264267448001421836192) < QQ(10) ** -7
    assert ball.rad() < 2**-40


@pytest.mark.parametrize(
    "D", [Dyon(10, 1, 6), Dyon(2, 9, -7), Dyon(3, 20, 14), Dyon(2, 4, 2, torsion=2)], ids=str
)
def test_the_series_is_for_the_mock_coefficient(D):
    assert D.rademacher_series().exact() == D.mock_jacobi_coefficient()


def test_the_mock_coefficient_is_not_the_index():
    D = Dyon(10, 1, 6)
    assert (D.mock_jacobi_coefficient(), D.single_center_index()) == (-1393564656, 50064)
    assert D.reduce()[0].rademacher_series().exact() == 50064


def literal_term(m, n, ell, k):
    """M_k, S_k and R_k as Ferrari and Reys write them, with Arb's own integration."""
    C = ComplexBallField(100)
    pi, i, Delta, d = C.pi(), C.gen(0), C(4 * m * n - ell**2), CHLModel(1).half_bps(m)

    def K(D, j):
        pairs = [(pow(delta, -1, k), delta) for delta in range(k) if gcd(delta, k) == 1]
        phases = (
            a * D + b * (4 * m * n) + a * x * x - 2 * ell * x
            for a, b in pairs
            for x in range(j, j - 2 * m * k, -2 * m)
        )
        return sum((C(phase) / (2 * m * k)).exppii() for phase in phases) / C(2 * m * k).sqrt()

    M = sum(
        (-1) ** (j + 1)
        * degeneracy(m, p, j)
        * K(D, j)
        * (-D / Delta) ** (QQ(23) / 4)
        * (pi * (-D * Delta).sqrt() / (m * k)).bessel_I(QQ(23) / 2)
        for j in range(2 * m)
        for p in range(-1, m)
        if (D := 4 * m * p - j * j) < 0
    )
    S = (
        (C(2 * m) / k).sqrt()
        * d
        * K(-4 * m, 0)
        * (4 * m / Delta) ** 6
        * (2 * pi / k * (Delta / m).sqrt()).bessel_I(12)
    )
    weights = [K(-4 * m - g * g, g % (2 * m)) for g in range(2 * m * k)]
    a, nu = 2 * pi / k * (Delta / m).sqrt(), QQ(25) / 2

    def integrand(angle, _):
        u = angle.sin() / C(m).sqrt()
        f = sum(
            w * (pi / (pi * u / k - i * pi * g / (2 * m * k)).sinh()) ** 2
            for g, w in enumerate(weights)
        )
        series = (a * a * angle.cos() ** 2 / 4).hypergeometric([], [nu + 1], regularized=True)
        return (
            (f - weights[0] * (k / u) ** 2)
            * angle.cos() ** 26
            * (a / 2) ** nu
            * series
            / C(m).sqrt()
        )

    # The path bends round the removable singularity at 0.
    corners = [-pi / 2, -1 / C(4), i / (8 * m), 1 / C(4), pi / 2]
    integral = sum(C.integral(integrand, s, t, rel_tol=2**-45) for s, t in pairwise(corners))
    return 2 * pi / k * M, S, d / (2 * pi * k * k) * (4 * m / Delta) ** (QQ(25) / 4) * integral


@pytest.mark.parametrize(("m", "n", "ell", "k"), [(1, 2, 0, 1), (2, 3, 1, 2), (2, 2, 2, 3)])
def test_each_part_equals_the_literal_formula(m, n, ell, k):
    term = Dyon(m, n, ell).rademacher_series().term(k)
    for ours, sign, literal in zip(term, (-1, 1, -1), literal_term(m, n, ell, k), strict=True):
        assert CBF(literal).rad() < 1e-6 * abs(term.total()).mid()
        assert literal.parent()((-1) ** (ell + 1) * sign * ours).overlaps(literal)


@pytest.mark.parametrize("charges", [(1, 1, 0), (3, 7, 2), (6, 2, 5)])
def test_the_tail_bound_holds_from_the_first_term(charges):
    D = Dyon(*charges)
    series, total, exact = D.rademacher_series(), 0, D.degeneracy(algorithm="siegel")
    for k in range(1, 8):
        total += series.term(k).total()
        assert abs(total - exact).upper() < series.tail_bound(k)
    assert total.overlaps(series.partial_sum(7))


@each_theory
@pytest.mark.parametrize("m", [1, 7])
def test_the_shares_of_the_polar_states_add_up(M, m):
    theory = theory_of(M)
    series = M.dyon(m, QQ(900) / M.N, -9).rademacher_series()
    for k in {1, 2, theory.order}:
        shares = series.polar_terms(k)
        error = sum(shares.values()) - series.term(k).polar
        assert error.contains_zero() and error.rad() < 2**-39
        sizes = [share.above_abs() for share in shares.values()]
        assert sizes == sorted(sizes, reverse=True)
        sources = [side.source for side in sides_of(M, m, 900, 0) if side.has(k)]
        models = [CHLModel(**source.options()) for source in sources]
        rows = [(model, *row) for model in models for row in model.polar_table(m).items()]
        assert {*shares} == {model.dyon(*key) for model, key, d in rows if d and key[0] == m}


def test_each_share_equals_the_literal_formula():
    m, n, ell, c = 3, 5, 2, 2
    (side,), Delta = sides_of(CHLModel(1), m, n, ell), 4 * m * n - ell**2
    for state, share in Dyon(m, n, ell).rademacher_series().polar_terms(c).items():
        depth, j = -state.discriminant(), state.ell
        K = sum(literal_kloosterman(side, c, state.n, i) for i in {j, -j % (2 * m)}).real()
        B = (CBF.pi() * CBF(depth * Delta).sqrt() / (m * c)).bessel_I(QQ(23) / 2).real().mid()
        size = 2 * CDF.pi() / c * (-1) ** (ell + j) * state.degeneracy() * B
        size *= float(depth / Delta) ** 5.75
        assert abs(share.mid() - K * size) < 1e-9 * abs(size)


def test_the_shares_with_torsion_are_sums_over_the_sectors():
    D = Dyon(2, 72, 6, torsion=6)
    shares = D.rademacher_series().polar_terms(1)
    assert sum(shares.values()).overlaps(D.rademacher_series().term(1).polar)
    parts = {
        t: Dyon(2, 72 // t**2, 6 // t).rademacher_series().polar_terms(1) for t in (1, 2, 3, 6)
    }
    assert all(x.overlaps(sum(t * parts[t][s] for t in parts)) for s, x in shares.items())


def test_the_shares_come_from_any_thread_and_from_a_stored_series():
    series = pickle.loads(pickle.dumps(Dyon(2, 3, 1, N=3).rademacher_series()))
    with ThreadPoolExecutor(1) as pool:
        theirs = pool.submit(series.polar_terms, 1).result()
    ours = series.polar_terms(1)
    assert [*theirs] == [*ours] and all(theirs[state].overlaps(ours[state]) for state in ours)


def test_too_many_shares_are_refused_before_the_states_are_listed(monkeypatch):
    rough = Dyon(2, 10**40, 1).rademacher_series().polar_terms(1, relative_accuracy=1e-9)
    assert next(iter(rough)) == Dyon(2, -1, 2)
    monkeypatch.setattr(Summation, "__init__", None)
    huge = 10**400
    for m, n, k in ((8000, 8000, 1), (2, 10**40, 1), (1, 1, huge), (huge, huge, huge)):
        with pytest.raises(LimitError, match="share of each polar state"):
            Dyon(m, n, 1).rademacher_series().polar_terms(k)
    series = Dyon(200, 300, 1, twining="7AB").rademacher_series()
    with limits.override(seconds=2), pytest.raises(LimitError, match="share of each polar state"):
        series.polar_terms(1, relative_accuracy=QQ(10) ** -100000)
    with pytest.raises(ValueError, match="k = 0"):
        Dyon(1, 1, 0).rademacher_series().polar_terms(0)


def test_too_few_terms_say_how_many_are_enough():
    series = Dyon(4, 12, 3).rademacher_series()
    with pytest.raises(ValueError, match="terms = 2 leaves an error of up to") as error:
        series.exact(terms=2)
    assert series.exact(terms=str(error.value).split()[-3]) == 1264267448001421836192


@pytest.mark.parametrize("accuracy", [0.5, 1e-8, 1e-25, "1/1000", QQ(10) ** -400])
def test_relative_accuracy(accuracy):
    for D in (Dyon(5, 9, 2), Dyon(10, 1, 6)):
        ball, exact = D.rademacher(relative_accuracy=accuracy), D.mock_jacobi_coefficient()
        assert ball.contains_exact(exact)
        assert ball.rad() <= QQ(accuracy) * abs(exact)
    assert D.rademacher(terms=2, relative_accuracy=1e-5).overlaps(D.rademacher(terms=2))


@pytest.mark.parametrize(
    "options",
    [
        {"terms": 0},
        {"terms": 1.5},
        {"relative_accuracy": 0},
        {"relative_accuracy": "x"},
        {"relative_accuracy": float("nan")},
    ],
)
def test_bad_options(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        Dyon(1, 1, 1).rademacher(**options)


def test_with_no_arguments_the_ball_takes_in_the_tail():
    D = Dyon(10, 1, 6)
    ball, partial = D.rademacher(), D.rademacher(terms=12)
    assert ball.mid() == partial.mid()
    assert ball.contains_exact(-1393564656) and not partial.contains_exact(-1393564656)
    assert ball.rad() < 1.001 * D.rademacher_series().tail_bound(12)


def test_terms_past_the_accuracy_cost_nothing():
    with limits.override(seconds=20):
        ball = Dyon(1, 1, 0).rademacher(terms=10**6)
    assert ball.contains_exact(50064) and ball.rad() < 2**-40


def test_first_terms_with_two_cusps():
    assert abs(Dyon(2, QQ(7) / 5, 1, N=5).rademacher(terms=1) - QQ(28570392) / 100) < QQ(1) / 100
    assert abs(Dyon(1, QQ(3) / 7, 0, N=7).rademacher(terms=1) - QQ(44208) / 100) < QQ(1) / 100


@each_theory
def test_terms_sums_and_tails_in_every_theory(M):
    D = M.dyon(2, QQ(5) / M.N + 6, -7)
    series, total, exact = D.rademacher_series(), 0, D.mock_jacobi_coefficient(algorithm="siegel")
    for k in range(1, 13):
        total += series.term(k).total()
        assert abs(total - exact).upper() < series.tail_bound(k)
    assert total.overlaps(series.partial_sum(12))
    # The true error is far below the bound, so a wrong phase would show here.
    assert abs(total - exact) < 2
    ball = series.enclosure(QQ(1) / 10)
    assert ball.contains_exact(exact) and 10 * ball.rad() < abs(exact)


@each_theory
def test_rounding_in_every_theory(M):
    D = M.dyon(1, QQ(3) / M.N, 1)
    if M.twining == "11A":
        with limits.override(seconds=10), pytest.raises(LimitError, match="mock_jacobi_coeff"):
            D.rademacher_series().exact()
    else:
        assert D.rademacher_series().exact() == D.degeneracy(algorithm="siegel")


@pytest.mark.parametrize("m", [6, 50])
def test_rounding_that_is_out_of_reach_is_refused(m):
    with pytest.raises(LimitError, match=r"proved tail.*limits\.steps.*mock_jacobi_coefficient"):
        Dyon(m, m, 0, N=11).rademacher_series().exact()


@LONG
@each_theory
def test_the_series_encloses_the_reference(M):
    for row in reference_of("r_chamber", M):
        if row["m"] > 0 and delta(row) > 0 and 0 <= row["ell"] < 2 * row["m"]:
            series = M.dyon(*charges_of(row)).rademacher_series()
            if theory_of(M).order <= 3 or series.tail_bound(12) < 0.4:
                assert series.exact() == row["d"]
            else:
                assert M.dyon(*charges_of(row)).rademacher().contains_exact(row["d"])


@LONG
@each_theory
def test_the_series_encloses_the_single_center_reference(M):
    for row in reference_of("single_center", M):
        m, n, ell = M.dyon(*charges_of(row)).reduce()[0].charges()
        D = M.dyon(m, n, abs(ell))
        index = D.single_center_index()
        assert index % PRIME == row["d_mod_p"]
        assert D.rademacher().contains_exact(index + D.walls().total_jump())


def sides_of(M, m, Nn, ell):
    charges = Charges(m, Nn, ell, theory_of(M))
    return [Side(charges, source) for source in charges.theory.sides]


@each_theory
@guarded
def test_the_closed_form_of_a_bessel_function_is_arbs(M):
    C = ComplexBallField(600)
    for side, c, depth in product(sides_of(M, 3, 13, 2), (1, 9, 5000, 10**9), (1, 7, 10**6)):
        n, D, Delta = side.source.weight, C(depth) / side.source.N, C(side.discriminant)
        order, bessel = n + QQ(1) / 2, Bessel(side, n, c)
        x = C.pi() * (D * Delta).sqrt() / (3 * c)
        literal = ((D / Delta) ** (order / 2) * x.bessel_I(order)).real()
        field = ball_field(200 + bessel.lost_bits(depth))
        whole, half = (bessel.at([field(depth).sqrt()], field, both)[0] for both in (True, False))
        assert whole.overlaps(literal) and whole.accuracy() > 170
        assert half.add_error(bessel.second_half(field)).overlaps(literal)


def literal_kloosterman(side, c, b, j):
    """Return i^k omega W, summed over delta, without the power of N in omega."""
    theory, m, ell, p = side.theory, side.m, side.ell, side.theory.order
    n, polar_n, w = QQ(side.Nn) / theory.N, QQ(b) / side.source.N, theory.weight
    total = CDF(0)
    for d in range(theory.N * c):
        is_own = c % p == 0 if theory.twining else p == 1 or d % p != 0
        if gcd(d, c) > 1 or is_own != side.is_own:
            continue
        if is_own:
            alpha, omega = pow(d, -1, theory.N * c), kronecker(d, p) ** w
        else:
            alpha = p * pow(p * d, -1, c) if theory.twining else pow(d, -1, c)
            omega = CDF(0, 1) ** -w * kronecker(c, p) ** (w % 2)
        for T in range(c):
            turns = (alpha * (polar_n + m * T * T - j * T) + d * n) / c
            turns -= QQ(ell * (j - 2 * m * T)) / (2 * m * c)
            total += omega * (CDF(0, 2) * CDF.pi() * (turns - turns.floor())).exp()
    return CDF(0, 1) ** (w - 2) * total / CDF(2 * m * c).sqrt()


@each_theory
def test_the_kloosterman_sums_equal_the_literal_formula(M):
    for side in sides_of(M, 3, 13, 2):
        for c in filter(side.has, (1, 4, 9, side.source.order)):
            sums = JacobiKloosterman(side, c, CBF)
            for b, j in ((-1, 0), (2, 5)):
                assert abs(sums(b, j).mid() - literal_kloosterman(side, c, b, j).real()) < 1e-9


@pytest.mark.parametrize("last", [26, pytest.param(130, marks=LONG)])
@pytest.mark.parametrize("M", LOW_WEIGHT, ids=label)
def test_the_salie_bound_holds_and_is_nearly_reached(M, last):
    ratios = []
    for side in (*sides_of(M, 1, 1, 0), *sides_of(M, 2, 13, 1)):
        bound = majorants.SalieBound(side, RBF)
        for c in filter(side.has, range(1, last)):
            sums = JacobiKloosterman(side, c, CBF)
            values = (sums(b, j) for b, j in product((-1, 0), range(c)))
            ratios.append(max(abs(value.mid()) for value in values) / bound.at(c).mid())
    assert 0.6 < max(ratios) < 1 + 1e-9


@pytest.mark.parametrize("M", LOW_WEIGHT, ids=label)
def test_the_euler_product_is_the_sum_of_the_salie_bounds(M):
    for side in sides_of(M, 6, 13, 1):
        bound, w = majorants.SalieBound(side, RBF), side.source.weight
        terms = (float(bound.at(c).mid()) / c ** (w + 0.5) for c in range(1, 2000) if side.has(c))
        first = side.first_from(1)
        assert 1 < bound.tail(first).mid() / first ** (w + 0.5) / sum(terms) < 1.05


@each_theory
def test_the_tail_covers_the_bounds_on_all_later_terms(M):
    summation = Summation(Whole(Charges(1, 3, 1, theory_of(M))))
    sizes = [summation.size(c) for c in range(1, 121)]
    for terms in (1, 10, 30):
        assert summation.tail(terms) > sum(sizes[terms:])


@guarded
def test_the_cost_of_the_exact_sum_is_what_the_limits_see():
    summation = Summation(Whole(Charges(1, 5000, 1, theory_of(CHLModel(1)))))
    seconds = summation.exact_cost().seconds
    with limits.override(seconds=0.99 * seconds), pytest.raises(LimitError, match="needs about"):
        Summation(Whole(Charges(1, 5000, 1, theory_of(CHLModel(1))))).exact(None)
    assert summation.exact(None) == Dyon(1, 5000, 1).degeneracy(algorithm="polar")
