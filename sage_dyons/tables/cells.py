"""The cells of a stored row: what a spreadsheet only respells is read, and its damage is named."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

from sage.all import ZZ

from ..charges.reading import read_charges, read_choice, read_multiple, read_theory
from ..support.text.typeset import plain
from ..theories import Theory
from .formats import CHAMBERS, ROW_COLUMNS, Row, Subject, row_check

_SPREADSHEET_DIGITS = 15
# What a spreadsheet shows for a date of this century once its cell is formatted as a number.
_DATE_SERIALS = range(36526, 73051)
_INTEGER = re.compile(r"([+\-\N{MINUS SIGN}]?[0-9]+)([.,]0+)?")
_SCIENTIFIC = re.compile(r"[+-]?[0-9]+([.,][0-9]*)?[eE][+-]?[0-9]+")
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+.*|\d+[-/. ]+[^\W\d]{3,}.*|[^\W\d]{3,}[-/. ]+\d+.*|\d+月.*")
_THOUSANDS_OR_DECIMALS = re.compile(r"\D?[1-9][0-9]{0,2}[.,][0-9]{2}0")
_TIME = re.compile(r"[0-9]+:[0-9]{2}")
_REMEDY = "export the table again, and have the spreadsheet import its columns as text"


def quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 60 else f"{cell[:57]}...")


def digits(cell: str, name: str) -> str:
    """Return an integer without the zeros that may follow its decimal mark."""
    if match := _INTEGER.fullmatch(cell):
        return match[1]
    if _SCIENTIFIC.fullmatch(cell):
        raise ValueError(f"{name} = {quoted(cell)} was rounded to scientific notation; {_REMEDY}")
    raise ValueError(
        f"{name} = {quoted(cell)}: {name} must be an integer, in digits with no separators"
    )


def _model(cell: str) -> Any:
    """Read N, which scientific notation cannot have rounded while it shows the digit of units."""
    if _SCIENTIFIC.fullmatch(cell) and len(cell) < 40:
        number = Decimal(cell.replace(",", "."))
        if 1 <= number < 100 and int(number.as_tuple().exponent) <= 0:
            return number
    return digits(cell, "N")


@lru_cache(maxsize=16)
def read_subject(N: str, twining: str, manifold: str, chamber: str) -> Subject:
    name = re.sub("(?i)^class", "", twining).strip()
    if _TIME.search(name):
        raise ValueError(f"twining = {quoted(twining)} is a class turned into a time; {_REMEDY}")
    theory = read_theory(_model(N), None if name.lower() in ("", "none") else name, manifold)
    spelled = {known.lower(): known for known in CHAMBERS}.get(chamber.lower(), chamber)
    return Subject(theory, read_choice(spelled, "chamber", CHAMBERS))


def _row(theory: Theory, cells: Sequence[str]) -> Row:
    m, n, ell, d = cells
    if _SCIENTIFIC.fullmatch(n):
        raise ValueError(f"n = {quoted(n)} was rounded to scientific notation; {_REMEDY}")
    if _DATE.fullmatch(n):
        raise ValueError(f"n = {quoted(n)} is a fraction that was turned into a date; {_REMEDY}")
    charges = read_charges(digits(m, "m"), n.replace(",", "."), digits(ell, "ell"), theory)
    return charges.m, charges.Nn, charges.ell, read_multiple(digits(d, "d"), "d")


def unchecked_row(theory: Theory, cells: Sequence[str]) -> Row:
    """Read m, n, ell and d where no check can settle a doubt."""
    row = _row(theory, cells)
    for name, cell in zip(ROW_COLUMNS, cells, strict=True):
        if _THOUSANDS_OR_DECIMALS.fullmatch(cell):
            raise ValueError(
                f"{name} = {quoted(cell)} may have decimals or thousands: write it with no "
                "separators"
            )
    if abs(row[3]) >= 10**_SPREADSHEET_DIGITS and not cells[3][1:].isdecimal():
        raise ValueError(f"d = {quoted(cells[3])} was rounded to a float; {_REMEDY}")
    return row


def _padding(d: int) -> int:
    """Return how many zeros follow the digits that a spreadsheet keeps, if nothing else does."""
    rest = ZZ(abs(d)).str()[_SPREADSHEET_DIGITS:]
    return 0 if rest.strip("0") else len(rest)


def checked_row(subject: Subject, cells: Sequence[str], check: str) -> Row:
    theory = subject.theory
    row = _row(theory, cells)
    if not check:
        raise ValueError(
            "its check is empty, so the row was added, changed or cut short: export the table "
            "again, or delete the column check to load it unchecked"
        )
    if (found := digits(check, "check")) == str(row_check(subject, row)):
        return row
    if found != check and len(found) < 6:
        raise ValueError(f"check = {quoted(check)}: check must be six digits with no separators")
    if _padding(row[3]):
        raise ValueError(
            f"d = {plain(row[3])} was rounded to {_SPREADSHEET_DIGITS} digits; {_REMEDY}"
        )
    if theory.N > 1 and row[1] // theory.N in _DATE_SERIALS:
        raise ValueError(f"n = {cells[1]} is a fraction that was turned into a date; {_REMEDY}")
    raise ValueError(
        f"the row does not match its check {quoted(check)}, so it was changed or cut short"
    )


def require_unrounded(rows: Sequence[Row]) -> None:
    """With no check, rounding shows only as more padding than chance would give."""
    long = [row[3] for row in rows if abs(row[3]) >= 10**_SPREADSHEET_DIGITS]
    paddings = [_padding(d) for d in long]
    if long and (max(paddings) >= 8 or all(paddings)):
        rounded = long[paddings.index(max(paddings))]
        raise ValueError(
            f"d = {plain(rounded)} seems rounded to {_SPREADSHEET_DIGITS} digits; {_REMEDY}"
        )
