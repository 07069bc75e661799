"""The methods of a dyon that show it."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from ..counting import choice
from ..walls.chambers import locate
from .value import Value

if TYPE_CHECKING:
    from ..display.explanation import Explanation


class Pictures(Value):
    def _drawn(self, picture: str, title: Any, legend: Any, options: dict[str, Any]) -> Any:
        from ..display import draw

        subject = self._charges, self._torsion
        return draw(picture, *subject, title=title, legend=legend, options=options)

    def explain(self, *, chamber: Any = "R") -> Explanation:
        r"""
        Return the derivation of the degeneracy, wall by wall.

        It prints as text and typesets in a notebook. Sage's ``latex(D.explain())`` gives it for
        math mode, at the width of an article, with the package ``amsmath``. Of a long path only
        the walls with a jump are listed. Past the limits, the jumps are left unevaluated.

        INPUT:

        - ``chamber`` -- as for :meth:`degeneracy`

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(7, 1/2, 4, N=2).explain()
            (m, n, ell) = (7, 1/2, 4) in the model N = 2, and Delta = -2
            ell/2m = 2/7 = [0; 3, 2] gives 5 arcs:
              wall        matrix        (m, n, ell)     jump
              U           [1 0; 1 1]                    not a wall for N = 2
              U^2         [1 0; 2 1]    (1, 1/2, 2)     -2 d_1(1) d_2(1/2) = -5408
              U^3         [1 0; 3 1]                    not a wall for N = 2
              U^3 T S^-1  [-1 1; -4 3]  (-1, -1/2, -2)  -2 d_1(-1) d_2(-1/2) = -2
              U^3 T^2     [1 2; 3 7]                    not a wall for N = 2
            d_* = 0
            d(7, 1/2, 4) = d_* + jumps = -5410
        """
        from ..display.explanation import explain

        return explain(self._charges, self._torsion, chamber)

    def plot(
        self, *, chamber: Any = None, title: bool | str = True, legend: bool = True, **options: Any
    ) -> Any:
        r"""
        Draw the arcs that the path to `\ell/2m` crosses, in the upper half plane.

        The path starts in the R-chamber, and for a black hole it ends at the attractor point. The
        line style tells the walls that contribute from those of `d_*`, those with no jump and the
        arcs that are not walls. Further panels magnify small arcs, and a note counts any that are
        left out. See :doc:`/pictures`.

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
        """
        from ..display import draw
        from ..display.sectors import Subject

        if chamber is None:
            return self._drawn("arcs", title, legend, options)
        walls = [place.walls() for place in locate(self._charges, self._torsion, chamber)]
        route = Subject.of_dyon(self._charges, self._torsion), chamber, walls
        return draw("together", *route, title=title, legend=legend, options=options)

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

        Only the walls across which the degeneracy jumps are drawn. With torsion, those of all the
        sectors are drawn together. See :doc:`/pictures`.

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
        from ..display.sectors import Subject

        subject = Subject.of_dyon(self._charges, self._torsion)
        count = partial(choice.degeneracy, self._charges, self._torsion)
        bounds = xmin, xmax, ymax
        return draw("chambers", subject, count, bounds, title=title, legend=legend, options=options)

    def plot_strip(self, *, title: bool | str = True, legend: bool = True, **options: Any) -> Any:
        r"""
        Draw the zigzag of the convergents of `\ell/2m` across its fans of triangles, for `m > 0`.

        INPUT and OUTPUT are as for :meth:`plot`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).plot_strip()
            Graphics object consisting of ... graphics primitives
        """
        return self._drawn("strip", title, legend, options)

    def plot_topograph(
        self, *, title: bool | str = True, legend: bool = True, **options: Any
    ) -> Any:
        r"""
        Draw Conway's topograph along the path to `\ell/2m`, with the river or the well.

        Each face has its value of `m x^2 - \ell xy + n y^2`. The walls with a jump are marked, and
        so are their partners under metamorphosis.

        INPUT and OUTPUT are as for :meth:`plot`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).plot_topograph()
            Graphics object consisting of ... graphics primitives
        """
        return self._drawn("topograph", title, legend, options)
