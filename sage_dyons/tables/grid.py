"""A table as papers print it, with a row for each (Q^2, P^2) and a column for each Q.P."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, zip_longest
from typing import Any

from sage.all import QQ, ZZ

from ..support.equality import StoredAlike
from ..support.storage import stored
from ..support.text.layout import ARTICLE, TERMINAL, Medium
from ..support.text.typeset import Formula, Typeset, for_notebook, plain, tex
from ..theories import Theory
from .formats import Row, Subject, in_lines

_CORNER = Formula(r"(Q^2, P^2) \ Q.P", r"(Q^2, P^2) \backslash Q \cdot P")
# So many digits fit across an article, beside the heading of their row.
_LINE_DIGITS = 44


def _digits(d: int) -> list[str]:
    return [ZZ(d).str()]


def _digits_in_lines(d: int) -> list[str]:
    """Return every digit for math mode. As in an exported table, a backslash continues a line."""
    *first, last = (line.replace("-", "{-}") for line in in_lines(ZZ(d).str(), _LINE_DIGITS))
    return [*(rf"{line}\backslash" for line in first), last]


class TableGrid(StoredAlike, Typeset):
    r"""
    A table with a row for each `(Q^2, P^2)` and a column for each `Q \cdot P`.

    Every digit is shown. Columns that do not fit across a terminal, or across an article, go on in
    a further block below. ``latex()`` gives an array for math mode, with no title, which TeX does
    not break between pages.

    EXAMPLES::

        sage: from sage_dyons import CHLModel
        sage: latex(CHLModel(1).table_at([(1, 1, 0), (1, 1, 1)]).grid())
        \begin{array}{c|rr}
        (Q^2, P^2) \backslash Q \cdot P & 0 & 1 \\ \hline
        (2, 2) & 50064 & 25353
        \end{array}
    """

    def __init__(self, subject: Subject, rows: Iterable[Row]) -> None:
        self._subject, self._rows = subject, tuple(rows)

    @classmethod
    def _restore(cls, theory: Any, chamber: str, rows: Iterable[Row]) -> TableGrid:
        return cls(Subject(Theory.from_stored(theory), chamber), rows)

    def __reduce__(self) -> tuple[Any, ...]:
        theory, chamber = self._subject
        return stored("TableGrid", theory.to_stored(), chamber, self._rows)

    def _blocks(
        self, medium: Medium, spell: Callable[[Any], str], digits: Callable[[int], list[str]]
    ) -> Iterator[list[list[str]]]:
        """Yield the cells of as many columns as fit, with their headings and without empty rows."""
        order: dict[tuple[int, int], int] = {}
        columns: dict[int, dict[int, list[str]]] = {}
        for m, Nn, ell, d in self._rows:
            columns.setdefault(ell, {})[order.setdefault((m, Nn), len(order))] = digits(d)
        names = [plain((QQ(2 * Nn) / self._subject.theory.N, 2 * m)) for m, Nn in order]

        def width(cells: Iterable[str]) -> float:
            return medium.gap + max(map(medium.measure, cells))

        room = medium.room - width([spell(_CORNER), *names])
        blocks: list[list[int]] = [[]]
        used = 0.0
        for ell in sorted(columns):
            needed = width([spell(ell), *chain(*columns[ell].values())])
            if blocks[-1] and used + needed > room:
                blocks, used = [*blocks, []], 0.0
            blocks[-1].append(ell)
            used += needed
        for block in blocks:
            rows = sorted({row for ell in block for row in columns[ell]})
            # A long value goes on in further rows, since KaTeX cannot align an inner array.
            cells = ([[names[row]], *(columns[ell].get(row, []) for ell in block)] for row in rows)
            body = ([*line] for row in cells for line in zip_longest(*row, fillvalue=""))
            yield [[spell(_CORNER), *map(spell, block)], *body]

    def _title(self) -> str:
        return f"Degeneracies {self._subject}"

    def _repr_(self) -> str:
        def text(rows: list[list[str]]) -> str:
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            return "\n".join(("  " + "  ".join(map(str.rjust, r, widths))).rstrip() for r in rows)

        blocks = map(text, self._blocks(TERMINAL, plain, _digits))
        return self._title() + "\n" + "\n\n".join(blocks)

    def _arrays(self) -> Iterator[str]:
        for header, *rows in self._blocks(ARTICLE, tex, _digits_in_lines):
            body = " \\\\\n".join(map(" & ".join, rows))
            start = rf"\begin{{array}}{{c|{'r' * (len(header) - 1)}}}"
            yield "\n".join([start, " & ".join(header) + r" \\ \hline", body, r"\end{array}"])

    def _latex_(self) -> str:
        return _stacked([*self._arrays()])

    def _repr_latex_(self) -> str:
        return for_notebook(_stacked([tex(self._title()), *self._arrays()]))


def _stacked(parts: list[str]) -> str:
    if len(parts) == 1:
        return parts[0]
    return "\\begin{array}{l}\n" + " \\\\ \\\\\n".join(parts) + "\n\\end{array}"
