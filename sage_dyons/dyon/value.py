"""A dyon as a value: its charges, and the action of the wall group on them."""

from __future__ import annotations

from typing import Any, TypeVar

from sage.all import QQ, ZZ, Integer, Rational, matrix

from ..charges import Charges
from ..charges.action import lattice_value
from ..charges.reading import read_frame
from ..charges.whole import Whole
from ..support.storage import stored
from ..support.text.typeset import Formula, plain, tex
from .shared import Shared

Self = TypeVar("Self", bound="DyonValue")
_LABELS = {
    "N": "N = %s",
    "twining": r"\mathrm{%s}",
    "manifold": r"\mathrm{%s}",
    "torsion": "I = %s",
}


class DyonValue(Shared):
    _charges: Charges
    _torsion: int

    @classmethod
    def _of(cls: type[Self], charges: Charges, torsion: int = 1) -> Self:
        return dyon_of(cls, Whole(charges, torsion))

    @classmethod
    def _restore(cls: type[Self], charges: tuple[Any, ...], torsion: int) -> Self:
        return cls._of(Charges.from_stored(charges), torsion)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("Dyon", self._charges.to_stored(), self._torsion)

    def _identity(self) -> tuple[Charges, int]:
        return self._charges, self._torsion

    def _triple(self) -> Charges:
        return self._charges

    def _whole(self) -> Whole:
        return Whole(self._charges, self._torsion)

    def _lines(self) -> list[Any]:
        options = self._charges.theory.options() | {"torsion": self.torsion}
        if self.torsion == 1:
            del options["torsion"]
        text = "".join(
            f", {name}={repr(value) if isinstance(value, str) else plain(value)}"
            for name, value in options.items()
        )
        labels = r",\, ".join(
            _LABELS[name] % (value if isinstance(value, str) else tex(ZZ(value)))
            for name, value in options.items()
        )
        latex = tex(self.charges()) + (f"_{{{labels}}}" if labels else "")
        return [Formula(f"Dyon{plain(self.charges())[:-1]}{text})", latex)]

    @property
    def m(self) -> Integer:
        """The magnetic charge `P^2/2`."""
        return ZZ(self._charges.m)

    @property
    def n(self) -> Integer | Rational:
        """The electric charge `Q^2/2`: an ``Integer`` for `N = 1`, and otherwise a ``Rational``."""
        return lattice_value(self._charges.Nn, self._charges.N)

    @property
    def ell(self) -> Integer:
        r"""The product `Q \cdot P`."""
        return ZZ(self._charges.ell)

    @property
    def twining(self) -> str | None:
        """The class of `M_{24}` in the trace, or ``None``."""
        return self._charges.theory.twining

    @property
    def manifold(self) -> str:
        """``"K3"``, or ``"T4"`` for a type II orbifold."""
        return self._charges.theory.manifold

    @property
    def torsion(self) -> Integer:
        r"""The torsion `I = \gcd(Q \wedge P)`."""
        return ZZ(self._torsion)

    def charges(self) -> tuple[Integer, Integer | Rational, Integer]:
        r"""
        Return `(m, n, \ell)`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(7, "1/2", 4, N=2).charges()
            (7, 1/2, 4)
        """
        return self._charges.triple()

    def charge(self) -> Any:
        r"""
        Return a :class:`.Charge`: a pair of vectors with these invariants and this torsion.

        Its index is the physical one, which with torsion can :ref:`differ <torsion-sign>` from this
        dyon's. For `N > 1` the pair is twisted and primitive, and has this dyon's index. It is
        implemented for the models of :meth:`.CHLModel.lattice`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(7, 1/2, 4, N=2).charge()
            Charge Q = (0, 4, 1/2, 1/2), P = (1, 7) for N = 2
            sage: Dyon(3, 12, 6, torsion=2).charge().degeneracy()
            71952375678642792
        """
        from ..model import CHLModel  # A model and its dyons name each other.

        model = CHLModel(**self._charges.theory.options())
        # The first two blocks are U and U(N).
        Q = 0, self.ell, self.torsion / self.N, self.n / self.torsion
        return model.charge(Q, (1, self.m))

    def matrix(self) -> Any:
        r"""
        Return the symmetric matrix `A` with rows `(2m, -\ell)` and `(-\ell, 2n)`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).matrix()
            [28 -8]
            [-8  2]
        """
        m, n, ell = self.charges()
        return matrix(ZZ if self.N == 1 else QQ, [[2 * m, -ell], [-ell, 2 * n]])

    def transform(self: Self, g: Any) -> Self:
        r"""
        Return the dyon in the frame `g`, whose matrix is `g^T A g`.

        INPUT:

        - ``g`` -- an element of `\Gamma_0(N)`, or of `\Gamma^0(I)` with torsion `I`: a group
          element, a matrix, two rows or four entries

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(7, 1/2, 4, N=2)
            sage: D.transform(Gamma0(2)([1, 0, 2, 1]))
            Dyon(1, 1/2, 2, N=2)
            sage: D.transform([[1, 0], [1, 1]])
            Traceback (most recent call last):
            ...
            ValueError: g = [1 0; 1 1] is not in Gamma0(2): 2 must divide its lower left entry
        """
        frame = read_frame(g, self._charges.N, self._torsion)
        return self._of(self._charges.act(frame), self._torsion)

    def torsion_sectors(self: Self) -> dict[Integer, Self]:
        r"""
        Return the primitive dyon `(m, n/t^2, \ell/t)` for each divisor `t` of the torsion.

        The degeneracy is the sum of `t` times theirs, as the paper prints it. The physical index
        subtracts the sectors where `\ell` is even and `\ell/t` odd: the jump of
        ``Dyon(1, 4, 2, torsion=2)`` at the wall from 0 to 2 :ref:`shows that <torsion-sign>`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(3, 4, 8, torsion=2).torsion_sectors()
            {1: Dyon(3, 4, 8), 2: Dyon(3, 1, 4)}
        """
        parts = self._whole().parts
        return {ZZ(part.factor): self._of(part.charges) for part in parts}


def dyon_of(cls: type[Self], whole: Whole) -> Self:
    charges, torsion, _ = whole
    return cls(*charges.triple(), torsion=torsion, **charges.theory.options())


def whole_of(dyon: DyonValue) -> Whole:
    """Return what a user's dyon wraps."""
    return dyon._whole()
