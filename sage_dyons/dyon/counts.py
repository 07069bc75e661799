"""The methods of a dyon that count its states."""

from __future__ import annotations

from typing import Any

from sage.all import Integer

from ..charges.points import reusable
from ..checks import identities
from ..checks.report import Report
from ..checks.returned import Returned
from ..counting import choice, moonshine
from ..support.arithmetic.balls import Ball
from ..support.text.typeset import plain
from .rademacher import RademacherSeries, rademacher
from .value import DyonValue


class Counts(DyonValue):
    def _verified(self, seconds: Any, earlier: list[Returned]) -> Report:
        return identities.verify(self._whole(), seconds, earlier)

    def mock_jacobi_coefficient(self, *, algorithm: str | None = None) -> Integer:
        r"""
        Return `(-1)^{\ell + 1} c^F_m(n, \ell)`, from the finite part `\psi^F_m`, for `m \ge 0`.

        For `0 \le \ell < 2m` it is the degeneracy in the R-chamber. It is not the single-centre
        index, because it still counts the bound states of the walls that are not vertical.
        With torsion it is the sum over sectors :ref:`as the paper prints it <torsion-sign>`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(10, 1, 6)
            sage: D.mock_jacobi_coefficient(), D.single_center_index()
            (-1393564656, 50064)
        """
        if self.m < 0:
            raise ValueError(f"m = {plain(self.m)}: psi_m has a finite part only for m >= 0")
        return choice.mock_jacobi_coefficient(self._whole(), algorithm)

    def m24_decomposition(self, *, chamber: Any = "R") -> dict[str, Integer]:
        r"""
        Return the multiplicity of each irreducible representation of `M_{24}` in the index.

        The twined degeneracies `d_g` of these charges are the traces of the elements `g` on a
        virtual representation, so the one with the character `\chi` occurs

        .. MATH:: \frac{1}{|M_{24}|} \sum_g \overline{\chi(g)}\, d_g(m, n, \ell)

        times. This is for `N = 1` with no torsion, and costs one degeneracy in each of the 21
        theories of :meth:`CHLModel.twinings`.

        INPUT:

        - ``chamber`` -- as for :meth:`degeneracy`; ``"attractor"`` takes the black hole alone

        OUTPUT:

        A dictionary of 26 integers of either sign, in the order of GAP's Character Table Library.
        A key is the dimension and a letter, such as ``"45a"`` and its conjugate ``"45b"``.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: content = Dyon(1, 1, 0).m24_decomposition()
            sage: list(content.items())[:5]
            [('1a', -18), ('23a', -34), ('45a', 1), ('45b', 1), ('231a', 0)]
            sage: sum(int(name[:-1]) * count for name, count in content.items())
            50064
        """
        return moonshine.decomposition(self._whole(), reusable(chamber))

    def rademacher(self, *, terms: Any = None, relative_accuracy: Any = None) -> Ball:
        r"""
        Sum the :meth:`rademacher_series` of :meth:`mock_jacobi_coefficient`, for `\Delta > 0`.

        INPUT:

        - ``terms`` -- how many terms to sum (default: 12, or as many as the accuracy needs)
        - ``relative_accuracy`` -- the radius allowed, relative to the result (default: the terms
          are summed to within `2^{-40}`)

        OUTPUT:

        A real ball. Without ``terms`` its radius takes in the tail, so it encloses the coefficient.
        With ``terms`` it encloses the **partial sum**, which is only near the coefficient.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(4, 12, 3)
            sage: D.rademacher().contains_exact(1264267448001421836192)
            True
            sage: D.rademacher(terms=12).mid().round()
            1264267448001421836192
            sage: D.rademacher(relative_accuracy=1e-9).contains_exact(D.mock_jacobi_coefficient())
            True
        """
        return rademacher(self.rademacher_series(), terms, relative_accuracy)

    def rademacher_series(self) -> RademacherSeries:
        r"""
        Return the Rademacher series, to see its terms, bound its tail or round it to an integer.

        It is for `N` = 1, 2, 3, 5, 7, 11 and the twinings 2A, 3A, 5A, 7AB, 11A. It converges more
        slowly as the order grows: for 7 and 11, only the smallest `m` can be rounded.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(1, 1, 1).rademacher_series().exact()
            25353
            sage: Dyon(2, 7/5, 1, N=5).rademacher_series().exact()
            285680
        """
        return RademacherSeries(self)
