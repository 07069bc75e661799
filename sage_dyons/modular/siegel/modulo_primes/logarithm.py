"""The exponents of the product in arrays, for its expansion modulo primes and for its bound."""

from __future__ import annotations

from functools import cache as memoize
from math import gcd

import numpy as np

from ....costs import modulo_primes as costs
from ....support.arithmetic.residues import Array
from ....support.limits.cache import cache
from ....support.running.progress import announced
from ....theories import Theory
from ...jacobi.genus import kind_of
from ...q_series import padded
from ..borcherds import Exponents


class Logarithm:
    """
    E(a, b, j, t) for ab < ``terms``. With k the ``kind`` of (a, b, t), it is

        columns[k][j mod 2][floor(ab/N) - floor(j^2/4)].
    """

    def __init__(self, theory: Theory, terms: int) -> None:
        self.theory, self.terms, N = theory, terms, theory.N
        exponents, self.length = Exponents(theory, terms), (terms - 1) // N + 1
        kinds: dict[tuple[tuple[int, ...], ...], int] = {}

        @memoize
        def new_kind(a: int, b: int, t: int) -> int:
            columns = exponents.genus(a, b, t).columns
            lists = (padded(c, N * self.length)[a * b % N :: N] for c in columns)
            return kinds.setdefault(tuple(tuple(map(int, part)) for part in lists), len(kinds))

        powers = {self._power(t) for t in range(theory.order)}
        self._kinds = {
            t: np.array([[new_kind(*kind_of(theory, a, b, t)) for b in range(N)] for a in range(N)])
            for t in powers
        }
        self.columns = list(kinds)

    def _power(self, t: int) -> int:
        return gcd(t, self.theory.order) if self.theory.twining else 1

    def kind(self, a: Array, b: Array, t: int) -> Array:
        return self._kinds[self._power(t)][a % self.theory.N, b % self.theory.N]


def logarithm(theory: Theory, terms: int) -> Logarithm:
    known = cache.get(("logarithm", theory))
    if known is None or known.terms < terms:
        with announced("exponents", costs.logarithm(theory, terms).seconds):
            known = Logarithm(theory, terms)
        cache.put(("logarithm", theory), known, costs.logarithm_bytes(theory, terms))
    return known
