"""Numbers, points and limits as they are typed in a shell, read exactly."""

from __future__ import annotations

import math
import re
from fractions import Fraction
from typing import Any

from sage.all import QQ, Integer, Rational

from ..charges.reading import as_rational
from ..support.limits import limits, values_of

_LONGEST_BITS = 10**7
_FACTOR = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)(?:e([+-]?[0-9]+))?(?:\^([+-]?[0-9]+))?")
_BETWEEN_TERMS = re.compile(r"(?<=[0-9.ij])(?=[+-])")
_BYTES = re.compile(r"(.*?)\s*(?:([kmgt])i?)?b?")


def _power(base: Rational, exponent: str, text: str) -> Rational:
    count = Integer(exponent.lstrip("+"), 10)
    if abs(count) * base.height().nbits() > _LONGEST_BITS:
        raise ValueError(f"{text} has millions of digits: give a smaller exponent")
    return base**count


def _product(term: str, text: str) -> Rational | None:
    value = QQ(-1 if term.startswith("-") else 1)
    parts = ["*", *re.split(r"([*/])", re.sub("^[+-]", "", term))]
    for operator, factor in zip(parts[::2], parts[1::2], strict=True):
        if not (match := _FACTOR.fullmatch(factor)):
            return None
        base = as_rational(match[1].rstrip(".")) * _power(QQ(10), match[2] or "0", text)
        try:
            value *= _power(base, match[3] or "1", text) ** (1 if operator == "*" else -1)
        except ZeroDivisionError:
            return None
    return value


def _terms(text: str) -> list[str]:
    spelled = text.strip().lower().replace("**", "^").replace("\N{MINUS SIGN}", "-")
    return _BETWEEN_TERMS.split(re.sub(r"\s*([-+*/^])\s*", r"\1", spelled))


def _sum(terms: list[str], text: str) -> Rational | None:
    values = [_product(term, text) for term in terms]
    return None if any(value is None for value in values) else QQ.sum(values)


def number(text: str | None) -> Any:
    """Return the value of text such as 3*10^6+1 or 1e3. Other text is for the library to judge."""
    if text is None or as_rational(text) is not None:
        return text
    return text if (value := _sum(_terms(text), text)) is None else value


class _TypedNumber(Fraction):
    """A number that a message quotes as it was typed."""

    text: str

    def __str__(self) -> str:
        return self.text


class _TypedPoint(tuple[Rational, ...]):
    text: str

    def __str__(self) -> str:
        return self.text


def typed(text: str | None) -> Any:
    """Return the :func:`number` for the library, with its text."""
    if not isinstance(value := number(text), Rational):
        return value
    kept = _TypedNumber(int(value.numerator()), int(value.denominator()))
    kept.text = str(text)
    return kept


def _without_i(term: str) -> str:
    """Turn 0.2i, 2*i, i and 3i/5 into their coefficients."""
    term = re.sub(r"(?<=[0-9.])(?=[ij])", "*", term)
    return re.sub(r"(^[+-]?|\*)[ij](?=$|[*/])", r"\g<1>1", term, count=1)


def chamber(text: str) -> Any:
    if text in ("R", "L", "attractor"):
        return text
    point = text.strip().strip("()")
    if "," in point:
        parts = list(map(_terms, point.split(",")))
    else:
        imaginary = [term for term in _terms(point) if re.search("[ij]", term)]
        real = [term for term in _terms(point) if term not in imaginary]
        parts = [real, list(map(_without_i, imaginary))]
    coordinates = _TypedPoint(_sum(terms, text) for terms in parts)
    coordinates.text = text
    if len(coordinates) != 2 or any(value is None for value in coordinates):
        raise ValueError(
            f"--chamber {text}: give R, L, attractor, or a point such as 1/3,1/5 or 0.3+0.2i"
        )
    return coordinates


def _limit_value(name: str, text: str) -> Any:
    if text.lstrip("+") in ("inf", "infinity", "oo"):
        return math.inf
    unit = 1
    if name == "memory" and (match := _BYTES.fullmatch(text)):
        text, unit = match[1], 1024 ** (1 + "kmgt".index(match[2])) if match[2] else 1
    value = _sum(_terms(text), text)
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
