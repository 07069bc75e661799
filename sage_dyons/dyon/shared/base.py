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
    def m(self) -> Integer:
        """The magnetic charge `P^2/2`."""
        return ZZ(self._triple().m)

    @property
    def n(self) -> Integer | Rational:
        """The electric charge `Q^2/2`: an ``Integer`` for `N = 1`, and otherwise a ``Rational``."""
        return lattice_value(self._triple().Nn, self._triple().N)

    @property
    def ell(self) -> Integer:
        r"""The product `Q \cdot P`."""
        return ZZ(self._triple().ell)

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

    def is_black_hole(self) -> bool:
        r"""
        Return whether `\Delta > 0` and `m > 0`, so that there is a :meth:`single_center_index`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [Dyon(*c).is_black_hole() for c in [(1, 1, 1), (1, 1, 2), (-1, -1, 1)]]
            [True, False, False]
        """
        return self._triple().is_black_hole()

    def model(self) -> Any:
        r"""
        Return the :class:`.CHLModel` of this charge's theory.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(1, 1, 0, twining="2A").model()
            CHL model N = 1, twined by 2A
        """
        from ...model import CHLModel  # A model and its charges name each other.

        return CHLModel(**self._triple().theory.options())


def whole_of(charge: AnyCharge) -> Whole:
    """Return what a user's dyon or pair of vectors wraps."""
    return charge._whole()
