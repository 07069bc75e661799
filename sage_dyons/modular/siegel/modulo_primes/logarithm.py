"""The exponents of the product in arrays, for its expansion modulo primes and for its bound."""

from __future__ import annotations

from functools import cache
from itertools import chain, islice
from math import gcd

import numpy as np

from ....support.arithmetic.residues import Array, Residues
from ....theories import Theory
from ...jacobi.genus import Genera, kind_of
from ...q_series import padded
from .. import lone_cusp

Column = tuple[int, ...]


class Logarithm:
    """
    E(a, b, j, t) for ab t^2 < ``terms``, in the R-chamber's own frame or in that of the lone cusp.

    With k the ``kind`` of (a, b, t), it is columns[k][j mod 2][1 + floor(ab/N) - floor(j^2/4)].
    """

    def __init__(self, theory: Theory, terms: int, lone: bool = False) -> None:
        self.theory, self.terms, self.lone, N = theory, terms, lone, theory.N
        lengths = {
            t: (terms - 1) // (N * t * t) + 2
            for t in map(self._power, range(theory.insertion.order))
        }
        genera = {t: Genera(theory, N * (length + 1)) for t, length in lengths.items()}
        # The logarithm is a series in these powers of p and Q.
        self.spacing = 1 if lone else theory.spacing
        kinds: dict[tuple[Column, Column], int] = {}

        @cache
        def genus(a: int, b: int, t: int) -> list[Column]:
            columns = genera[t].of_exponent(a, b, t).columns
            return [(0, 0, *map(int, padded(series, lengths[t] + 1))) for series in columns]

        def column(a: int, b: int, j: int, t: int) -> Column:
            usual = kind_of(theory, a, b, t), j, 0
            kind, parity, ahead = lone_cusp.source(theory, a, b, j, t) if lone else usual
            return genus(*kind)[parity][1 + ahead : 1 + ahead + lengths[t]]

        def kind(a: int, b: int, t: int) -> int:
            return kinds.setdefault((column(a, b, 0, t), column(a, b, 1, t)), len(kinds))

        self._kinds = {
            t: np.array([[kind(a, b, t) for b in range(N)] for a in range(N)]) for t in lengths
        }
        self.columns = list(kinds)
        self.is_symmetric = all((table == table.T).all() for table in self._kinds.values())

    def _power(self, t: int) -> int:
        return gcd(t, self.theory.insertion.order)

    def kind(self, a: Array, b: Array, t: int) -> Array:
        return self._kinds[self._power(t)][a % self.theory.N, b % self.theory.N]

    def residues(self, ring: Residues, terms: int) -> tuple[Array, Array]:
        """
        Return the exponents with ab < ``terms``, and a start for each kind.

        E is at start + 2 floor(ab/N) - 2 floor(j^2/4) + (j mod 2), also where that order is far
        below zero: each kind comes after as many zeros as it has entries.
        """
        parts, starts, size = [], [], 0
        for pair in self.columns:
            entries = [*chain(*islice(zip(*pair, strict=True), terms // self.theory.N + 2))]
            parts += [ring.zeros(len(entries)), ring.of(entries)]
            starts.append(size + len(entries) + 2)
            size += 2 * len(entries)
        return np.hstack(parts), np.array(starts)
