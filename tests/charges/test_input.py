import re
from decimal import Decimal
from fractions import Fraction
from itertools import count, product

import numpy
import pytest
from helpers import MODELS
from sage.all import (
    AA,
    QQ,
    RDF,
    RR,
    SL2Z,
    SR,
    ZZ,
    Gamma0,
    Mod,
    QQbar,
    RealField,
    Set,
    matrix,
    pari,
    pi,
    sqrt,
)

from sage_dyons import CHLModel, Dyon, degeneracy

SEVENS = [
    7,
    ZZ(7),
    QQ(7),
    Fraction(7),
    numpy.int8(7),
    numpy.uint64(7),
    7.0,
    RR(7),
    RDF(7),
    "7",
    "+07",
]
SEVENS += [
    SR(7),
    sqrt(SR(7)) ** 2,
    (sqrt(8) - 1) * (sqrt(8) + 1),
    AA(7),
    QQbar(7),
    Decimal(7),
    pari(7),
]
HALVES = [
    QQ(1) / 2,
    Fraction(1, 2),
    "1/2",
    " 1 / 2 ",
    "0.5",
    0.5,
    numpy.float32(0.5),
    SR(1) / 2,
    SR(0.5),
]


@pytest.mark.parametrize("seven", SEVENS, ids=repr)
def test_integers_of_every_type(seven):
    assert Dyon(seven, seven, seven, N=seven) == Dyon(7, 7, 7, N=7)


@pytest.mark.parametrize("half", HALVES, ids=repr)
def test_fractions_of_every_type(half):
    assert degeneracy(7, half, 4, N=2) == -5410


@pytest.mark.parametrize("N", MODELS)
def test_a_python_quotient_is_read_as_meant(N, rng):
    for k in [*range(-30, 30), *(rng.randrange(10**13) for _ in range(200))]:
        assert Dyon(1, k / N, 0, N=N).n == QQ(k) / N
    assert Dyon(1, 1 + 2 / 3, 0, N=3).n == QQ(5) / 3


def test_small_numpy_integers_do_not_overflow():
    assert Dyon(*numpy.array([100, 100, 1], dtype=numpy.int8), N=7).discriminant() == 39999


@pytest.mark.parametrize(
    "n",
    [0.33, 0.333333, 0.5, float("nan"), float("inf"), RR("nan"), QQ(1) / 2, "1/2", "1/0",
     "x", "", pi, sqrt(2), 1j, 1e-20],
    ids=repr,
)  # fmt: skip
def test_values_off_the_lattice_are_refused(n):
    with pytest.raises(ValueError, match=r"n = .*: n must be a multiple of 1/3"):
        Dyon(1, n, 0, N=3)


@pytest.mark.parametrize(
    "m", [1e16, 2.0**53, RR(10) ** 30, SR(1e30), numpy.float32(2**24), RealField(10)(100)]
)
def test_floats_too_large_to_be_exact_are_refused(m):
    with pytest.raises(ValueError, match="too large to be exact"):
        Dyon(m, 0, 1)


