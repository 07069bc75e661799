"""Tables read back from CSV and JSON, exactly or not at all."""

from __future__ import annotations

import codecs
import csv
import json
import os
import re
from pathlib import Path
from typing import Any, BinaryIO

from ..charges import Charges
from ..costs import tables as costs
from ..support.files import require_path
from ..support.limits import LimitError, require_cost
from ..support.running.progress import announced
from ..support.text.typeset import plain
from ..theories import Theory
from . import cells, sheet
from .formats import JSON_FORMAT, ROW_COLUMNS, SUBJECT_COLUMNS, VERSIONS, Row, Subject

# A file is read in pieces of this many bytes, and the first must show that it is a table.
_PIECE = 2**20
# The mark of UTF-32 begins with that of UTF-16.
_WIDE_ENCODINGS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


def read_table(path: Any) -> tuple[Subject, list[Row]]:
    require_path(path, "path")
    try:
        with Path(path).expanduser().open("rb") as file:
            start = file.read(_PIECE)
            header = _recognise(_decoded(start))
            text = _decoded(_whole(file, start))
        with announced("load_table", costs.loading(len(text), text.count("\n")).seconds):
            subject, rows = (
                sheet.read_rows(text.splitlines(), header) if header else _from_json(text)
            )
            _require_one_value(subject, rows)
            return subject, rows
    except (ValueError, csv.Error) as error:
        kind = LimitError if isinstance(error, LimitError) else ValueError
        raise kind(f"{path}: {error}") from None


def _decoded(data: bytes) -> str:
    # Only digits and signs matter, so a title in a legacy code page may come out garbled.
    wide = (name for name, marks in _WIDE_ENCODINGS.items() if data.startswith(marks))
    return data.decode(next(wide, "utf-8"), errors="replace").lstrip("\N{BYTE ORDER MARK}")


def _recognise(start: str) -> sheet.Header | None:
    """Return the header of a CSV table, or None for JSON, and refuse any other file."""
    if not start.strip():
        raise ValueError("the file is empty: export the table again")
    lines = start.splitlines()
    if (header := sheet.find_header(lines)) or start.lstrip().startswith("{"):
        return header
    if f'"{JSON_FORMAT}"' in start and (brace := re.search(r'\{\s*"', start)):
        line = len(start[: brace.start() + 1].splitlines())
        raise ValueError(
            f"its JSON begins on line {line}, after a comment or other text: delete that text"
        )
    raise ValueError(
        f"this is not a table: no line is a header with the columns N, {', '.join(ROW_COLUMNS)}"
    )


def _whole(file: BinaryIO, start: bytes) -> bytes:
    """Read on to the end, within the limits. The size of a pipe is known only then."""
    pieces, rows, size = [], 0, os.fstat(file.fileno()).st_size
    piece = start
    while piece:
        pieces.append(piece)
        rows += max(piece.count(mark) for mark in b"\n\r[")
        size = max(size, _PIECE * (len(pieces) - 1) + len(piece))
        require_cost(costs.loading(size, rows), "reading this file")
        piece = file.read(_PIECE)
    return b"".join(pieces)


def _require_one_value(subject: Subject, rows: list[Row]) -> None:
    values: dict[tuple[int, ...], int] = {}
    for m, Nn, ell, d in rows:
        if values.setdefault((m, Nn, ell), d) != d:
            triple = Charges(m, Nn, ell, subject.theory).triple()
            raise ValueError(f"(m, n, ell) = {plain(triple)} has two different values")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise ValueError("its JSON gives one name twice: export the table again")
    return members


def _document(text: str) -> dict[str, Any]:
    document = {}
    if JSON_FORMAT in text:  # Some other JSON could take many times its size to parse.
        try:
            # A float stays text, so that it is refused later instead of being rounded here.
            document = json.loads(
                text, parse_int=str, parse_float=str, object_pairs_hook=_without_repeats
            )
        except json.JSONDecodeError as error:
            raise ValueError(
                f"line {error.lineno}, column {error.colno}: its JSON was cut short or changed "
                f"({error.msg}), and may hold no comments: export the table again"
            ) from None
        except RecursionError:
            pass
    if document.get("format") != JSON_FORMAT:
        raise ValueError(f'this is not a table: its "format" is not "{JSON_FORMAT}"')
    return document


def _json_subject(document: dict[str, Any]) -> Subject:
    version = str(document.get("version")).removesuffix(".0")
    if version not in list(map(str, VERSIONS)):
        raise ValueError(
            f"its format version is {version}, and this release reads up to {max(VERSIONS)}: "
            "install a newer one"
        )
    if not set(names := SUBJECT_COLUMNS[int(version)][1:]) <= document.keys():
        wanted = " and ".join(f'"{name}"' for name in names)
        raise ValueError(f"a table whose format version is {version} has {wanted}")
    twining, manifold = document.get("twining") or "", document.get("manifold", "K3")
    return cells.read_subject(
        *map(str, (document.get("N"), twining, manifold, document.get("chamber", "R")))
    )


def _from_json(text: str) -> tuple[Subject, list[Row]]:
    document = _document(text)
    subject, rows = _json_subject(document), document.get("rows")
    if document.get("columns") != list(ROW_COLUMNS) or not isinstance(rows, list):
        raise ValueError('a table has the "columns" m, n, ell, d and a list of "rows"')
    return subject, [_json_row(subject.theory, number, row) for number, row in enumerate(rows, 1)]


def _json_row(theory: Theory, number: int, row: Any) -> Row:
    try:
        if not isinstance(row, list) or [type(cell) for cell in row] != [str] * len(ROW_COLUMNS):
            raise ValueError("a row must hold the four numbers m, n, ell, d")
        return cells.unchecked_row(theory, [cell.strip() for cell in row])
    except ValueError as error:
        raise ValueError(f"row {number}: {error}") from None
