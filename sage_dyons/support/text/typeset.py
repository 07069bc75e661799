"""
Values and small tables as plain text and as LaTeX, shortened for display only.

Sage's ``latex`` and ``repr`` write every digit, and know nothing of a page.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from inspect import isfunction
from typing import Any, NamedTuple

from sage.all import ZZ, Infinity, Integer, Rational, SageObject, latex

from ..introspection import with_signature
from .layout import ARTICLE, TERMINAL, Medium, fits_on_page

_LONGEST_INTEGER = 40
_KEPT_DIGITS = 12
_KEPT_ROWS = 8
_MOST_ITEMS = 12
_ROW_END = r"\\[3pt]"
_SYMBOLS = {"<->": r"\leftrightarrow ", "->": r"\to ", "ell": r"\ell ", "^": r"\hat{\ }"}
_MATH_IN_TEXT = re.compile(r"<->|->|\bell\b|[\^_]\w\b|[\^_&%#{}<>]")


class Formula(NamedTuple):
    """Mathematics with both of its spellings given."""

    text: str
    latex: str


def phrase(*parts: Any) -> Formula:
    """Join words and values into one piece of display."""
    return Formula("".join(map(plain, parts)), "".join(map(tex, parts)))


def sentence(template: str, *values: Any) -> Formula:
    """Put values in place of each ``{}`` among words."""
    words = template.split("{}")
    parts = [part for pair in zip(words, [*values, ""], strict=True) for part in pair]
    return phrase(*(part for part in parts if not isinstance(part, str) or part))


def _digits(number: Any) -> tuple[str, str, int]:
    """Return the head, the tail (empty for a short number) and the count of the digits."""
    text = ZZ(number).str()
    count = len(text.lstrip("-"))
    if count <= _LONGEST_INTEGER:
        return text, "", count
    return text[: len(text) - count + _KEPT_DIGITS], text[-_KEPT_DIGITS:], count


def plain(value: Any) -> str:
    """Return a value as text."""
    if isinstance(value, Formula):
        return value.text
    if isinstance(value, (int, Integer)) and not isinstance(value, bool):
        head, tail, count = _digits(value)
        return f"{head}...{tail} ({count} digits)" if tail else head
    if isinstance(value, Rational):
        numerator, denominator = plain(value.numerator()), plain(value.denominator())
        return numerator if denominator == "1" else f"{numerator}/{denominator}"
    if type(value) is tuple:
        return f"({', '.join(map(plain, value))})"
    return "oo" if value is Infinity else str(value)


def shown(value: Any) -> str:
    """Return a value as an error message quotes it."""
    return repr(value) if isinstance(value, str) else plain(value)


def _as_math(match: re.Match[str]) -> str:
    symbol = match[0]
    if symbol in _SYMBOLS:
        return f"${_SYMBOLS[symbol]}$"
    return f"${{}}{symbol}$" if len(symbol) == 2 or symbol in "<>" else f"$\\{symbol}$"


def tex(value: Any) -> str:
    """Return a value as LaTeX for math mode."""
    if isinstance(value, Formula):
        return value.latex
    if isinstance(value, (str, bool)):
        return rf"\text{{{_MATH_IN_TEXT.sub(_as_math, str(value))}}}".replace("$$", "")
    if isinstance(value, (int, Integer)):
        head, tail, count = _digits(value)
        head = head.replace("-", "{-}")  # After words, TeX would space it as a subtraction.
        return rf"{head}\ldots{tail}\ (\text{{{count} digits}})" if tail else head
    if isinstance(value, Rational):
        numerator, denominator = tex(abs(value.numerator())), tex(value.denominator())
        sign = "-" if value < 0 else ""
        return sign + (
            numerator if denominator == "1" else rf"\tfrac{{{numerator}}}{{{denominator}}}"
        )
    if type(value) is tuple:
        return f"({', '.join(map(tex, value))})"
    return r"\infty" if value is Infinity else str(latex(value))


ELLIPSIS = Formula("...", r"\ldots")


def listing(items: Sequence[Any]) -> Formula:
    """Join values with commas, leaving out the middle of a long list."""
    if len(items) > _MOST_ITEMS:
        items = [*items[: _MOST_ITEMS - 4], ELLIPSIS, *items[-3:]]
    return Formula(", ".join(map(plain, items)), ", ".join(map(tex, items)))


def counted(count: int, noun: str) -> Formula:
    return phrase(count, f" {noun}" if count == 1 else f" {noun}s")


def shown_indices(count: int, kept: int = _KEPT_ROWS) -> list[int]:
    """Return the rows of a table of this length that are displayed."""
    if count <= 3 * kept:
        return list(range(count))
    return [*range(kept), *range(count - kept, count)]


@dataclass(frozen=True)
class Grid:
    """A table whose rows are computed only where they are displayed."""

    header: Sequence[Any]
    count: int
    row: Callable[[int], Sequence[Any]]
    whole: bool = False
    # How many rows are kept at each end of a long table.
    kept: int = _KEPT_ROWS

    def _rows(self) -> list[Sequence[Any]]:
        indices = range(self.count) if self.whole else shown_indices(self.count, self.kept)
        rows = [self.header, *map(self.row, indices)]
        if len(indices) < self.count:
            rows.insert(self.kept + 1, [ELLIPSIS] * len(self.header))
        return rows

    def _stacked(self, rows: list[list[str]], medium: Medium, indent: str) -> list[str]:
        """Run on the cells of a table that is too wide, with each row from the margin."""
        rows = rows[1:]
        if len(rows) < self.count:  # Each row now takes several lines, so fewer are kept.
            half = -(-self.kept // 2)
            rows = [*rows[:half], rows[self.kept][:1], *rows[-half:]]
        room, lines = medium.room - medium.gap, []
        for row in rows:
            first, *rest = (
                line for cell in row if medium.measure(cell) for line in medium.broken(cell, room)
            )
            lines.append(first)
            for part in rest:
                if medium.measure(lines[-1] + indent + part) > room:
                    lines.append("")
                lines[-1] += indent + part
        return lines

    def text(self) -> list[str]:
        cells = [[plain(cell) for cell in row] for row in self._rows()]
        if (rows := TERMINAL.fitted(cells)) is None:
            return self._stacked(cells, TERMINAL, "  ")
        lines = [line for row in rows for line in row]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return [("  " + "  ".join(map(str.ljust, line, widths))).rstrip() for line in lines]

    def latex(self) -> list[str]:
        cells = [[tex(cell) for cell in row] for row in self._rows()]
        if (rows := ARTICLE.fitted(cells)) is None:
            return self._stacked(cells, ARTICLE, r"\quad ")
        # The braces keep a leading [ or * from being read as an argument of \\.
        header, *rest = [" \\\\\n".join("{}" + " & ".join(line) for line in row) for row in rows]
        body = "\n".join(f"{row} {_ROW_END}" for row in rest)
        columns = "l" * len(self.header)
        return [
            f"\\quad\\begin{{array}}{{{columns}}}\n{header} \\\\ \\hline\n{body}\n\\end{{array}}"
        ]


def _paragraph(text: str, medium: Medium, indent: str) -> list[str]:
    if medium.measure(text) <= medium.room:
        return [text]
    first, *rest = medium.broken(text, medium.room - medium.gap)
    return [first, *(indent + line for line in rest)]


def page_text(lines: list[Any]) -> str:
    lines = [line for line in lines if not isinstance(line, Grid) or line.count]
    if len(lines) == 1:
        return plain(lines[0])
    parts = (
        x.text() if isinstance(x, Grid) else _paragraph(plain(x), TERMINAL, "  ") for x in lines
    )
    return "\n".join(line for part in parts for line in part)


def page_latex(lines: list[Any]) -> str:
    lines = [line for line in lines if not isinstance(line, Grid) or line.count]
    if len(lines) == 1:
        return tex(lines[0])
    parts = (
        x.latex() if isinstance(x, Grid) else _paragraph(tex(x), ARTICLE, r"\quad ") for x in lines
    )
    body = " \\\\[4pt]\n{}".join(" \\\\\n{}".join(part) for part in parts)
    return f"\\begin{{array}}{{l}}\n{body}\n\\end{{array}}"


def _shortened(line: Any, kept: int) -> Any:
    is_cut = isinstance(line, Grid) and kept < _KEPT_ROWS
    return replace(line, kept=kept, whole=False) if is_cut else line


def one_page_latex(lines: list[Any]) -> str:
    """TeX cannot break a formula between pages, so leave out the middle of what is too tall."""
    for kept in (_KEPT_ROWS, 5, 3, 2, 1):
        code = page_latex(lines := [_shortened(x, kept) for x in lines])
        for attempt in (code, code.replace(_ROW_END, r"\\")):
            if fits_on_page(attempt):
                return attempt
    gap = phrase(ELLIPSIS, " left out, to fit the page ", ELLIPSIS)
    for kept in range(min(len(lines) // 2, 12), 0, -1):
        if fits_on_page(code := page_latex([*lines[:kept], gap, *lines[-kept:]])):
            break
    return code


def for_notebook(latex_code: str) -> str:
    return f"$\\displaystyle {latex_code}$"


class Typeset(SageObject):
    """An object that describes itself once, for the terminal, ``latex()`` and notebooks."""

    def __init_subclass__(cls) -> None:
        for name, method in vars(cls).items():
            function = getattr(method, "__func__", method)
            if isfunction(function) and not name.startswith("_"):
                with_signature(function)

    def _lines(self) -> list[Any]:
        """Return what to display, from the top: values, phrases and grids."""
        raise NotImplementedError(f"{type(self).__name__} must define _lines")

    def _repr_(self) -> str:
        return page_text(self._lines())

    def _latex_(self) -> str:
        return one_page_latex(self._lines())

    def _repr_latex_(self) -> str:
        return for_notebook(self._latex_())

    def _rich_repr_(self, display_manager: Any, **_: Any) -> Any:
        from sage.doctest import DOCTEST_MODE

        # Sage's own kernel ignores _repr_latex_. A choice made with %display is respected.
        output = display_manager.types.OutputLatex
        is_notebook = not (display_manager.is_in_terminal() or DOCTEST_MODE)
        wanted = display_manager.preferences.text is None
        if is_notebook and wanted and output in display_manager.supported_output():
            return output(self._repr_latex_())
        return None
