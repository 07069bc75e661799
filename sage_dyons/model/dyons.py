"""The methods of a model that give its dyons and draw its walls."""

from __future__ import annotations

from inspect import getfullargspec
from typing import Any

from sage.all import Integer

from ..charges.reading import read_at_least, read_multiple, read_torsion
from ..charges.whole import Whole
from ..dyon import Dyon
from ..dyon.value import dyon_of
from ..forms.dyonic import dyon_classes
from .value import ModelValue

_OPTIONS = getfullargspec(Dyon.degeneracy).kwonlyargs


class Dyons(ModelValue):
    def dyon(self, m: Any, n: Any, ell: Any, *, torsion: Any = 1) -> Dyon:
        r"""
        Return the :class:`Dyon` with these charges in this model.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).dyon(7, 1/2, 4)
            Dyon(7, 1/2, 4, N=2)
        """
        return Dyon(m, n, ell, torsion=torsion, **self._theory.options())

    def degeneracy(self, m: Any, n: Any, ell: Any, *, torsion: Any = 1, **options: Any) -> Integer:
        r"""
        Return `d(m, n, \ell)` in this model. The options are those of :meth:`Dyon.degeneracy`.

        With ``torsion`` it is the paper's sum, which is not always the index of :meth:`charge`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).degeneracy(7, 1/2, 4, chamber="R")
            -5410
        """
        for name in options:
            if name not in _OPTIONS:
                raise TypeError(
                    f"CHLModel.degeneracy() has no option {name}: the theory is that of the model, "
                    f"{self._theory}, and the options are torsion, {', '.join(_OPTIONS)}"
                )
        return self.dyon(m, n, ell, torsion=torsion).degeneracy(**options)

    def classes(self, discriminant: Any, *, torsion: Any = 1) -> list[Dyon]:
        r"""
        Return the reduced dyon of each class with `\Delta` = ``discriminant``, which is not zero.

        Imprimitive forms are included. Negative definite ones are not.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).classes(23)
            [Dyon(1, 6, -1), Dyon(2, 3, 1), Dyon(2, 3, -1)]
            sage: CHLModel(2).classes(-2)
            [Dyon(1, -1/2, 0, N=2)]
        """
        order = read_torsion(torsion, self._theory)
        scaled = read_multiple(discriminant, "discriminant", self._theory.N)
        return [
            dyon_of(Dyon, Whole(charges, order))
            for charges in dyon_classes(scaled, self._theory, order)
        ]

    def plot_walls(
        self, *, height: Any = None, title: bool | str = True, legend: bool = True, **options: Any
    ) -> Any:
        r"""
        Draw the lines of marginal stability in the R-strip, with the R-chamber shaded.

        INPUT:

        - ``height`` -- draw the walls with `|rs|` up to this (default: all that can be seen)
        - ``title``, ``legend``, ``options`` -- as for :meth:`.Dyon.plot`

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(3).plot_walls()
            Graphics object consisting of ... graphics primitives
        """
        from ..display import draw

        bound = None if height is None else read_at_least(height, "height", 1)
        return draw(
            "tessellation", self._theory, bound, title=title, legend=legend, options=options
        )
