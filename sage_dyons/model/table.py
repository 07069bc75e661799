"""The table that users hold."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

from sage.all import ZZ, Integer

from ..charges.action import Charges, lattice_value
from ..charges.reading import read_charges, read_multiple
from ..charges.sequences import read_sequence
from ..charges.whole import Whole
from ..dyon import Dyon
from ..dyon.shared.base import whole_of
from ..dyon.value import dyon_of
from ..support.files import require_path, write_file
from ..support.storage import stored
from ..support.text.typeset import Formula, Grid, Typeset, counted, plain, sentence, shown
from ..tables import formats, loading
from ..tables.formats import Row, Subject
from ..tables.grid import TableGrid
from ..tables.lookup import Index, TableKeyError, ranges
from ..theories import Theory

_HEADER = [Formula("m", "m"), Formula("n", "n"), Formula("ell", r"\ell"), Formula("d", "d")]
_QUANTITIES = {"R": "", "L": " in the L-chamber", "attractor": " of the single-centre index"}


class Table(Typeset, dict[tuple[Any, Any, Any], Integer]):
    r"""
    A dictionary `\{(m, n, \ell): d\}` of degeneracies, which can be exported.

    They are those of the R-chamber, unless its title says otherwise.
    A key may be typed in any way that :class:`.Dyon` accepts, or be a :class:`.Dyon` of the table's
    theory with no torsion.

    Charges with no row of their own are found too, by indexing, ``get`` and ``in``, if a symmetry
    takes them to a row. For single-centre indices, that is any equivalent black hole, with the
    sign that the theory gives it. In the
    R-chamber the symmetries are `m \leftrightarrow Nn`, where the theory has it, and
    `(n, \ell) \mapsto (n + m - \ell, 2m - \ell)`. Changing the sign of `\ell` is not one: it
    exchanges the chambers R and L.

    EXAMPLES::

        sage: from sage_dyons import CHLModel
        sage: table = CHLModel(2).polar_table(1); table
        Table for N = 2 with 3 values
          m  n     ell  d
          1  -1/2  0    -2
          1  -1/2  1    0
          1  0     1    8
        sage: table[1, 0, 1], table[1, "-1/2", 0], table.get((1, -0.5, 0))
        (8, -2, -2)
        sage: table[CHLModel(2).dyon(1, 0, 1)], CHLModel(1).dyon(1, 0, 1) in table
        (8, False)
        sage: holes = CHLModel(1).single_center_table(4)
        sage: list(holes), holes[1, 1, 1], holes[10, 1, 6]
        ([(1, 1, -1), (1, 1, 0)], 25353, 50064)
    """

    __hash__ = None

    def __init__(self, subject: Subject, rows: Iterable[Row]) -> None:
        self._subject, self._theory = subject, subject.theory
        self._index = Index(subject.chamber)
        rows = list(rows)
        # Sage's numbers are slow to make, and a table has few distinct charges.
        whole = {k: ZZ(k) for k in {k for row in rows for k in (row[0], row[2])}}
        n = {Nn: lattice_value(Nn, self._theory.N) for Nn in {row[1] for row in rows}}
        super().__init__(((whole[m], n[Nn], whole[ell]), Integer(d)) for m, Nn, ell, d in rows)

    @classmethod
    def _restore(cls, theory: Any, rows: Iterable[Row], chamber: str = "R") -> Table:
        return cls(Subject(Theory.from_stored(theory), chamber), rows)

    def __reduce__(self) -> tuple[Any, ...]:
        arguments, chamber = (self._theory.to_stored(), list(self._rows())), self._subject.chamber
        if chamber == "R":
            return stored("Table", *arguments)
        return stored("Table", *arguments, chamber, version=2)

    def _rows(self) -> Iterator[Row]:
        for (m, n, ell), d in self.items():
            yield (*read_charges(m, n, ell, self._theory)[:3], read_multiple(d, "d"))

    def _read_key(self, key: Any) -> Charges | None:
        if isinstance(key, Dyon):
            charges, torsion, _ = whole_of(key)
            return charges if charges.theory is self._theory and torsion == 1 else None
        with suppress(TypeError, ValueError):
            if triple := read_sequence(key, 3):
                m, n, ell = triple
                return read_charges(m, n, ell, self._theory)
        return None

    def _charges(self) -> Iterator[Charges]:
        return filter(None, map(self._read_key, reversed(self)))

    def _value(self, charges: Charges | None) -> Integer | None:
        """Return the value of these charges, if a row has it or a symmetry leads to one."""
        if charges is None:
            return None
        if super().__contains__(key := charges.triple()):
            return self[key]
        self._index.update(self._charges())
        for sign, row in self._index.related(charges):
            if super().__contains__(key := row.triple()):
                return sign * self[key]
        return None

    def _why_missing(self, key: Any) -> str:
        if (charges := self._read_key(key)) is None:
            problem = f"{shown(key)} is not a dyon of the table's theory with no torsion"
        else:
            problem = f"{plain(charges.triple())} has no row, and no symmetry takes it to one"
            if self._value(mirror := charges._replace(ell=-charges.ell)) is not None:
                problem += (
                    f". There is {plain(mirror.triple())}, but ell -> -ell exchanges the "
                    "chambers R and L"
                )
        rows = list(self._charges())
        within = f", within {ranges(rows)}" if rows else ""
        size = plain(counted(len(self), "value"))
        return f"{problem}. The table holds {size} {self._subject}{within}"

    def __missing__(self, key: Any) -> Integer:
        if (found := self._value(self._read_key(key))) is None:
            raise TableKeyError(key, lambda: self._why_missing(key))
        return found

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or self._value(self._read_key(key)) is not None

    def get(self, key: Any, default: Any = None) -> Any:
        """Return ``table[key]``, or ``default`` if no row has the value of these charges."""
        return self[key] if key in self else default  # noqa: SIM401 (this is the get)

    def select(self, condition: Callable[[Any, Integer], Any]) -> Table:
        r"""
        Return a new table of the rows for which ``condition(dyon, d)`` holds, in their order.

        INPUT:

        - ``condition`` -- a function of a row's :class:`.Dyon` and its value

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: table = CHLModel(1).table(2, 2)
            sage: table.select(lambda dyon, d: dyon.discriminant() == 7 and d > 0)
            Table for N = 1 with 2 values
              m  n  ell  d
              1  2  1    561576
              2  1  1    561576
        """
        if not callable(condition):
            raise TypeError(
                f"condition = {shown(condition)}: it must be a function of a dyon and its value, "
                "such as lambda dyon, d: d < 0"
            )
        rows = (
            row
            for row in self._rows()
            if condition(dyon_of(Dyon, Whole(Charges(*row[:3], self._theory))), Integer(row[3]))
        )
        return Table(self._subject, rows)

    def records(self) -> list[dict[str, Any]]:
        r"""
        Return a dictionary for each row, with the keys m, n, ell, discriminant and d.

        The list goes straight into ``pandas.DataFrame`` or ``polars.DataFrame``, and no digit is
        lost. So it holds Python's own types. A column is of ``int`` if it has only integers of 64
        bits. Otherwise **the whole column is text**, such as ``"1/2"``: polars has no type for a
        fraction or a very long integer. ``QQ`` and ``ZZ`` turn either back into a number.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: print(CHLModel(1).table_at([(14, 1, 8)]).records())
            [{'m': 14, 'n': 1, 'ell': 8, 'discriminant': -8, 'd': -58671297648}]
            sage: record, = CHLModel(2).table_at([(60, 1/2, 4)]).records()
            sage: record["n"], ZZ(record["d"]) == CHLModel(2).degeneracy(60, 1/2, 4)
            ('1/2', True)
        """
        return formats.records(self._theory.N, self._rows())

    def grid(self) -> TableGrid:
        r"""
        Return the table as papers print it, for the terminal, ``latex()`` and notebooks.

        It has a row for each `(Q^2, P^2) = (2n, 2m)`, in the order of the table, and a column for
        each `Q \cdot P = \ell`. A cell is empty if the table has no row with just its charges.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: CHLModel(1).table(2, 2, chamber="attractor").grid()
            Degeneracies at the attractor point of the CHL model N = 1
              (Q^2, P^2) \ Q.P         0         1        2
                        (2, 2)     50064     25353
                        (4, 2)   1127472    561576
                        (2, 4)   1127472    561576    50064
                        (4, 4)  32861184  18458000  3859456
        """
        return TableGrid(self._subject, self._rows())

    def _lines(self) -> list[Any]:
        keys = list(self)
        words = "Table for {} with {}" + _QUANTITIES[self._subject.chamber]
        title = sentence(words, str(self._theory), counted(len(keys), "value"))
        return [title, Grid(_HEADER, len(keys), lambda i: [*keys[i], self[keys[i]]])]

    @property
    def N(self) -> Integer:
        """The order of the orbifold."""
        return ZZ(self._theory.N)

    @property
    def twining(self) -> str | None:
        """The class of `M_{24}` in the trace, or ``None``."""
        return self._theory.twining

    @property
    def manifold(self) -> str:
        """``"K3"``, or ``"T4"`` for a type II orbifold."""
        return self._theory.manifold

    def to_string(self, format: str) -> str:
        r"""
        Return the whole table, exactly, as ``"csv"``, ``"json"``, ``"latex"`` or ``"mathematica"``.

        EXAMPLES::

            sage: from sage_dyons import CHLModel
            sage: print(CHLModel(2).polar_table(1).to_string("mathematica"), end="")
            (* {m, n, ell} -> d in the R-chamber of the CHL model N = 2 *)
            <|
            {1, -1/2, 0} -> -2,
            {1, -1/2, 1} -> 0,
            {1, 0, 1} -> 8
            |>
        """
        return formats.written(self._subject, self._rows(), format)

    def export(self, path: Any, *, format: str | None = None) -> None:
        r"""
        Write the table to a file, which is replaced only once the new one is whole.

        A file that exists keeps its permissions, and a read-only one is refused.

        INPUT:

        - ``format`` -- as for :meth:`to_string` (default: by the ending ``.csv``, ``.json``,
          ``.tex``, ``.m`` or ``.wl``)

        EXAMPLES::

            sage: from sage_dyons import CHLModel, load_table
            sage: table, path = CHLModel(3).table(3, 2), tmp_filename(ext=".csv")
            sage: table.export(path)
            sage: load_table(path) == table
            True
        """
        require_path(path, "path")
        text = self.to_string(formats.format_of(path) if format is None else format)
        write_file(path, text.encode())

    def save(self, filename: Any = None, compress: bool = True) -> None:
        """Pickle the table for Sage's ``load``. For CSV, JSON or LaTeX, use :meth:`export`."""
        if filename is not None and formats.has_ending(filename):
            # Not an error, which would lose the table of a long script.
            warnings.warn(
                f"save() writes a Sage pickle, {filename}.sobj: for the file {filename}, "
                f"use export({str(filename)!r})",
                stacklevel=2,
            )
        super().save(filename, compress)


def load_table(path: Any) -> Table:
    r"""
    Return the table in a CSV or JSON file that :meth:`.Table.export` wrote.

    A CSV file may have been through a spreadsheet. If that rounded an integer or turned a
    fraction into a date, the file is refused, with the line and the cause.

    EXAMPLES::

        sage: from sage_dyons import CHLModel, load_table
        sage: path = tmp_filename(ext=".json")
        sage: CHLModel(2).polar_table(7).export(path)
        sage: load_table(path)[7, 1/2, 4]
        -5410
    """
    return Table(*loading.read_table(path))
