"""What the walls of a dyon and those of a pair of vectors have in common."""

from __future__ import annotations

from typing import Any

from sage.all import Integer

from ..support.arithmetic.lazy import LazySequence
from ..support.equality import Identified
from ..support.text.typeset import Formula, Grid, Typeset, counted, phrase


class AnyWall(Identified, Typeset):
    def _change_sign(self) -> int:
        """Return 1 if its bound state forms as it is crossed, and -1 if that decays."""
        raise NotImplementedError(f"{type(self).__name__} must define _change_sign")

    def endpoints(self) -> tuple[Any, Any]:
        raise NotImplementedError(f"{type(self).__name__} must define endpoints")

    def jump(self) -> Integer:
        raise NotImplementedError(f"{type(self).__name__} must define jump")

    def change(self) -> Integer:
        r"""
        Return the degeneracy after the wall less that before it, along its sequence.

        This is the jump if the bound state forms there, and minus the jump if it decays.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(1, 1, 1)
            sage: D.walls_between("R", "L")[0].change(), D.walls_between("L", "R")[0].change()
            (104976, -104976)
        """
        return self._change_sign() * self.jump()


class Walls(LazySequence):
    """Walls in the order in which a path crosses them."""

    def _header(self) -> list[Any]:
        raise NotImplementedError(f"{type(self).__name__} must define _header")

    def _cells(self, wall: Any, arc: Formula) -> list[Any]:
        """Return the row of a wall, in which ``arc`` shows its ends."""
        raise NotImplementedError(f"{type(self).__name__} must define _cells")

    def _total(self, *, as_change: bool) -> Integer:
        raise NotImplementedError(f"{type(self).__name__} must define _total")

    def _lines(self) -> list[Any]:
        def row(index: int) -> list[Any]:
            start, end = (wall := self._item(index)).endpoints()
            return [index, *self._cells(wall, phrase(start, Formula(" -> ", r" \to "), end))]

        return [counted(self._size(), "wall"), Grid(["#", *self._header()], self._size(), row)]

    def total_jump(self) -> Integer:
        r"""
        Return the sum of the jumps. A whole path is summed by runs, and not wall by wall.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).walls().total_jump()
            -58671297648
        """
        return self._total(as_change=False)

    def total_change(self) -> Integer:
        r"""
        Return the degeneracy at the end of the path less that at its start.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: D = Dyon(1, 1, 1)
            sage: D.walls_between("R", "L").total_change()
            104976
            sage: D.degeneracy(chamber="L") - D.degeneracy()
            104976
        """
        return self._total(as_change=True)
