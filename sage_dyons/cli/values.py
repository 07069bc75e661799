"""Numbers, points and limits as they are typed in a shell, read exactly."""

from __future__ import annotations

import math
import re
from fractions import Fraction
from typing import Any

from sage.all import Rational

from ..charges.expressions import parse_number, parse_point
from ..charges.reading import as_rational
from ..support.limits import limits, values_of

_BYTES = re.compile(r"(.*?)\s*(?:([kmgt])i?)?b?")


def number(text: str | None) -> Any:
    """Return the value of text such as 3*10^6+1 or 1e3. Other text is for the library to judge."""
    if text is None or as_rational(text) is not None:
        return text
    return text if (value := parse_number(text)) is None else value


class _TypedNumber(Fraction):
    """A number that a message quotes as it was typed."""

    text: str

    def __str__(self) -> str:
        return self.text

    def __format__(self, spec: str) -> str:
        # From Python 3.13 on, a Fraction formats itself without asking __str__.
        return format(self.text, spec)


def typed(text: str | None) -> Any:
    """Return the :func:`number` for the library, with its text."""
    if not isinstance(value := number(text), Rational):
        return value
    kept = _TypedNumber(int(value.numerator()), int(value.denominator()))
    kept.text = str(text)
    return kept


def entries(text: str) -> list[Any]:
    """Return the entries of a list such as ``0,1/2,3`` or ``(0 1/2 3)``."""
    inside = text.strip().strip("()[]").strip()
    return [typed(word.strip()) for word in inside.split("," if "," in inside else None)]


def chamber(text: str) -> str:
    """Refuse at once what names no chamber. The library reads the text."""
    if text not in ("R", "L", "attractor") and parse_point(text) is None:
        raise ValueError(
            f"--chamber {text}: give R, L, attractor, or a point such as 1/3,1/5 or 0.3+0.2i"
        )
    return text


def _limit_value(name: str, text: str) -> Any:
    if text.lstrip("+") in ("inf", "infinity", "oo"):
        return math.inf
    unit = 1
    if name == "memory" and (match := _BYTES.fullmatch(text)):
        text, unit = match[1], 1024 ** (1 + "kmgt".index(match[2])) if match[2] else 1
    value = parse_number(text)
    return value and value * unit


def limit(setting: str) -> tuple[str, Any]:
    name, _, text = setting.partition("=")
    value = name in values_of(limits) and _limit_value(name, text.strip().lower().replace("_", ""))
    if not value or value < 0:
        raise ValueError(
            f"--limit {setting}: give NAME=NUMBER, with NAME one of {', '.join(values_of(limits))} "
            "and a positive number or inf, such as seconds=1e5 or memory=16G"
        )
    return name, value
