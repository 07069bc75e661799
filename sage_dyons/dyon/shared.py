"""The methods that a dyon and a pair of charge vectors share, as sums of sectors."""

from __future__ import annotations

from typing import Any

from sage.all import Integer

from ..charges import Charges
from ..charges.points import root_of
from ..charges.reading import require_flag
from ..charges.sectors import Whole
from ..counting.black_holes import entropy, one_loop
from ..counting.black_holes.entropy import Entropy
from ..counting.choice import require_first_sector
from ..support.arithmetic.balls import Ball
from ..support.text.typeset import Typeset
from ..walls.chambers import locate, require_black_hole
from .torsion import warn_if_unphysical


class Shared(Typeset):
    def _triple(self) -> Charges:
        raise NotImplementedError(f"{type(self).__name__} must define _triple")

    def _whole(self) -> Whole:
        raise NotImplementedError(f"{type(self).__name__} must define _whole")

    def _count(self, chamber: Any) -> Integer:
        raise NotImplementedError(f"{type(self).__name__} must define _count")

    def _decay_picture(self) -> tuple[Any, ...]:
        """Return the name of the picture of the path to ell/2m, and what that is drawn from."""
        raise NotImplementedError(f"{type(self).__name__} must define _decay_picture")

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
        if not whole.vectors:
            warn_if_unphysical([(whole.charges, whole.torsion)], "attractor")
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

    def plot(
        self, *, chamber: Any = None, title: bool | str = True, legend: bool = True, **options: Any
    ) -> Any:
        r"""
        Draw the arcs that the path to `\ell/2m` crosses, in the upper half plane.

        The path starts in the R-chamber, and for a black hole it ends at the attractor point. The
        line style tells the walls that contribute from those of `d_*`, those with no jump and the
        arcs that are not walls. Further panels magnify small arcs, and a note counts any that are
        left out. Of a :class:`.Charge` with several sectors, the walls with a jump are drawn, in a
        style for each sector. See :doc:`/pictures`.

        INPUT:

        - ``chamber`` -- as for :meth:`degeneracy`, to draw the path to that point instead. With
          torsion, the walls of all the sectors are then drawn together.
        - ``title`` -- ``True`` for the charges and the theory, ``False`` for none, or a string
        - ``legend`` -- whether to explain the lines and marks below the picture
        - ``options`` -- those of ``show`` and ``save``. With ``figsize``, the picture is laid out
          for that width in inches.

        OUTPUT: Sage ``Graphics``

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).plot()
            Graphics object consisting of ... graphics primitives

        The walls that separate the R-chamber from another point::

            sage: Dyon(14, 1, 8).plot(chamber=(0.7, 0.05))
            Graphics object consisting of ... graphics primitives

        For one column of a journal::

            sage: Dyon(10, 1, 6).plot(figsize=3.4, title=False)
            Graphics object consisting of ... graphics primitives

        The walls of two sectors::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).charge((2, 2), (1, 0, 1, 1)).plot(chamber=(1/2, 1/4))
            Graphics object consisting of ... graphics primitives
        """
        from ..display import draw

        if chamber is None:
            picture = self._decay_picture()
        else:
            whole = self._whole()
            picture = "together", whole, chamber, [at.walls() for at in locate(whole, chamber)]
        return draw(*picture, title=title, legend=legend, options=options)

    def plot_chambers(
        self,
        *,
        xmin: Any = None,
        xmax: Any = None,
        ymax: Any = None,
        title: bool | str = True,
        legend: bool = True,
        **options: Any,
    ) -> Any:
        r"""
        Draw a window on moduli space, with each region labelled by its degeneracy.

        Only the walls across which the degeneracy jumps are drawn. Those of all the sectors are
        drawn together. See :doc:`/pictures`.

        INPUT:

        - ``xmin``, ``xmax``, ``ymax`` -- the edges of the window, which stands on the real axis
          (default: round the widest wall with a jump above `\ell/2m`)
        - ``title``, ``legend``, ``options`` -- as for :meth:`plot`

        OUTPUT: Sage ``Graphics``

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).plot_chambers()
            Graphics object consisting of ... graphics primitives
            sage: Dyon(3, 4, 8, torsion=2).plot_chambers(xmin=1, xmax=2)
            Graphics object consisting of ... graphics primitives
        """
        from ..display import draw

        if (whole := self._whole()).charges.is_black_hole():  # Every region holds its index.
            require_first_sector(whole, "attractor")
        subject = whole, self._count, (xmin, xmax, ymax)
        return draw("chambers", *subject, title=title, legend=legend, options=options)
