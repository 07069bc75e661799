"""Numbers and points in text, such as 3*10^6+1 or 0.3+0.2i, read exactly."""

from __future__ import annotations

import re

from sage.all import QQ, Integer, Rational

from .reading import as_rational

_LONGEST_BITS = 10**7
_FACTOR = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)(?:e([+-]?[0-9]+))?(?:\^([+-]?[0-9]+))?")
_BETWEEN_TERMS = re.compile(r"(?<=[0-9.ij])(?=[+-])")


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


def parse_number(text: str) -> Rational | None:
    """Return the value of a sum of products with no brackets, and None for other text."""
    return _sum(_terms(text), text)


def _without_i(term: str) -> str:
    """Turn 0.2i, 2*i, i and 3i/5 into their coefficients."""
    term = re.sub(r"(?<=[0-9.])(?=[ij])", "*", term)
    return re.sub(r"(^[+-]?|\*)[ij](?=$|[*/])", r"\g<1>1", term, count=1)


def parse_point(text: str) -> tuple[Rational, ...] | None:
    """Return the coordinates of a pair or of a complex number, and None for other text."""
    point = text.strip().strip("()")
    if "," in point:
        parts = list(map(_terms, point.split(",")))
    else:
        imaginary = [term for term in _terms(point) if re.search("[ij]", term)]
        real = [term for term in _terms(point) if term not in imaginary]
        parts = [real, list(map(_without_i, imaginary))]
    coordinates = tuple(_sum(terms, text) for terms in parts)
    return coordinates if len(parts) == 2 and None not in coordinates else None
