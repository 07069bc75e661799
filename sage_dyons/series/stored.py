"""A Jacobi series as a pickle holds it: by its name, or else by its coefficients."""

from __future__ import annotations

from typing import Any

from ..support.storage import stored
from ..theories import Theory
from .columns import Columns
from .sources import Source
from .sources.expansion import Expansion
from .sources.named import NamedSeries


def reduced(source: Source) -> tuple[Any, ...]:
    if isinstance(source, NamedSeries):
        named = source.kind, source.theory.to_stored(), source.index, source.Nn_max, source.strip
        return stored("JacobiSeries", *named, version=2 if source.is_symmetric_product else 1)
    return stored("JacobiSeries", "columns", *source.expansion().columns().to_stored(), version=2)


def source_from(kind: str, *arguments: Any) -> Source:
    if kind == "columns":
        F = Columns.from_stored(*arguments)
        # With no column it is the zero of index -1.
        return Expansion(F) if F.index >= 0 else Expansion(Columns.zero(0, F.Nn_max, F.N), 1)
    return NamedSeries(kind, Theory.from_stored(arguments[0]), *arguments[1:])
