"""A Jacobi series as a pickle holds it: by its name, its coefficients or Sage's object."""

from __future__ import annotations

from typing import Any

from ..support.storage import stored
from ..theories import Theory
from .columns import Columns
from .sources import Source
from .sources.expansion import R_STRIP, Expansion
from .sources.factors import Combination, SageFactor
from .sources.named import NamedSeries


def reduced(source: Source) -> tuple[Any, ...]:
    if isinstance(source, NamedSeries):
        named = source.kind, source.theory.to_stored(), source.index, source.Nn_max, source.strip
        return stored("JacobiSeries", *named, version=2 if source.is_symmetric_product else 1)
    if isinstance(source, SageFactor):
        return stored("JacobiSeries", "factor", source.value, version=4)
    if isinstance(source, Combination):
        operands = [reduced(factor)[1][2] for factor in source.operands]
        arguments = source.operation, operands, source.exponents
        return stored("JacobiSeries", "combination", *arguments, version=4)
    f = source.expansion()
    known, columns = (f.poles, f.strip, f.weight, f.zeros, f.surge), f.numerator.to_stored()
    if known == (0, R_STRIP, None, 0, 0):
        return stored("JacobiSeries", "columns", *columns, version=2)
    return stored("JacobiSeries", "quotient", columns, *known, version=4)


def source_from(kind: str, *arguments: Any) -> Any:
    if kind == "factor":
        return SageFactor(*arguments)
    if kind == "combination":
        operation, operands, exponents = arguments
        return Combination(operation, tuple(source_from(*each) for each in operands), exponents)
    if kind == "quotient":
        return Expansion(Columns.from_stored(*arguments[0]), *arguments[1:])
    if kind == "columns":
        F = Columns.from_stored(*arguments)
        # With no column it is the zero of index -1.
        return Expansion(F) if F.index >= 0 else Expansion(Columns.zero(0, F.Nn_max, F.N), 1)
    return NamedSeries(kind, Theory.from_stored(arguments[0]), *arguments[1:])
