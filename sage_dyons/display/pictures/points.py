"""The points that stand for chambers in a picture."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, RR, RealField

from ...charges import Form
from ...charges.points import read_point
from ...charges.whole import Whole
from ...support.threads.calls import in_any_thread

_BITS = 1024


def r_point(whole: Whole) -> tuple[Any, Any]:
    """Return x halfway to the first vertical wall, and y the diameter of the widest arc."""
    views = [part.view for part in whole.parts]
    return QQ(1) / (2 * max(view.p for view in views)), max(QQ(v.s) / v.p for v in views)


def point_for(whole: Whole, chamber: Any) -> Form:
    """Return an integral form whose root stands for a chamber, which the caller has checked."""
    name, (x, y) = chamber if isinstance(chamber, str) else "", r_point(whole)
    if name == "attractor":
        return whole.charges.form()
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
