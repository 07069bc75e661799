"""The text of pictures: short numbers, and the room that a label takes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from sage.all import QQ, RR, ZZ

_MOST_DIGITS = 10
_CUT = r"{\ldots}"
_MATH = r"(?<!\\)\$.*?(?<!\\)\$"


def integer(value: Any, most_digits: int = _MOST_DIGITS) -> str:
    """Write a long integer exactly if it is near a round one, or else by its size and its ends."""
    sign, digits = "{-}" * bool(value < 0), abs(ZZ(value)).str()
    if len(digits) <= most_digits:
        return sign + digits
    rest = (ZZ(value) + 500) % 1000 - 500
    rounded = abs(value - rest).str()
    lead = rounded.rstrip("0")
    if len(lead) > 2:
        return (
            rf"{sign}{digits[0]}.{digits[1:3]}{_CUT}{digits[-2:]}{{\cdot}}10^{{{len(digits) - 1}}}"
        )
    factor = "" if lead == "1" else lead + r"{\cdot}"
    tail = f"{{{'+' if rest > 0 else '-'}}}{abs(rest)}" if rest else ""
    return f"{sign}{factor}10^{{{len(rounded) - len(lead)}}}{tail}"


def fraction(numerator: Any, denominator: Any) -> str:
    sign = "{-}" * bool(numerator < 0)
    return rf"{sign}\dfrac{{{integer(abs(numerator))}}}{{{integer(denominator)}}}"


def number(value: Any, *, stacked: bool = False) -> str:
    """Return a rational for math mode."""
    parts = QQ(value).numerator(), QQ(value).denominator()
    if parts[1] == 1:
        return integer(parts[0])
    if stacked:
        return fraction(*parts)
    written = map(integer, parts)
    return "/".join(f"({part})" if re.search(r".\{[+-]\}|cdot", part) else part for part in written)


def rounded(value: Any, figures: int = 2) -> str:
    """Return a positive number to a few figures, for math mode."""
    exponent = RR(value).log10().floor()
    lead = float(f"{float(RR(value) / RR(10) ** exponent):.{figures - 1}f}")
    if -4 < exponent < 4:
        return f"{lead * 10 ** int(exponent):g}"
    return rf"{lead:g}{{\cdot}}10^{{{exponent}}}"


def equation(name: str, value: Any) -> str:
    """Give a coordinate exactly if that is short, and otherwise to four figures."""
    if value.height() < 10**6:
        return f"{name} = {number(value)}"
    return rf"{name} \approx {'{-}' * bool(value < 0)}{rounded(abs(value), 4)}"


def amount(count: int) -> str:
    """Return a count for a sentence, where its size matters more than its last digits."""
    return rf"$\approx{rounded(count)}$" if _CUT in integer(count) else f"${integer(count)}$"


def triple(values: Iterable[Any]) -> str:
    return "(" + ", ".join(map(number, values)) + ")"


def font(label: str, size: float) -> FontProperties:
    """Return the face of Sage's mathematics, unless a user's title needs characters it lacks."""
    in_roman = re.fullmatch(r"[A-Za-z0-9 ,.:;()/=+-]*", re.sub(_MATH, "", label))
    family = "cmr10" if in_roman else "STIXGeneral"
    return FontProperties(family=[family], size=size, math_fontfamily="cm")


class Extent(NamedTuple):
    """The size of a label in inches. The height includes the depth below the baseline."""

    width: float
    height: float
    depth: float


@lru_cache(maxsize=4096)
def _extent_in_ems(label: str) -> Extent:
    is_math = re.search(_MATH, label) is not None
    lengths = text_to_path.get_text_width_height_descent(label, font(label, 1), is_math)
    width, height, depth = map(float, lengths)
    # A common ascent and depth keep labels on one baseline. Hinting widens text in a bitmap.
    rise, depth = max(height - depth, 0.76), max(depth, 0.26)
    return Extent(1.04 * width, rise + depth, depth)


def extent(label: str, size: float) -> Extent:
    return Extent(*(length * size / 72 for length in _extent_in_ems(label)))


def wrapped(text: str, size: float, width: float) -> list[str]:
    """Break text into lines at spaces outside its formulas. ``textwrap`` counts only letters."""
    lines = []
    for paragraph in filter(str.strip, text.splitlines()):
        if extent(paragraph, size).width <= width:
            lines.append(paragraph)
            continue
        used = width
        for word in re.findall(rf"(?:{_MATH}|\S)+", paragraph):
            length = extent(word, size).width + 0.35 * size / 72
            if used + length > width:
                lines.append(word)
                used = length
            else:
                lines[-1] += " " + word
                used += length
    return lines
