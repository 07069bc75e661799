"""Tables as exact text. The manual's page on stored files describes each format."""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from sage.all import QQ, ZZ

from ..charges.reading import read_choice
from ..support.text.messages import Message, Option
from ..theories import Theory

# (m, Nn, ell, d)
Row = tuple[int, int, int, int]

JSON_FORMAT, VERSIONS = "sage_dyons.table", (1, 2, 3, 4)
ROW_COLUMNS = ("m", "n", "ell", "d")
# Each version has its own name for the column of N, so that no older reader takes it for its own.
SUBJECT_COLUMNS = {
    1: ("N",),
    2: ("model", "twining", "chamber"),
    3: ("orbifold", "manifold", "chamber"),
    4: ("order", "twining", "chamber"),
}
CHAMBERS = ("R", "L", "attractor")
# What fits across the page of LaTeX's article class: in all four columns, and in that of a charge.
_LINE_DIGITS, _CHARGE_DIGITS = 56, 10
_ENDINGS = {
    ".csv": "csv",
    ".json": "json",
    ".tex": "latex",
    ".m": "mathematica",
    ".wl": "mathematica",
}


class Subject(NamedTuple):
    """What the values of a table are: degeneracies of a theory, in one of ``CHAMBERS``."""

    theory: Theory
    chamber: str = "R"

    def __str__(self) -> str:
        return f"{self.place()} of the {self.theory.title()}"

    def place(self) -> str:
        if self.chamber == "attractor":
            return "at the attractor point"
        return f"in the {self.chamber}-chamber"

    def version(self) -> int:
        """Return the oldest format that can say all this."""
        return max(self.theory.version, 1 if self.chamber == "R" else 2)

    def members(self) -> dict[str, Any]:
        """Return what JSON says of it."""
        theory = self.theory
        known = {"twining": theory.twining, "manifold": theory.manifold, "chamber": self.chamber}
        return {"N": theory.N} | {name: known[name] for name in SUBJECT_COLUMNS[self.version()][1:]}

    def cells(self) -> list[str]:
        cells = self.members()
        if "twining" in cells:  # On its own, 2A is two in the morning to a spreadsheet.
            cells["twining"] = f"class {self.theory.twining}" if self.theory.twining else "none"
        return list(map(str, cells.values()))


def _spelled(N: int, row: Row) -> list[str]:
    # Sage prints integers of any length, and Python does not.
    m, Nn, ell, d = row
    return [ZZ(m).str(), (QQ(Nn) / N).str(), ZZ(ell).str(), ZZ(d).str()]


def row_check(subject: Subject, row: Row) -> int:
    """Return six digits that change if a spreadsheet alters the row, and that it leaves alone."""
    return _check(",".join([*subject.cells(), *_spelled(subject.theory.N, row)]))


def _check(line: str) -> int:
    return 100000 + zlib.crc32(line.encode()) % 900000


def _csv(subject: Subject, rows: Iterable[list[str]]) -> Iterator[str]:
    yield ",".join([*SUBJECT_COLUMNS[subject.version()], *ROW_COLUMNS, "check"])
    first = subject.cells()
    for row in rows:
        line = ",".join(first + row)
        yield f"{line},{_check(line)}"


def _json(subject: Subject, rows: Iterable[list[str]]) -> Iterator[str]:
    # Numbers are strings, because most JSON readers round a long integer.
    head = {"format": JSON_FORMAT, "version": subject.version(), **subject.members()}
    yield json.dumps(head | {"columns": ROW_COLUMNS})[:-1] + ', "rows": ['
    yield ",\n".join(map(json.dumps, rows))
    yield "]}"


def in_lines(number: str, width: int) -> list[str]:
    """Cut a number into lines, of which only the first may be shorter."""
    return [number[max(0, end - width) : end] for end in range(len(number), 0, -width)[::-1]]


def _continued(number: str, width: int) -> list[str]:
    """Cut a long number into lines of math. A backslash ends each line but the last."""
    *first, last = in_lines(number, width)
    return [*(rf"${line}$\rlap{{$\backslash$}}" for line in first), f"${last}$"]


def _latex(subject: Subject, rows: Iterable[list[str]]) -> Iterator[str]:
    # A reader of the page never sees the comment, so the heading names the quantity too.
    name = {"R": "d", "L": r"d_{\mathrm{L}}", "attractor": r"d_{\mathrm{single}}"}[subject.chamber]
    options = subject.theory.options()
    if label := options.get("twining") or options.get("manifold"):
        name += rf"^{{\mathrm{{{label}}}}}"
    yield f"% Degeneracies {subject}."
    yield r"% The preamble needs \usepackage{longtable}."
    yield r"\begin{longtable}{rrrr}"
    yield rf"$m$ & $n$ & $\ell$ & ${name}(m, n, \ell)$ \\ \hline \endhead"
    cells = list(rows)
    widths = [min(_CHARGE_DIGITS, max((len(r[i]) for r in cells), default=0)) for i in range(3)]
    widths = [max(2, width) for width in widths]
    widths.append(_LINE_DIGITS - sum(widths))
    for row in cells:
        for line in zip_longest(*map(_continued, row, widths), fillvalue=""):
            yield " & ".join(line) + r" \\"
    yield r"\end{longtable}"


def _mathematica(subject: Subject, rows: Iterable[list[str]]) -> Iterator[str]:
    yield f"(* {{m, n, ell}} -> d {subject} *)"
    yield "<|"
    yield ",\n".join("{{{}, {}, {}}} -> {}".format(*row) for row in rows)
    yield "|>"


_WRITERS = {"csv": _csv, "json": _json, "latex": _latex, "mathematica": _mathematica}


def written(subject: Subject, rows: Iterable[Row], format: str) -> str:
    writer = _WRITERS[read_choice(format, "format", tuple(_WRITERS))]
    return "\n".join(writer(subject, (_spelled(subject.theory.N, row) for row in rows))) + "\n"


def records(N: int, rows: Iterable[Row]) -> list[dict[str, Any]]:
    """Return the rows in types that a data frame keeps exactly: one type for each column."""

    def column(multiples: Sequence[int], unit: int) -> list[Any]:
        if all(k % unit == 0 and abs(k) < unit * 2**63 for k in multiples):
            return [k // unit for k in multiples]
        return [(QQ(k) / unit).str() for k in multiples]

    units = {"m": 1, "n": N, "ell": 1, "discriminant": N, "d": 1}
    scaled = ((m, Nn, ell, 4 * m * Nn - N * ell * ell, d) for m, Nn, ell, d in rows)
    columns = map(column, zip(*scaled, strict=True), units.values())
    return [dict(zip(units, row, strict=True)) for row in zip(*columns, strict=True)]


def has_ending(path: Any) -> bool:
    return Path(path).suffix.lower() in _ENDINGS


def format_of(path: Any) -> str:
    if not has_ending(path):
        endings = f", or end the file name in one of {', '.join(_ENDINGS)}"
        raise ValueError(Message(f"{path}: name a format (pass ", Option("format"), ")", endings))
    return _ENDINGS[Path(path).suffix.lower()]
