"""Values at a point, and the transformation of the completed finite part."""

import cmath
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import product
from math import gcd, prod

import pytest
from helpers import PAIRS, THEORIES, label, theory_of
from jacobi_examples import EVERY_THEORY, terms_of
from sage.all import (
    CC,
    QQ,
    ComplexBallField,
    ComplexField,
    CuspForms,
    I,
    LaurentSeriesRing,
    ModularForms,
    kronecker,
    pi,
    sqrt,
)

from sage_dyons import CHLModel

M1, FIELD = CHLModel(1), ComplexField(200)


def e(z):
    return (2 * FIELD.pi() * FIELD(0, 1) * z).exp()


def ratio(value, weight, index, matrix):
    """Return f slashed by a matrix over f, at a point whose image is about as high as it is."""
    a, b, c, d = matrix
    sigma, v = (FIELD(0.1, 1.05) - d) / c, FIELD(0.21, 0.07) / c
    j = c * sigma + d
    slashed = FIELD(value((a * sigma + b) / j, v / j)) * j**-weight * e(-index * c * v * v / j)
    return slashed / value(sigma, v)


def some_element(M, rng):
    """Return an element of the group with the least c, and with d = 1 only where it must."""
    order = theory_of(M).order
    d = rng.choice([d for d in range(2, order) if gcd(d, order) == 1] or [1])
    a, c = pow(d, -1, order), order if M.twining else 1
    return a, (a * d - 1) // c, c, d


def multiplier(M, m, matrix):
    """The character of eta_g, and for a class with no fixed point a root of unity."""
    theory, d = theory_of(M), matrix[3]
    odd_d = d if d % 2 else d + theory.order
    sign = kronecker(
        (-1) ** theory.weight * prod(j ** abs(r) for j, r in theory.shape.items()), odd_d
    )
    return sign * e(QQ((m + 2) * d) / theory.period)


@pytest.mark.parametrize("M", EVERY_THEORY, ids=label)
def test_only_the_completed_finite_part_is_modular(M, rng):
    for m in range(4):
        matrix = some_element(M, rng)
        finite = M.fourier_jacobi(m, 24 * matrix[2]).finite_part()
        completed, bare = (
            ratio(lambda *z: finite.numerical_value(*z, completed=c), -M.weight(), m, matrix)  # noqa: B023
            for c in (True, False)
        )
        assert abs(completed - multiplier(M, m, matrix)) < 1e-14
        # Where d_1(m) is zero there is no pole to take out, and nothing to complete.
        assert abs(bare - completed) > 1e-9 if M.half_bps(m) else bare == completed


@pytest.mark.parametrize("M", PAIRS, ids=label)
def test_a_twined_model_is_modular_on_the_group_of_its_pair(M):
    """An insertion of order c leaves the matrix (1 0; c 1), with a root of unity."""
    c, has_poles = theory_of(M).insertion.order, False
    for m in (m for m in range(4) if M.half_bps(m)):
        finite = M.fourier_jacobi(m, 24 * c).finite_part()
        completed, bare = (
            ratio(partial(finite.numerical_value, completed=done), -M.weight(), m, (1, 0, c, 1))
            for done in (True, False)
        )
        assert abs(completed**12 - 1) < 1e-12 and abs(bare - completed) > 1e-9
        genus = M.elliptic_genus(24 * c, copies=m + 1)
        assert abs(ratio(genus.numerical_value, 0, m + 1, (1, 0, c, 1)) ** 12 - 1) < 1e-12
        has_poles = True
    assert has_poles


@pytest.mark.parametrize("M", [M for M in THEORIES if M.N > 1], ids=label)
def test_a_symmetric_product_is_modular(M):
    genus = M.elliptic_genus(20, copies=3)
    assert abs(ratio(genus.numerical_value, 0, 3, (1, 0, 1, 1)) - 1) < 1e-14


def test_the_value_is_the_sum_of_the_terms():
    f = CHLModel(3).fourier_jacobi(2, 14).finite_part() / 7
    sigma, v = FIELD(0.3, 1.7), FIELD(0.2, -0.4)
    expected = sum(c * e(n * sigma + ell * v) for (n, ell), c in terms_of(f, 3).items())
    assert abs(f.numerical_value(sigma, v) / expected - 1) < 1e-15
    far = f.numerical_value(sigma + 3 * 10**20, v + 40 * sigma)
    assert abs(FIELD(far) * e(2 * (1600 * sigma + 80 * v)) / expected - 1) < 1e-15


def series_of_many_kinds(n_max):
    A, B = M1.jacobi_generators(n_max)
    yield from (A, B**5, A**4 * CuspForms(1, 12).gen(0), A / ModularForms(1, 4).gen(0))
    yield CHLModel(15).jacobi_generators(n_max)[0]
    for M in (M1, CHLModel(7), CHLModel(twining="12B"), CHLModel(3, manifold="T4")):
        yield from (M.fourier_jacobi(m, n_max).finite_part() for m in (0, 1, 4))


