"""The methods of a dyon that treat it as a binary quadratic form."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeVar

from sage.all import ZZ, BinaryQF, Integer

from ..charges import Form
from ..charges.reading import read_frame, read_multiple, read_theory, read_torsion
from ..charges.sequences import read_sequence
from ..charges.torsion import sector
from ..counting.decays.metamorphosis.orbit_sum import require_negative_discriminant
from ..forms import automorphs, reduction, roots
from ..forms.dyonic import DyonForm, charges_of
from ..forms.river import River
from ..support.text.typeset import shown
from .value import DyonValue

Self = TypeVar("Self", bound="Quadratic")


def _read_integers(values: Any, names: str, rule: str) -> list[int]:
    if (entries := read_sequence(values, len(names))) is None:
        raise TypeError(f"{shown(values)} is not {rule}")
    return [read_multiple(entry, name) for entry, name in zip(entries, names, strict=True)]


class Quadratic(DyonValue):
    def _form(self) -> DyonForm:
        return DyonForm(self._whole())

    @classmethod
    def from_form(
        cls: type[Self],
        f: Any,
        *,
        N: Any = 1,
        torsion: Any = 1,
        twining: Any = None,
        manifold: Any = "K3",
    ) -> Self:
        r"""
        Return the dyon whose :meth:`quadratic_form` is ``f``, a ``BinaryQF`` or a triple.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon.from_form(BinaryQF(14, -8, 1), N=2)
            Dyon(7, 1/2, 4, N=2)
        """
        theory = read_theory(N, twining, manifold)
        torsion = read_torsion(torsion, theory)
        form = Form(*_read_integers(f, "abc", "a BinaryQF or a triple (a, b, c)"))
        return cls._of(charges_of(form, theory, torsion), torsion)

    def quadratic_form(self) -> BinaryQF:
        r"""
        Return `N (m x^2 - \ell x y + n y^2)`, or with torsion `I^2 m x^2 - I \ell x y + n y^2`.

        Sage's discriminant of this form is `D = -N^2 \Delta`, or `-I^2 \Delta`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(7, 1/2, 4, N=2).quadratic_form()
            14*x^2 - 8*x*y + y^2
            sage: Dyon(3, 4, 8, torsion=2).quadratic_form()
            12*x^2 - 16*x*y + 4*y^2
        """
        return self._form().form.to_sage()

    def form_type(self) -> str:
        r"""
        Return ``"elliptic"`` (`\Delta > 0`), ``"parabolic"`` (`\Delta = 0`), ``"0-hyperbolic"``
        (`-\Delta` a positive square) or ``"hyperbolic"`` (any other `\Delta < 0`).

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: [Dyon(1, 2, ell).form_type() for ell in (2, 3, 4)]
            ['elliptic', '0-hyperbolic', 'hyperbolic']
        """
        return reduction.form_type(self._form().form)

    def roots(self) -> tuple[Any, Any]:
        r"""
        Return `(z_+, z_-)`, where `z_\pm = (\ell \pm \sqrt{-\Delta})/2Im` for torsion `I`.

        OUTPUT:

        Rationals or elements of a quadratic field; ``Infinity`` is a root if `m = 0`. Sage factors
        `\Delta` to make the field, so where that is too slow the roots are in ``AA`` or ``QQbar``.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).roots()
            (1/14*sqrt2 + 2/7, -1/14*sqrt2 + 2/7)
        """
        return roots.roots(self._form().form)

    def midpoint(self) -> Any:
        r"""
        Return `z_0 = \ell/2Im`, half way between the roots, or ``Infinity`` if `m = 0`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).midpoint()
            2/7
        """
        return roots.midpoint(self._form().form)

    def reduce(self: Self) -> tuple[Self, Any]:
        r"""
        Return the canonical dyon of the class, and a matrix that transforms this one into it.

        The class is under `\Gamma_0(N)`, or `\Gamma^0(I)` with torsion. For `N = I = 1` the
        canonical form is Gauss's reduced form if it is definite, the form of Gauss's cycle with
        the least `a > 0` and then the least `b` if it is hyperbolic, `a x^2 + b x y` with
        `0 \le a < b` if it is 0-hyperbolic, and `a x^2` if it is parabolic. In every model a
        black hole gets the least `m` of its class.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(10, 1, 6)
            sage: reduced, g = D.reduce(); reduced
            Dyon(1, 1, 0)
            sage: D.transform(g) == reduced
            True
        """
        frame = self._form().reducing_frame()
        return self._of(self._charges.act(frame), self._torsion), frame.to_sage(self._charges.N)

    def is_equivalent(self, other: Quadratic) -> bool:
        r"""
        Return whether the wall group takes this dyon to ``other``, which must be of the same model.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(2, 0, 7)
            sage: D.is_equivalent(D.transform([4, 7, 1, 2])), D.is_equivalent(Dyon(1, 0, 7))
            (True, False)
        """
        if not isinstance(other, Quadratic):
            raise TypeError(f"other = {shown(other)}: it must be a Dyon")
        if self._charges.theory is not other._charges.theory:
            raise ValueError(
                f"{self} and {other} are in different models: N, the twining and the manifold "
                "must be the same"
            )
        if self.torsion != other.torsion:
            return False
        return reduction.are_equivalent(self._form().form, other._form().form, self._form().level)

    def river(self) -> River:
        r"""
        Return Conway's river, with the path of `\ell/2m` and Gauss's cycle on it, for `\Delta < 0`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).river().entry().charges()
            (-1, 1, 2)
        """
        require_negative_discriminant(self._charges, "a river")
        return River(sector(self._charges, self._torsion), self._torsion)

    def pell_solution(self, *, automorph: Any = None) -> tuple[Integer, Any]:
        r"""
        Return the least solution of `x^2 - D y^2 = 4` with `y > 0`.

        Here `D` is Sage's discriminant of :meth:`quadratic_form`. The solution is `(2, 1)` for
        `D = 0`, `(1, 1)` for `D = -3` and `(0, 1)` for `D = -4`. A positive square or any other
        negative `D` has only `(\pm 2, 0)`, and gets an error that says so.

        INPUT:

        - ``automorph`` -- if given, return the solution that belongs to this automorph; for an
          imprimitive form its `y` can be a fraction

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(14, 1, 8)
            sage: D.pell_solution()
            (6, 2)
            sage: D.pell_solution(automorph=D.automorph()^2)
            (34, 12)
        """
        if automorph is not None:
            return self._form().solution_of(read_frame(automorph, self._charges.N, self._torsion))
        x, y = automorphs.least_solution(self._form().form)
        return ZZ(x), ZZ(y)

    def pell_solutions(self) -> Iterator[tuple[Integer, Integer]]:
        r"""
        Return an iterator over the solutions with `x \ge 0` and `y > 0`, by increasing `y`.

        EXAMPLES::

            sage: from itertools import islice
            sage: from sage_dyons import Dyon
            sage: list(islice(Dyon(-1, -1, 3).pell_solutions(), 3))
            [(3, 1), (7, 3), (18, 8)]
        """
        return ((ZZ(x), ZZ(y)) for x, y in automorphs.solutions(self._form().form))

    def automorph(self, *, solution: Any = None) -> Any:
        r"""
        Return the automorph with rows `((x - by)/2, -cy)` and `(ay, (x + by)/2)`.

        Here `(a, b, c)` is :meth:`quadratic_form`. With torsion `I`, the upper right entry is
        multiplied by `I` and the lower left divided by it, as :meth:`transform` needs.

        INPUT:

        - ``solution`` -- a solution `(x, y)` of Pell's equation (default: :meth:`pell_solution`)

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(14, 1, 8)
            sage: g = D.automorph(); g
            [11 -2]
            [28 -5]
            sage: D.transform(g) == D, D.automorph(solution=(34, 12)) == g^2
            (True, True)
        """
        solution = self.pell_solution() if solution is None else solution
        x, y = _read_integers(solution, "xy", "a solution (x, y)")
        return self._form().automorph(x, y).to_sage(self._charges.N)

    def automorph_generator(self) -> Any:
        r"""
        Return the generator, up to sign, of the automorphs in the wall group.

        :meth:`automorph` is a power of it, and can be a higher one if the form is imprimitive.
        It is the identity if there are no others.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(-2, -2, 6)
            sage: D.automorph_generator()^3 == D.automorph()
            True
        """
        return self._form().generator().to_sage(self._charges.N)
