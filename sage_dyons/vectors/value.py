"""A charge as a value: its two vectors, and the action of the wall group on them."""

from __future__ import annotations

from typing import Any, TypeVar

from sage.all import QQ, ZZ, Integer, Rational, vector

from ..charges import Charges
from ..charges.reading import read_frame
from ..dyon.shared import Shared
from ..support.storage import stored
from ..support.text.typeset import Formula, plain, tex
from .lattices import Pair

Self = TypeVar("Self", bound="ChargeValue")


class ChargeValue(Shared):
    _pair: Pair

    def __init__(self, pair: Pair) -> None:
        self.__dict__.update(_pair=pair)

    @classmethod
    def _restore(cls: type[Self], *pair: Any) -> Self:
        return cls(Pair.from_stored(pair))

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("Charge", *self._pair.to_stored())

    def _identity(self) -> Pair:
        return self._pair

    def _triple(self) -> Charges:
        return self._pair.charges()

    def _lines(self) -> list[Any]:
        vectors, N = self._pair.formula(), self._pair.theory.N
        return [Formula(f"Charge {plain(vectors)} for N = {N}", rf"({tex(vectors)})_{{N = {N}}}")]

    @property
    def Q(self) -> Any:
        """The electric vector, over ``QQ``, in the basis of the magnetic lattice."""
        return vector(QQ, self._pair.Q(), immutable=True)

    @property
    def P(self) -> Any:
        """The magnetic vector, over ``ZZ``."""
        return vector(ZZ, self._pair.P, immutable=True)

    def invariants(self) -> tuple[Integer, Integer | Rational, Integer]:
        r"""
        Return `(m, n, \ell) = (P^2/2, Q^2/2, Q \cdot P)`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).charge((0, 0, 1/2, 1/2), (1, 7, 4)).invariants()
            (7, 1/2, 4)
        """
        return self._pair.charges().triple()

    def torsion(self) -> Integer:
        r"""
        Return `\gcd(Q \wedge P)`, in a basis of the dual lattice `L^*`.

        It is the index of `\ZZ Q + \ZZ P` among the vectors of `L^*` that lie in its plane, and 0
        for parallel vectors.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).charge((2, 2), (1, 0, 1, 1)).torsion()
            2
            sage: CHLModel(2).charge((0, 0, 1, 1), (1, 1)).torsion()
            2
        """
        return ZZ(self._pair.torsion())

    def is_half_bps(self) -> bool:
        r"""
        Return whether `Q` and `P` are parallel. One of them may be zero, but not both.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: M = CHLModel(1)
            sage: M.charge((1, 1), (2, 2)).is_half_bps(), M.charge((1, 1), (2, 1)).is_half_bps()
            (True, False)
        """
        return any(self._pair.NQ + self._pair.P) and not self._pair.torsion()

    def transform(self: Self, gamma: Any) -> Self:
        r"""
        Return the charge `(sQ - qP,\ pP - rQ)` in the frame `\gamma = (p\ q; r\ s)`.

        Its invariants change as in :meth:`.Dyon.transform`, and its index at `\Sigma` is that of
        this charge at `\gamma\Sigma`.

        INPUT:

        - ``gamma`` -- an element of `\Gamma_0(N)`: a group element, a matrix, two rows or four
          entries

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).charge((0, 0, 1/2, 1/2), (1, 7, 4)).transform([1, 0, 2, 1])
            Charge Q = (0, 0, 1/2, 1/2), P = (1, 7, 3, -1) for N = 2
        """
        return type(self)(self._pair.act(read_frame(gamma, self._pair.theory.N)))


def pair_of(charge: ChargeValue) -> Pair:
    """Return what a user's charge wraps."""
    return charge._pair
