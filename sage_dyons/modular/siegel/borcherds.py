"""
The product Phi_k = p Q y (1 - 1/y)^2 exp(-sum E(a, b, j, t) (p^a Q^b y^j)^t / t).

For a model E does not depend on t, and is the exponent of 1 - p^a Q^b y^j. The factors with a = 0
make the first Fourier-Jacobi coefficient phi_{k,1}. This module expands the others. Their inverse
is the sum of p^M Z_M, where Z_M is a weak Jacobi form of weight 0 and index M: the elliptic genus
of a symmetric product.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from ...support.running.progress import tracked
from ...theories import Theory
from ..jacobi.forms import JacobiForm, widest_ell
from ..jacobi.genus import Genera, kind_of
from ..q_series import RING, Series, times


class Exponents:
    """E(a, b, j, t) for ab < ``terms``: the coefficient of q^floor(ab/N) y^j in a genus."""

    def __init__(self, theory: Theory, terms: int) -> None:
        self._theory, self._genus = theory, cache(Genera(theory, terms).of_exponent)

    def genus(self, a: int, b: int, t: int) -> JacobiForm:
        return self._genus(*kind_of(self._theory, a, b, t))

    def logarithm(self, a: int, b: int, times: int) -> Iterator[tuple[int, int, int]]:
        """Yield (t, j, E) for t up to ``times``."""
        reach = widest_ell(1, a * b, self._theory.N)
        for t in range(1, times + 1):
            genus = self.genus(a, b, t)
            for j in range(reach + 1):
                exponent = int(genus.coefficient(a * b // self._theory.N, j))
                yield from ((t, signed, exponent) for signed in {j, -j})


class Product(NamedTuple):
    """
    The factors with a >= 1, up to p^highest and below Q^terms.

    Row b holds p^a Q^b y^j as x^(a width + j). With ``by_index``, row a holds it as
    x^(b width + j + a) instead.
    """

    N: int
    highest: int
    terms: int
    width: int
    rows: list[Series]
    by_index: bool

    def jacobi_form(self, index: int, terms: int) -> JacobiForm:
        """Return the coefficient of p^index."""
        if self.by_index:
            places = [(self.rows[index], b * self.width + index) for b in range(terms)]
        else:
            places = [(row, index * self.width) for row in self.rows[:terms]]
        columns = [RING([row[centre + ell] for row, centre in places]) for ell in range(index + 1)]
        return JacobiForm(columns, terms, self.N)


def _exponential(first: Series, derivative: list[dict[int, int]], length: int) -> list[Series]:
    """Return the coefficients of F(t), from F(0) and those of t d/dt log F."""
    logarithm, rows = [RING(dict(row)) for row in derivative], [first]
    for n in tracked(range(1, len(logarithm)), "product", growth=2):
        rows.append(sum(times(logarithm[i], rows[n - i], length) for i in range(1, n + 1)) // n)
    return rows


def _by_index(
    exponents: Exponents, highest: int, terms: int, width: int, power: int
) -> list[Series]:
    derivative: list[dict[int, int]] = [defaultdict(int) for _ in range(highest + 1)]
    for a, b in product(range(1, highest + 1), range(terms)):
        for t, j, exponent in exponents.logarithm(
            a, b, min(highest // a, (terms - 1) // b if b else highest)
        ):
            derivative[t * a][t * (b * width + j + a)] -= power * a * exponent
    return _exponential(RING.one(), derivative, (terms - 1) * width + 2 * highest + width // 2 + 1)


def _by_order(
    exponents: Exponents, highest: int, terms: int, width: int, power: int
) -> list[Series]:
    derivative: list[dict[int, int]] = [defaultdict(int) for _ in range(terms)]
    for a, b in product(range(1, highest + 1), range(1, terms)):
        for t, j, exponent in exponents.logarithm(a, b, min(highest // a, (terms - 1) // b)):
            derivative[t * b][t * (a * width + j)] -= power * b * exponent
    rows = enumerate(_by_index(exponents, highest, 1, width, power))
    first = RING({a * width + i - a: c for a, row in rows for i, c in enumerate(row.list())})
    return _exponential(first, derivative, highest * width + width // 2 + 1)


def expand(theory: Theory, highest: int, terms: int, power: int) -> Product:
    """Return the ``power`` 1 or -1 of the product, by recursion in its shorter direction."""
    # The first power that is cut off must not reach back into the last one that is kept.
    width = 2 * widest_ell(highest + 1, terms - 1, theory.N) + 1
    exponents, by_index = Exponents(theory, highest * (terms - 1) + 1), highest + 1 < terms
    rows = (_by_index if by_index else _by_order)(exponents, highest, terms, width, power)
    return Product(theory.N, highest, terms, width, rows, by_index)
