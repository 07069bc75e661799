"""The methods of a model that give its lattice and the charges in it."""

from __future__ import annotations

from typing import Any

from ..vectors import Charge
from ..vectors.coordinates import read_pair
from ..vectors.lattices import integral_lattice
from .value import ModelValue


class Lattices(ModelValue):
    def lattice(self) -> Any:
        r"""
        Return the lattice `L` of the magnetic charges, in every CHL model but `N` = 4 and 8.

        The electric charges fill its dual. :doc:`/vectors` gives the Gram matrices.

        OUTPUT: Sage's ``IntegralLattice``

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: L = CHLModel(2).lattice()
            sage: L.signature_pair(), L.discriminant()
            ((6, 14), 1024)
        """
        return integral_lattice(self._theory)

    def charge(self, Q: Any, P: Any) -> Charge:
        r"""
        Return the :class:`.Charge` with these two vectors, in every CHL model but `N` = 4 and 8.

        Any pair is accepted: twisted or untwisted, with any torsion, or parallel.

        INPUT:

        - ``Q`` -- the electric charge, a vector of the dual of :meth:`lattice`
        - ``P`` -- the magnetic charge, a vector of :meth:`lattice`

        Both are sequences or Sage vectors in the basis of :meth:`lattice`, so ``Q`` may hold
        fractions. A short one is padded with zeros.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: M = CHLModel(2)
            sage: M.charge((0, 0, 1, 1/2), (1, 1)).single_center_index()
            18944
            sage: M.charge((1, 1), (0, 0, 1, 1/2))
            Traceback (most recent call last):
            ...
            ValueError: P = (0, 0, 1, 1/2) is not in the lattice: its entry 1/2 is not an integer
        """
        return Charge(read_pair(Q, P, self._theory))
