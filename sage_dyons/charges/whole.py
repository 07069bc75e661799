"""A charge as the layers below ``dyon/`` and ``vectors/`` see it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..support.text.typeset import Formula
from .action import Charges
from .sectors import Part
from .torsion import sectors


class Whole(NamedTuple):
    """
    A charge with its sectors. This class lists those of a dyon, and ``vectors/`` has a subclass.

    Listing can be slow, so it waits until they are needed. The first is always the primitive dyon
    with the whole charge's own (m, n, ell), and it is the dearest.
    """

    charges: Charges
    torsion: int = 1
    source: Any = None
    """What a subclass lists its sectors from."""

    @property
    def parts(self) -> Sequence[Part]:
        return [Part(self.charges)] if self.torsion == 1 else sectors(self.charges, self.torsion)

    def vectors(self) -> tuple[Formula, ...]:
        """Return Q and P as they are written, if they are known."""
        return ()

    def has_sign_change(self) -> bool:
        """Return whether a sector is added that the physical index subtracts."""
        ell = self.charges.ell
        return ell % 2 == 0 and ell // self.torsion % 2 == 1

    def with_charges(self, charges: Charges) -> Whole:
        """Return the dyon that has other charges and this torsion."""
        return Whole(charges, self.torsion)

    def to_stored(self) -> tuple[Any, int]:
        return self.charges.to_stored(), self.torsion

    @staticmethod
    def from_stored(charges: Any, torsion: int) -> Whole:
        return Whole(Charges.from_stored(charges), torsion)