@pytest.mark.parametrize("m", [None, True, [1], Mod(3, 5)], ids=repr)
def test_other_things_are_refused(m):
    with pytest.raises((TypeError, ValueError), match="m must be an integer"):
        Dyon(m, 0, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: Dyon(1, 1, 1, N=9),
            "N = 9: the CHL models that are implemented have N = 1, 2, 3, 4,",
        ),
        (lambda: CHLModel("2A"), 'pass twining="2A", and for the orbifold by it, N=2'),
        (lambda: Dyon(1, 1, 1, N="7b"), "N = '7b' is a class of M24, and not an order"),
        (lambda: CHLModel("4B"), 'twining="4B", and for the orbifold by it, N=4'),
        (lambda: CHLModel(2.5), "N = 2.5: the CHL models"),
        (lambda: Dyon(1, 4, 2, N=2, torsion=2), "torsion = 2 with N = 2"),
        (lambda: CHLModel(twining="9A"), "twining = '9A': name a class of M24, one of 1A, 2A, 2B,"),
        (lambda: CHLModel(twining=2), "twining = 2: name a class of M24"),
        (lambda: CHLModel(twining="5B"), "twining = '5B': name a class of M24"),
        (lambda: CHLModel(2, twining="5A"), "twining = '5A' with N = 2"),
        (lambda: Dyon(1, 4, 2, torsion=2, twining="2A"), "torsion = 2 with N = 1, twined by 2A"),
        (
            lambda: degeneracy(7, 1 / 2, 4),
            "n must be an integer; the first model that has this n is N=2",
        ),
        (lambda: degeneracy(7, "5/6", 4, N=3), "has this n is N=6"),
        (lambda: Dyon(1, 2, 2, torsion=2), "(1, 2, 2) does not fit torsion = 2"),
        (lambda: Dyon(1, 4, 1, torsion=2), "ell a multiple of 2"),
        (lambda: Dyon(1, 4, 2, torsion=0), "torsion = 0: torsion must be at least 1"),
        (lambda: Dyon(1, 1, 1).transform([2, 0, 0, 1]), "[2 0; 0 1] has determinant 2"),
        (lambda: Dyon(1, 1, 1).transform([0, 1, 1, 0]), "has determinant -1"),
        (lambda: Dyon(1, 1, 1, N=3).transform([1, 0, 1, 1]), "is not in Gamma0(3)"),
        (lambda: Dyon(1, 4, 2, torsion=2).transform([1, 1, 0, 1]), "is not in Gamma^0(2)"),
        (lambda: degeneracy(1, 1, 1, algorithm="fast"), "algorithm = 'fast': choose from None"),
        (lambda: degeneracy(1, 1, 1, algorithm="continued_fraction"), "is a black hole"),
        (lambda: degeneracy(1, 1, 2, algorithm="bsm"), "needs Delta < 0"),
        (lambda: Dyon(0, 1, 1).continued_fraction(), "m = 0"),
        (lambda: Dyon.from_form((1, 2, 3), N=2), "N = 2 must divide a and b"),
        (lambda: CHLModel(1).table(0, 3), "m_max = 0: m_max must be at least 1"),
        (lambda: Dyon(10**5000, "1/2", 0), "n = '1/2': n must be an integer"),
    ],
)
def test_errors_name_the_value_and_the_rule(call, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call()


def test_matrices_of_every_type():
    rows = [[1, 0], [2, 1]]
    spellings = [
        rows,
        [1, 0, 2, 1],
        matrix(rows),
        matrix(QQ, rows),
        numpy.array(rows),
        SL2Z(rows),
        Gamma0(2)(rows),
    ]
    assert {Dyon(7, 0.5, 4, N=2).transform(g) for g in spellings} == {Dyon(1, 0.5, 2, N=2)}
    for g in (5, "1001", [1, 0, 1], matrix.identity(3)):
        with pytest.raises(TypeError, match="2 x 2 matrix"):
            Dyon(1, 1, 1).transform(g)


@pytest.mark.parametrize(
    "unordered", [set, frozenset, dict.fromkeys, Set, lambda x: dict.fromkeys(x).keys()]
)
def test_a_container_with_no_order_is_refused(unordered):
    D = Dyon(14, 1, 8)
    for call in (
        lambda: CHLModel(1).degeneracies([unordered([14, 1, 8])]),
        lambda: Dyon.from_form(unordered([14, -8, 1])),
        lambda: D.automorph(solution=unordered([6, 2])),
        lambda: D.transform(unordered([2, 1, 5, 3])),
        lambda: D.transform([unordered([2, 1]), [5, 3]]),
        lambda: D.transform(unordered([(2, 1), (5, 3)])),
        lambda: D.pell_solution(automorph=unordered([11, -2, 28, -5])),
    ):
        with pytest.raises(TypeError, match="does not hold its entries in order"):
            call()


def test_an_option_is_never_read_by_position():
    for call in (
        lambda: Dyon(7, 0.5, 4, 2),
        lambda: degeneracy(7, 0.5, 4, 2),
        lambda: CHLModel(1, "2A"),
        lambda: Dyon(1, 1, 1).degeneracy("L"),
    ):
        with pytest.raises(TypeError, match="positional argument"):
            call()


def test_an_endless_sequence_is_refused():
    for call in (Dyon.from_form, Dyon(1, 1, 1).transform):
        with pytest.raises(TypeError):
            call(count())


@pytest.mark.parametrize("N", [4, 6, 8, 11, 14, 15])
def test_a_float_is_never_taken_for_the_fraction_of_another_model(N):
    for other, bits in product((7, 8, 11, 14, 15), (3, 40, 44, 45, 46)):
        for n in (2**bits + Fraction(k, other) for k in range(other)):
            try:
                assert Fraction(str(Dyon(1, float(n), 0, N=N).n)) == n
            except ValueError:
                assert bits >= 45 or N % n.denominator
    assert Dyon(2.0**46, 2.0**46 + 0.5, 0, N=2).n == 2**46 + QQ(1) / 2


@pytest.mark.parametrize("text", ["0.3+0.2i", "3/10 + I/5", "0.2j+0.3", "(3/10, 1/5)", "3e-1,2e-1"])
def test_a_point_as_text(text):
    D, point = Dyon(14, 1, 8), (QQ(3) / 10, QQ(1) / 5)
    assert D.degeneracy(chamber=text) == D.degeneracy(chamber=point) == -648
    assert D.walls_between("R", text).charges() == D.walls_between("R", point).charges()
    assert str(D.explain(chamber=text)) == str(D.explain(chamber=point))


@pytest.mark.parametrize("text", ["", "0.3+0.2", "0.3-0.2i", "1,2,3", "1/0+i", "i*i", "x+i"])
def test_text_that_is_no_point(text):
    with pytest.raises(ValueError, match=r"^chamber = .*(a chamber is|y must be positive)"):
        degeneracy(14, 1, 8, chamber=text)
