"""The methods that count the states of any charge, and check the count."""

from __future__ import annotations

from typing import Any

from sage.all import Integer

from ...charges.points import reusable, root_of
from ...charges.reading import require_flag
from ...checks.report import Report
from ...checks.returned import Returned, note, returned
from ...counting import choice
from ...counting.black_holes import entropy, one_loop
from ...counting.black_holes.entropy import Entropy
from ...support.arithmetic.balls import Ball
from ...tables.scans import read_runner
from ...walls.chambers import require_black_hole
from ..torsion import warn_if_unphysical
from .base import AnyCharge


class Counted(AnyCharge):
    def _verified(self, seconds: Any, earlier: list[Returned]) -> Report:
        raise NotImplementedError(f"{type(self).__name__} must define _verified")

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

        For a :class:`.Charge` it is the sum over its :meth:`~.Charge.sectors`. For a dyon with
        torsion, it is the sum over sectors as the paper prints it. For even `\ell` that can differ
        from the physical index, which :meth:`.Dyon.charge` gives. Just then a ``UserWarning`` says
        so: see :ref:`torsion-sign`.

        INPUT:

        - ``chamber`` -- ``"R"`` (default), which is just right of `x = 0` and high up, ``"L"``,
          which is just left of it, ``"attractor"``, or a point of the upper half plane: a pair
          ``(x, y)`` or a complex number, which may be text such as ``"0.3+0.2i"``
        - ``algorithm`` -- ``None`` (default) for the fastest, or one of

          - ``"continued_fraction"`` -- the sum over :meth:`walls`, for all but black holes
          - ``"reduction"`` -- that sum as the paper writes it, slowly, on Sage's own objects
          - ``"siegel"`` -- the expansion of `1/\Phi_k`
          - ``"bsm"`` -- the sum over :meth:`.Dyon.bsm_orbits`, for `\Delta < 0`
          - ``"polar"`` -- `\psi_m` rebuilt from its polar coefficients, in the theories of
            :meth:`.Dyon.rademacher_series`

        - ``workers``, ``executor``, ``progress`` -- as in :meth:`.CHLModel.table`. The primes of a
          large black hole and the values of `d_1` in a long sum are independent tasks.

        OUTPUT: an exact ``Integer``

        EXAMPLES::

            sage: from sage_dyons import CHLModel, Dyon
            sage: D = Dyon(14, 1, 8)
            sage: algorithms = ["continued_fraction", "reduction", "siegel", "bsm", "polar"]
            sage: {D.degeneracy(algorithm=name) for name in algorithms}
            {-58671297648}
            sage: D.degeneracy(chamber=(2/7, 1/4))
            -4147848
            sage: X = CHLModel(1).charge((2, 2), (1, 0, 1, 1))
            sage: X.degeneracy(chamber=(1, 11/10)), X.degeneracy(chamber=(1, 9/10))
            (16440894, 16230942)
        """
        runner = read_runner(workers, executor, progress)
        if (whole := self._whole()).torsion == 1:
            d = runner.call(choice.degeneracy, whole, chamber, algorithm)
        else:
            d = runner.call(choice.degeneracy, whole, chamber := reusable(chamber), algorithm)
            warn_if_unphysical([whole], chamber)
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

            sage: from sage_dyons import CHLModel, Dyon
            sage: Dyon(10, 1, 6).single_center_index()
            50064
            sage: CHLModel(2).charge((0, 0, 1, 1), (1, 1)).single_center_index()
            702168
        """
        require_black_hole(self._whole().charges)
        return self.degeneracy(
            chamber="attractor",
            algorithm=algorithm,
            workers=workers,
            executor=executor,
            progress=progress,
        )

    def attractor_point(self) -> tuple[Any, Any]:
        r"""
        Return `(x, y) = (\ell/2m, \sqrt{\Delta}/2m)`, where only the single centre is left.

        It needs a black hole: `\Delta > 0` and `m > 0`.

        OUTPUT:

        An exact pair, which ``chamber=`` accepts. Its `x` is a ``Rational``, and its `y` is one or
        lies in Sage's field ``AA`` of the algebraic reals.

        EXAMPLES::

            sage: from sage_dyons import CHLModel, Dyon
            sage: D = Dyon(10, 1, 6)
            sage: D.attractor_point(), D.degeneracy(chamber=D.attractor_point())
            ((3/10, 1/10), 50064)
            sage: x, y = CHLModel(1).charge((2, 2), (1, 0, 1, 1)).attractor_point()
            sage: x, y, y^2 == 3
            (1, 1.732050807568878?, True)
        """
        require_black_hole(self._triple())
        return root_of(self._triple().form())

    def entropy(self) -> Entropy:
        r"""
        Return the logarithm of :meth:`single_center_index` beside `\pi\sqrt{\Delta}`, as balls.

        Where there is a :meth:`.Dyon.rademacher_series`, large charges use it and need no exact
        index. An index that is not positive raises a ``ValueError``.

        EXAMPLES::

            sage: from sage_dyons import CHLModel, Dyon
            sage: statistical, bekenstein_hawking = Dyon(10, 10, 0).entropy()
            sage: round(statistical.mid(), 3), round(bekenstein_hawking.mid(), 3)
            (67.265, 62.832)
            sage: X = CHLModel(2).charge((1, 1), (0, 0, 0, 0, 1, 1))
            sage: X.entropy().statistical.exp().contains_exact(17616)
            True
        """
        require_black_hole(self._triple())
        both = entropy.entropy(whole := self._whole())
        warn_if_unphysical([whole], "attractor")
        return both

    def one_loop_entropy(self, *, with_constant: bool = False) -> Ball:
        r"""
        Return the entropy with its one-loop correction, as a real ball, in any orbifold.

        This is Sen's statistical entropy function at the attractor point `\tau = x + iy`,

        .. MATH:: \pi\sqrt{\Delta} - 2 \log |\eta_g(\tau)| - (k + 2) \log(2y),

        where `\eta_g(\tau) = \prod \eta(d\tau)^{r_d}`, and its inverse gives `d_1`. It depends
        only on `(m, n, \ell)`, since all sectors but one are exponentially smaller.

        INPUT:

        - ``with_constant`` -- whether to subtract `\log N + \frac12 \sum r_d \log d`, which is zero
          for `N = 1` (default: ``False``). The logarithm of the index is seen to approach the
          result as the charges grow together. This constant is a fit, and not a derivation.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(3, 3, 1)
            sage: round(D.one_loop_entropy().mid(), 2), round(D.entropy().statistical.mid(), 2)
            (22.88, 23.14)
            sage: D = Dyon(20, 10, 1, N=2)
            sage: abs(D.one_loop_entropy(with_constant=True) - D.entropy().statistical) < 1/20
            True
        """
        require_flag(with_constant, "with_constant")
        require_black_hole(self._triple())
        return one_loop.one_loop_entropy(self._triple(), with_constant)

    def verify(self, *, seconds: Any = None) -> Report:
        r"""
        Check every identity that applies, and report both sides of each.

        One of them computes the degeneracy again modulo a prime, by an independent route: see
        :meth:`.Report.confirms_value`. An identity whose sides would come by one route could not
        fail, so it is skipped.

        The sectors of a :class:`.Charge` are set against a trial of every matrix, and the change of
        their sum between chambers against the wall-crossing formula. Its check modulo a prime
        derives the sectors anew.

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
        return self._verified(seconds, [*returned(self._identity())])
