import pytest
from helpers import (
    POLAR_THEORIES,
    PRIME,
    black_hole_charges,
    charges_of,
    label,
    reference_of,
    theory_of,
)
from sage.all import QQ, ComplexField, Gamma0, matrix

from sage_dyons import CHLModel, degeneracy
from sage_dyons.counting.decays import polar_rows
from sage_dyons.counting.psi import polar
from sage_dyons.counting.psi.expansions import psi_by
from sage_dyons.counting.psi.wanted import Wanted
from sage_dyons.modular.jacobi import continuation, fricke
from sage_dyons.modular.q_series import padded
from sage_dyons.modular.siegel import borcherds

LONG = pytest.mark.long
each_theory = pytest.mark.parametrize("M", POLAR_THEORIES, ids=label)


@pytest.fixture
def no_product(monkeypatch, cold):
    monkeypatch.delattr(borcherds, "expand")
    monkeypatch.delattr(continuation, "continued")


@each_theory
def test_polar_gives_the_reference_without_the_expansion(M, no_product):
    for row in reference_of("r_chamber", M):
        assert M.dyon(*charges_of(row)).degeneracy(algorithm="polar") == row["d"]


@LONG
@each_theory
def test_polar_gives_the_single_center_reference(M, no_product):
    for row in reference_of("single_center", M):
        index = M.dyon(*charges_of(row)).single_center_index(algorithm="polar")
        assert index % PRIME == row["d_mod_p"]


@pytest.mark.parametrize(("m_max", "Nn_max"), [(4, 12), pytest.param(15, 20, marks=LONG)])
@each_theory
def test_polar_rebuilds_the_expansion(M, m_max, Nn_max):
    for m, n, ell in black_hole_charges(m_max, Nn_max, M.N):
        coefficient = psi_by(polar.routes, Wanted(theory_of(M), m, Nn_max)).coefficient(
            int(M.N * n), ell
        )
        assert (-1) ** (ell + 1) * coefficient == M.dyon(m, n, ell).degeneracy(algorithm="siegel")


@pytest.mark.parametrize(
    "charges",
    [(30, 30, 7), *(pytest.param(c, marks=LONG) for c in ((5, 2000, 3), (100, 100, 0)))],
)
def test_polar_at_large_charges(charges):
    assert degeneracy(*charges, algorithm="polar") == degeneracy(*charges, algorithm="siegel")


@LONG
@each_theory
def test_polar_at_large_charges_in_every_theory(M):
    square, thin = M.dyon(20, QQ(20) / M.N, 1), M.dyon(5, QQ(2000) / M.N, 3)
    assert square.degeneracy(algorithm="polar") == square.degeneracy(algorithm="siegel")
    assert thin.rademacher().contains_exact(thin.degeneracy(algorithm="polar"))


@pytest.mark.parametrize("m", [2, pytest.param(7, marks=LONG)])
@pytest.mark.parametrize("N", [1, 2, 3, 5, 7, 11])
def test_any_corrupted_polar_coefficient_is_caught(N, m, monkeypatch, cold):
    theory = theory_of(CHLModel(N))
    rows = {side: polar_rows.raw_polar_row(side, m) for side in theory.sides}
    monkeypatch.setattr(polar_rows, "raw_polar_columns", lambda side, _: rows[side])
    for column in (column for row in rows.values() for column in row):
        for i in range(len(column)):
            column[i] += 1
            with pytest.raises(ArithmeticError, match="not those of a Jacobi form"):
                psi_by(polar.routes, Wanted(theory, m, m))
            column[i] -= 1


@pytest.mark.parametrize("N", [2, 3, 5, 7, 11])
def test_the_bases_invert_as_they_say(N):
    C = ComplexField(200)
    tau = C(0.1, 1.1) * C(N).sqrt()

    def at(form, point):
        return form((2 * C.pi() * C.gen() * point).exp())

    for weight in range(0, 14, 2):
        forms = fricke.basis(N, weight, 150)
        rank = matrix([padded(form, 30) for form in forms]).rank()
        assert rank == len(forms) == Gamma0(N).dimension_modular_forms(weight)
        for form, (j, x) in zip(forms, fricke.inversion(N, weight), strict=True):
            assert abs(at(form, -1 / tau) / (x * tau**weight * at(forms[j], tau / N)) - 1) < 1e-20
