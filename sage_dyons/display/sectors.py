"""What a picture knows of a charge whose index is a weighted sum over primitive dyons."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.all import QQ, RR, Infinity, RealField

from ..charges import IDENTITY, Charges, Form, Frame
from ..charges.points import read_point
from ..charges.torsion import sectors
from ..support.text.typeset import Formula
from ..support.threads.calls import in_any_thread
from ..walls.fans import Fans
from ..walls.paths import Path, path_to_point

_BITS = 1024


class Sector(NamedTuple):
    """
    A dyon that adds ``factor`` times its degeneracy to the index.

    It sees the point z at (az + b)/d, where ``view`` is (a b; 0 d). As 0 <= b < d, the R-chamber
    is its own R-chamber.
    """

    charges: Charges
    factor: int = 1
    view: Frame = IDENTITY

    def ends(self, frame: Frame) -> tuple[Any, Any]:
        """Return where one of its arcs begins and ends in moduli space."""
        p, q, r, s = self.view.inverse() @ frame
        start, end = (QQ(a) / b if b else Infinity for a, b in ((q, s), (p, r)))
        return start, end

    def path(self, point: Form) -> Path:
        """Return its arcs from the R-chamber to a point of moduli space."""
        return path_to_point(point.act(self.view.inverse()))

    def jumps_before(self, point: Form) -> bool:
        """Return whether a wall with a jump lies between the R-chamber and a point."""
        return bool(Fans.along(self.charges, self.path(point).runs).contributing())


class Subject(NamedTuple):
    """The whole charge and its sectors. ``vectors`` is Q and P, if a title is to name them."""

    charges: Charges
    sectors: list[Sector]
    torsion: int = 1
    vectors: tuple[Formula, ...] = ()

    @classmethod
    def of_dyon(cls, charges: Charges, torsion: int) -> Subject:
        parts = sectors(charges, torsion).items()
        return cls(charges, [Sector(part, t, Frame(1, 0, 0, t)) for t, part in parts], torsion)

    def r_point(self) -> tuple[Any, Any]:
        """Return x halfway to the first vertical wall, and y the diameter of the widest arc."""
        views = [sector.view for sector in self.sectors]
        return QQ(1) / (2 * max(view.p for view in views)), max(QQ(v.s) / v.p for v in views)

    def point(self, chamber: Any) -> Form:
        """Return an integral form whose root stands for a chamber, which the caller has checked."""
        name, (x, y) = chamber if isinstance(chamber, str) else "", self.r_point()
        if name == "attractor":
            return self.charges.form()
        return _integral({"R": (x, y), "L": (-x, y)}.get(name, chamber))


@in_any_thread
def _integral(point: Any) -> Form:
    """Round an irrational point, far more finely than any picture could show."""
    a, b, c = form = read_point(point)
    if isinstance(a, int):
        return form
    x, y_squared = -b / (2 * a), (4 * a * c - b * b) / (4 * a * a)
    field = RealField(_BITS + max(0, ((RR(x) ** 2 + 1) / RR(y_squared)).log2().ceil()))
    return read_point((field(x).simplest_rational(), field(y_squared).sqrt().simplest_rational()))
