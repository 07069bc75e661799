"""A model as a value: its theory, and the numbers that describe it."""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, Gamma0, Integer

from ..charges.reading import read_at_least, read_theory
from ..support.equality import Identified
from ..support.storage import stored
from ..support.text.typeset import Typeset
from ..theories import MODELS, THEORIES, TWINED, Theory


class ModelValue(Identified, Typeset):
    _theory: Theory

    @classmethod
    def _restore(cls, stored_theory: Any) -> ModelValue:
        return cls(**Theory.from_stored(stored_theory).options())

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("CHLModel", self._theory.to_stored())

    def _identity(self) -> Theory:
        return self._theory

    def _lines(self) -> list[Any]:
        return [self._theory.title()]

    @classmethod
    def all(cls) -> list[Any]:
        r"""
        Return a list of every theory: the models, twined or not, and the type II orbifolds.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: [M for M in CHLModel.all() if M.weight() == 6]
            [CHL model N = 2, CHL model N = 1, twined by 2A]
        """
        return [cls(**theory.options()) for theory in THEORIES]

    @staticmethod
    def orders() -> list[Integer]:
        r"""
        Return the values that ``N=`` accepts: the orders of the CHL models.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel.orders()
            [1, 2, 3, 4, 5, 6, 7, 8, 11, 14, 15]
        """
        return [ZZ(N) for N in MODELS]

    @staticmethod
    def twinings(*, N: Any = 1) -> list[str]:
        r"""
        Return the values that ``twining=`` accepts in the model `N`.

        For `N = 1` there is one for each cycle shape of `M_{24}`.
        The first, ``"1A"``, is the identity, and so means no twining.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: print(*CHLModel.twinings())
            1A 2A 2B 3A 3B 4A 4B 4C 5A 6A 6B 7AB 8A 10A 11A 12A 12B 14AB 15AB 21AB 23AB
            sage: CHLModel.twinings(N=3), CHLModel.twinings(N=8)
            (['1A', '2A', '3A', '5A'], ['1A'])
        """
        return list(TWINED[read_theory(N).N])

    @property
    def N(self) -> Integer:
        """The order of the orbifold."""
        return ZZ(self._theory.N)

    @property
    def twining(self) -> str | None:
        """The class of `M_{24}` in the trace, or ``None``."""
        return self._theory.twining

    @property
    def manifold(self) -> str:
        """``"K3"``, or ``"T4"`` for a type II orbifold."""
        return self._theory.manifold

    def cycle_shape(self) -> dict[Integer, Integer]:
        r"""
        Return `\{d: r_d\}`, where the element `g` of `M_{24}` has `r_d` cycles of length `d`.

        It fixes the form `\eta_g(\tau) = \prod \eta(d\tau)^{r_d}`, whose inverse gives `d_1`. A
        twined model has the shape of :ref:`its pair <twined-models>`. A type II orbifold has no
        such element, and one of its exponents is negative.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).cycle_shape(), CHLModel(twining="2B").cycle_shape()
            ({1: 8, 2: 8}, {2: 12})
        """
        return {ZZ(d): ZZ(r) for d, r in self._theory.shape.items()}

    def weight(self) -> Integer:
        r"""Return `k = \sum r_d/2 - 2`, the weight of `\Phi_k`."""
        return ZZ(self._theory.weight - 2)

    def rank(self) -> Integer:
        """Return the number of Abelian gauge fields, which with no twining is `2k + 8`."""
        return ZZ(self._theory.rank)

    def wall_group(self) -> Any:
        """Return ``Gamma0(N)``. Its elements `g` and `-g` are the same wall."""
        return Gamma0(self._theory.N)

    def _bounds(self, m_max: Any, n_max: Any, least_m: int, least_Nn: int) -> tuple[int, int]:
        return read_at_least(m_max, "m_max", least_m), read_at_least(
            n_max, "n_max", least_Nn, self._theory.N
        )
