"""The derivation of a degeneracy, laid out as the paper lays out its examples."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from sage.all import QQ, ZZ, Integer, continued_fraction

from ..charges import IDENTITY, Charges, Frame
from ..charges.action import lattice_value
from ..charges.torsion import TwoSums, two_sums
from ..charges.whole import Whole
from ..counting import choice
from ..counting.black_holes.equivalence import signed_smallest
from ..counting.decays import continued_fraction as decay_path
from ..support.equality import StoredAlike
from ..support.limits import LimitError
from ..support.running.meter import metered
from ..support.storage import stored
from ..support.text.messages import Message, problem_of
from ..support.text.typeset import (
    Formula,
    Grid,
    Typeset,
    counted,
    listing,
    phrase,
    sentence,
    shown_indices,
)
from ..support.threads.calls import in_any_thread
from ..walls.arcs import CHARGES_HEADING, jumps_of
from ..walls.chambers import locate
from ..walls.fans import Fans
from ..walls.word import spell

_LONGEST_WORD = 5
_EQUALS = Formula(" = ", " = ")
_D = Formula("d", "d")
_D_STAR = Formula("d_*", "d_*")
_CHARGES = Formula("(m, n, ell)", r"(m, n, \ell)")
_RATIO = Formula("ell/2m", r"\ell/2m")


def _wall_lines(arcs: Fans, evaluated: bool) -> Iterator[Any]:
    """Yield the table of the arcs, or of those with a jump if there are too many."""
    listed = arcs
    if len(shown_indices(arcs.size)) < arcs.size:
        listed = arcs.above_vacuum()
        with suppress(LimitError):
            listed = listed.contributing()
    shown = {index: listed[index] for index in shown_indices(listed.size)}
    shown = {index: arc.oriented() if arc.is_wall() else arc for index, arc in shown.items()}
    jumps = dict(zip(shown, jumps_of([*shown.values()]), strict=True)) if evaluated else {}
    words = {index: spell(arc.frame) for index, arc in shown.items()}
    first = 0 if all(len([*word]) <= _LONGEST_WORD for word in words.values()) else 1

    def row(index: int) -> list[Any]:
        arc = shown[index]
        cells: list[Any] = ["", f"not a wall for N = {arc.dyon.N}"]
        if arc.is_wall():
            value = [_EQUALS, jumps[index]] if jumps.get(index) else []
            cells = [arc.triple(), phrase(arc.jump_formula(), *value)]
        return [words[index], arc.frame.formula(), *cells][first:]

    yield Grid(["wall", "matrix", CHARGES_HEADING, "jump"][first:], listed.size, row)
    if listed.size < arcs.size:
        others = counted(arcs.size - listed.size, "other arc")
        yield phrase(
            "There is no jump at ", *(["the ", others] if listed else ["any of them"]), "."
        )


def _target(charges: Charges) -> Formula:
    ratio = QQ(charges.ell) / (2 * charges.m)
    first, *rest = continued_fraction(ratio).quotients()
    separator = Formula("; ", "; ") if rest else phrase()
    quotients = phrase(Formula("[", "["), first, separator, listing(rest), Formula("]", "]"))
    return phrase(_RATIO, _EQUALS, ratio, _EQUALS, quotients)


def _terminal_lines(charges: Charges, terminal: Integer | None) -> Iterator[Any]:
    value = phrase() if terminal is None else phrase(_EQUALS, terminal)
    verb = " is " if terminal is None else ", "
    if charges.is_black_hole():
        sign, smallest = signed_smallest(charges)
        words = f"{verb}{'minus ' * (sign < 0)}the single-centre index of "
        yield phrase(_D_STAR, value, words, smallest.triple())
    elif not charges.scaled_discriminant() and decay_path.ends_at_lone_cusp(charges):
        yield phrase(_D_STAR, value, f"{verb}an immortal dyon at a cusp where no wall ends")
    elif (remnant := decay_path.immortal_remnant(charges)) is not None:
        remnant = remnant if remnant.theory is charges.theory else remnant.swapped()
        yield phrase(_D_STAR, _EQUALS, _D, remnant.triple(), value, ", an immortal dyon")
    elif walls := decay_path.terminal_walls(charges):
        yield sentence("The fan goes on, with {} for {}:", counted(walls.size, "wall"), _D_STAR)
        yield from _wall_lines(walls, terminal is not None)
        yield phrase(_D_STAR, " is the sum of these" if terminal is None else value)
    else:
        yield phrase(_D_STAR, _EQUALS, 0)


def _primitive_lines(charges: Charges, total: Integer | None) -> Iterator[Any]:
    if charges.is_below_vacuum():
        yield phrase(
            _D, charges.triple(), _EQUALS, 0, f", since m < {charges.theory.vacuum} or n < -1/N"
        )
        return
    walls = decay_path.farey_walls(charges)
    terminal = None if total is None else total - walls.total_jump()
    if charges.m > 0:
        stop = ", as far as the attractor point" if charges.is_black_hole() else ""
        yield phrase(
            _target(charges), " gives ", counted(walls.size, "arc"), stop, ":" if walls else "."
        )
        yield from _wall_lines(walls, total is not None)
    yield from _terminal_lines(charges, terminal)
    value = [] if total is None else [_EQUALS, total]
    yield phrase(_D, charges.triple(), _EQUALS, _D_STAR, " + jumps", *value)


class Explanation(StoredAlike, Typeset):
    r"""
    The derivation of one degeneracy. Long integers and runs are shortened in display only.

    EXAMPLES::

        sage: from sage_dyons import Dyon
        sage: derivation = Dyon(12, 3, 12).explain(); derivation
        (m, n, ell) = (12, 3, 12) in the model N = 1, and Delta = 0
        ell/2m = 1/2 = [0; 2] gives 2 arcs:
          wall  matrix      (m, n, ell)  jump
          U     [1 0; 1 1]  (3, 3, 6)    -6 d_1(3) d_1(3) = -3947535000
          U^2   [1 0; 2 1]  (0, 3, 0)    0
        d_* = d(0, 3, 0) = 153900, an immortal dyon
        d(12, 3, 12) = d_* + jumps = -3947381100
        sage: derivation.degeneracy()
        -3947381100
    """

    def __init__(
        self, charges: Any, steps: list[tuple[int, Any, Any, Any]], refusal: str = ""
    ) -> None:
        # A step is a sector, its charges, the frame of the chamber, and its degeneracy there.
        # With a refusal by the limits, the degeneracies are None.
        self._refusal = refusal
        self._charges = Charges.from_stored(charges)
        self._steps = [
            (t, Charges.from_stored(part), Frame(*frame), d) for t, part, frame, d in steps
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        steps = [(t, part.to_stored(), tuple(frame), d) for t, part, frame, d in self._steps]
        if self._refusal:
            return stored("Explanation", self._charges.to_stored(), steps, self._refusal, version=2)
        return stored("Explanation", self._charges.to_stored(), steps)

    def _lines(self) -> list[Any]:
        charges, torsion = self._charges, self._steps[-1][0]
        delta = lattice_value(charges.scaled_discriminant(), charges.N)
        model = phrase(str(charges.theory), *([" with torsion ", torsion] if torsion > 1 else []))
        triple, discriminant = (
            phrase(_CHARGES, _EQUALS, charges.triple()),
            phrase(Formula("Delta = ", r"\Delta="), delta),
        )
        lines: list[Any] = [sentence("{} in the model {}, and {}", triple, model, discriminant)]
        for t, part, frame, value in metered(self._steps, "writing out the sectors"):
            if torsion > 1:
                lines.append(sentence("Sector t = {} has the charges {}.", t, part.triple()))
            if frame != IDENTITY:
                words = "In the frame {} the chamber is R, and the charges are {}."
                if frame.r % part.N:
                    words = "The Atkin-Lehner involution of {} makes the chamber R, and gives {}."
                if part.theory.sign_at(frame.r) < 0:
                    words += " The degeneracy is minus theirs."
                lines.append(sentence(words, frame.formula(), part.act(frame).triple()))
            lines += _primitive_lines(part.act(frame), value)
        if Whole(charges, torsion).has_sign_change():
            odd = (t * value for t, _, _, value in self._steps if charges.ell // t % 2)
            if sums := TwoSums() if self._refusal else two_sums(self.degeneracy(), sum(odd)):
                lines.append(sums.remark())
        if self._refusal:
            lines.append(f"The values are left unevaluated: {problem_of(self._refusal)}.")
        elif charges.theory.sign_at(self._steps[0][2].r) < 0:
            lines.append(phrase("With that sign, the degeneracy is ", self.degeneracy()))
        elif torsion > 1:
            lines.append(phrase("The sum over the sectors of t times d is ", self.degeneracy()))
        return lines

    def degeneracy(self) -> Integer:
        """Return the result, in full, or raise the ``LimitError`` that left it unevaluated."""
        if self._refusal:
            raise LimitError(self._refusal)
        return ZZ.sum(t * part.theory.sign_at(frame.r) * d for t, part, frame, d in self._steps)


@in_any_thread
def explain(whole: Whole, chamber: Any) -> Explanation:
    places = [
        (place.part.factor, place.part.charges, place.frame()) for place in locate(whole, chamber)
    ]
    values: list[Integer | None]
    try:
        each = metered(places, "the work on the sectors")
        values, refusal = [choice.degeneracy(Whole(part.act(frame))) for _, part, frame in each], ""
    except LimitError as error:
        values, refusal = [None] * len(places), Message(error)
    steps = [
        (t, part.to_stored(), frame, d) for (t, part, frame), d in zip(places, values, strict=True)
    ]
    return Explanation(whole.charges.to_stored(), steps, refusal)
