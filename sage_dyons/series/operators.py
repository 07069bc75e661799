"""What each operator needs of a series, and what it does to its weight and to its zero at v = 0."""

from __future__ import annotations

from dataclasses import replace
from math import gcd

from ..support.limits import magnitude
from ..support.text.typeset import plain
from ..support.threads.calls import in_any_thread
from .columns import Columns, operators
from .sources import Source
from .sources.expansion import Expansion


def _read(source: Source) -> tuple[Expansion, Columns]:
    f = source.expansion()
    if f.columns().index < 0:
        raise ValueError(f"this series has index {plain(f.index)}: an operator needs index >= 0")
    return f, f.columns()


def _weight(f: Expansion, what: str) -> int:
    if f.weight is None:
        raise ValueError(
            f"{what} needs the weight, and that of this series is not known: multiply by Sage's "
            "modular forms and not by their q-expansions, or give jacobi_series() a weight"
        )
    return f.weight


@in_any_thread
def hecke_u(source: Source, s: int) -> Expansion:
    f, F = _read(source)
    return replace(f, numerator=operators.hecke_u(F, s))


@in_any_thread
def hecke_v(source: Source, t: int, level: int) -> Expansion:
    f, F = _read(source)
    if t == 1:
        return f
    image = operators.hecke_v(F, t, _weight(f, "hecke_V"), level)
    return replace(f, numerator=image, surge=magnitude(t) * f.surge)


@in_any_thread
def atkin_lehner(source: Source, e: int) -> Expansion:
    f, F = _read(source)
    if e > 1 and (f.index % e or gcd(e, f.index // e) > 1):
        raise ValueError(
            f"e = {plain(e)}: e must divide the index m = {plain(f.index)}, and be prime to m/e"
        )
    return replace(f, numerator=operators.atkin_lehner(F, e), zeros=0)


@in_any_thread
def heat(source: Source, modular: bool) -> Expansion:
    f, F = _read(source)
    if not modular:
        return replace(f, numerator=operators.heat(F), weight=None, zeros=0)
    weight = _weight(f, "the modular heat operator")
    return replace(f, numerator=operators.modular_heat(F, weight), weight=weight + 2, zeros=0)
