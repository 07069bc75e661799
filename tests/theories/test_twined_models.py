"""The models with a second symmetry in the trace."""

import json
from itertools import product

import pytest
from helpers import (
    PAIRS,
    PRIME,
    black_hole_charges,
    charges_of,
    delta,
    label,
    polar_charges,
    random_charges,
    random_matrix,
    reference_of,
    theory_of,
)
from sage.all import QQ, ZZ, CyclotomicField, latex

from sage_dyons import CHLModel, Dyon, degeneracy, limits
from sage_dyons.charges import Charges, Form, U
from sage_dyons.checks import identities
from sage_dyons.checks.residue import _prime, expansion
from sage_dyons.cli import main
from sage_dyons.counting.black_holes import candidates, equivalence, siegel
from sage_dyons.counting.psi import expansions, in_integers, jobs
from sage_dyons.counting.psi.plan import Plan
from sage_dyons.counting.psi.wanted import Wanted
from sage_dyons.modular.siegel.lone_cusp import thin_coefficient

LONG = pytest.mark.long
each = pytest.mark.parametrize("M", PAIRS, ids=label)
SIGNED = CHLModel(6, twining="2A")
SHAPES = {
    "2-2A": {2: 12},
    "2-4B 4-2A": {2: 4, 4: 4},
    "2-6A 6-2A": {2: 3, 6: 3},
    "3-3A": {3: 8},
    "4-4B": {4: 6},
    "2-3A 3-2A": {1: 2, 2: 2, 3: 2, 6: 2},
    "2-7AB 7-2A": {1: 1, 2: 1, 7: 1, 14: 1},
    "3-5A 5-3A": {1: 1, 3: 1, 5: 1, 15: 1},
}


def test_the_list_and_the_shapes():
    shapes = {name: shape for names, shape in SHAPES.items() for name in names.split()}
    assert {label(M): M.cycle_shape() for M in PAIRS} == shapes
    assert CHLModel.twinings(N=2) == ["1A", "2A", "3A", "4B", "6A", "7AB"]
    assert degeneracy(1, "1/2", 0, N=2, twining="2A") == -12
    assert CHLModel(2, twining="7b").rank() == CHLModel(2).rank()
    with pytest.raises(ValueError, match=r"with N = 4: this model takes only 1A, 2A, 4B$"):
        CHLModel(4, twining="3A")


@each
def test_the_reference_by_every_algorithm(M):
    for name, chamber in [("r_chamber", lambda _: "R"), ("points", lambda r: (r["x"], r["y"]))]:
        for row in reversed(reference_of(name, M)):
            D, options = M.dyon(*charges_of(row)), {"chamber": chamber(row)}
            slow = ["bsm"] * (delta(row) < 0) + ["reduction"] * (not D.is_black_hole())
            for algorithm in [None, "siegel", *slow]:
                assert D.degeneracy(algorithm=algorithm, **options) == row["d"], (row, algorithm)
    for row in reference_of("single_center", M):
        assert M.dyon(*charges_of(row)).single_center_index() == row["d"]


@each
@pytest.mark.parametrize("large", [False, pytest.param(True, marks=LONG)])
def test_the_reference_at_large_charges(M, large):
    rows = [row for row in reference_of("large", M) if (row["m"] > 10**5) == large]
    assert [M.degeneracy(*charges_of(row)) % PRIME for row in rows] == [r["d_mod_p"] for r in rows]


@each
@pytest.mark.parametrize("size", [5, pytest.param(17, marks=LONG)])
def test_metamorphosis_and_the_tables_give_the_product(M, size):
    polar, box = M.polar_table(size), M.table(size, QQ(size) / M.N)
    for charges in polar_charges(M.N, size, with_zero=True):
        D = M.dyon(*charges)
        expected = D.degeneracy(algorithm="siegel")
        assert D.degeneracy() == polar.get(charges, expected) == expected, D
        assert not D.discriminant() or D.degeneracy(algorithm="bsm") == expected
    assert all(M.degeneracy(*c, algorithm="siegel") == d for c, d in box.items())


