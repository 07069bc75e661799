"""The Fourier-Jacobi coefficient psi_m, which users can split into its two parts."""

from __future__ import annotations

from typing import Any

from ..charges.reading import read_multiple
from ..support.storage import stored
from ..theories import Theory
from .jacobi_series import JacobiSeries
from .ring import RING
from .sources import Source
from .sources.expansion import R_STRIP
from .sources.named import NamedSeries


class FourierJacobi(RING.element_class, JacobiSeries):  # type: ignore[name-defined]
    r"""
    The coefficient `\psi_m` of `p^m` in `1/\Phi_k`, expanded in the R-chamber.

    It has every method of a :class:`.JacobiSeries`.

    EXAMPLES::

        sage: from sage_dyons import CHLModel
        sage: psi = CHLModel(1).fourier_jacobi(2, 3); psi
        psi_2 of the CHL model N = 1, for n <= 3, begins
        ...
        sage: psi == psi.finite_part() + psi.polar_part()
        True
    """

    def __init__(self, theory: Theory, m: int, Nn_max: int) -> None:
        self._whole = NamedSeries("whole", theory, m, Nn_max)
        super().__init__(RING, self._whole)

    def _of(self, source: Source) -> Any:
        if isinstance(source, NamedSeries) and source.kind == "whole":
            return FourierJacobi(source.theory, source.index, source.Nn_max)
        return super()._of(source)

    @classmethod
    def _restore(cls, theory: Any, *rest: int) -> FourierJacobi:
        return cls(Theory.from_stored(theory), *rest)

    def __reduce__(self) -> tuple[Any, ...]:
        psi = self._whole
        return stored("FourierJacobi", psi.theory.to_stored(), psi.index, psi.Nn_max)

    def finite_part(self) -> JacobiSeries:
        r"""
        Return the mock Jacobi form `\psi^F_m`, which is the same in every strip.

        It is zero for `m = -1`, and quasi-modular for `m = 0`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).fourier_jacobi(4, 12).finite_part()[12, 3]
            1264267448001421836192
        """
        return self._of(self._whole.part("finite"))

    def polar_part(self, *, strip: Any = R_STRIP) -> JacobiSeries:
        r"""
        Return `\psi^P_m = d_1(m) f_2 \mathcal{A}_{2,m}`, or for `m = -1` the sum over T-walls.

        INPUT:

        - ``strip`` -- the integer `s` with `s < \mathrm{Im}\, v / \mathrm{Im}\, \sigma < s + 1`
          (default: -1, the R-strip)

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: psi = CHLModel(1).fourier_jacobi(1, 1)
            sage: psi.polar_part()[1, 1], psi.polar_part(strip=0)[1, 1]
            (0, 104976)
        """
        return self._of(self._whole.part("polar", read_multiple(strip, "strip")))
