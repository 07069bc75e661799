"""What is iterable only by accident is refused, and a row with names is read by them."""

from collections import namedtuple

import numpy as np
import pytest
from sage.all import (
    CC,
    CDF,
    GF,
    QQ,
    SR,
    ZZ,
    BinaryQF,
    Compositions,
    I,
    NumberField,
    QuadraticField,
    QuaternionAlgebra,
    cartesian_product,
    matrix,
    pari,
    vector,
)

from sage_dyons import CHLModel, Dyon

M, D, x = CHLModel(1), Dyon(14, 1, 8), QQ["x"].gen()
TRIPLES = [(1, 2, 0), (3, 4, 1), (5, 6, 2)]
VALUES = [1127472, 233641003920, 43748624923414464]
COLUMNS = dict(zip(("m", "n", "ell"), map(list, zip(*TRIPLES, strict=True)), strict=True))
SCALARS = [
    *(QQ(3), 1 + 2 * I, CC(3), CDF(3, 1), SR("t + 1"), GF(8, "g").gen()),
    *(x + 2, x**2 + x + 1, x**3 + 1, 0 * x, QQ[["q"]]([1, 1, 1]), ZZ["u, v"].gen()),
    NumberField(x**3 - 2, "a")(2),
    NumberField(x**2 - 3, "a").gen() + 2,
    QuadraticField(2)([3, 2]),
    QuaternionAlgebra(-1, -1)([1, 0, 0, 1]),
]


@pytest.mark.parametrize("scalar", [*SCALARS, "1 + 2*I", "x^2 + x + 1", "1/2"], ids=str)
def test_a_scalar_is_no_sequence(scalar):
    scalar = pari(scalar) if isinstance(scalar, str) else scalar
    X = M.charge((1, 1), (0, 0, 1, 1))
    for call in (
        lambda: M.charge(scalar, (1, 1)),
        lambda: M.charge((1, 1), scalar),
        lambda: M.table_at([scalar]),
        lambda: M.degeneracies(scalar),
        lambda: Dyon.from_form(scalar),
        lambda: D.transform(scalar),
        lambda: D.automorph(solution=scalar),
        lambda: X.mass(I, [scalar] * 6),
    ):
        with pytest.raises(TypeError) as error:
            call()
        assert str(scalar) in str(error.value)
    assert M.table(2, 2).get((scalar,)) is None


@pytest.mark.parametrize("point", [x + 2, NumberField(x**2 - 3, "a").gen() + 2], ids=str)
def test_a_polynomial_is_no_point(point):
    with pytest.raises((TypeError, ValueError), match="chamber = "):
        D.degeneracy(chamber=point)


def test_sages_own_sequences_are_still_read():
    triple = 3, 4, 1
    items = [vector(triple), pari([*triple]), Compositions()([*triple]), BinaryQF(*triple)]
    items += [cartesian_product([ZZ] * 3)(triple), np.array(triple), iter(triple)]
    assert M.degeneracies(items) == [VALUES[1]] * len(items)
    assert M.degeneracies(matrix(TRIPLES)) == M.degeneracies(np.array(TRIPLES)) == VALUES
    assert D.transform(pari("[1, 2; 3, 7]")) == D.transform([1, 2, 3, 7])


def test_a_row_with_names_is_read_by_them():
    rows = [namedtuple("Row", "ell m n")(1, 3, 4), {"d": 0, "n": 4, "m": 3, "ell": 1}]
    rows += [*np.array([(4, 3, 1)], dtype=[(name, int) for name in ("n", "m", "ell")])]
    assert M.degeneracies(rows) == [VALUES[1]] * 3


@pytest.fixture(params=["pandas", "polars"])
def frame(request):
    return pytest.importorskip(request.param).DataFrame


def test_a_frame_stands_for_its_rows(frame):
    for columns in (COLUMNS, dict(reversed(COLUMNS.items()))):
        assert M.degeneracies(frame(columns)) == VALUES
        assert M.table_at(frame(columns)) == dict(zip(TRIPLES, VALUES, strict=True))


@pytest.mark.parametrize("N", [1, 2, 7])
def test_the_frame_of_records_gives_its_table_back(N, frame):
    model = CHLModel(N)
    for table in (model.table(3, 2), model.table_at([(-2, 10**30, 1)]), model.table_at([])):
        assert model.table_at(frame(table.records())) == model.table_at(table.records()) == table


def test_no_column_of_a_frame_is_passed_over_or_guessed(frame):
    row = {"m": [3], "n": [4], "ell": [8]}
    assert M.degeneracies(frame(row | {"torsion": [2], "N": [1]})) == [-82596]
    with pytest.raises(ValueError, match=r"N=2\) is not in the model N = 1"):
        M.degeneracies(frame(row | {"N": [2]}))
    with pytest.raises(TypeError, match=r"\['a', 'b', 'c'\]: it needs one column each named m"):
        M.degeneracies(frame(dict(zip("abc", COLUMNS.values(), strict=True))))
    with pytest.raises(TypeError, match="2 x 2 matrix"):
        D.transform(frame({"a": [1, 3], "b": [2, 7]}))


def test_the_rows_of_pandas_are_read_by_name():
    frame = pytest.importorskip("pandas").DataFrame(dict(reversed(COLUMNS.items())))
    assert M.degeneracies(frame.itertuples()) == VALUES
    assert M.degeneracies(row for _, row in frame.iterrows()) == VALUES
