"""A series in q and y as users hold it. It reads their input, and the other files compute."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from sage.all import ZZ, Infinity, Integer, Rational

from ..charges.action import lattice_value
from ..charges.reading import as_rational, read_at_least, read_multiple, require_flag
from ..support.text.typeset import plain, shown
from ..support.threads.calls import in_any_thread
from . import numerical, operators, sources, spaces, stored, writing
from .columns import structure
from .element import SeriesElement, source_of
from .sources import Source
from .sources.factors import quoted
from .sources.named import NamedSeries


@in_any_thread
def _on_columns(function: Callable[..., Any], source: Source, *arguments: Any) -> Any:
    return function(source.expansion().columns(), *arguments)


class JacobiSeries(SeriesElement):
    r"""
    A series `\sum c(n, \ell) q^n y^\ell` of index `m`, known for `n \le` :meth:`n_max`.

    The coefficients are the raw ones: the degeneracy is `(-1)^{\ell + 1} c`.

    EXAMPLES::

        sage: from sage_dyons import CHLModel
        sage: finite = CHLModel(1).fourier_jacobi(1, 2).finite_part(); finite
        psi^F_1 of the CHL model N = 1, for n <= 2, begins
                y^-2  y^-1  y^0  y^1  y^2
          q^-1  0     3     48   3    0
          ...
        sage: finite[1, 1]
        25353
        sage: finite[3, 0]
        Traceback (most recent call last):
        ...
        IndexError: n = 3 is beyond the precision: psi^F_1 is known for n <= 2

    It is an element of a Sage ring, so it can go into matrices, polynomials, ``sum`` and ``prod``:
    see :doc:`/jacobi`. Series have

    - ``f + g`` and ``f - g``, for equal indices;
    - ``f * g`` and ``f**k``;
    - ``f / g``, if ``g`` is a power of `A` times a series in `q`.

    Either side may also be a rational number, a Sage modular form with rational coefficients, or a
    Sage polynomial or series in ``q``, or in ``Q`` for `q^{1/N}`. A result is known only as far as
    its operands fix it, and ``==`` compares the coefficients that both sides know. ::

        sage: A, B = CHLModel(1).jacobi_generators(5)
        sage: CHLModel(1).elliptic_genus(3) == 2*B == 2*A*B/A
        True
        sage: (A^2 / CuspForms(1, 12).0).n_max()
        4
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return stored.reduced(self._source)

    def __getitem__(self, exponents: tuple[Any, Any]) -> Integer | Rational:
        if not isinstance(exponents, tuple) or len(exponents) != 2:
            raise TypeError(f"index = {shown(exponents)}: a coefficient is named by [n, ell]")
        return self.coefficient(*exponents)

    def index(self) -> Integer:
        """Return the Jacobi index `m`."""
        return ZZ(self._source.index)

    def n_max(self) -> Any:
        """Return the largest `n` whose coefficients are known."""
        last = self._source.Nn_max
        return last if last is Infinity else lattice_value(last, self._source.N)

    def weight(self) -> Integer | None:
        r"""
        Return the weight, or ``None`` if it is not known.

        It is unknown once a bare series has entered, or a sum of different weights. A mock or a
        quasimodular form has the weight of its completion.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: A, B = CHLModel(1).jacobi_generators(5)
            sage: (ModularForms(1, 4).0 * A).weight(), CHLModel(1).fourier_jacobi(1, 1).weight()
            (2, -10)
            sage: (delta_qexp(6) * A).weight(), (A + B).weight()
            (None, None)
        """
        return None if (weight := self._source.weight) is None else ZZ(weight)

    def valuation(self) -> Any:
        r"""
        Return the lowest power of `q`, or the first unknown one if every known term is zero.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).fourier_jacobi(1, 3).valuation()
            -1/2
        """
        return sources.valuation(self._source)

    def add_bigoh(self, n: Any) -> JacobiSeries:
        r"""
        Return the series without its terms from `q^n` on.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: [CHLModel(N).elliptic_genus(5).add_bigoh(2).n_max() for N in (1, 2)]
            [1, 3/2]
        """
        if n is Infinity:
            return self
        if (end := as_rational(n)) is None:
            raise TypeError(f"n = {shown(n)}: n must be an exact rational number")
        return self._of(sources.through(self._source, int((self._source.N * end).ceil()) - 1))

    def _unknown(self, wanted: str) -> IndexError:
        name = (
            plain(self._source.name()) if isinstance(self._source, NamedSeries) else "this series"
        )
        return IndexError(
            f"{wanted} is beyond the precision: {name} is known for n <= {plain(self.n_max())}"
        )

    def coefficient(self, n: Any, ell: Any) -> Integer | Rational:
        r"""
        Return the coefficient of `q^n y^\ell`. The same as ``self[n, ell]``.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).fourier_jacobi(7, 1).coefficient(1/2, 4)
            5410
        """
        Nn = read_multiple(n, "n", self._source.N)
        if Nn > self._source.Nn_max:
            raise self._unknown(f"n = {shown(n)}")
        return self._source.coefficient(Nn, read_multiple(ell, "ell"))

    def series(self) -> Any:
        r"""
        Return a Laurent series in `Q = q^{1/N}` whose coefficients are rational functions of `y`.

        Expand these in `1/y` for the R-strip, and in `y` for the strip 0. In any other strip
        the powers of `q` have no lower bound, so there is no such series.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: psi = CHLModel(1).fourier_jacobi(0, 1)
            sage: psi.finite_part().series()
            2*Q^-1 - 648*Q + O(Q^2)
            sage: psi.series()[-1]
            (2*y^2 + 20*y + 2)/(y^2 - 2*y + 1)
        """
        return writing.in_sage(self._source)

    def is_zero(self) -> bool:
        r"""
        Return whether every known coefficient is zero.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: A, B = CHLModel(1).jacobi_generators(5)
            sage: ((A + B)^2 - A^2 - B^2).is_zero(), ((A + B)^2 - A^2 - B^2 - 2*A*B).is_zero()
            (False, True)
        """
        return not self

    def polar_coefficients(self) -> dict[tuple[Any, Integer], Integer | Rational]:
        r"""
        Return `\{(n, \ell): c\}` for `0 \le \ell \le m` and `4mn - \ell^2 < 0`, without zeros.

        The series must obey spectral flow, and be known at every `n < m/4`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).fourier_jacobi(1, 0).finite_part().polar_coefficients()
            {(-1, 0): 48, (-1, 1): 3, (0, 1): 600}
        """
        source = self._source
        last = (source.N * source.index - 1) // 4
        if source.index > 0 and last > source.Nn_max:
            raise self._unknown(f"the polar term at n = {plain(lattice_value(last, source.N))}")
        return _on_columns(structure.polar_coefficients, source)

    def theta_components(self) -> list[Any]:
        r"""
        Return `h_0, \ldots, h_m`, as Puiseux series in `q`. The series must obey spectral flow.

        It is the sum of `h_\ell\, \vartheta_{m,\ell}` over `\ell` modulo `2m`, where
        `h_{-\ell} = h_\ell` and

        .. math::

           h_\ell = \sum_n c(n, \ell)\, q^{n - \ell^2/4m}, \qquad
           \vartheta_{m,\ell} = \sum_{r \equiv \ell \bmod 2m} q^{r^2/4m} y^r.

        A series of index 0 is its own `h_0`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).elliptic_genus(1).theta_components()
            [20 + 216*q + O(q^2), 2*q^(-1/4) - 128*q^(3/4) + O(q^(7/4))]
        """
        return _on_columns(structure.theta_components, self._source)

    def in_generators(self) -> list[Any]:
        r"""
        Return the series `f_0, \ldots, f_m` for which this one is `\sum f_j A^j B^{m - j}`.

        Here `A` and `B` are those of :meth:`.CHLModel.jacobi_generators`. The `f_j` are Laurent
        series in ``q``, or for `N > 1` in ``Q``. For a weak Jacobi form of weight `k`, each is a
        modular form of weight `k + 2j`. The series must obey spectral flow.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(twining="2A").elliptic_genus(2).in_generators()
            [2/3 + O(q^3), 4/3 + 32*q + 32*q^2 + O(q^3)]
        """
        return _on_columns(structure.in_generators, self._source)

    def moment(self, j: Any, *, y: Any = 1) -> Any:
        r"""
        Return `\sum \ell^j y^\ell c(n, \ell)\, q^n`. The series must obey spectral flow.

        INPUT:

        - ``j`` -- an integer `j \ge 0`; the odd moments are zero
        - ``y`` -- 1 (default) or -1

        OUTPUT: a Laurent series in ``q``, or for `N > 1` in ``Q``

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: Z = CHLModel(1).elliptic_genus(2)
            sage: Z.moment(0), Z.moment(2), Z.moment(0, y=-1)
            (24 + O(q^3), 4 - 96*q - 288*q^2 + O(q^3), 16 + 512*q + 4096*q^2 + O(q^3))
        """
        if (sign := read_multiple(y, "y")) not in (1, -1):
            raise ValueError(f"y = {shown(y)}: y must be 1 or -1")
        return _on_columns(structure.moment, self._source, read_at_least(j, "j", 0), sign)

    def hecke_U(self, s: Any) -> JacobiSeries:
        r"""
        Return `f(\sigma, sv)`, of index `ms^2`. The series must obey spectral flow.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: A, B = CHLModel(1).jacobi_generators(5)
            sage: f = B.hecke_U(3)
            sage: f.index(), f[1, 3] == B[1, 1], f[1, 1]
            (9, True, 0)
        """
        return self._of(operators.hecke_u(self._source, read_at_least(s, "s", 1)))

    def hecke_V(self, t: Any, *, level: Any = 1) -> JacobiSeries:
        r"""
        Return the image under the Hecke operator `V_t`, which has index `mt`.

        For the :meth:`weight` `k`, which must be known, its coefficients are

        .. MATH:: \sum_a a^{k - 1} c(nt/a^2, \ell/a),

        over the common divisors `a` of `n`, `\ell` and `t` that are prime to the ``level``. The
        series must obey spectral flow, and have only whole powers of `q`. The image is known to
        `1/t` of the order, and a pole in `q` becomes `t` times as deep.

        EXAMPLES:

        The Maass lift of `\eta^{24} A` is `\Phi_{10}`::

            sage: from sage_dyons import CHLModel
            sage: M = CHLModel(1)
            sage: first = CuspForms(1, 12).0 * M.jacobi_generators(6)[0]
            sage: first.hecke_V(3)[2, 1], M.siegel_form(3, 2)[3][2][1]
            (2736, 2736)

        REFERENCES: [EZ1985]_, section 4
        """
        t, level = read_at_least(t, "t", 1), read_at_least(level, "level", 1)
        return self._of(operators.hecke_v(self._source, t, level))

    def atkin_lehner(self, e: Any) -> JacobiSeries:
        r"""
        Return the image under the involution `W_e`, for a divisor `e` of `m` prime to `m/e`.

        Its coefficient at `\ell` is that of the same discriminant `4mn - \ell^2` at `\ell^*`, where
        `\ell^* \equiv -\ell \bmod 2e` and `\ell^* \equiv \ell \bmod 2m/e`. It can have negative
        powers of `q`, and loses up to `m/4` orders. The series must obey spectral flow.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: f = CHLModel(1).jacobi_generators(5)[1]^6
            sage: g = f.atkin_lehner(2)
            sage: g.valuation(), g[-1, 1] == f[0, 5], g == f.atkin_lehner(3), g.atkin_lehner(2) == f
            (-1, True, True, True)
        """
        return self._of(operators.atkin_lehner(self._source, read_at_least(e, "e", 1)))

    def heat(self, *, modular: bool = False) -> JacobiSeries:
        r"""
        Return the series of `(4mn - \ell^2)\, c(n, \ell)`. The series must obey spectral flow.

        INPUT:

        - ``modular`` -- whether to subtract `m (2k - 1) E_2 f/6`, for the :meth:`weight` `k`. That
          takes a Jacobi form to one of weight `k + 2` (default: ``False``).

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: A, B = CHLModel(1).jacobi_generators(5)
            sage: A.heat()[0, 1], A.heat(modular=True) == -B/6
            (-1, True)
        """
        require_flag(modular, "modular")
        return self._of(operators.heat(self._source, modular))

    def in_span(self, forms: Any) -> list[Rational]:
        r"""
        Return the one list of rationals `x_i` for which this series is `\sum x_i` ``forms[i]``.

        Every coefficient that all the series know must agree. A ``ValueError`` says if there is no
        solution, or if those coefficients are too few to fix one.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: M = CHLModel(1)
            sage: A, B = M.jacobi_generators(5)
            sage: M.elliptic_genus(5, copies=2).in_span([B^2, ModularForms(1, 4).0 * A^2])
            [9/4, 3/4]
            sage: A.in_span([B])
            Traceback (most recent call last):
            ...
            ValueError: there is no solution: ...
        """
        if isinstance(forms, JacobiSeries) or not isinstance(forms, Iterable):
            raise TypeError(f"forms = {quoted(forms)}: give a list of Jacobi series")
        return spaces.in_span(self._source, [source_of(self.parent()(f)) for f in forms])

    def numerical_value(self, sigma: Any, v: Any, *, completed: bool = False) -> Any:
        r"""
        Return the **approximate** value at `q = e^{2\pi i\sigma}`, `y = e^{2\pi i v}`, in ``CC``.

        The series must obey spectral flow. The size of its unknown terms is estimated from the
        growth of the known ones, and is not proved. If they could change the value in its first
        15 digits, the point is refused. So is a zero of the function, except an integer `v` in a
        series that was made as a multiple of `A`.

        INPUT:

        - ``sigma``, ``v`` -- complex numbers, with `\sigma` in the upper half plane
        - ``completed`` -- for a finite part: whether to add the non-holomorphic term that makes
          it transform as a Jacobi form (default: ``False``); see :ref:`completion`

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).elliptic_genus(20).numerical_value(I, 0)
            24.0000000000000
            sage: finite = CHLModel(1).fourier_jacobi(1, 20).finite_part()
            sage: finite.numerical_value(I, 1/3)
            22655.6387373100
            sage: finite.numerical_value(I, 1/3, completed=True)
            -5892.63661461163
            sage: finite.numerical_value(I/3, 1/3)
            Traceback (most recent call last):
            ...
            ValueError: sigma = 1/3*I, v = 1/3: the terms with n <= 20 are too few for 15 digits ...
        """
        source, theory = self._source, None
        require_flag(completed, "completed")
        if completed:
            if not (isinstance(source, NamedSeries) and source.kind == "finite"):
                raise ValueError(
                    "completed=True is for a finite part, as finite_part() returns it: "
                    "the package knows the completion of no other series"
                )
            theory = source.theory
        return numerical.value_at(source, sigma, v, theory)


def computed(series: Any) -> Any:
    """Return a series with its expansion done, so that work past the limits is refused now."""
    series.coefficient(series.n_max(), 0)
    return series
