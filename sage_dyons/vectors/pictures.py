"""The methods of a charge that draw it."""

from __future__ import annotations

from functools import partial
from typing import Any

from ..support.threads.calls import in_any_thread
from ..walls.fans import Fans
from . import chambers, paths
from .pairs import Pair, vector_formula
from .sectors import sectors
from .value import Value


def _subject(pair: Pair) -> Any:
    from ..display.sectors import Sector, Subject

    parts = [Sector(part.charges, part.factor, part.view) for part in sectors(pair)]
    return Subject(
        pair.charges(), parts, vectors=(vector_formula(pair.Q()), vector_formula(pair.P))
    )


@in_any_thread
def _walls(pair: Pair, chamber: Any) -> list[Fans]:
    if chamber is None:
        return paths.decay_fans(pair, sectors(pair))
    return [place.walls() for place in chambers.locate(pair, sectors(pair), chamber).places]


class Pictures(Value):
    def plot(
        self, *, chamber: Any = None, title: bool | str = True, legend: bool = True, **options: Any
    ) -> Any:
        r"""
        Draw those of the :meth:`walls` that have a jump, in a style for each sector.

        A charge with one sector has the picture of that dyon. See :doc:`/pictures`.

        INPUT:

        - ``chamber`` -- as for :meth:`degeneracy`, to draw the path to that point instead
        - ``title``, ``legend``, ``options`` -- as for :meth:`.Dyon.plot`

        OUTPUT: Sage ``Graphics``

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: X = CHLModel(1).charge((2, 2), (1, 0, 1, 1))
            sage: X.plot(chamber=(1/2, 1/4))
            Graphics object consisting of ... graphics primitives
        """
        from ..display import draw

        route = _subject(self._pair), chamber, _walls(self._pair, chamber)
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
        Draw a window on moduli space, with each region labelled by its index.

        INPUT and OUTPUT are as for :meth:`.Dyon.plot_chambers`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).charge((2, 2), (1, 0, 1, 1)).plot_chambers()
            Graphics object consisting of ... graphics primitives
        """
        from ..display import draw

        subject, count = _subject(self._pair), partial(chambers.degeneracy, self._pair)
        bounds = xmin, xmax, ymax
        return draw("chambers", subject, count, bounds, title=title, legend=legend, options=options)
