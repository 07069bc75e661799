"""Black holes near the cusps of N = 4 and 8 at which no wall ends."""

from itertools import product

import pytest
from helpers import charges_of, random_matrix, reference
from sage.all import QQ

from sage_dyons import CHLModel
from sage_dyons.charges import Charges, Form, U
from sage_dyons.checks.residue import _prime, expansion
from sage_dyons.counting.black_holes import lone_cusp, siegel, single_center
from sage_dyons.modular.siegel.lone_cusp import thin_coefficient
from sage_dyons.support.limits import Cost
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
        by_primes = lone_cusp.psi(charges).coefficient(Nn, abs(ell))
        assert by_moments == by_primes == charges.sign() * expected, (m, Nn, ell)
        residue = expansion.coefficient(lone_cusp.in_its_frame(charges), prime, lone=True)
        assert (charges.sign() * residue - expected) % prime == 0, (m, Nn, ell)


@both
def test_the_two_methods_agree_far_out(N, cold, monkeypatch):
    charges = in_the_usual_frame(3, 150, 1, N)
    values = set()
    for cost in (Cost(0), Cost(1e9)):
        monkeypatch.setattr(lone_cusp, "_by_moments", lambda _, cost=cost: cost)
        values.add(lone_cusp.degeneracy(charges))
    assert len(values) == 1 and values != {0}


@both
def test_every_class_has_small_charges_in_some_frame(N):
    M, scaled = CHLModel(N), 3992
    for D in M.classes(QQ(scaled) / N):
        smallest = single_center.smallest_equivalent(D._charges)
        near = lone_cusp.nearest(smallest)
        m, Nn, _, _ = lone_cusp.in_its_frame(near) if near else smallest
        assert m * Nn < 2 * scaled
        assert not near or single_center.smallest_equivalent(near) == smallest


@both
def test_a_table_reads_both_frames(N, tmp_path):
    M, path = CHLModel(N), tmp_path / "run"
    table = M.single_center_table(7, checkpoint=path)
    assert b'"lone=1"' in path.read_bytes() and table == M.single_center_table(7, checkpoint=path)
    for key, index in table.items():
        smallest = single_center.smallest_equivalent(M.dyon(*key)._charges)
        D = M.dyon(*smallest.triple())
        assert index == D.degeneracy(chamber="attractor", algorithm="siegel"), key
