"""What a charge accepts, and the errors for what it does not."""

import itertools
from fractions import Fraction

import pytest
from sage.all import QQ, I, pi, vector

from sage_dyons import CHLModel

M = CHLModel(2)
X, HALF, ZERO = M.charge((0, 0, 1, "1/2"), (1, 1)), M.charge((1, 1), (2, 2)), M.charge((), [0])
PLANE = [(0, 0) * k + (1, 1) for k in range(6)]


def test_every_way_to_give_a_vector():
    L, padded = M.lattice(), [0, 0, 1, QQ(1) / 2] + [0] * 16
    for Q in (
        [0, 0, 1.0, 0.5],
        iter([0, 0, 1, Fraction(1, 2)]),
        vector(padded),
        L.dual_lattice()(padded),
    ):
        assert M.charge(Q, L.gen(0) + L.gen(1)) == X
    assert (X.Q, X.P) == (vector(padded), vector([1, 1] + [0] * 18))
    assert X.Q in L.dual_lattice() and X.P in L and X.Q not in L
    assert len({X, M.charge(X.Q, X.P), HALF}) == 2


def test_a_charge_is_immutable():
    with pytest.raises(AttributeError, match="immutable"):
        X.Q = 1
    with pytest.raises(ValueError, match="immutable"):
        X.P[0] = 5


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: M.charge((), (1, "1/2")), r"P = \(1, 1/2\) is not in the lattice: .* '1/2' is"),
        (lambda: M.charge((0, 0, 0.3), ()), r"Q = \(0, 0, 0.3\) is not in the dual .* of 1/2"),
        (lambda: M.charge((0.5,), ()), r"Q = \(0.5, 0\) is not in the dual .* number 1 .* is 1/2"),
        (lambda: M.charge((1e30,), ()), "is not unambiguously a multiple of 1/2"),
        (lambda: M.charge((), range(21)), r"P = \(0, 1, 2, 3, ...\) has too many .* rank 20"),
        (lambda: M.charge(itertools.count(), ()), "Q = .* has too many entries"),
        (lambda: X.transform([1, 0, 1, 1]), r"not in Gamma0\(2\)"),
        (X.half_bps_index, r"Q = \(0, 0, 1, 1/2\), P = \(1, 1\) are not parallel"),
        (ZERO.half_bps_index, "are both zero"),
        (lambda: M.charge((1, -1), (0, 1)).single_center_index(), "has no attractor point"),
        (lambda: X.degeneracy(chamber="up"), "chamber = 'up'"),
        (lambda: X.mass(-I), "tau = -I is not in the upper half plane"),
        (lambda: X.mass("R"), "tau = 'R': a point is"),
        (lambda: X.mass((pi, 1)), r"tau = \(pi, 1\): an exact result needs"),
        (lambda: X.mass(I, PLANE[:5]), "six vectors, and this one has 5"),
        (lambda: X.mass(I, [*PLANE, (1,)]), "six vectors, and this one has more"),
        (lambda: X.mass(I, [(1, -1), *PLANE[1:]]), r"positive: plane\[0\] = \(1, -1\) .* -2"),
        (lambda: X.mass(I, [*PLANE[:5], (1, 2)]), r"not positive: plane\[5\] = \(1, 2\), made"),
        (lambda: X.mass(I, [*PLANE[:5], PLANE[0]]), r"not positive: plane\[5\] .* square 0"),
        (lambda: X.mass(I, [(1, pi), *PLANE[1:]]), r"plane\[0\] = \(1, pi\): its entry pi"),
        (lambda: X.mass(I, [range(30), *PLANE[1:]]), r"plane\[0\] = .* has too many entries"),
        (lambda: M.charge((1, 0), (0, 1)).chamber(I), "have parallel projections"),
    ],
)
def test_a_wrong_value_is_named_with_its_rule(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: M.charge(3, ()), "Q = 3: a vector is"),
        (lambda: M.charge((), "1 1"), "P = '1 1': a vector is"),
        (lambda: M.charge({1, 2}, ()), "a vector is"),
        (lambda: M.charge((1, None), ()), r"Q = \(1, None\): its entry None is no number"),
        (lambda: M.charge((1, False), ()), "its entry False is no number"),
        (lambda: X.mass(I, 6), "plane = 6: a plane is"),
    ],
)
def test_a_wrong_type_is_named_with_its_rule(call, words):
    with pytest.raises(TypeError, match=words):
        call()


@pytest.mark.parametrize(
    "method", ["degeneracy", "single_center_index", "sectors", "walls", "explain", "verify"]
)
def test_parallel_vectors_have_no_quarter_bps_index(method):
    with pytest.raises(ValueError, match=r"P = \(2, 2\) are parallel: .* half_bps_index\(\)"):
        getattr(HALF, method)()
    with pytest.raises(ValueError, match=r"are parallel: .* dyon$"):
        getattr(ZERO, method)()


@pytest.mark.parametrize(
    "model",
    [
        *(CHLModel(N) for N in (4, 8)),
        CHLModel(2, twining="3A"),
        CHLModel(twining="2A"),
        *(CHLModel(N, manifold="T4") for N in (2, 3)),
    ],
    ids=str,
)
def test_a_theory_whose_lattice_is_not_implemented(model):
    for call in (model.lattice, lambda: model.charge((1, 1), (0, 1))):
        with pytest.raises(ValueError, match=r"lattice of the theory N = .* is not implemented"):
            call()
