"""The methods of a model that work through many charges."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.all import Integer

from ..charges.points import reusable
from ..charges.reading import read_at_least
from ..checks.report import RangeReport
from ..dyon import Dyon
from ..dyon.torsion import warn_if_unphysical
from ..dyon.value import dyon_of
from ..support.text.typeset import plain, shown
from ..tables import chosen, scans
from ..tables.formats import CHAMBERS, Subject
from .batches import read_batch
from .table import Table
from .value import ModelValue


class Scans(ModelValue):
    def _subject(self, chamber: Any) -> Subject:
        if not (isinstance(chamber, str) and chamber in CHAMBERS):
            raise ValueError(
                f'chamber = {shown(chamber)}: a table is implemented for "R", "L" and "attractor". '
                "For a point, use degeneracies()"
            )
        return Subject(self._theory, chamber)

    def table(
        self,
        m_max: Any,
        n_max: Any,
        *,
        chamber: str = "R",
        workers: Any = None,
        executor: Any = None,
        progress: bool | None = None,
        checkpoint: Any = None,
    ) -> Table:
        r"""
        Return `\{(m, n, \ell): d\}` for `1 \le m \le` ``m_max``, `-1/N \le n \le` ``n_max``
        and `0 \le \ell \le m`.

        INPUT:

        - ``chamber`` -- ``"R"`` (default), ``"L"``, or ``"attractor"`` for the black holes of the
          range with their single-centre indices
        - ``workers`` -- the number of processes to use
        - ``executor`` -- instead, any ``concurrent.futures`` executor, or a Dask client
        - ``progress`` -- whether to show a progress bar (default: in a terminal or a notebook,
          after the first second)
        - ``checkpoint`` -- a file that keeps the finished rows, from which the same call resumes

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).table(1, 1)
            Table for N = 1 with 6 values
              m  n   ell  d
              1  -1  0    -48
              1  -1  1    3
              1  0   0    648
              1  0   1    600
              1  1   0    50064
              1  1   1    25353
            sage: CHLModel(1).table(10, 1, chamber="attractor")[10, 1, 6]
            50064
        """
        runner = scans.read_runner(workers, executor, progress, checkpoint)
        subject = self._subject(chamber)
        bounds = self._bounds(m_max, n_max, 1, -1)
        return Table(subject, scans.table(subject, *bounds, runner, checkpoint))

    def table_at(
        self,
        charges: Iterable[Any],
        *,
        chamber: str = "R",
        workers: Any = None,
        executor: Any = None,
        progress: bool | None = None,
        checkpoint: Any = None,
    ) -> Table:
        r"""
        Return the table of just these charges, in their order.

        INPUT:

        - ``charges`` -- triples `(m, n, \ell)`, or dyons of this theory with no torsion, or a data
          frame, as for :meth:`degeneracies`. For ``chamber="attractor"`` each must be a black hole.

        The options are those of :meth:`table`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).table_at([(10, 1, 6), (1, 1, -1)], chamber="attractor")
            Table for N = 1 with 2 values of the single-centre index
              m   n  ell  d
              10  1  6    50064
              1   1  -1   25353
        """
        runner = scans.read_runner(workers, executor, progress, checkpoint)
        subject = self._subject(chamber)
        dyons = read_batch(charges, self._theory)
        for dyon in dyons:
            if dyon.vectors():
                raise ValueError(
                    f"the charge with (m, n, ell) = {plain(dyon.charges.triple())} is a pair of "
                    "vectors, which a table cannot hold: use degeneracies()"
                )
            if dyon.torsion > 1:
                raise ValueError(
                    f"{dyon_of(Dyon, dyon)} has torsion, which a table cannot hold: use "
                    "degeneracies()"
                )
        triples = [dyon.charges for dyon in dyons]
        return Table(subject, chosen.table_at(subject, triples, runner, checkpoint))

    def polar_table(
        self,
        m_max: Any,
        *,
        workers: Any = None,
        executor: Any = None,
        progress: bool | None = None,
        checkpoint: Any = None,
    ) -> Table:
        r"""
        Return the part of :meth:`table` with `\Delta < 0`, by continued fractions.

        It is in the R-chamber, and the other options are those of :meth:`table`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: table = CHLModel(1).polar_table(14)
            sage: len(table), table[14, 1, 8]
            (281, -58671297648)
        """
        runner = scans.read_runner(workers, executor, progress, checkpoint)
        rows = scans.polar_table(self._theory, read_at_least(m_max, "m_max", 1), runner, checkpoint)
        return Table(self._subject("R"), rows)

    def single_center_table(
        self,
        discriminant_max: Any,
        *,
        workers: Any = None,
        executor: Any = None,
        progress: bool | None = None,
        checkpoint: Any = None,
    ) -> Table:
        r"""
        Return the single-centre index of each class with `0 < \Delta \le` ``discriminant_max``.

        The rows are the dyons of :meth:`classes`, by increasing `\Delta`. Indexing finds any other
        black hole of these classes too. The options are those of :meth:`polar_table`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).single_center_table(8)
            Table for N = 1 with 4 values of the single-centre index
              m  n  ell  d
              1  1  -1   25353
              1  1  0    50064
              1  2  -1   561576
              1  2  0    1127472
        """
        runner = scans.read_runner(workers, executor, progress, checkpoint)
        bound = read_at_least(discriminant_max, "discriminant_max", 1, self._theory.N)
        rows = scans.single_center_table(self._theory, bound, runner, checkpoint)
        return Table(self._subject("attractor"), rows)

    def degeneracies(
        self,
        charges: Iterable[Any],
        *,
        chamber: Any = "R",
        algorithm: str | None = None,
        workers: Any = None,
        executor: Any = None,
        progress: bool | None = None,
    ) -> list[Integer]:
        r"""
        Return the degeneracies of a batch of triples, dyons or :class:`.Charge` objects, in order.

        A frame of pandas or polars stands for its rows, and needs the columns ``m``, ``n`` and
        ``ell``. The dictionaries of :meth:`.Table.records` are read by those names too. A column
        ``torsion``, ``N``, ``twining`` or ``manifold`` is read as that option of :class:`Dyon`.

        The options are those of :meth:`Dyon.degeneracy` and :meth:`table`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).degeneracies([(14, 1, 8), (12, 3, 12), (1, 1, 1)])
            [-58671297648, -3947381100, 25353]
        """
        runner = scans.read_runner(workers, executor, progress)
        dyons, chamber = read_batch(charges, self._theory), reusable(chamber)
        values = scans.degeneracies(dyons, chamber, algorithm, runner)
        warn_if_unphysical(dyons, chamber)
        return values

    def verify(
        self,
        m_max: Any,
        *,
        n_max: Any = None,
        seconds: Any = None,
        workers: Any = None,
        executor: Any = None,
        progress: bool | None = None,
    ) -> RangeReport:
        r"""
        Run :meth:`Dyon.verify` on every dyon with `1 \le m \le` ``m_max``, `0 \le \ell \le m`,
        `n \ge -1/N` and `\Delta \le 0`.

        With ``n_max``, the range is that of :meth:`table` instead, black holes included. The
        other options are those of :meth:`Dyon.verify` and :meth:`table`.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(2).verify(4)
            Identities of 33 dyons, N = 2: ... hold, 0 fail, ... skipped
              identity                                 holds  fails  skipped
              continued fraction = Siegel              33     0      0
              continued fraction = metamorphosis       27     0      0
              ...
        """
        runner = scans.read_runner(workers, executor, progress)
        Nn_max = None if n_max is None else read_at_least(n_max, "n_max", -1, self._theory.N)
        return scans.verify(self._theory, read_at_least(m_max, "m_max", 1), Nn_max, seconds, runner)
