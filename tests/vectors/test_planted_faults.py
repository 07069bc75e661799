"""Faults planted in what counts a charge, none of which ``verify()`` may confirm."""

import random
import sys
from importlib import import_module
from math import prod

import pytest
from charge_vectors import random_charge
from helpers import WITH_LATTICES, plant_fault

from sage_dyons import CHLModel
from sage_dyons.charges import Charges, T
from sage_dyons.vectors import identities, sectors
from sage_dyons.vectors.value import pair_of

# Black holes and decays, with every kind of sector between them.
CHARGES = [
    CHLModel(2).charge((2, 2), (1, 0, 0, 0, 1, 1)),
    CHLModel(2).charge((0, 2, 1, 1), (2, 2)),
    CHLModel(3).charge((0, 3, 1, 1), (3, 0)),
    CHLModel(6).charge((0, 0, 1, 0), (6, 0, 0, 1)),
    CHLModel(6).charge((1, 1), (0, 0, 1, 1)),
    CHLModel(1).charge((6, 0), (2, 2, 2, 2)),
    CHLModel(1).charge((3, 0), (0, 1, 1, 1)),
]


def without_last(items):
    return [*items][:-1]


def shifted(charges):
    return charges._replace(Nn=charges.Nn + charges.N)


def in_each(change):
    return lambda items: [*map(change, items)]


# Each function of the default, and what is done to its result.
FAULTS = [
    ("vectors.lattices:_entries", in_each(lambda entry: (*entry[:2], 2 * entry[2]))),
    ("vectors.lattices:in_dual_basis", lambda vector: (vector[0] + 1, *vector[1:])),
    ("vectors.lattices:product", lambda number: 4 * number),
    ("vectors.lattices:Pair.charges", lambda charges: charges._replace(m=4 * charges.m)),
    ("vectors.lattices:Pair.in_dual_basis", lambda vectors: vectors[::-1]),
    ("vectors.sectors:_hermite_form", lambda C: C._replace(s=1)),
    ("vectors.sectors:_hermite_form", lambda C: C._replace(s=2 * C.s)),
    ("vectors.sectors:_right_divisors", without_last),
    ("vectors.sectors:_part", lambda part: part._replace(charges=part.charges.act(T(1)))),
    ("vectors.sectors:_primes_in_l", lambda _: 6),
    ("vectors.sectors:_primes_in_l", lambda primes: 3 if primes == 6 else primes),
    ("vectors.sectors:_part", lambda part: part._replace(factor=abs(part.factor))),
    ("vectors.sectors:_part", lambda part: part._replace(factor=2 * part.factor)),
    ("vectors.sectors:_part", lambda part: part._replace(charges=shifted(part.charges))),
    ("vectors.sectors:_parts", without_last),
    ("vectors.sectors:_parts", lambda parts: [each for each in parts if each[1].turn == 1]),
    ("vectors.sectors:_parts", lambda parts: [*parts] * 2),
    ("vectors.sectors:sectors", without_last),
    ("vectors.sectors:sectors", lambda parts: 2 * parts),
    ("counting.sector_sums:total", lambda d: d + 1),
    ("counting.sector_sums:_collected", lambda factors: factors + factors),
    ("charges.torsion:divisors", lambda divisors: divisors[:-1] or divisors),
    ("charges.factoring:factorisation", lambda factors: factors[1:]),
    ("charges.factoring:factorisation", lambda factors: [(prod(p**k for p, k in factors), 1)]),
]


def plant(monkeypatch, place, change):
    module, path = place.split(":")
    home, (*owners, name) = import_module(f"sage_dyons.{module}"), path.split(".")
    plant_fault(monkeypatch, getattr(home, owners[0]) if owners else home, name, change)


@pytest.fixture(scope="module")
def right():
    assert all(X.verify().confirms_value() for X in CHARGES)
    return [X.degeneracy() for X in CHARGES]


@pytest.mark.parametrize(("place", "change"), FAULTS, ids=[place for place, _ in FAULTS])
def test_a_wrong_value_fails_modulo_a_prime(place, change, right, monkeypatch):
    # The other identities are left out: for a large charge they are skipped.
    monkeypatch.setattr(identities, "_identities", lambda pair: [])
    plant(monkeypatch, place, change)
    wrong = [X for X, d in zip(CHARGES, right, strict=True) if X.degeneracy() != d]
    assert wrong
    for X in wrong:
        report = X.verify()
        assert not report and not report.confirms_value(), X


def test_a_sector_that_is_taken_to_be_below_the_vacuum_fails(monkeypatch):
    monkeypatch.setattr(identities, "_identities", lambda pair: [])
    X = CHLModel(1).charge((0, 0, 2), (2, 4))
    right = X.degeneracy()
    monkeypatch.setattr(Charges, "is_below_vacuum", lambda charges: charges.m < 3)
    assert X.degeneracy() not in (right, 0) and not X.verify()


def test_a_charge_below_the_vacuum_is_confirmed_as_a_dyon_is():
    X = CHLModel(1).charge((-2, 4, -3, 4), (0, 0, 1, 2))
    assert X.degeneracy() == 0 and X.verify().confirms_value()


def test_a_missing_sector_fails_where_no_matrix_can_be_tried(monkeypatch):
    X = CHLModel(1).charge((3**13, 0), (0, 0, 1, 1))
    assert X.verify().confirms_value()
    plant(monkeypatch, "vectors.sectors:_parts", without_last)
    report = X.verify()
    assert not report.confirms_value() and "lies in 14 lattices, not 13" in repr(report)


OWN = "sage_dyons.vectors", "sage_dyons.walls.chambers"


def entered(call):
    """Return the functions for charge vectors that a call runs."""
    found = set()

    def note(frame, event, _):
        module, name = frame.f_globals.get("__name__", ""), frame.f_code.co_name
        if event == "call" and module.startswith(OWN) and name[0] != "<":
            found.add(name)

    sys.setprofile(note)
    try:
        call()
    finally:
        sys.setprofile(None)
    return found


@pytest.mark.parametrize("X", CHARGES[:3], ids=str)
def test_the_check_runs_nothing_of_the_default_but_for_its_witness(X, monkeypatch):
    pair = pair_of(X)
    default, parts, value = entered(X.degeneracy), sectors.sectors(pair), X.degeneracy()
    monkeypatch.setattr(identities, "sectors", lambda _: parts)
    monkeypatch.setattr(identities, "degeneracy", lambda *_: value)
    check = entered(lambda: identities._residues(pair, None, []))
    assert "_parts" in default and "all_terms" in check and not default & check


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_a_witness_gives_every_sector_or_is_refused(N):
    rng, refusals = random.Random(N), 0
    for X in (random_charge(rng, N, size=10**4) for _ in range(6)):
        plane, parts = identities._plane(pair_of(X)), sectors.sectors(pair_of(X))
        witness = sorted({part.matrix() for part in parts})
        assert len(terms := {*plane.all_terms(witness)}) == len(parts)
        for missing in rng.sample(witness, min(3, len(witness))):
            try:  # Another matrix may stand for the same sectors.
                assert {*plane.all_terms(A for A in witness if missing != A)} == terms
            except ArithmeticError:
                refusals += 1
    assert refusals
