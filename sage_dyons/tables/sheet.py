"""The rows of a CSV table, wherever a spreadsheet has put its header and its columns."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from typing import NamedTuple

from . import cells
from .formats import ROW_COLUMNS, SUBJECT_COLUMNS, Row, Subject

_DELIMITERS = ",;\t|"


class Header(NamedTuple):
    line: int
    delimiter: str
    names: list[str]

    def subject_columns(self) -> tuple[str, ...]:
        """Return the columns that say what the values are. The name of the first tells which."""
        return next((names for names in SUBJECT_COLUMNS.values() if names[0] in self.names), ())


def _cleaned(row: list[str]) -> list[str]:
    return [cell.strip().lstrip("'") for cell in row]


def _names(row: list[str]) -> list[str]:
    """Put the names in lower case, all but N. Unless the case says otherwise, N is before n."""
    typed = _cleaned(row)
    names = [name.lower() for name in typed]
    if names.count("n") == 2:
        names[typed.index("N") if "N" in typed else names.index("n")] = "N"
    return names


def find_header(lines: list[str]) -> Header | None:
    for number, line in enumerate(lines, 1):
        if "ell" in line.lower() and len(line) < csv.field_size_limit() and "\0" not in line:
            for delimiter in _DELIMITERS:
                names = _names(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
                header = Header(number, delimiter, names)
                if all(names.count(name) == 1 for name in ROW_COLUMNS) and header.subject_columns():
                    return header
    return None


def _records(lines: list[str], header: Header) -> Iterator[tuple[int, dict[str, str]]]:
    width = len(header.names)
    body = csv.reader(lines[header.line :], delimiter=header.delimiter, skipinitialspace=True)
    for row in map(_cleaned, body):
        number = header.line + body.line_num
        if any(row[width:]):
            raise ValueError(
                f"line {number} has more cells than the header: a number must have no separators"
            )
        if any(row):
            yield number, dict(zip(header.names, row + [""] * width, strict=False))


def _read(record: dict[str, str], model: str, n: str) -> tuple[Subject, Row]:
    subject = cells.read_subject(
        record[model],
        record.get("twining", ""),
        record.get("manifold", "K3"),
        record.get("chamber", "R"),
    )
    numbers = record["m"], record[n], record["ell"], record["d"]
    if "check" in record:
        return subject, cells.checked_row(subject, numbers, record["check"])
    return subject, cells.unchecked_row(subject.theory, numbers)


def _read_either_way(record: dict[str, str], order: list[str]) -> tuple[Subject, Row]:
    """Read a record, and reverse the order of the columns N and n if its check asks for that."""
    try:
        return _read(record, *order)
    except ValueError as error:
        if "check" not in record:
            raise
        try:
            result = _read(record, *reversed(order))
        except ValueError:
            raise error from None
    order.reverse()
    return result


def _require_columns(header: Header, needed: tuple[str, ...]) -> None:
    for name in ("check", *SUBJECT_COLUMNS[2], *SUBJECT_COLUMNS[3], *SUBJECT_COLUMNS[4]):
        if header.names.count(name) > 1:
            raise ValueError(f"line {header.line} has two columns named {name}: delete one")
        if name in needed and name not in header.names:
            raise ValueError(
                f"line {header.line} has no column {name}, which says what the values are: export "
                "the table again"
            )


def read_rows(lines: list[str], header: Header) -> tuple[Subject, list[Row]]:
    _require_columns(header, needed := header.subject_columns())
    first, rows, order = None, [], [needed[0], "n"]
    for number, record in _records(lines, header):
        try:
            subject, row = _read_either_way(record, order)
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
        if subject != (first := first or subject):
            raise ValueError(
                f"line {number}: a table needs rows of exactly one model and chamber, and this has "
                f"rows {first} and rows {subject}"
            )
        rows.append(row)
    if first is None:
        raise ValueError(
            f"the header on line {header.line} has no rows below it; only JSON holds an empty table"
        )
    if "check" not in header.names:
        cells.require_unrounded(rows)
    return first, rows
