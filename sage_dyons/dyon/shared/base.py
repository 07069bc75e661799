"""What every charge is, and what each kind of charge must define."""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, Integer, Rational

from ...charges import Charges
from ...charges.action import lattice_value
from ...charges.whole import Whole
from ...support.equality import Identified
from ...support.text.typeset import Typeset


class AnyCharge(Identified, Typeset):
    def _triple(self) -> Charges:
        raise NotImplementedError(f"{type(self).__name__} must define _triple")

    def _whole(self) -> Whole:
        raise NotImplementedError(f"{type(self).__name__} must define _whole")

    def __setattr__(self, name: str, value: Any) -> None:
        kind = type(self).__name__
        raise AttributeError(f"cannot set {name!r}: a {kind} is immutable, so make a new one")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"cannot delete {name!r}: a {type(self).__name__} is immutable")

    @property
    def N(self) -> Integer:
        """The order of the orbifold."""
        return ZZ(self._triple().N)

    def discriminant(self) -> Integer | Rational:
        r"""
        Return `\Delta = 4mn - \ell^2`. Sage's discriminant of a form has the opposite sign.

        EXAMPLES::

            sage: from sage_dyons import CHLModel, Dyon
            sage: D = Dyon(14, 1, 8)
            sage: D.discriminant(), D.quadratic_form().discriminant()
            (-8, 8)
            sage: CHLModel(2).charge((0, 0, 1/2, 1/2), (1, 7, 4)).discriminant()
            -2
        """
        return lattice_value(self._triple().scaled_discriminant(), self._triple().N)
