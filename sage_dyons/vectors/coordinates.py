"""Vectors as people type them, read exactly or refused."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..charges.action import lattice_value
from ..charges.reading import as_float, read_multiple
from ..charges.sequences import first_entries
from ..support.text.messages import Given, Message
from ..support.text.typeset import ELLIPSIS, plain, shown
from ..theories import Theory
from .lattices import Pair, Vector, gram_matrix, in_dual_basis, vector_formula


def read_entries(vector: Any, name: str, theory: Theory) -> list[Any]:
    """Return the entries of a vector as they were given, padded with zeros."""
    rank = gram_matrix(theory).nrows()
    if (entries := first_entries(vector, rank)) is None:
        rule = ": a vector is a tuple, a list or a Sage vector of numbers"
        raise TypeError(Message(Given(name, vector), rule))
    if len(entries) > rank:
        rule = f" has too many entries: the lattice of the model {theory} has rank {rank}"
        raise ValueError(Message(Given(name, (*entries[:4], ELLIPSIS)), rule))
    return entries + [0] * (rank - len(entries))


def _multiples(entries: Iterable[Any], N: int, given: Given, lattice: str) -> Vector:
    """Return N times a vector, if that is integral."""
    multiples = []
    for entry in entries:
        try:
            multiples.append(read_multiple(entry, "an entry", N))
        except TypeError:
            raise TypeError(Message(given, f": its entry {shown(entry)} is no number")) from None
        except ValueError:
            rule = "an integer" if N == 1 else f"a multiple of 1/{N}"
            if as_float(entry) is not None:
                rule = f"unambiguously {rule}"
            problem = f" is not in {lattice}: its entry {shown(entry)} is not {rule}"
            raise ValueError(Message(given, problem)) from None
    return tuple(multiples)


def read_pair(Q: Any, P: Any, theory: Theory) -> Pair:
    N, electric, magnetic = theory.N, read_entries(Q, "Q", theory), read_entries(P, "P", theory)
    given, dual = Given("Q", vector_formula(electric)), "the dual of the lattice"
    NQ = _multiples(electric, N, given, dual)
    for index, entry in enumerate(in_dual_basis(NQ, theory)):
        if entry % N:
            raise ValueError(
                Message(
                    given,
                    f" is not in {dual}: its product with each basis vector must be an integer, "
                    f"and that with number {index} (from 0) is {plain(lattice_value(entry, N))}",
                )
            )
    return Pair(
        NQ, _multiples(magnetic, 1, Given("P", vector_formula(magnetic)), "the lattice"), theory
    )
