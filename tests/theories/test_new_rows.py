"""A row that the package does not ship declares no ability, and each method is right or refuses."""

from functools import partial

import pytest
from helpers import black_hole_charges, polar_charges

from sage_dyons import CHLModel, Dyon, theories
from sage_dyons.theories.symmetries import Genus, Symmetry

# It has the order and the two cusps of 2A, but poles at one of them only.
TRIAL = Symmetry("2Z", {1: -8, 2: 16}, Genus({2: 32}))


@pytest.fixture
def M(monkeypatch):
    monkeypatch.setitem(theories.TWININGS, "2Z", theories.Theory(insertion=TRIAL))
    return CHLModel(twining="2Z")


def test_a_row_has_no_ability_that_it_does_not_declare(M):
    D = M.dyon(2, 2, 1)
    refused = [
        *(D.rademacher_series, D.rademacher, D.one_loop_entropy, D.charge, D.m24_decomposition),
        partial(D.degeneracy, algorithm="polar"),
        partial(Dyon, 2, 4, 2, torsion=2, twining="2Z"),
        partial(M.siegel_form, 2, 2, algorithm="additive_lift"),
        M.lattice,
    ]
    for call in refused:
        with pytest.raises(ValueError, match="2Z"):
            call()


def test_its_degeneracies_are_those_of_its_product(M):
    assert M.degeneracy(2, 2, 1) == -15920
    table = M.table(6, 6)
    for charges in [*polar_charges(1, 6, with_zero=True), *black_hole_charges(6, 6)]:
        D = M.dyon(*charges)
        assert D.degeneracy() == D.degeneracy(algorithm="siegel") == table[charges], charges
        assert D.walls().total_jump() + D.terminal_degeneracy() == table[charges]
        if D.discriminant() < 0:
            assert D.degeneracy(algorithm="bsm") == D.degeneracy(algorithm="reduction")
    for charges, index in M.single_center_table(40).items():
        assert index == M.dyon(*charges).single_center_index(algorithm="siegel")


@pytest.mark.parametrize(
    "charges", [(2, 2, 1), (14, 1, 8), (2500, 0, 3), (0, 2000, 0), (20, 21, 4), (2, 500, 1)]
)
def test_its_values_are_confirmed(M, charges):
    report = M.dyon(*charges).verify()
    assert report and report.confirms_value()


def test_its_series_agree(M):
    psi = M.fourier_jacobi(2, 4)
    assert psi == psi.finite_part() + psi.polar_part() and psi[2, 1] == -15920
    product = M.siegel_form(4, 4) * M.inverse_siegel_form(2, 2)
    assert product[0][0] == 1 and not product[1][0]


@pytest.mark.parametrize("theory", theories.THEORIES, ids=str)
def test_a_sector_is_a_slashed_genus_of_the_group(theory):
    M = theory.insertion.order
    assert theory.sector(1, 0, 1) is None or theory.sector(1, 0, 1).element.order == theory.order
    assert theory.sector(0, 0, 1).element is theory.insertion or M == 1
    assert theory.sector(1, 0, 0).element is theory.orbifold
