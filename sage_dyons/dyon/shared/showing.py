"""The methods that list, explain and draw the walls of any charge."""

from __future__ import annotations

from functools import partial
from typing import Any

from ...counting import choice
from ...walls.bases import Walls
from ...walls.chambers import locate
from .base import AnyCharge


class Shown(AnyCharge):
    def _between(self, start: Any, end: Any) -> Walls:
        raise NotImplementedError(f"{type(self).__name__} must define _between")

    def _decay_walls(self) -> Walls:
        """Return what :meth:`decays` does."""
        raise NotImplementedError(f"{type(self).__name__} must define _decay_walls")

    def _decay_picture(self) -> tuple[Any, ...]:
        """Return the name of the picture of the path to ell/2m, and what that is drawn from."""
        raise NotImplementedError(f"{type(self).__name__} must define _decay_picture")

    def _explained(self, chamber: Any) -> Any:
        raise NotImplementedError(f"{type(self).__name__} must define _explained")

    def decays(self) -> Walls:
        r"""
        Return every wall with a jump on the way from the R-chamber to where no bound state is left.

        These are the walls of :meth:`.Dyon.walls` and :meth:`.Dyon.terminal_walls` that contribute.
        The degeneracy is the sum of their jumps and of what cannot decay: the single-centre index
        for a black hole, an immortal dyon for `\Delta = 0`, and otherwise nothing.

        OUTPUT: a lazy sequence, as for :meth:`walls`

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(3, 2/3, 3, N=3)
            sage: D.decays().jumps(), D.degeneracy()
            ([6], 6)
            sage: D = Dyon(10, 1, 6)
            sage: D.decays().total_jump() + D.single_center_index() == D.degeneracy()
            True
        """
        return self._decay_walls()

    def walls_between(self, start: Any, end: Any) -> Walls:
        r"""
        Return the walls that separate two chambers, in order from ``start`` to ``end``.

        INPUT:

        - ``start``, ``end`` -- chambers, as for :meth:`degeneracy`

        EXAMPLES::

            sage: from sage_dyons import CHLModel, Dyon
            sage: walls = Dyon(10, 1, 6).walls_between("R", "attractor")
            sage: walls.jumps()
            [-1391541120, -2073600, 0]
            sage: Dyon(10, 1, 6).degeneracy() + walls.total_change()
            50064
            sage: CHLModel(1).charge((2, 2), (1, 0, 1, 1)).walls_between("L", (1/2, 1/4))
            4 walls
              #  arc       first product  second product
              0  0 -> oo   (0, 4, 0)      (1, 0, 0)
              1  0 -> 2    (1, 4, 4)      (1, 0, 0)
              2  0 -> 1    (4, 4, 8)      (3, 0, 0)
              3  0 -> 2/3  (9, 4, 12)     (7, 0, 0)
        """
        return self._between(start, end)

    def explain(self, *, chamber: Any = "R") -> Any:
        r"""
        Return the derivation of the degeneracy, wall by wall, or for a charge sector by sector.

        It prints as text and typesets in a notebook. Sage's ``latex(D.explain())`` gives it for
        math mode, at the width of an article, with the package ``amsmath``. Of a long path only
        the walls with a jump are listed. Past the limits, the jumps are left unevaluated.

        INPUT:

        - ``chamber`` -- as for :meth:`degeneracy`

        EXAMPLES::

            sage: from sage_dyons import CHLModel, Dyon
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
            sage: CHLModel(2).charge((0, 0, 1, 1), (1, 1)).explain()
            Q = (0, 0, 1, 1), P = (1, 1) in the model N = 2
            The untwisted charge has (m, n, ell) = (1, 2, 0) and torsion 2. It has 3 sectors:
              matrix      (m, n, ell)  theory     sign  weight  d
              [1 0; 0 1]  (1, 2, 0)    N = 2      +     1       705536
              [1 0; 0 1]  (1, 2, 0)    twined 2A  +     1       -7696
              [1 0; 0 2]  (1, 1/2, 0)  N = 2      +     2       2164
            The index in the R-chamber is sum(sign * weight * d) = 702168
        """
        return self._explained(chamber)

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
        from ...display import draw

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
        from ...display import draw

        if (whole := self._whole()).charges.is_black_hole():  # Every region holds its index.
            choice.require_first_sector(whole, "attractor")
        subject = whole, partial(choice.degeneracy, whole), (xmin, xmax, ymax)
        return draw("chambers", *subject, title=title, legend=legend, options=options)
