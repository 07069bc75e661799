"""
Lines and tables broken to fit a terminal, or the page of LaTeX's article class.

Sage's ``table`` breaks no cell and knows no page width, so long integers would run off the page.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import zip_longest
from typing import NamedTuple

Rows = list[list[str]]

_MATRIX = re.compile(r"\\left\(\\begin\{smallmatrix\}(.*?)\\end\{smallmatrix\}\\right\)")
_FRACTION = re.compile(r"\\t?frac\{([^{}]*)\}\{([^{}]*)\}")
_WORDS = re.compile(r"(?<!\()\\text\{((?:[^{}]|\{[^{}]*\})*)\}")
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|\{-\}|.")
# Widths in points, in ten-point Computer Modern. Anything else counts as a digit does.
_POINTS = {
    **dict.fromkeys([*"{}^_$", r"\text", r"\texttt", r"\left", r"\right", r"\mathrm"], 0.0),
    **dict.fromkeys([*"il.:;'[] ", "\\ ", r"\,"], 3.2),
    **dict.fromkeys("()frtsj,", 4.1),
    **dict.fromkeys(["{-}", *"mwABCDGHLMNPRSTU", r"\Delta", r"\pi"], 8.2),
    **dict.fromkeys(
        [*"=+-<>", r"\ldots", r"\to", r"\le", r"\leftrightarrow", r"\infty", r"\quad"], 11.0
    ),
}


def _points(code: str) -> float:
    """Estimate the width of some LaTeX, a little generously."""

    def matrix(match: re.Match[str]) -> str:
        columns = zip(*(row.split("&") for row in match[1].split("\\\\")), strict=True)
        points = 20 + 0.8 * sum(max(_points(cell.strip()) for cell in c) for c in columns)
        return "0" * round(points / 5)

    code = _FRACTION.sub(lambda match: max(match.groups(), key=len), _MATRIX.sub(matrix, code))
    return sum(_POINTS.get(token, 5.1) for token in _TOKEN.findall(code))


def _split(text: str, opening: str, closing: str) -> list[str]:
    """Cut after each space that is outside brackets and LaTeX's matrices."""
    pieces, depth = [""], 0
    for token in re.findall(r"\\begin|\\end|\\[{}]|.", text):
        pieces[-1] += token
        depth += (token in (opening, r"\begin")) - (token in (closing, r"\end"))
        # An equals sign goes with what follows it.
        if token == " " and depth <= 0 and pieces[-1].strip() not in ("=", ""):
            pieces.append("")
    return pieces


def _text_pieces(text: str) -> list[str]:
    glued = re.sub(r" \((\d+) digits\)", "\0(\\1\0digits)", text)
    pieces = _split(glued, "[", "]")
    parts = (part for p in pieces for part in (_split(p, "", "") if len(p) > 40 else [p]))
    return [part.replace("\0", " ") for part in parts]


def _latex_pieces(code: str) -> list[str]:
    def by_word(match: re.Match[str]) -> str:
        words = re.findall(r" *(?:\$[^$]*\$|[^ $])+ *| +", match[1])
        return " ".join(rf"\text{{{word}}}" for word in words)

    return _split(_WORDS.sub(by_word, code), "{", "}")


class Medium(NamedTuple):
    """How text is measured and cut, and the room on a line and between two columns."""

    measure: Callable[[str], float]
    pieces: Callable[[str], list[str]]
    room: float
    gap: float

    def broken(self, text: str, room: float) -> list[str]:
        if self.measure(text) <= room:
            return [text]
        lines = [""]
        for piece in self.pieces(text):
            if lines[-1] and self.measure((lines[-1] + piece).rstrip()) > room:
                lines.append("")
            lines[-1] += piece
        # LaTeX's control space must keep its space.
        return [line if line.endswith("\\ ") else line.rstrip() for line in lines]

    def _width(self, column: list[str], room: float) -> float:
        return max(self.measure(line) for cell in column for line in self.broken(cell, room))

    def fitted(self, rows: Rows) -> list[Rows] | None:
        """Return each row as one or more lines of cells, or None if no such table fits."""
        columns = [list(column) for column in zip(*rows, strict=True)]
        widths = [max(map(self.measure, column)) for column in columns]
        flexible = set(range(len(columns)))
        while sum(widths) + self.gap * (len(widths) + 1) > self.room:
            if not flexible:
                return None
            # Short cells stay whole if they can. Values, on the right, are broken before names.
            wide = [i for i in flexible if widths[i] > self.room / 4]
            widest = max(wide or flexible, key=lambda i: widths[i] * (i + 1 if wide else 1))
            narrower = self._width(columns[widest], 0.85 * widths[widest])
            if narrower >= widths[widest]:
                flexible.remove(widest)
            widths[widest] = min(widths[widest], narrower)
        cells = ([*map(self.broken, row, widths)] for row in rows)
        return [[list(line) for line in zip_longest(*row, fillvalue="")] for row in cells]


TERMINAL = Medium(len, _text_pieces, room=120, gap=2)
# The article class has 345 points, of which the array round a page takes 10.
ARTICLE = Medium(_points, _latex_pieces, room=335, gap=10)


def fits_on_page(code: str) -> bool:
    """Return whether the lines of an array take less than the article class's 550 points."""
    gaps = re.findall(r"\\\\(?:\[(\d)pt\]| \\hline)?\n", code)
    return sum(12.6 + int(gap or 0) for gap in gaps) < 500
