"""Black holes near the cusps of N = 4 and 8 at which no wall ends."""

from itertools import product

import pytest
from helpers import charges_of, random_matrix, reference
from sage.all import QQ

from sage_dyons import CHLModel
from sage_dyons.charges import Charges, Form, U
from sage_dyons.checks.residue import _prime, expansion
from sage_dyons.counting.black_holes import candidates, equivalence, siegel, single_center
from sage_dyons.counting.ingredients import Ingredient
from sage_dyons.counting.psi.expansions import psi
from sage_dyons.counting.psi.wanted import Wanted
from sage_dyons.modular.siegel.lone_cusp import thin_coefficient
from sage_dyons.theories import MODELS

both = pytest.mark.parametrize("N", [4, 8])


def in_the_usual_frame(m, Nn, ell, N):
    return Charges.from_form(Form(N * m, -N * ell, Nn).act(U(-N // 2)), MODELS[N])


@both
def test_the_reference(N, rng, cold):
    for row in reference("lone_cusp", N):
        D = CHLModel(N).dyon(*charges_of(row))
        assert D.degeneracy() == row["d"]
        assert D.transform(random_matrix(rng, N)).single_center_index() == D.single_center_index()


@both
def test_the_product_is_the_same_in_both_frames(N):
    for m, Nn, ell in product((1, 2, 5), (0, 1, 6), (-1, 0)):
        charges = in_the_usual_frame(m, Nn, ell, N)
        expected, prime = siegel.degeneracy(charges), _prime(2 * m)
        by_moments = thin_coefficient(MODELS[N], m, Nn, abs(ell))
        by_primes = psi(Wanted(MODELS[N], m, Nn, lone=True)).coefficient(Nn, abs(ell))
        assert by_moments == by_primes == charges.sign() * expected, (m, Nn, ell)
        site = equivalence.Site(charges, equivalence.in_lone_frame(charges), True)
        residue = expansion.route(site, prime).run()
        assert (charges.sign() * residue - expected) % prime == 0, (m, Nn, ell)


@both
def test_the_two_methods_agree_far_out(N, cold):
    smallest = single_center.smallest_equivalent(in_the_usual_frame(3, 150, 1, N))
    lone = [r for r in candidates.candidates(smallest) if Ingredient.LONE_CUSP in r.built_from]
    assert {route.name for route in lone} == {"thin", "cones"}
    values = {route.run() for route in lone}
    assert len(values) == 1 and values != {0}


@both
def test_every_class_has_small_charges_in_some_frame(N):
    M, scaled = CHLModel(N), 3992
    for D in M.classes(QQ(scaled) / N):
        smallest = single_center.smallest_equivalent(D._charges)
        *_, (near, (m, Nn, _, _), _) = equivalence.sites(smallest)
        assert m * Nn < 2 * scaled
        assert single_center.smallest_equivalent(near) == smallest


@both
def test_a_table_reads_both_frames(N, tmp_path):
    M, path = CHLModel(N), tmp_path / "run"
    table = M.single_center_table(7, checkpoint=path)
    assert b'"lone=1"' in path.read_bytes() and table == M.single_center_table(7, checkpoint=path)
    for key, index in table.items():
        smallest = single_center.smallest_equivalent(M.dyon(*key)._charges)
        D = M.dyon(*smallest.triple())
        assert index == D.degeneracy(chamber="attractor", algorithm="siegel"), key