def test_a_value_that_is_returned_does_not_change_with_more_terms(rng):
    long, returned = list(series_of_many_kinds(60)), 0
    for n_max in (0, 1, 3, 8, 20):
        for f, better in zip(series_of_many_kinds(n_max), long, strict=True):
            # Going up in small steps, the first point that is accepted is the hardest one.
            x, v = rng.random(), CC(rng.random(), rng.uniform(-0.5, 0.5))
            for sigma in (CC(x, 0.3 * 1.15**k) for k in range(40)):
                value = None
                with suppress(ValueError):
                    value = f.numerical_value(sigma, v)
                if value is not None:
                    assert abs(value / better.numerical_value(sigma, v) - 1) < 1e-15
                    returned += 1
                    break
    assert returned > 75


def hiding_a_large_term(n_max):
    """Yield series whose first rows are those of a far smaller one."""
    (A, B), long = M1.jacobi_generators(n_max), M1.jacobi_generators(60)[1]
    q, late = LaurentSeriesRing(QQ, "q").gen(), CuspForms(1, 120).gen(0)
    yield from (B * late, B * late.q_expansion(n_max + 1), B * late.q_expansion(70), B / late)
    yield from ((long * late).add_bigoh(n_max + 1), B * (long * late), (B * late) ** 2 + A * B)
    yield from (B * (1 + 10**40 * q**11), B + 10**40 * q**11 * long, B / (1 - 10**30 * q**11))
    yield from (M1.jacobi_basis(120, 1, n_max)[0], M1.jacobi_series(0, n_max, lambda n, _: late[n]))
    yield A + prod([CuspForms(1, 12).gen(0)] * 3, start=B)


@pytest.mark.parametrize("n_max", [2, 8])
def test_a_run_of_zeros_is_not_taken_for_no_growth(n_max):
    returned = 0
    for f, better in zip(hiding_a_large_term(n_max), hiding_a_large_term(60), strict=True):
        for t, v in product((1, 1.5, 2, 3, 5, 9, 15, 40), (0, 0.3)):
            try:
                value = f.numerical_value(t * I, v)
            except ValueError:
                continue
            assert abs(value / better.numerical_value(t * I, v) - 1) < 1e-15, (f, t, v)
            returned += 1
    assert returned > 30


def test_only_a_multiple_of_a_is_zero_at_the_origin():
    (A, B), delta = M1.jacobi_generators(2), CuspForms(1, 12).gen(0)
    for f in (A, A * B + delta * A**2, A.hecke_V(2), CHLModel(twining="2B").elliptic_genus(2)):
        assert f.numerical_value(3 * I, 0) == 0
    with pytest.raises(ValueError, match="too few"):
        (A + delta * delta * delta * B).numerical_value(3 * I, 0)


def test_cancellation_costs_no_digits():
    A, _ = M1.jacobi_generators(200)
    assert A.numerical_value(I, 0) == A.numerical_value(I, -3) == 0
    assert abs(A.numerical_value(I, QQ(10) ** -40) / (-4 * cmath.pi**2 * 1e-80) - 1) < 1e-14


def test_every_kind_of_number():
    _, B = M1.jacobi_generators(20)
    value = B.numerical_value(0.25 + 1j, 0.5)
    assert value.parent() is CC
    for sigma in (CC(0.25, 1), I + QQ(1) / 4, sqrt(-1) + 0.25, ComplexBallField(99)(0.25, 1)):
        assert B.numerical_value(sigma, QQ(1) / 2) == value
    assert B.numerical_value(0.25 + 1j, 10**30 + Fraction(1, 2)) == value
    assert B.numerical_value(pi * I, 0) == 12


@pytest.mark.parametrize(
    ("sigma", "v", "options", "error", "words"),
    [
        (0.2j, 0.3, {}, ValueError, "n <= 20 are too few for 15 digits"),
        (1e-300j, 0.3, {}, ValueError, "too few"),
        (-1j, 0, {}, ValueError, "not in the upper half plane"),
        (1, 0, {}, ValueError, "not in the upper half plane"),
        (1j, 10**400 * I, {}, ValueError, "too far out"),
        (1j, ComplexBallField(20)(1) / 3, {}, ValueError, "too roughly"),
        (1j, float("nan"), {}, ValueError, "v must be a finite complex number"),
        ("i", 0, {}, TypeError, "sigma must be a finite complex number"),
        (1j, None, {}, TypeError, "v must be a finite complex number"),
        (1j, 0, {"completed": True}, ValueError, "is for a finite part"),
        (1j, 0, {"completed": "no"}, TypeError, "must be True or False"),
    ],
)
def test_refusals(sigma, v, options, error, words):
    with pytest.raises(error, match=words):
        M1.jacobi_generators(20)[1].numerical_value(sigma, v, **options)
