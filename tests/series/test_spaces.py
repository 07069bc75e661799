"""Bases of weak Jacobi forms, coordinates in them, and the manual's recipe for class numbers."""

import re

import pytest
import sage.all
from helpers import MODELS, ROOT, label, theory_of
from jacobi_examples import EVERY_THEORY, mostly_long
from sage.all import QQ, Gamma0, ModularForms, preparse

from sage_dyons import CHLModel

M1 = CHLModel(1)


@pytest.mark.parametrize("M", mostly_long(EVERY_THEORY), ids=label)
def test_a_basis_is_made_of_sages_modular_forms(M, rng):
    level, (A, B) = theory_of(M).order, M.jacobi_generators(30)
    n_max = QQ(Gamma0(level).index()) / 2 / M.N + 1
    basis = M.jacobi_basis(0, 2, n_max := n_max.ceil())
    spaces = [ModularForms(level, 2 * j) for j in (1, 2)]
    assert len(basis) == 1 + sum(space.dimension() for space in spaces)
    assert {(f.weight(), f.index(), f.n_max()) for f in basis} == {(0, 2, n_max)}
    Q = M.electric_half_bps_series(1).parent().gen()
    for j, space in enumerate(spaces, 1):
        form = sum(rng.randint(1, 9) * f(Q) for f in space.q_expansion_basis(M.N * n_max + 1))
        f = form * A**j * B ** (2 - j) + B**2
        assert sum(x * g for x, g in zip(f.in_span(basis), basis, strict=True)) == f


@pytest.mark.parametrize("M", mostly_long(EVERY_THEORY), ids=label)
def test_the_genus_is_a_weak_form_unless_it_has_a_multiplier(M):
    genus, basis = M.elliptic_genus(9), M.jacobi_basis(0, 1, 9)
    if M.half_bps(0):
        assert genus.in_span(basis)[0] == QQ(M.cycle_shape()[1]) / 12
    else:
        with pytest.raises(ValueError, match="no solution"):
            genus.in_span(basis)


def test_weights_that_are_low_or_negative():
    A, B = M1.jacobi_generators(4)
    assert M1.jacobi_basis(-4, 3, 4) == [A**2 * B] and M1.jacobi_basis(-4, 1, 4) == []
    assert M1.jacobi_basis(0, 0, 4) == [1] and M1.jacobi_basis(2, 0, 4) == []
    assert len(M1.jacobi_basis(120, 0, 0)) == len(CHLModel(4).jacobi_basis(20, 0, 0)) == 11
    with pytest.raises(ValueError, match="weight = 1: a basis is implemented for even weights"):
        M1.jacobi_basis(1, 2, 4)


def test_coordinates_of_every_kind_of_series():
    A, B = M1.jacobi_generators(6)
    E4, psi = ModularForms(1, 4).gen(0), M1.fourier_jacobi(2, 5)
    assert (A / 3 - 10**50 * B).in_span(f / 7 for f in (A, B)) == [QQ(7) / 3, -7 * 10**50]
    assert psi.in_span([psi.finite_part(), 2 * psi.polar_part()]) == [1, QQ(1) / 2]
    assert (B**0 * E4 + 3).in_span([1, E4]) == [3, 1] and (A - A).in_span([]) == []


def test_refusals():
    A, B = M1.jacobi_generators(6)
    with pytest.raises(ValueError, match="n <= 0 are too few to fix the answer"):
        (B**12).add_bigoh(1).in_span(M1.jacobi_basis(0, 12, 6))
    with pytest.raises(ValueError, match="leave 1 of the 3 unknowns free"):
        A.in_span([A, B, A + B])
    with pytest.raises(ValueError, match="no solution"):
        (B + M1.jacobi_series(1, 6, lambda n, ell: int(n == 6))).in_span([A, B])
    with pytest.raises(ValueError, match=r"forms\[1\] has index 2"):
        A.in_span([A, B**2])
    with pytest.raises(TypeError, match="give a list"):
        A.in_span(A)


def recipe(N, m):
    """Run the lines of the manual with another model and index, and return what the last gives."""
    text = (ROOT / "doc" / "jacobi.rst").read_text().split(".. _class-numbers:")[1]
    first, *lines, last = re.findall(r"sage: (.*)", re.search(r"(?s)sage: .*?\n\n", text)[0])
    assert first.startswith("M, m = ") and len(lines) <= 3
    names = vars(sage.all) | {"CHLModel": CHLModel, "M": CHLModel(N), "m": sage.all.ZZ(m)}
    exec("\n".join(map(preparse, lines)), names)
    return eval(preparse(last), names)


@pytest.mark.parametrize("N", MODELS)
def test_the_recipe_for_the_class_numbers(N):
    d_1 = CHLModel(N).half_bps
    assert recipe(N, 1) == [-2 * d_1(1)]
    assert [recipe(N, m) for m in (2, 3, 5, 7)] == [[-d_1(m)] for m in (2, 3, 5, 7)]
    assert recipe(N, 4) == [-d_1(4), 2 * d_1(4)]
    with pytest.raises(ValueError, match="there is no solution"):
        recipe(N, 6)
