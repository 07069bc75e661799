"""The dyon that users hold. Each base class adds the methods of one subject."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

# A thread that unpickles `degeneracy` may be the first to need Sage.
from ..support.threads import sage_loaded  # noqa: F401

# isort: split
from ..charges.reading import read_charges, read_theory, read_torsion
from ..charges.torsion import require_torsion_frame
from ..charges.whole import Whole
from ..support.introspection import Constructor, with_signature
from .counts import Counts
from .decays import Decays
from .pictures import Pictures
from .quadratic import Quadratic
from .rademacher import RademacherSeries
from .value import dyon_of

if TYPE_CHECKING:
    from sage.all import Integer


class Dyon(Counts, Decays, Quadratic, Pictures, metaclass=Constructor):
    r"""
    A 1/4-BPS dyon with charges `(m, n, \ell) = (P^2/2, Q^2/2, Q \cdot P)`.

    A dyon is immutable, hashable and picklable. Those of one theory sort by `(m, n, \ell)`.

    INPUT:

    - ``m``, ``ell`` -- integers
    - ``n`` -- a multiple of `1/N`
    - ``N`` -- the CHL model: 1 (default) to 8, 11, 14 or 15
    - ``torsion`` -- a positive integer `I` (default: 1), above 1 only for `N = 1`; then `I^2`
      must divide `n` and `I` must divide `\ell`. The degeneracy is the sum over
      :meth:`torsion_sectors` as the paper prints it. For even `\ell` that can differ from the
      physical index, which :meth:`charge` gives: see :ref:`torsion-sign`
    - ``twining`` -- a class of `M_{24}`, such as ``"2A"``, to insert in the trace: one of
      :meth:`.CHLModel.twinings` for this `N`, and only for `I = 1`
    - ``manifold`` -- ``"K3"`` (default), or ``"T4"`` for the type II orbifolds, with `N` = 2 or 3

    A number may be of any exact type, a string such as ``"1/2"``, or a float that is
    unambiguously a multiple of `1/N`.

    EXAMPLES::

        sage: from sage_dyons import Dyon
        sage: D = Dyon(7, 1/2, 4, N=2); D
        Dyon(7, 1/2, 4, N=2)
        sage: D.degeneracy()
        -5410
        sage: Dyon(7, 0.33, 4, N=3)
        Traceback (most recent call last):
        ...
        ValueError: n = 0.330000000000000: n must be a multiple of 1/3 in the model N = 3
    """

    def __init__(
        self,
        m: Any,
        n: Any,
        ell: Any,
        *,
        N: Any = 1,
        torsion: Any = 1,
        twining: Any = None,
        manifold: Any = "K3",
    ) -> None:
        theory = read_theory(N, twining, manifold)
        charges, torsion = read_charges(m, n, ell, theory), read_torsion(torsion, theory)
        require_torsion_frame(charges, torsion)
        self.__dict__.update(_charges=charges, _torsion=torsion)


def restored_rademacher_series(charges: tuple[Any, ...], torsion: int) -> RademacherSeries:
    return RademacherSeries(dyon_of(Dyon, Whole.from_stored(charges, torsion)))


@with_signature
def degeneracy(
    m: Any,
    n: Any,
    ell: Any,
    *,
    N: Any = 1,
    torsion: Any = 1,
    twining: Any = None,
    manifold: Any = "K3",
    chamber: Any = "R",
    algorithm: str | None = None,
    workers: Any = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Integer:
    r"""
    Return the exact degeneracy `d(m, n, \ell)`.

    It is the helicity trace `-B_6 = -\operatorname{Tr} [(-1)^{2h} (2h)^6]/6!` over the states of
    these charges, where `h` is the helicity. So the basic multiplet of 64 states counts `+1`, and
    its product with the spin `j` counts `(-1)^{2j} (2j + 1)`.

    This is short for ``Dyon(m, n, ell, ...).degeneracy(...)``. :class:`Dyon` and
    :meth:`Dyon.degeneracy` say more about each option.

    INPUT:

    - ``m``, ``n``, ``ell`` -- the charges: two integers, and for ``n`` a multiple of `1/N`
    - ``N`` -- the CHL model: 1 (default) to 8, 11, 14 or 15
    - ``torsion`` -- a positive integer (default: 1), above 1 only for `N = 1`. It gives the sum
      that the paper prints, with a warning if that is not the :ref:`physical index <torsion-sign>`
    - ``twining`` -- a class of `M_{24}`, such as ``"2A"``, to insert in the trace
    - ``manifold`` -- ``"K3"`` (default), or ``"T4"`` for the type II orbifolds, with `N` = 2 or 3
    - ``chamber`` -- ``"R"`` (default), ``"L"``, ``"attractor"`` or a point ``(x, y)``
    - ``algorithm`` -- ``None`` (default) for the fastest, ``"continued_fraction"``,
      ``"reduction"``, ``"siegel"``, ``"bsm"`` or ``"polar"``
    - ``workers`` -- the number of processes to use
    - ``executor`` -- instead, any ``concurrent.futures`` executor, or a Dask client
    - ``progress`` -- whether to show a progress bar (default: if the call is slow, in a terminal or
      a notebook)

    EXAMPLES::

        sage: from sage_dyons import degeneracy
        sage: degeneracy(49, 4, 28)
        -459542242945399203613080
        sage: degeneracy(3, 2/3, 3, N=3)
        6
        sage: degeneracy(1, 1, 0, twining="2A")
        -1328
        sage: degeneracy(1, 1/2, 0, N=2, manifold="T4")
        -224
        sage: degeneracy(10, 1, 6, chamber="attractor")
        50064
    """
    return Dyon(m, n, ell, N=N, torsion=torsion, twining=twining, manifold=manifold).degeneracy(
        chamber=chamber, algorithm=algorithm, workers=workers, executor=executor, progress=progress
    )
