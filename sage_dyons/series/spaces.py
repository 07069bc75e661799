"""A basis of the weak Jacobi forms of a theory, and the coordinates of a series in a list."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from typing import Any

from sage.all import QQ, ZZ, Gamma0, Rational, matrix

from ..charges.action import lattice_value
from ..costs import jacobi as costs
from ..costs.crossovers import CHILD_SECONDS
from ..modular.jacobi import modular_forms
from ..modular.jacobi.forms import JacobiForm
from ..modular.q_series import RING, Series, padded
from ..support.interrupts import in_child_if
from ..support.limits import Cost, magnitude, require_cost
from ..support.running.progress import tracked, undertaken
from ..support.text.typeset import counted, plain
from ..support.threads.calls import in_any_thread
from ..theories import Theory
from .columns import Columns, arithmetic
from .columns.generators import generators
from .sources import Source
from .sources.expansion import Expansion, common_strip, cut, over, product
from .sources.factors import Factor


def _monomials(index: int, wanted: range, orders: int) -> list[Columns]:
    """Return each A^j B^(index - j), as a series in q."""
    a, b = generators(orders, 1)
    of_a, of_b = [arithmetic.one(orders, 1)], [arithmetic.one(orders, 1)]
    for _ in range(index):
        of_a.append(arithmetic.product(of_a[-1], a))
        of_b.append(arithmetic.product(of_b[-1], b))
    return [arithmetic.product(of_a[j], of_b[index - j]) for j in wanted]


def _require_basis(level: int, weights: range, size: costs.Size) -> None:
    group_index, spaces = int(Gamma0(level).index()), (weights.stop - weights.start + 1) // 2
    cost = costs.basis(size, spaces * (weights.stop * group_index // 24 + 1))
    if not modular_forms.has_basis(level):
        seconds, memory = costs.modular_forms(group_index, weights.stop, size.terms)
        cost = cost.plus(Cost(seconds * (magnitude(spaces) / 4 + 1), memory))
    require_cost(cost, f"the basis of the Jacobi forms of index {plain(size.jacobi_index)}")


def _modular_forms(level: int, weight: int, terms: int) -> list[Series]:
    """Return a basis to this many terms, and far enough that the size of each member shows."""
    group_index = int(Gamma0(level).index())
    terms = max(terms, weight * group_index // 12 + 3)
    if modular_forms.has_basis(level):
        return modular_forms.basis(level, weight, terms)
    is_long = costs.modular_forms(group_index, weight, terms).seconds > CHILD_SECONDS / 5
    rows = in_child_if(is_long, lambda: modular_forms.basis_by_pari(level, weight, terms))
    return [*map(RING, rows)]


@in_any_thread
def basis(theory: Theory, weight: int, index: int, Nn_max: int) -> list[Expansion]:
    """
    Return each f A^j B^(index - j), for f in a basis of the modular forms of weight + 2j.

    For an insertion of order M, the group is the intersection of Gamma^0(N) and Gamma0(M). Its
    forms are those on Gamma0(NM), with Q for q.
    """
    N, terms, level = theory.N, Nn_max + 1, theory.N * theory.insertion.order
    powers = range(max(0, -weight // 2), index + 1)
    if not powers:
        return []
    bits = 9 * (magnitude(index) * magnitude(terms) / N) ** 0.5 + 4 * magnitude(index)
    bits += magnitude(weight + 2 * index) * terms.bit_length()
    weights = range(weight + 2 * powers[0], weight + 2 * index + 1, 2)
    _require_basis(level, weights, costs.Size(index, terms, bits, N))
    found, monomials = [], _monomials(index, powers, -(-terms // N))
    for j, monomial in tracked([*zip(powers, monomials, strict=True)], "basis", growth=1):
        F = arithmetic.in_period(monomial, N).through(Nn_max)
        for form in _modular_forms(level, weight + 2 * j, terms):
            known = max(terms, int(form.degree()) + 1)
            f = cut(Expansion(Columns.of(JacobiForm([form], known, N))), Nn_max)
            series = product(Expansion(F, zeros=j), f)
            found.append(replace(series, weight=weight))
    return found


def _common_expansions(sources: list[Source]) -> list[Columns]:
    """Return the numerators over one power of A, in one Q and as far as all are known."""
    N = reduce(arithmetic.common_period, (source.N for source in sources))
    ends = [(s.Nn_max + 1) * (N // s.N) for s in sources if not isinstance(s, Factor)]
    if not ends:
        raise ValueError("none of these is a Jacobi series with an n_max: use add_bigoh() on one")
    series = [source.through(min(ends) - 1, N) for source in sources]
    common_strip(*series)
    index, last = series[0].index, min(f.Nn_max for f in series)
    for i, f in enumerate(series[1:]):
        if f.index != index:
            raise ValueError(
                f"forms[{i}] has index {plain(f.index)}: each must have the index {plain(index)} "
                "of the series"
            )
    poles = max(f.poles for f in series)
    return [over(f, poles).numerator.through(last) for f in series]


def _solved(columns: list[list[int]]) -> tuple[tuple[int, ...], list[Rational]]:
    """Return the pivots of the matrix with these columns, and its reduced last column."""
    reduced = matrix(QQ, columns).transpose().echelon_form(algorithm="flint")
    return reduced.pivots(), reduced.column(-1).list()


@in_any_thread
def in_span(source: Source, forms: list[Source]) -> list[Rational]:
    F, *others = every = _common_expansions([source, *forms])
    lowest, count = min(G.lowest for G in every), len(others)
    terms = F.Nn_max + 1 - lowest
    cost = costs.linear_system((F.index + 1) * terms, count + 1, max(G.size.bits for G in every))

    def entries(G: Columns) -> list[Any]:
        first = [ZZ.zero()] * (G.lowest - lowest)
        return [c for column in G.form.columns for c in first + padded(column, G.terms)]

    with undertaken(cost, f"the linear system in {plain(counted(count, 'unknown'))}"):
        pivots, x = in_child_if(
            cost.seconds > CHILD_SECONDS / 5, lambda: _solved([*map(entries, [*others, F])])
        )
    known = f"the coefficients with n <= {plain(lattice_value(F.Nn_max, F.N))}"
    if count in pivots:
        raise ValueError(f"there is no solution: {known} fit no combination of these forms")
    if len(pivots) < count:
        raise ValueError(
            f"{known} are too few to fix the answer: they leave {count - len(pivots)} of the "
            f"{count} unknowns free. Take a larger n_max, unless the forms are linearly dependent"
        )
    return [x[i] * G.denominator / F.denominator for i, G in enumerate(others)]
