"""The methods of a dyon that count its states."""

from __future__ import annotations

from typing import Any

from sage.all import Integer

from ..charges.points import reusable
from ..checks import identities
from ..checks.report import Report
from ..checks.returned import note, returned
from ..counting import choice, moonshine
from ..counting.black_holes.rademacher.series import RademacherSeries, rademacher
from ..support.arithmetic.balls import Ball
from ..support.text.typeset import plain
from ..tables.scans import read_runner
from ..walls.chambers import require_black_hole
from .torsion import warn_if_unphysical
from .value import Value


class Counts(Value):
    def _count(self, chamber: Any) -> Integer:
        return choice.degeneracy(self._charges, self._torsion, chamber)

    def degeneracy(
        self,
        *,
        chamber: Any = "R",
        algorithm: str | None = None,
        workers: Any = None,
        executor: Any = None,
        progress: bool | None = None,
    ) -> Integer:
        r"""
        Return `d(m, n, \ell)`, which is `(-1)^{\ell + 1}` times a coefficient of `1/\Phi_k`.

        It is the helicity trace `-B_6 = -\operatorname{Tr} [(-1)^{2h} (2h)^6]/6!`, in which the
        basic multiplet of 64 states counts `+1`. A twined index has `g` in the trace as well.

        With torsion, this is the sum over sectors as the paper prints it. For even `\ell` it can
        differ from the physical index, which :meth:`charge` gives. Just then a ``UserWarning`` says
        so: see :ref:`torsion-sign`.

        INPUT:

        - ``chamber`` -- ``"R"`` (default), ``"L"`` (across the elementary wall),
          ``"attractor"``, or a point of the upper half plane: a pair ``(x, y)`` or a complex
          number, which may be text such as ``"0.3+0.2i"``
        - ``algorithm`` -- ``None`` (default) for the fastest, or one of

          - ``"continued_fraction"`` -- the sum over :meth:`walls`, for all but black holes
          - ``"reduction"`` -- that sum as the paper writes it, slowly, on Sage's own objects
          - ``"siegel"`` -- the expansion of `1/\Phi_k`
          - ``"bsm"`` -- the sum over :meth:`bsm_orbits`, for `\Delta < 0`
          - ``"polar"`` -- `\psi_m` rebuilt from its polar coefficients, in the theories of
            :meth:`rademacher_series`

        - ``workers``, ``executor``, ``progress`` -- as in :meth:`CHLModel.table`. The primes of a
          large black hole and the values of `d_1` in a long sum are independent tasks.

        OUTPUT: an exact ``Integer``

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(14, 1, 8)
            sage: algorithms = ["continued_fraction", "reduction", "siegel", "bsm", "polar"]
            sage: {D.degeneracy(algorithm=name) for name in algorithms}
            {-58671297648}
            sage: D.degeneracy(chamber=(2/7, 1/4))
            -4147848
        """
        runner = read_runner(workers, executor, progress)
        if self._torsion == 1:
            d = runner.call(choice.degeneracy, self._charges, 1, chamber, algorithm)
        else:
            dyon, chamber = (self._charges, self._torsion), reusable(chamber)
            d = runner.call(choice.degeneracy, *dyon, chamber, algorithm)
            warn_if_unphysical([dyon], chamber)
        note(self._identity(), chamber, d)
        return d

    def single_center_index(
        self,
        *,
        algorithm: str | None = None,
        workers: Any = None,
        executor: Any = None,
        progress: bool | None = None,
    ) -> Integer:
        r"""
        Return the degeneracy at the attractor point `(\ell + i\sqrt{\Delta})/2m`.

        It counts the single-centre black hole alone, and needs `\Delta > 0` and `m > 0`. The
        options are those of :meth:`degeneracy`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(10, 1, 6).single_center_index()
            50064
        """
        require_black_hole(self._charges)
        return self.degeneracy(
            chamber="attractor",
            algorithm=algorithm,
            workers=workers,
            executor=executor,
            progress=progress,
        )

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
        return choice.mock_jacobi_coefficient(self._charges, self._torsion, algorithm)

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
        return moonshine.decomposition(self._charges, self._torsion, reusable(chamber))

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
        return rademacher(self._charges, self._torsion, terms, relative_accuracy)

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
        return RademacherSeries(self._charges, self._torsion)

    def verify(self, *, seconds: Any = None) -> Report:
        r"""
        Check every identity that applies to this dyon, and report both sides of each.

        One of them computes the degeneracy again modulo a prime, by an independent route: see
        :meth:`.Report.confirms_value`. An identity whose sides would come by one route could not
        fail, so it is skipped.

        INPUT:

        - ``seconds`` -- a check that is estimated to take longer is skipped, and says so (default:
          10, but for the value itself as long as it needs if that takes about a minute)

        OUTPUT: a report, which is true if no check failed

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: report = Dyon(7, 1/2, 4, N=2).verify()
            sage: bool(report)
            True
            sage: report
            Identities of (7, 1/2, 4), N = 2: 21 hold, 0 fail, 0 skipped
                     identity                                 left                            right
              holds  continued fraction = Siegel              -5410                           -5410
              holds  continued fraction = metamorphosis       -5410                           -5410
              ...
        """
        earlier = [*returned(self._identity())]
        return identities.verify(self._charges, self._torsion, seconds, earlier)
