from itertools import product
from math import exp

import pytest
from helpers import KINDS, THEORIES, TYPE_II, label, psi_in_integers, theory_of
from sage.all import QQ

from sage_dyons import CHLModel, theories
from sage_dyons.counting.psi import expansions, jobs, modulo_primes
from sage_dyons.counting.psi.plan import Plan
from sage_dyons.counting.psi.wanted import Wanted
from sage_dyons.modular.siegel import borcherds
from sage_dyons.modular.siegel.modulo_primes import bound, cones, from_residues, ladder
from sage_dyons.modular.siegel.modulo_primes.logarithm import Logarithm
from sage_dyons.support.running.parallel import Runner

LONG = pytest.mark.long
ONE = theories.MODELS[1]
CLIMBING = [M for M in THEORIES if theory_of(M).has_ladder]
each_theory = pytest.mark.parametrize(
    "M",
    [M if M in KINDS and M.N < 11 else pytest.param(M, marks=LONG) for M in THEORIES] + TYPE_II,
    ids=label,
)


def assert_is_psi(psi, theory, m, Nn):
    expected = psi_in_integers(theory, m, Nn)
    for ell in range(-Nn - 4, 2 * m + Nn + 4):
        assert psi.column(ell).truncate(Nn + 2) == expected.column(ell).truncate(Nn + 2), (m, ell)


def exponents_to(theory, m, Nn):
    return Logarithm(theory, (m + 1) * (Nn + 1) + 1)


def kept(theory, m, Nn):
    """Return psi_m if its residues are in the cache, with those of a higher index."""
    return next((route.run() for route in modulo_primes.routes(Wanted(theory, m, Nn), 0)), None)


def check_plans(cold, theory, by_ladder, sizes):
    for m, Nn in sizes:
        cold.clear()
        assert_is_psi(modulo_primes._psi(Plan(theory, m, Nn, by_ladder)), theory, m, Nn)


def check_every_index(theory, by_ladder, m_max, Nn):
    modulo_primes._psi(Plan(theory, m_max, Nn, by_ladder, lower=True))
    for m in range(m_max, -1, -1):
        assert_is_psi(kept(theory, m, Nn), theory, m, Nn)
    assert kept(theory, m_max + 1, Nn) is None
    assert kept(theory, m_max, Nn + 1) is None


@each_theory
def test_the_product_modulo_primes_is_the_product(M, cold):
    for theory in {theory_of(M), theory_of(M).dual}:
        check_every_index(theory, False, 6, 8)
        check_plans(cold, theory, False, [(0, 3), (1, -1), (9, 1), (2, 17), (6, 5)])


@pytest.mark.parametrize("M", [CHLModel(twining="6A"), *TYPE_II], ids=label)
def test_many_indices_share_their_values_of_Q(M, cold):
    check_every_index(theory_of(M), False, cones.FEW_POWERS + 1, 4)


@pytest.mark.parametrize("M", CLIMBING, ids=label)
def test_the_ladder_gives_the_product(M, cold):
    check_every_index(theory_of(M), True, 6, 5)
    check_plans(cold, theory_of(M), True, [(0, 3), (1, -1), (12, 1), (2, 20)])


@LONG
@pytest.mark.parametrize("M", THEORIES + TYPE_II, ids=label)
def test_every_index_up_to_twenty(M, cold):
    for by_ladder in {False, M in CLIMBING}:
        cold.clear()
        check_every_index(theory_of(M), by_ladder, 20, 32)


@pytest.mark.parametrize("M", CLIMBING, ids=label)
def test_the_ladder_and_the_product_agree_where_integers_are_slow(M):
    theory, primes = theory_of(M), [65521]
    climbed = ladder.finite_part(primes, theory, 24, 75, range(25))
    (multiplied,) = jobs.residues(Plan(theory, 24, 73, False), primes, range(25))
    assert climbed.any() and not ((climbed - multiplied) % primes[0]).any()


@pytest.mark.parametrize("M", [CHLModel(1), CHLModel(2), CHLModel(twining="3A")], ids=label)
def test_one_high_form_is_the_last_of_all(M):
    """At this index the forms have columns away from the edge, and their bases several bands."""
    primes, theory = [65521], theory_of(M)
    *_, last = ladder.finite_parts(primes, theory, 50, 80)
    assert ((ladder.finite_part(primes, theory, 50, 80, range(51)) - last) % 65521 == 0).all()