@each
def test_the_cones_give_the_product_in_integers(M):
    theory = theory_of(M)
    for Nn, lower in [(0, False), (7, False), (12, True), (23, False)]:
        forms = jobs.expand(Plan(theory, 11, Nn, False, lower))
        for m, form in zip(range(11, -1, -1), reversed(forms), strict=False):
            exact = expansions.psi_by(in_integers.routes, Wanted(theory, m, Nn))
            places = product(range(-1, Nn + 1), range(m + 1))
            assert all(form.coefficient(*at) == exact.coefficient(*at) for at in places), (m, Nn)


@each
def test_classes_have_the_index_of_the_product_with_its_sign(M, rng):
    tables = M.single_center_table(QQ(100) / M.N), M.table(7, QQ(7) / M.N, chamber="attractor")
    assert any(tables[0].values())
    for charges in black_hole_charges(5, 5, M.N):
        D = M.dyon(*charges)
        index = D.single_center_index(algorithm="siegel")
        for e in theory_of(M).involutions:
            image = D.atkin_lehner(e).transform(random_matrix(rng, M.N, steps=1, size=1))
            expected = -index if M == SIGNED and e in (2, 3) else index
            assert image.single_center_index() == expected
            assert [table[image] for table in tables] == [expected] * 2
            assert expected <= 0 or image.entropy().statistical.exp().contains_exact(expected)
    assert all(
        M.dyon(*c).single_center_index(algorithm="siegel") == d
        for c, d in tables[0].items()
        if c[0] < 14
    )


