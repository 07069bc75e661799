"""The model that users hold. Each base class adds the methods of one subject."""

from typing import Any

from ..support.threads import sage_loaded  # noqa: F401 (as in dyon/)

# isort: split
from ..charges.reading import read_theory
from ..support.introspection import Constructor
from .dyons import Dyons
from .generating_functions import Series
from .lattices import Lattices
from .scans import Scans


class CHLModel(Series, Dyons, Lattices, Scans, metaclass=Constructor):
    r"""
    The `\ZZ_N` CHL model, or a twined index. `N = 1` is heterotic string theory on `T^6`.

    The series use `p = e(\rho)`, `Q = e(\sigma/N)` and `y = e(v)`, so `Q^{Nn}` carries the
    charge `n`.

    INPUT:

    - ``N`` -- 1 (default) to 8, 11, 14 or 15
    - ``twining`` -- a class of `M_{24}`, such as ``"2A"``, to insert in the trace: one of
      :meth:`twinings` for this `N`
    - ``manifold`` -- ``"K3"`` (default), or ``"T4"`` for the type II orbifolds, with `N` = 2 or 3

    EXAMPLES::

        sage: from sage_dyons import CHLModel
        sage: M = CHLModel(2); M
        CHL model N = 2
        sage: M.weight(), M.rank(), M.wall_group()
        (6, 20, Congruence Subgroup Gamma0(2))
        sage: CHLModel(twining="7a")
        CHL model N = 1, twined by 7AB
        sage: CHLModel(3, manifold="T4")
        type II orbifold N = 3 on T4
    """

    def __init__(self, N: Any = 1, *, twining: Any = None, manifold: Any = "K3") -> None:
        self._theory = read_theory(N, twining, manifold)
