"""
Dyons on standard input, one a line: as they are typed, or as a spreadsheet saves them.

``csv.Sniffer`` would read ahead, while each line is to be answered as soon as it comes.
"""

from __future__ import annotations

import codecs
import csv
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from io import BufferedReader, TextIOWrapper

_CHARGES = ("m", "n", "ell")
_LONGEST_LINE = 10**7
# A column with one of these names overrides the option. Stored tables have three names for N.
_OPTIONS = ("N", "twining", "manifold", "torsion", "chamber")
_SYNONYMS = {"l": "ell", "\N{SCRIPT SMALL L}": "ell", "model": "N", "orbifold": "N"}
# Each of these would be read as a number, but not as the one that was meant.
_ROUNDED = re.compile(r"-?\d[.,]\d+E\+0*(1[1-9]|[2-9]\d|[1-9]\d\d)")
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4}")
_REMEDY = "have the spreadsheet keep it as text"
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[.,]\d\d0")


def _splittings(text: str) -> Iterator[tuple[str, list[str]]]:
    """Yield the cells of a line by each delimiter that it holds, and last by spaces."""
    for delimiter in (mark for mark in ";,\t" if mark in text):
        cells = text.split(delimiter)
        if '"' in text:
            with suppress(csv.Error):
                cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        yield delimiter, [cell.strip().lstrip("'") for cell in cells]
    if "," not in text:
        yield " ", text.split()


def _number(name: str, cell: str, delimiter: str, has_header: bool = False) -> str:
    # In a plain line, 1.5E+11 may be just what a script meant.
    if (has_header or delimiter == ";") and _ROUNDED.fullmatch(cell):
        raise ValueError(f"{name} = {cell!r} was rounded to scientific notation: {_REMEDY}")
    if _DATE.fullmatch(cell):
        raise ValueError(f"{name} = {cell!r} is a fraction that was turned into a date: {_REMEDY}")
    if (delimiter == ";" or "," in cell) and _THOUSANDS.fullmatch(cell):
        raise ValueError(f"{name} = {cell!r} may have decimals or thousands: write it plainly")
    return cell.replace(",", ".")


def charges_in(text: str) -> dict[str, str]:
    """Read m, n and ell from ``14 1 8``, ``14,1,8``, ``(14, 1, 8)`` or a spreadsheet's row."""
    for delimiter, cells in _splittings(text.strip("()[] ")):
        if len(cells) >= 3 and all(cells[:3]) and not any(cells[3:]):
            return {
                k: _number(k, cell, delimiter) for k, cell in zip(_CHARGES, cells, strict=False)
            }
    raise ValueError(f"{text[:40]!r} is not a dyon: give m n ell, with spaces or commas between")


class Sheet:
    """Reads lines in order. A header names the columns of the lines below it."""

    def __init__(self) -> None:
        self._delimiter, self._names = "", list[str]()

    def _read_header(self, text: str) -> bool:
        for delimiter, cells in _splittings(text.strip("()[] ")):
            names = [cell if cell == "N" and "n" in cells else cell.lower() for cell in cells]
            names = [_SYNONYMS.get(name, name) for name in names]
            if {*_CHARGES} <= {*names}:
                if twice := [name for name in (*_CHARGES, *_OPTIONS) if names.count(name) > 1]:
                    raise ValueError(f"the header has two columns for {twice[0]}: rename one")
                self._delimiter, self._names = delimiter, names
                return True
        return False

    def _read_row(self, text: str) -> dict[str, str]:
        cells = dict(_splittings(text.strip("()[] "))).get(self._delimiter, [])
        row = {name: cell for name, cell in zip(self._names, cells, strict=False) if cell}
        if any(cells[len(self._names) :]) or not {*_CHARGES} <= {*row}:
            raise ValueError(
                f"{text[:40]!r} does not fit the header: give m, n and ell a cell each"
            )
        options = {
            name: row[name].removeprefix("class ")
            for name in _OPTIONS
            if row.get(name, "none") != "none"
        }
        return options | {k: _number(k, row[k], self._delimiter, has_header=True) for k in _CHARGES}

    def read(self, line: str) -> dict[str, str]:
        """Return the charges and options of a line, or nothing if it holds no dyon."""
        if len(line) == _LONGEST_LINE:
            raise ValueError(f"{line[:40]!r} is not a dyon: the line is too long")
        text = line.lstrip("\N{BYTE ORDER MARK}").partition("#")[0].rstrip()
        if not text.strip(',;"\t ') or self._read_header(text):
            return {}
        return self._read_row(text) if self._names else charges_in(text.strip())


def standard_input() -> Iterator[str]:
    """Yield each line as soon as it is there. A comment may be in any code page."""
    if isinstance(sys.stdin, TextIOWrapper):
        start = sys.stdin.buffer.peek(2) if isinstance(sys.stdin.buffer, BufferedReader) else b""
        is_wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        sys.stdin.reconfigure(
            encoding="utf-16" if is_wide else "utf-8", errors="replace", newline=None
        )
    return iter(lambda: sys.stdin.readline(_LONGEST_LINE), "")