@each
@pytest.mark.parametrize("count", [6, pytest.param(60, marks=LONG)])
def test_verify_confirms(M, count, rng):
    spacing = theory_of(M).spacing
    for _ in range(count):
        m, Nn = (spacing * rng.randint(0, 12 // spacing) - 1 for _ in "mn")
        report = M.dyon(m, QQ(Nn) / M.N, rng.randint(-8, 8)).verify()
        assert report and report.confirms_value(), report


@each
@pytest.mark.parametrize(
    "charges",
    [
        (23, 23, 3),
        (0, 1199, 0),
        (2999, -1, 2),
        *(
            pytest.param(c, marks=LONG)
            for c in [(47, 59, 5), (3, 599, 1), (2, 4001, 0), (10**5 - 1, 11, 2200)]
        ),
    ],
)
def test_larger_values_are_confirmed(M, charges, monkeypatch):
    monkeypatch.setattr(identities, "_GROUPS", ())  # Only the value is in question.
    m, Nn, ell = charges
    report = M.dyon(m, QQ(Nn) / M.N, ell).verify()
    assert report and report.confirms_value(), report


def test_the_sign_in_every_chamber(rng, capsys):
    signs = set()
    for _ in range(60):
        m, Nn = (2 * rng.randint(0, 5) - 1 for _ in "mn")
        D = SIGNED.dyon(m, QQ(Nn) / 6, rng.randint(-5, 5))
        x, y = QQ(rng.randint(330, 500)) / 1009, QQ(1) / rng.randint(13, 30)
        expected = D.degeneracy() + D.walls_between("R", (x, y)).total_change()
        derivation = D.explain(chamber=(x, y))
        assert D.degeneracy(chamber=(x, y)) == derivation.degeneracy() == expected
        assert D.discriminant() >= 0 or D.bsm_orbits(chamber=(x, y)).total() == expected
        signs.add(bool(expected) and "minus theirs" in repr(derivation))
        words = [*map(str, D.charges()), "-N", "6", "--twining", "2A", "--chamber", f"{x},{y}"]
        assert main(["explain", *words, "--json"]) == 0
        data = json.loads(capsys.readouterr().out)
        jumps = sum(ZZ(wall["jump"]) for wall in data["walls"])
        assert jumps + ZZ(data["terminal_degeneracy"]) == expected
    assert signs == {False, True}


@pytest.mark.parametrize("twining", ["2A", "4B"])
def test_the_product_is_the_same_in_the_frame_of_the_lone_cusp(twining):
    theory, found = theory_of(CHLModel(4, twining=twining)), set()
    for m, Nn, ell in product((1, 2, 4, 6), (0, 3, 7), (-1, 0)):
        charges = Charges.from_form(Form(4 * m, -4 * ell, Nn).act(U(-2)), theory)
        found.add(expected := charges.sign() * siegel.degeneracy(charges))
        by_primes = expansions.psi(Wanted(theory, m, Nn, lone=True)).coefficient(Nn, abs(ell))
        assert thin_coefficient(theory, m, Nn, abs(ell)) == by_primes == expected, (m, Nn, ell)
        site = equivalence.Site(charges, equivalence.in_lone_frame(charges), True)
        assert (expansion.route(site, prime := _prime(2 * m)).run() - expected) % prime == 0
    assert len(found) > 3
    near = Charges.from_form(Form(16, 0, 151).act(U(-2)), theory)
    routes = candidates.candidates(equivalence.smallest_equivalent(near))
    (value,) = {route.run() for route in routes if route.cost.seconds < 2}
    assert value and Dyon(2399, "2399/4", 2399, N=4, twining=twining).verify().confirms_value()


@pytest.mark.parametrize("M", [M for M in PAIRS if theory_of(M).spacing > 1], ids=label)
def test_a_charge_off_the_support_is_zero_at_once(M):
    huge = 12 * 10**50
    off = [(huge, huge - 1, 1), (huge - 1, huge, 1), (huge, -1, 7), (0, huge - 1, 0)]
    dyons = [M.dyon(m, QQ(Nn) / M.N, ell) for m, Nn, ell in off]
    dyons.append(M.dyon(M.N * huge, QQ(huge) / M.N, 2 * huge))
    with limits.override(seconds=0.01):
        for D, chamber in product(dyons, ["R", "L", (QQ(1) / 7, QQ(1) / 1000)]):
            assert D.degeneracy(chamber=chamber) == 0 and not D.decays()
        assert M.degeneracies(dyons) == [0] * 5 and dyons[0].single_center_index() == 0


@each
def test_symmetric_products_are_the_numerators_of_psi(M):
    A, _ = M.jacobi_generators(3)
    for copies in range(5):
        genus, psi = M.elliptic_genus(3, copies=copies), M.fourier_jacobi(copies - 1, 2)
        assert genus * M.electric_half_bps_series(3) == A * psi
        assert sum(genus[0, ell] for ell in range(-5, 6)) == M.half_bps(copies - 1)
    assert bool(M.elliptic_genus(3)) == (theory_of(M).period == 1)
    assert M.elliptic_genus(3).in_span(M.jacobi_basis(0, 1, 3))[0] == QQ(M.half_bps(0)) / 12


@each
def test_what_they_lack_is_refused_and_the_rest_is_shown(M, rng):
    D = M.dyon(3, QQ(11) / M.N, 1)
    for method in (D.one_loop_entropy, D.rademacher_series, D.charge, D.m24_decomposition):
        with pytest.raises(ValueError, match=f"N = {M.N}, twined by {M.twining}"):
            method()
    D = M.dyon(*random_charges(rng, M.N, 9))
    assert eval(repr(D).replace(str(D.n), f"'{D.n}'", D.n not in ZZ)) == D
    assert M.twining in latex(D) and len(D.plot()) > 1


@pytest.mark.parametrize(("N", "classes"), [(2, ["2A"]), (3, ["3A"] * 2), (4, ["4B", "2A", "4B"])])
def test_the_states_split_by_their_eigenvalue(N, classes):
    """The traces of the powers of h are those of a virtual representation of its cyclic group."""
    for base, names in [(N, classes), (1, classes), (2, ["6A", "3A", "2A", "3A", "6A"])]:
        order, models = len(names) + 1, [CHLModel(base, twining=g) for g in ["1A", *names]]
        zeta = CyclotomicField(order).gen()
        for m, Nn, ell in product(range(-1, 6), range(-1, 6), range(4)):
            traces = [M.degeneracy(m, QQ(Nn) / base, ell) for M in models]
            sums = [sum(zeta ** (-a * b) * d for b, d in enumerate(traces)) for a in range(order)]
            assert all(total / order in ZZ for total in sums), (base, m, Nn, ell)
