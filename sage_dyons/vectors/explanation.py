"""The index of a charge, laid out as the sum over its sectors."""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, Integer

from ..charges import Charges
from ..charges.sectors import Part
from ..counting import sector_sums
from ..support.equality import StoredAlike
from ..support.limits import LimitError
from ..support.storage import stored
from ..support.text.messages import Message, problem_of
from ..support.text.typeset import Formula, Grid, Typeset, counted, phrase, plain, sentence
from ..support.threads.calls import in_any_thread
from ..walls.chambers import locate
from .lattices import Pair
from .sectors import whole_of

_CHARGES = Formula("(m, n, ell)", r"(m, n, \ell)")
_D = Formula("d", "d")
_SUM = Formula("sum(sign * weight * d) = ", r"\sum \text{sign} \cdot \text{weight} \cdot d = ")


def _theory(charges: Charges) -> str:
    theory = charges.theory
    return f"twined {theory.twining}" if theory.twining and theory.N == 1 else str(theory)


class SectorSum(StoredAlike, Typeset):
    r"""
    The derivation of the index of a charge. Long integers and tables are shortened in display only.

    EXAMPLES::

        sage: from sage_dyons import CHLModel
        sage: derivation = CHLModel(1).charge((2, 2), (1, 0, 1, 1)).explain(chamber="attractor")
        sage: derivation
        Q = (2, 2), P = (1, 0, 1, 1) in the model N = 1
        The charge has (m, n, ell) = (1, 4, 2) and torsion 2. It has 2 sectors:
          matrix      (m, n, ell)  theory  sign  weight  d
          [1 0; 0 1]  (1, 4, 2)    N = 1   +     1       16491600
          [1 0; 0 2]  (1, 1, 1)    N = 1   -     2       25353
        The index of the single centre is sum(sign * weight * d) = 16440894
        sage: derivation.degeneracy()
        16440894
    """

    def __init__(
        self, pair: Pair, place: str, parts: list[Part], values: list[Integer], refusal: str
    ) -> None:
        # With a refusal by the limits, there are no values.
        self._pair, self._place, self._parts = pair, place, parts
        self._values, self._refusal = values, refusal

    @classmethod
    def _restore(cls, pair: Any, place: str, parts: list[Any], *rest: Any) -> SectorSum:
        return cls(Pair.from_stored(pair), place, [*map(Part.from_stored, parts)], *rest)

    def __reduce__(self) -> tuple[Any, ...]:
        pair, parts = self._pair.to_stored(), [part.to_stored() for part in self._parts]
        arguments = pair, self._place, parts, self._values, self._refusal
        return stored("SectorSum", *arguments, version=max(map(Part.version, self._parts)))

    def _row(self, index: int) -> list[Any]:
        part = self._parts[index]
        charges, sign = part.own_charges(), "+" if part.factor > 0 else "-"
        cells = [part.matrix().formula(), charges.triple(), _theory(charges)]
        return [*cells, Formula(sign, sign), abs(part.factor), *self._values[index : index + 1]]

    def _lines(self) -> list[Any]:
        pair, count = self._pair, len(self._parts)
        kind = "" if pair.theory.N == 1 else "untwisted " if pair.is_untwisted() else "twisted "
        triple = phrase(_CHARGES, Formula(" = ", " = "), pair.charges().triple())
        words = f"The {kind}charge has {{}} and torsion {{}}. It has {{}}:"
        header = ["matrix", _CHARGES, "theory", "sign", "weight", *[_D] * bool(self._values)]
        lines = [
            phrase(pair.formula(), f" in the model {pair.theory}"),
            sentence(words, triple, pair.torsion(), counted(count, "sector")),
            Grid(header, count, self._row),
        ]
        if self._refusal:
            return [*lines, f"The values are left unevaluated: {problem_of(self._refusal)}."]
        words = "The index {} is {}"
        return [*lines, sentence(words, self._place, phrase(_SUM, self.degeneracy()))]

    def degeneracy(self) -> Integer:
        """Return the result, in full, or raise the ``LimitError`` that left it unevaluated."""
        if self._refusal:
            raise LimitError(self._refusal)
        return ZZ.sum(part.factor * d for part, d in zip(self._parts, self._values, strict=True))


@in_any_thread
def explain(pair: Pair, chamber: Any) -> SectorSum:
    whole = whole_of(pair)
    parts, in_r = (
        [*whole.parts],
        [part.charges for part in sector_sums.in_r(locate(whole, chamber))],
    )
    names = {"R": "in the R-chamber", "L": "in the L-chamber", "attractor": "of the single centre"}
    place = names.get(plain(chamber)) or f"at {plain(chamber)}"
    try:
        return SectorSum(pair, place, parts, sector_sums.degeneracies(in_r), "")
    except LimitError as error:
        return SectorSum(pair, place, parts, [], Message(error))
