"""A dyon as a value: its charges, and the action of the wall group on them."""

from __future__ import annotations

from functools import total_ordering
from typing import Any, TypeVar

from sage.all import QQ, ZZ, Integer, Rational, matrix

from ..charges import Charges
from ..charges.action import involution
from ..charges.reading import read_at_least, read_frame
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


@total_ordering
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

    def __lt__(self, other: object) -> bool:
        if not isinstance(other, DyonValue):
            return NotImplemented
        if self._charges.theory is not other._charges.theory:
            raise TypeError(f"{self} and {other} are in different theories, so they have no order")
        return (self._charges[:3], self._torsion) < (other._charges[:3], other._torsion)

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
        # The first two blocks are U and U(N).
        Q = 0, self.ell, self.torsion / self.N, self.n / self.torsion
        return self.model().charge(Q, (1, self.m))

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

    def atkin_lehner(self: Self, e: Any) -> Self:
        r"""
        Return the image under the Atkin-Lehner involution `W_e`, a symmetry outside `\Gamma_0(N)`.

        Its matrix is `W_e^T A W_e/e`, for a matrix `W_e = (ea\ b; N\ ed)` of determinant `e`. Any
        other choice gives an equivalent dyon, and so does applying it twice. For `e = N` the image
        is `(Nn, m/N, -\ell)`, and `e = 1` is the identity. The single-centre index stays the same,
        except that `e` = 2 and 3 negate it for `N = 6` twined by 2A.

        INPUT:

        - ``e`` -- a divisor of `N` that is prime to `N/e`

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(2, 5/6, 1, N=6)
            sage: D.atkin_lehner(6)
            Dyon(5, 1/3, -1, N=6)
            sage: {D.atkin_lehner(e).single_center_index() for e in (1, 2, 3, 6)}
            {5560}
        """
        theory, e = self._charges.theory, read_at_least(e, "e", 1)
        if not theory.is_self_dual:
            raise ValueError(f"the {theory.title()} has no Atkin-Lehner involution")
        if e not in theory.involutions:
            raise ValueError(
                f"e = {plain(e)}: it must divide N = {theory.N} and be prime to N/e, so choose "
                f"from {', '.join(map(str, theory.involutions))}"
            )
        return self._of(self._charges.act(involution(theory.N, e)), self._torsion)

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
