"""One sector of a charge, as users hold it."""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, Integer, matrix

from ..charges.sectors import Part
from ..charges.whole import Whole
from ..dyon import Dyon
from ..dyon.value import dyon_of
from ..support.equality import Identified
from ..support.storage import stored
from ..support.text.typeset import Typeset, phrase, sentence


class Sector(Identified, Typeset):
    r"""
    One term of the index of a charge.

    At the point `\Sigma` the term is :attr:`sign` times :attr:`weight` times the degeneracy of
    :attr:`dyon` at the image of `\Sigma` under :attr:`matrix`.

    EXAMPLES::

        sage: from sage_dyons import CHLModel
        sage: sector = CHLModel(1).charge((2, 2), (1, 0, 1, 1)).sectors()[1]; sector
        Sector [1 0; 0 2]: -2 times Dyon(1, 1, 1)
        sage: sector.sign, sector.weight, sector.dyon.single_center_index()
        (-1, 2, 25353)
    """

    def __init__(self, part: Part) -> None:
        self._part = part

    @classmethod
    def _restore(cls, *part: Any) -> Sector:
        return cls(Part.from_stored(part))

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("Sector", *self._part.to_stored(), version=self._part.version())

    def _identity(self) -> Part:
        return self._part

    def _lines(self) -> list[Any]:
        frame = self._part.matrix().formula()
        return [sentence("Sector {}: {} times {}", frame, self._part.factor, phrase(self.dyon))]

    @property
    def matrix(self) -> Any:
        r"""The integer matrix `(a\ b; c\ d)` with `P = aP' - cQ'` and `Q = dQ' - bP'`."""
        return matrix(ZZ, 2, 2, list(self._part.matrix()))

    @property
    def dyon(self) -> Dyon:
        r"""The :class:`.Dyon` of `f` times the products of `(Q', P')`, in its own theory."""
        return dyon_of(Dyon, Whole(self._part.own_charges()))

    @property
    def weight(self) -> Integer:
        r"""The determinant of :attr:`matrix`, over the `f` of :ref:`the rule <sector-rule>`."""
        return ZZ(abs(self._part.factor))

    @property
    def sign(self) -> Integer:
        r"""The number `(-1)^{\ell - \ell'}`, where `\ell'` is that of :attr:`dyon`."""
        return ZZ(self._part.factor).sign()
