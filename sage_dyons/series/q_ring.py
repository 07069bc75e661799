"""
Sage's Laurent series in Q = q^(1/N), in a ring that remembers its N.

The name Q alone would not say what it stands for beside a series of another model.
"""

from __future__ import annotations

from typing import Any

from sage.all import UniqueRepresentation
from sage.categories.pushout import pushout
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_univariate
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.power_series_ring import PowerSeriesRing, PowerSeriesRing_generic
from sage.structure.element import parent

from ..support.storage import stored


def is_series_ring(ring: Any) -> bool:
    """Return whether this is a ring of polynomials, or of power or Laurent series."""
    kinds = LaurentSeriesRing, PowerSeriesRing_generic, LaurentPolynomialRing_univariate
    return isinstance(ring, kinds) or issubclass(getattr(ring, "Element", object), Polynomial)


class QRing(LaurentSeriesRing):
    """It is Sage's ring in Q in all but this: another N is refused, and for N = 1 it takes q."""

    @staticmethod
    def __classcall__(cls: type, base: Any, N: int) -> QRing:
        return UniqueRepresentation.__classcall__(cls, base, int(N))

    def __init__(self, base: Any, N: int) -> None:
        self.period = N
        super().__init__(PowerSeriesRing(base, "Q"))

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("QRing", self.base_ring(), self.period)

    def _is_foreign(self, ring: Any) -> bool:
        return isinstance(ring, QRing) and ring.period != self.period

    def _is_in_q(self, ring: Any) -> bool:
        return self.period == 1 and is_series_ring(ring) and ring.variable_names() == ("q",)

    def _coerce_map_from_(self, ring: Any) -> Any:
        if self._is_in_q(ring):
            return self.base_ring().has_coerce_map_from(ring.base_ring())
        # The map from another N refuses every series. With no map, == would be a silent False.
        return self._is_foreign(ring) or super()._coerce_map_from_(ring)

    def _element_constructor_(self, value: Any, *arguments: Any, **options: Any) -> Any:
        if self._is_foreign(parent(value)):
            raise ValueError(
                f"a series in Q of N = {parent(value).period} and one of N = {self.period} cannot "
                "be combined: Q stands for q^(1/N)"
            )
        return super()._element_constructor_(value, *arguments, **options)

    def construction(self) -> None:
        """Sage's functor would forget N."""

    def _pushout_(self, other: Any) -> Any:
        plain = LaurentSeriesRing(self.base_ring(), "Q")
        if isinstance(other, QRing) or self._is_in_q(other):
            other = other.base_ring()
        common = pushout(plain, other)
        is_like = isinstance(common, LaurentSeriesRing) and common.variable_name() == "Q"
        return self.change_ring(common.base_ring()) if is_like else common

    def change_ring(self, base: Any) -> QRing:
        return QRing(base, self.period)

    def fraction_field(self) -> QRing:
        return self.change_ring(self.base_ring().fraction_field())
