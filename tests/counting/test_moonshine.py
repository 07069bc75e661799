from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from sage.all import ZZ, libgap

from sage_dyons import CHLModel, Dyon, LimitError
from sage_dyons.counting import moonshine

CASES = [
    ((1, 1, 0), "R"),
    ((2, 2, 1), "L"),
    ((7, 1, 6), "R"),
    ((14, 1, 8), "0.3+0.2i"),
    ((4, 1, 4), "R"),
    ((10, 1, 6), "attractor"),
    ((3, 5, -2), "R"),
]


@pytest.mark.parametrize(("charges", "chamber"), CASES)
def test_the_dimensions_add_up_to_the_degeneracy(charges, chamber):
    D = Dyon(*charges)
    content = D.m24_decomposition(chamber=chamber)
    dimensions = [int(name[:-1]) for name in content]
    assert (len(content), sum(k * k for k in dimensions)) == (26, 244823040)
    assert all(count.parent() is ZZ for count in content.values())
    total = sum(k * count for k, count in zip(dimensions, content.values(), strict=True))
    assert total == D.degeneracy(chamber=chamber)


def test_known_representations():
    assert [*Dyon(1, 1, 0).m24_decomposition().values()][:6] == [-18, -34, 1, 1, 0, 0]
    # The one bound state is the vacuum with the 24 points that the group permutes.
    content = Dyon(0, -1, 1).m24_decomposition(chamber="L")
    content = {name: abs(count) for name, count in content.items() if count}
    assert content == {"1a": 1, "23a": 1}


def test_in_a_thread():
    D = Dyon(2, 2, 1)
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(D.m24_decomposition).result() == D.m24_decomposition()


def test_a_wrong_twined_value_is_noticed(monkeypatch):
    right = moonshine.degeneracy
    for name in CHLModel.twinings():
        monkeypatch.setattr(
            moonshine,
            "degeneracy",
            lambda c, name=name, **options: (
                right(c, **options) + (c.charges.theory.insertion.name == name)
            ),
        )
        with pytest.raises(ArithmeticError, match="no virtual character"):
            Dyon(7, 1, 6).m24_decomposition()


def test_refusals():
    for D in (Dyon(1, 1, 0, N=2), Dyon(1, 1, 0, twining="2A"), Dyon(1, 4, 2, torsion=2)):
        with pytest.raises(ValueError, match="is for N = 1, with no torsion"):
            D.m24_decomposition()
    with pytest.raises(LimitError):
        Dyon(3000, 3000, 0).m24_decomposition()


@pytest.mark.long
def test_against_the_characters_that_gap_finds_from_the_permutations():
    table = libgap.MathieuGroup(24).CharacterTable()
    theories = [CHLModel(twining=name) for name in CHLModel.twinings()]
    shapes = [
        Counter(c.Representative().CycleLengths(list(range(1, 25))).sage())
        for c in table.ConjugacyClasses()
    ]
    by_class = [next(M for M in theories if M.cycle_shape() == shape) for shape in shapes]
    for charges, chamber in [*CASES, ((6, 6, 1), "R")]:
        values = table.ClassFunction([M.degeneracy(*charges, chamber=chamber) for M in by_class])
        theirs = [(chi[0].sage(), values.ScalarProduct(chi).sage()) for chi in table.Irr()]
        ours = Dyon(*charges).m24_decomposition(chamber=chamber)
        assert sorted(theirs) == sorted((int(name[:-1]), count) for name, count in ours.items())
