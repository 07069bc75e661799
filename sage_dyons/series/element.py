"""The arithmetic of a Jacobi series, as Sage's coercion calls it."""

from __future__ import annotations

import math
from typing import Any

from sage.all import QQ
from sage.structure.element import CommutativeRingElement
from sage.structure.richcmp import op_EQ, op_NE

from ..charges.reading import read_multiple
from ..support.text.typeset import Typeset
from . import sources, writing
from .sources import Source
from .sources.factors import Factor


class SeriesElement(Typeset, CommutativeRingElement):
    def __init__(self, parent: Any, source: Source) -> None:
        super().__init__(parent)
        self._source = source

    def _of(self, source: Source) -> Any:
        return self.parent().element_class(self.parent(), source)

    def _lines(self) -> list[Any]:
        return writing.lines(self._source)

    def _combined(self, operation: str, *others: SeriesElement) -> Any:
        return self._of(sources.combined(operation, tuple(f._source for f in (self, *others))))

    def _add_(self, other: SeriesElement) -> Any:
        return self._combined("+", other)

    def _neg_(self) -> Any:
        return self._combined("-")

    def _mul_(self, other: SeriesElement) -> Any:
        return self._combined("*", other)

    def __rmul__(self, other: Any) -> Any:
        # Python would hide the reason why the float 22/3 of a script is refused.
        return self.parent()(other) * self

    def _div_(self, other: SeriesElement) -> Any:
        return self._combined("/", other)

    def __invert__(self) -> Any:
        return self.parent().one() / self

    def __pow__(self, exponent: Any) -> Any:
        k = read_multiple(exponent, "the exponent")
        return self._of(sources.combined("^", (self._source,), k))

    def _richcmp_(self, other: SeriesElement, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            raise TypeError("Jacobi series have no order: compare them with == or !=")
        return sources.are_equal(self._source, other._source) == (op == op_EQ)

    def __bool__(self) -> bool:
        return not sources.is_zero(self._source)

    def __hash__(self) -> int:
        """As for Sage's series, a longer one has another hash, so that no cache mistakes it."""
        if isinstance(source := self._source, Factor):
            if source.length < math.inf:
                return hash(self.add_bigoh(self.n_max() + QQ((1, source.N))))
            return hash(source.coefficient(0, 0))
        end = QQ((source.Nn_max, source.N))
        return hash((source.index, end, sources.last_coefficient(source)))


def source_of(series: SeriesElement) -> Source:
    return series._source
