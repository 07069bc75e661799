"""The table that users hold."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from sage.all import ZZ, Integer

from ..charges.action import lattice_value
from ..charges.reading import read_charges, read_multiple, read_sequence
from ..support.files import write_file
from ..support.storage import stored
from ..support.text.typeset import Formula, Grid, Typeset, counted, sentence
from ..theories import Theory
from . import formats
from .formats import Row, Subject

_HEADER = [Formula("m", "m"), Formula("n", "n"), Formula("ell", r"\ell"), Formula("d", "d")]
_QUANTITIES = {"R": "", "L": " in the L-chamber", "attractor": " of the single-centre index"}


class Table(Typeset, dict[tuple[Any, Any, Any], Integer]):
    r"""
    A dictionary `\{(m, n, \ell): d\}` of degeneracies, which can be exported.

    They are those of the R-chamber, unless its title says otherwise.
    A key may be typed in any way that :class:`.Dyon` accepts, or be a :class:`.Dyon` of the table's
    theory with no torsion.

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
    """

    __hash__ = None

    def __init__(self, subject: Subject, rows: Iterable[Row]) -> None:
        self._subject, self._theory = subject, subject.theory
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

    def _exact(self, key: Any) -> Any:
        if hasattr(key, "torsion_sectors"):  # A Dyon, which is a layer above.
            is_ours = (key.N, key.twining, key.torsion) == (self.N, self.twining, 1)
            return key.charges() if is_ours else key
        with suppress(TypeError, ValueError):
            if charges := read_sequence(key, 3):
                m, n, ell = charges
                return read_charges(m, n, ell, self._theory).triple()
        return key

    def __missing__(self, key: Any) -> Integer:
        if not super().__contains__(exact := self._exact(key)):
            raise KeyError(key)
        return self[exact]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or super().__contains__(self._exact(key))

    def get(self, key: Any, default: Any = None) -> Any:
        """Return the degeneracy of these charges, or ``default`` if the table lacks them."""
        return self[key] if key in self else default  # noqa: SIM401 (this is the get)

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
        text = self.to_string(formats.format_of(path) if format is None else format)
        write_file(path, text.encode())
