"""The methods of a model that give its modular forms."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import ZZ, Integer, LaurentSeriesRing

from ..charges.reading import read_at_least, read_choice, read_multiple
from ..modular import half_bps
from ..series import siegel_forms, spaces
from ..series.columns.generators import generators
from ..series.fourier_jacobi import FourierJacobi
from ..series.jacobi_series import JacobiSeries, computed
from ..series.q_ring import QRing
from ..series.ring import series_of
from ..series.sources.expansion import R_STRIP, Expansion
from ..series.sources.given import of_function
from ..series.sources.named import NamedSeries
from ..support.text.typeset import shown
from ..support.threads.calls import in_any_thread
from ..theories import Theory
from .value import ModelValue


@in_any_thread
def _half_bps_series(theory: Theory, variable: str, prec: int) -> Any:
    ring = QRing(ZZ, theory.N) if variable == "Q" else LaurentSeriesRing(ZZ, variable)
    coefficients = half_bps.coefficients(theory, prec + 1)[: prec + 1]
    return ring(ring.power_series_ring()(coefficients, prec + 1)).shift(-1)


class Series(ModelValue):
    def half_bps(self, n: Any) -> Integer:
        r"""
        Return `d_1(n)`, the coefficient of `q^n` in `1/\eta_g(\tau)`; see :meth:`cycle_shape`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: [CHLModel(1).half_bps(n) for n in range(-2, 3)]
            [0, 1, 24, 324, 3200]
            sage: CHLModel(1).half_bps(10^6).ndigits()
            5417
        """
        return half_bps.value(self._theory, read_multiple(n, "n"))

    def electric_half_bps(self, n: Any) -> Integer:
        r"""
        Return `d_2(n)`, for `n` a multiple of `1/N`. On K3 it is `d_1(Nn)`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).electric_half_bps(1/2)
            52
            sage: CHLModel(2, manifold="T4").electric_half_bps(0)
            -8
        """
        return half_bps.value(self._theory.dual, read_multiple(n, "n", self._theory.N))

    def half_bps_series(self, prec: Any) -> Any:
        r"""
        Return `\sum d_1(n) q^n + O(q^{\mathrm{prec}})`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).half_bps_series(3)
            q^-1 + 8 + 52*q + 256*q^2 + O(q^3)
        """
        return _half_bps_series(self._theory, "q", read_at_least(prec, "prec", 0))

    def electric_half_bps_series(self, prec: Any) -> Any:
        r"""
        Return `\sum d_2(n) Q^{Nn}` over `n < \mathrm{prec}`, where `Q = q^{1/N}`.

        Its ring remembers `N`, so the series means the same beside those of any theory.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).electric_half_bps_series(1)
            Q^-1 + 8 + 52*Q + O(Q^2)
        """
        return _half_bps_series(
            self._theory.dual, "Q", read_at_least(prec, "prec", 0, self._theory.N)
        )

    def elliptic_genus(self, n_max: Any, *, copies: Any = 1) -> JacobiSeries:
        r"""
        Return the twining genus `Z_g`, or for `N > 1` the genus of the twisted sector.

        It is a weak Jacobi form of weight 0 and index ``copies``, known up to ``n_max``.

        INPUT:

        - ``copies`` -- the number of copies of K3 in a :ref:`symmetric product
          <symmetric-products>` (default: 1, the only value for a type II orbifold)

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: Z = CHLModel(1).elliptic_genus(1)
            sage: Z[0, 1], Z[0, 0], Z[1, 0], CHLModel(twining="2A").elliptic_genus(1)[0, 0]
            (2, 20, 216, 4)
            sage: CHLModel(2).elliptic_genus(1)[1/2, 1]
            -16
            sage: CHLModel(1).elliptic_genus(1, copies=2)[0, 0]
            234
        """
        Nn_max = read_at_least(n_max, "n_max", 0, self._theory.N)
        index = read_at_least(copies, "copies", 0)
        if index != 1 and self._theory.manifold != "K3":
            raise ValueError(
                f"copies = {shown(copies)} with {self._theory}: "
                "symmetric products are implemented only for K3"
            )
        return computed(series_of(NamedSeries("genus", self._theory, index, Nn_max)))

    def jacobi_generators(self, n_max: Any) -> tuple[JacobiSeries, JacobiSeries]:
        r"""
        Return the weak Jacobi forms `A = \varphi_{-2,1}` and `B = \varphi_{0,1}`, up to ``n_max``.

        They have index 1 and the weights -2 and 0, and are the same functions in every theory.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: A, B = CHLModel(1).jacobi_generators(1); A
            Jacobi series of index 1, for n <= 1, begins
                   y^-2  y^-1  y^0  y^1  y^2
              q^0  0     1     -2   1    0
              q^1  -2    8     -12  8    -2
            sage: B[0, 0], B[0, 1]
            (10, 1)
        """
        N = self._theory.N
        a, b = generators(read_at_least(n_max, "n_max", 0, N) + 1, N)
        return series_of(Expansion(a, weight=-2, zeros=1)), series_of(Expansion(b, weight=0))

    def jacobi_basis(self, weight: Any, index: Any, n_max: Any) -> list[JacobiSeries]:
        r"""
        Return a basis of the weak Jacobi forms of an even weight on this theory's group.

        The group is `\Gamma^0(N)` for an orbifold, and `\Gamma_0(h)` for a twined index of order
        `h`. The basis is `f A^j B^{m - j}` for `j = 0, \ldots, m`, where `f` runs through a basis
        of the modular forms of weight ``weight + 2j``, with no character.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: [len(CHLModel(N).jacobi_basis(2, 3, 5)) for N in (1, 2, 3)]
            [3, 8, 9]
            sage: M = CHLModel(twining="2A")
            sage: M.elliptic_genus(5).in_span(M.jacobi_basis(0, 1, 5))
            [2/3, 4/3]
        """
        if (k := read_multiple(weight, "weight")) % 2:
            raise ValueError(f"weight = {shown(weight)}: a basis is implemented for even weights")
        m = read_at_least(index, "index", 0)
        Nn_max = read_at_least(n_max, "n_max", 0, self._theory.N)
        return [*map(series_of, spaces.basis(self._theory, k, m, Nn_max))]

    def jacobi_series(
        self,
        index: Any,
        n_max: Any,
        c: Callable[[Any, Any], Any],
        *,
        n_min: Any = 0,
        weight: Any = None,
    ) -> JacobiSeries:
        r"""
        Return `\sum c(n, \ell) q^n y^\ell`, extended to every `\ell` by spectral flow.

        INPUT:

        - ``index`` -- the Jacobi index `m \ge 0`
        - ``n_max`` -- the last `n` that is to be known
        - ``c`` -- a function with exact rational values; it is asked for `0 \le \ell \le m`, and
          for every multiple `n` of `1/N` from ``n_min`` to ``n_max``
        - ``n_min`` -- the lowest power of `q` (default: 0)
        - ``weight`` -- an integer, which some operators need (default: unknown)

        EXAMPLES:

        The series of Hurwitz's class numbers::

            sage: from sage_dyons import CHLModel
            sage: H = CHLModel(1).jacobi_series(1, 2, lambda n, ell: pari.qfbhclassno(4*n - ell^2))
            sage: H[0, 0], H[1, 1], H[2, 2], H[2, 0]
            (-1/12, 1/3, 1/2, 1)
        """
        N = self._theory.N
        first = read_multiple(n_min, "n_min", N)
        orders = range(first, read_at_least(n_max, "n_max", first, N) + 1)
        k = None if weight is None else read_multiple(weight, "weight")
        return series_of(of_function(c, read_at_least(index, "index", 0), orders, N, k))

    def siegel_form(self, m_max: Any, n_max: Any, *, algorithm: str = "product") -> Any:
        r"""
        Return `\Phi_k` as a Sage series in `p` and then `Q`, over Laurent polynomials in `y`.

        The coefficient of `p^m Q^{Nn} y^\ell` is ``Phi[m][N*n][ell]``. An index beyond the
        precision is an ``IndexError``.

        INPUT:

        - ``m_max``, ``n_max`` -- the largest charges to include
        - ``algorithm`` -- ``"product"`` (default), or ``"additive_lift"`` for the models
          `N` = 1, 2, 3, 5 and 7

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: Phi = CHLModel(1).siegel_form(1, 2); Phi
            ((y^-1 - 2 + y)*Q + (-2*y^-2 - 16*y^-1 + 36 - 16*y - 2*y^2)*Q^2 + O(Q^3))*p + O(p^2)
            sage: Phi[1][2][0]
            36
        """
        algorithm = read_choice(algorithm, "algorithm", tuple(siegel_forms.CONSTRUCTIONS))
        return siegel_forms.siegel_form(self._theory, *self._bounds(m_max, n_max, 1, 1), algorithm)

    def inverse_siegel_form(self, m_max: Any, n_max: Any) -> Any:
        r"""
        Return `1/\Phi_k` as a Sage series in `p` and then `Q`, over rational functions of `y`.

        For single Fourier coefficients, see :meth:`fourier_jacobi`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).inverse_siegel_form(-1, 0)
            ((y/(y^2 - 2*y + 1))*Q^-1 + ((2*y^2 + 20*y + 2)/(y^2 - 2*y + 1)) + O(Q))*p^-1 + O(1)
        """
        return siegel_forms.inverse_siegel_form(self._theory, *self._bounds(m_max, n_max, -1, -1))

    def fourier_jacobi(self, m: Any, n_max: Any) -> FourierJacobi:
        r"""
        Return `\psi_m`, the coefficient of `p^m` in `1/\Phi_k`, for `m \ge -1`, up to ``n_max``.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).fourier_jacobi(14, 1).coefficient(1, 8)
            58671297648
        """
        m, Nn_max = read_at_least(m, "m", -1), read_at_least(n_max, "n_max", -1, self._theory.N)
        return computed(FourierJacobi(self._theory, m, Nn_max))

    def appell_lerch(self, m: Any, n_max: Any, *, strip: Any = R_STRIP) -> JacobiSeries:
        r"""
        Return `\mathcal{A}_{2,m} = \sum_s q^{m s^2 + s} y^{2ms + 1}/(1 - q^s y)^2`, for `m \ge 0`.

        INPUT:

        - ``strip`` -- the integer `s` with `s < \mathrm{Im}\, v / \mathrm{Im}\, \sigma < s + 1`
          (default: -1, the R-strip)

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: M = CHLModel(1)
            sage: M.appell_lerch(1, 4)[0, -3], M.appell_lerch(1, 4, strip=0)[0, -3]
            (3, 0)
        """
        m, Nn_max = read_at_least(m, "m", 0), read_at_least(n_max, "n_max", -1, self._theory.N)
        s = read_multiple(strip, "strip")
        return series_of(NamedSeries("appell_lerch", self._theory, m, Nn_max, s))
