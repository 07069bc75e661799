"""The methods of a dyon that show it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .value import DyonValue

if TYPE_CHECKING:
    from ..display.explanation import Explanation


class Pictures(DyonValue):
    def _decay_picture(self) -> tuple[Any, ...]:
        return "arcs", self._whole()

    def _explained(self, chamber: Any) -> Explanation:
        from ..display.explanation import explain

        return explain(self._whole(), chamber)

    def _drawn(self, picture: str, title: Any, legend: Any, options: dict[str, Any]) -> Any:
        from ..display import draw

        return draw(picture, self._whole(), title=title, legend=legend, options=options)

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