@pytest.mark.parametrize("N", [1, 2, 7])
def test_a_wrong_seed_is_no_jacobi_form(monkeypatch, N):
    add = ladder.Seed.add_quotient
    monkeypatch.setattr(ladder.Seed, "add_quotient", lambda s, b, form: add(s, b, form + (b == 1)))
    with pytest.raises(ArithmeticError, match="not those of a Jacobi form"):
        ladder.finite_part([65521], theories.MODELS[N], 20, 22, range(1))


def test_too_few_primes_are_noticed(monkeypatch):
    bits = bound.bits
    monkeypatch.setattr(bound, "bits", lambda *arguments: bits(*arguments) - 60)
    with pytest.raises(ArithmeticError, match="spare prime"):
        jobs.coefficient(Plan(ONE, 20, 20, True), 0)


@each_theory
def test_the_bound_holds(M):
    theory = theory_of(M)
    for m, Nn in (1, 0), (8, 8), (2, 40), (11, 1):
        psi = psi_in_integers(theory, m, Nn)
        largest = max(abs(c) for ell in range(m + 1) for c in psi.column(ell).truncate(Nn + 2))
        assert largest <= 2 ** bound.bits(exponents_to(theory, m, Nn), m, Nn)


@pytest.mark.parametrize("M", [M for M in CLIMBING if not M.twining], ids=label)
def test_the_formula_bounds_the_exponents(M):
    theory, N = theory_of(M), int(M.N)
    exponents, listed = Logarithm(theory, 60 * N), borcherds.Exponents(theory, 60 * N)
    sizes = bound.sizes(exponents, 60)
    for a in range(N + 1):
        for b in range(59):
            size = sum(abs(E) for *_, E in listed.logarithm(a, b, 1))
            assert size == sizes[exponents.kind(a, b, 1)][a * b // N]
            assert size <= bound.growth_bound(N, a * b).upper()
    exact = bound.bits(exponents_to(theory, 30, 30), 30, 30)
    assert exact < bound.bits(Logarithm(theory, 4), 30, 30) < 2 * exact


@each_theory
def test_the_bound_is_the_formula_of_the_manual(M):
    theory, m, Nn = theory_of(M), 5, 11
    majorant = bound._majorant(exponents_to(theory, m, Nn), m + 2, Nn + 2)
    s, r, total = (float(x.upper()) for x in majorant)
    exponents = borcherds.Exponents(theory, (m + 1) * (Nn + 1) + 1)
    logarithm = sum(
        abs(E) * exp(-t * (s * a + r * b)) / t
        for a, b in product(range(m + 2), range(Nn + 2))
        for t, _, E in exponents.logarithm(a, b, Nn + 1)
        if (a or b) and t * a <= m + 1 and t * b <= Nn + 1
    )
    assert total == pytest.approx(logarithm, rel=1e-12)
    whole = (m + Nn + 2) * exp(logarithm + s * (m + 1) + r * (Nn + 1))
    assert whole <= 2 ** bound.bits(exponents_to(theory, m, Nn), m, Nn) < 3 * whole


def test_the_bound_is_near_the_truth():
    d = jobs.coefficient(Plan(ONE, 60, 60, True), 0)
    assert d.nbits() < jobs._bits(Plan(ONE, 60, 60, True)) < d.nbits() + 44


@pytest.mark.parametrize(("N", "m_max", "Nn_max"), [(1, 18, 20), (4, 34, 8), (6, 14, 16)])
def test_tables_come_modulo_primes(monkeypatch, cold, rng, N, m_max, Nn_max):
    monkeypatch.setattr(modulo_primes.costs, "LOADING_SECONDS", 0)
    theory = theories.MODELS[N]
    table = CHLModel(N).table(m_max, QQ(Nn_max) / N)
    assert kept(theory, 5, Nn_max) is not None
    for m, n, ell in rng.sample(sorted(table), 300):
        low, high = sorted((int(m), int(N * n)))
        psi = psi_in_integers(theory, low, max(m_max, Nn_max))
        assert table[m, n, ell] == (-1) ** (ell + 1) * psi.coefficient(high, int(ell))


def test_small_and_thin_forms_stay_in_integers(cold):
    for m, Nn in (-1, 500), (0, 500), (3, 3), (1, 3000):
        assert not isinstance(expansions.psi(Wanted(ONE, m, Nn, m + 1)), from_residues.FromResidues)


@pytest.mark.parametrize("workers", [1, 2, 3, 64])
def test_the_groups_hold_each_prime_once(workers):
    for count, size in product((2, 3, 47), (1, 24)):
        groups = Runner(workers, None, None).call(jobs._groups, list(range(count)), size)
        assert [i for group in groups for i in group] == list(range(count))
        assert all(0 < len(group) <= size for group in groups)
