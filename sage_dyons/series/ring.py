"""The parent of every Jacobi series. It says which of Sage's objects can stand beside one."""

from __future__ import annotations

import numbers
from decimal import Decimal
from typing import Any

from cypari2.gen import Gen
from sage.all import CC, QQ, SR, CommutativeRings, UniqueRepresentation, parent
from sage.categories.number_fields import NumberFields
from sage.modular.modform.element import ModularForm_abstract, Newform
from sage.rings.fraction_field import FractionField_generic
from sage.rings.puiseux_series_ring import PuiseuxSeriesRing
from sage.structure.parent import Parent

from ..charges.reading import as_rational
from ..support.storage import stored
from .jacobi_series import JacobiSeries
from .q_ring import is_series_ring
from .sources import Source
from .sources.factors import SageFactor, factor_of, not_a_factor
from .sources.q_terms import is_form, is_lazy_ring
from .stored import source_from


def _holds_numbers(ring: Any) -> bool:
    if isinstance(ring, type):
        return ring is not bool and issubclass(ring, (numbers.Number, Decimal, Gen))
    return ring is SR or ring in NumberFields() or CC.has_coerce_map_from(ring)


class JacobiSeriesRing(UniqueRepresentation, Parent):
    r"""
    The Jacobi series of every theory. Only those of one index can be added.

    Numbers, Sage's modular forms, and its polynomials and series in ``q`` or ``Q`` coerce into it.

    EXAMPLES::

        sage: from sage_dyons import CHLModel
        sage: A, B = CHLModel(1).jacobi_generators(5)
        sage: R = A.parent(); R
        Ring of Jacobi series with rational coefficients
        sage: R(ModularForms(1, 4).0).add_bigoh(3).hecke_V(2)[0, 0]
        9
        sage: TestSuite(R).run(); TestSuite(A).run()
    """

    Element = JacobiSeries

    def __init__(self) -> None:
        super().__init__(base=QQ, category=CommutativeRings())

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("JacobiSeriesRing")

    def _repr_(self) -> str:
        return "Ring of Jacobi series with rational coefficients"

    def _holds_series(self, ring: Any) -> bool:
        ring = ring.base() if isinstance(ring, FractionField_generic) else ring
        if not (is_series_ring(ring) or is_lazy_ring(ring) or isinstance(ring, PuiseuxSeriesRing)):
            return is_form(getattr(ring, "Element", None))
        # A polynomial over this ring, such as a characteristic one, is no element of it.
        return not ring.base_ring().has_coerce_map_from(self)

    def _coerce_map_from_(self, ring: Any) -> bool:
        """This also takes what will be refused when it is used, so that the error can say why."""
        return _holds_numbers(ring) or self._holds_series(ring)

    def _pushout_(self, ring: Any) -> Any:
        # Otherwise Sage would make q A a series in q over this ring.
        return self if self.has_coerce_map_from(ring) else None

    def _element_constructor_(self, value: Any) -> JacobiSeries:
        if not self.has_coerce_map_from(parent(value)):
            raise not_a_factor(value)
        number = as_rational(value) if _holds_numbers(parent(value)) else None
        return self.element_class(self, factor_of(value) if number is None else SageFactor(number))

    def some_elements(self) -> list[JacobiSeries]:
        """Return some series of index 0, any two of which can be added."""
        q = QQ[["q"]].gen()
        return [self.zero(), self.one(), self(-QQ(2) / 3), self.an_element(), self((q + q**3).O(6))]

    def _an_element_(self) -> JacobiSeries:
        return self(QQ[["q"]]([1, -24, 252], 3)).add_bigoh(3)

    def is_exact(self) -> bool:
        return False

    def is_field(self, proof: bool = True) -> bool:
        return False

    def is_integral_domain(self, proof: bool = True) -> bool:
        return False  # So that Sage looks for no field of fractions.

    def characteristic(self) -> Any:
        return QQ.characteristic()


RING = JacobiSeriesRing()


def series_of(source: Source) -> JacobiSeries:
    return RING.element_class(RING, source)


def restored(*arguments: Any) -> JacobiSeries:
    return series_of(source_from(*arguments))


def _defer_to_jacobi_series(kind: Any) -> None:
    """Sage's modular forms answer False to == without asking the other side or the coercion."""
    own = kind.__eq__
    kind.__eq__ = lambda f, g: NotImplemented if isinstance(g, JacobiSeries) else own(f, g)


_defer_to_jacobi_series(ModularForm_abstract)
_defer_to_jacobi_series(Newform)
