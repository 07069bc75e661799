"""What Sage's users expect of any object, and what dyons and vectors both have."""

import pytest
import stored_values
from helpers import TYPE_II, black_hole_charges, label
from sage.all import TestSuite as Suite
from sage.all import dumps, loads, matrix

from sage_dyons import CHLModel, Dyon

EVERY = [
    (kind, value)
    for kind, some in stored_values.values().items()
    for value in (some if type(some) is list else [some])
]


@pytest.mark.parametrize(("kind", "value"), EVERY, ids=[kind for kind, _ in EVERY])
def test_every_public_object_passes_the_test_suite(kind, value):
    Suite(value).run(raise_on_failure=True)
    assert not loads(dumps(value)) != value  # noqa: SIM202 (a tuple has a != of its own)
    assert all(
        value != other for name, other in EVERY if name != kind and "Series" not in name + kind
    )


def test_results_of_other_dyons_differ():
    for method in ("explain", "verify", "entropy", "rademacher_series"):
        first, again, other = (getattr(Dyon(1, n, 1), method)() for n in (1, 1, 2))
        assert first == again != other and len({first, again, other}) == 2
    assert Dyon(14, 1, 8).river() != Dyon(14, 1, 9).river()


def test_dyons_of_one_theory_sort(rng):
    dyons = [
        Dyon(rng.randint(-2, 2), rng.randint(-2, 2) / 2, rng.randint(-2, 2), N=2) for _ in range(60)
    ]
    assert [D.charges() for D in sorted(dyons)] == sorted(D.charges() for D in dyons)
    assert Dyon(1, 4, 2) <= Dyon(1, 4, 2) < Dyon(1, 4, 2, torsion=2) > Dyon(1, 3, 9)
    for other in (Dyon(1, 1, 1, N=2), (1, 1, 1), 3):
        with pytest.raises(TypeError):
            assert Dyon(1, 1, 1) >= other


def test_a_dyon_and_its_vectors_answer_alike():
    M = CHLModel(3)
    dyons = [M.dyon(2, "2/3", 1), M.dyon(3, "2/3", 3)]
    for D in dyons:
        X = D.charge()
        assert (X.m, X.n, X.ell, X.model()) == (*D.charges(), M) and D.model() == M
        assert X.is_black_hole() is D.is_black_hole() is bool(D.discriminant() > 0)
    untwisted = M.charge((1, 1), (0, 0, 0, 0, 1, 1))
    batch = [untwisted, untwisted.invariants(), *dyons, *(D.charge() for D in dyons)]
    expected = [untwisted.degeneracy(), M.degeneracy(1, 1, 0), *[D.degeneracy() for D in dyons] * 2]
    assert M.degeneracies(batch) == M.degeneracies(batch, workers=2) == expected
    assert expected[0] != expected[1]
    with pytest.raises(ValueError, match="a table cannot hold"):
        M.table_at([untwisted])
    with pytest.raises(ValueError, match="is not in the model"):
        CHLModel(2).degeneracies([untwisted])


def test_every_theory_is_listed_once():
    every = CHLModel.all()
    assert len({*every}) == len(every) and {*TYPE_II, *map(CHLModel, CHLModel.orders())} < {*every}
    assert all(M.dyon(1, 1, 1).model() == M for M in every)


@pytest.mark.parametrize(
    "M", [*map(CHLModel, CHLModel.orders()), CHLModel(twining="2B")], ids=label
)
def test_the_atkin_lehner_involutions(M):
    N = M.N
    for e in (e for e in N.divisors() if e.gcd(N // e) == 1):
        _, a, b = e.xgcd(N // e)
        W = matrix([[e * a, -b], [N, e]])
        for D in (M.dyon(*charges) for charges in black_hole_charges(2, 4, N)):
            image, A = D.atkin_lehner(e), W.transpose() * D.matrix() * W / e
            assert image.is_equivalent(M.dyon(A[0, 0] / 2, A[1, 1] / 2, -A[0, 1]))
            assert image.atkin_lehner(e).is_equivalent(D)
            algorithm = "siegel" if min(image.m, N * image.n) < 8 else None
            assert image.single_center_index(algorithm=algorithm) == D.single_center_index()
            assert e < N or N == 1 or image.charges() == (N * D.n, D.m / N, -D.ell)


def test_an_involution_that_does_not_exist_is_refused():
    with pytest.raises(ValueError, match="e = 2: it must divide N = 4 and be prime to N/e"):
        Dyon(1, 1, 1, N=4).atkin_lehner(2)
    for M in TYPE_II:
        with pytest.raises(ValueError, match="has no Atkin-Lehner involution"):
            M.dyon(1, 1, 1).atkin_lehner(M.N)
