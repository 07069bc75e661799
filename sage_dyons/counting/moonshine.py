"""
The twined degeneracies of a dyon, as a sum of irreducible characters of M24.

The characters are those of GAP's Character Table Library, which not every Sage has. An index
depends only on the cycle shape, so complex conjugate characters occur equally often, and each such
pair is one row: their sum.
"""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, Integer

from ..charges.whole import Whole
from ..support.text.messages import Given, Message, Method
from ..support.text.typeset import plain
from ..support.threads.calls import in_any_thread
from ..theories import TWININGS
from .choice import degeneracy, require_largest

_TABLE = """
               1A  2A  2B  3A  3B 4A 4B 4C 5A 6A 6B 7AB 8A 10A 11A 12A 12B 14AB 15AB 21AB 23AB
1a              1   1   1   1   1  1  1  1  1  1  1   1  1   1   1   1   1    1    1    1    1
23a            23   7  -1   5  -1 -1  3 -1  3  1 -1   2  1  -1   1  -1  -1    0    0   -1    0
45a+45b        90  -6  10   0   6 -6  2  2  0  0 -2  -1 -2   0   2   0   2    1    0   -1   -2
231a+231b     462  14 -18  -6   0 -2 -2  6  2  2  0   0 -2   2   0  -2   0    0   -1    0    2
252a          252  28  12   9   0  4  4  0  2  1  0   0  0   2  -1   1   0    0   -1    0   -1
253a          253  13 -11  10   1 -3  1  1  3 -2  1   1 -1  -1   0   0   1   -1    0    1    0
483a          483  35   3   6   0  3  3  3 -2  2  0   0 -1  -2  -1   0   0    0    1    0    0
770a+770b    1540 -28  20  10 -14  4 -4 -4  0  2  2   0  0   0   0  -2   2    0    0    0   -1
990a+990b    1980 -36 -20   0   6 12  4 -4  0  0 -2  -1  0   0   0   0   2   -1    0   -1    2
1035a        1035  27  35   0   6  3 -1  3  0  0  2  -1  1   0   1   0   0   -1    0   -1    0
1035b+1035c  2070 -42 -10   0  -6  6  6 -2  0  0  2  -2 -2   0   2   0  -2    0    0    1    0
1265a        1265  49 -15   5   8 -7  1 -3  0  1  0  -2  1   0   0  -1   0    0    0    1    0
1771a        1771 -21  11  16   7  3 -5 -1  1  0 -1   0 -1   1   0   0  -1    0    1    0    0
2024a        2024   8  24  -1   8  8  0  0 -1 -1  0   1  0  -1   0  -1   0    1   -1    1    0
2277a        2277  21 -19   0   6 -3  1 -3 -3  0  2   2 -1   1   0   0   0    0    0   -1    0
3312a        3312  48  16   0  -6  0  0  0 -3  0 -2   1  0   1   1   0   0   -1    0    1    0
3520a        3520  64   0  10  -8  0  0  0  0 -2  0  -1  0   0   0   0   0    1    0   -1    1
5313a        5313  49   9 -15   0  1 -3 -3  3  1  0   0 -1  -1   0   1   0    0    0    0    0
5544a        5544 -56  24   9   0 -8  0  0 -1  1  0   0  0  -1   0   1   0    0   -1    0    1
5796a        5796 -28  36  -9   0 -4  4  0  1 -1  0   0  0   1  -1  -1   0    0    1    0    0
10395a      10395 -21 -45   0   0  3 -1  3  0  0  0   0  1   0   0   0   0    0    0    0   -1
"""
_CLASSES, *_ROWS = map(str.split, _TABLE.strip().splitlines())
_CHARACTERS = {tuple(names.split("+")): list(map(int, values)) for names, *values in _ROWS}


def _shares() -> list[Any]:
    """Return the part of the group that has each cycle shape, by the orthogonality of columns."""
    return [
        1 / sum(QQ((values[i] ** 2, len(names))) for names, values in _CHARACTERS.items())
        for i in range(len(_CLASSES))
    ]


def _require_plain(whole: Whole) -> None:
    charges, torsion, _ = whole
    rule = Message(Method("m24_decomposition"), " is for N = 1, with no torsion")
    if charges.theory is not TWININGS["1A"]:
        raise ValueError(Message(f"{charges.theory}: ", rule, ", and takes every twining itself"))
    if torsion > 1:
        raise ValueError(Message(Given("torsion", torsion), ": ", rule))


@in_any_thread
def decomposition(whole: Whole, chamber: Any) -> dict[str, Integer]:
    _require_plain(whole)
    charges = whole.charges
    twined = [Whole(charges._replace(theory=TWININGS[name])) for name in _CLASSES]
    require_largest(twined, chamber, None)
    traces = [degeneracy(each, chamber=chamber) for each in twined]
    weighted = [share * trace for share, trace in zip(_shares(), traces, strict=True)]
    multiplicities: dict[str, Integer] = {}
    for names, values in _CHARACTERS.items():
        count = sum(x * value for x, value in zip(weighted, values, strict=True)) / len(names)
        if not count.is_integer():
            raise ArithmeticError(
                f"the twined degeneracies of {plain(charges.triple())} are no virtual character"
            )
        multiplicities |= dict.fromkeys(names, ZZ(count))
    return multiplicities
