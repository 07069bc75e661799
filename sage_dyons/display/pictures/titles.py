"""The titles of pictures, and the headings of torsion sectors."""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt

from ...charges import Charges
from ...charges.sectors import Part
from ...charges.torsion import sector
from ...charges.whole import Whole
from ...support.text.typeset import plain
from ...theories import Theory
from ..drawing.labels import number, triple
from ..drawing.page import Page

_MOST_SECTORS, _LARGEST_TRIAL_DIVISOR = 4, 1000
# The characters of a triple or a vector that surely fit across a column.
_LONGEST = 40


def theory_label(theory: Theory) -> str:
    if theory.twining:
        return f"$N = {theory.N}$, " * (theory.N > 1) + f"twined by {theory.twining}"
    manifold = theory.options().get("manifold")
    return f"$N = {theory.N}$" + (f" on {manifold}" if manifold else "")


def _charges_label(charges: Charges) -> str:
    text = triple(charges.triple())
    # A line can be broken only between two formulas.
    return rf"$(m, n, \ell) = {text if len(text) <= _LONGEST else text.replace(', ', ',$ $')}$"


def term_label(sector: Part, whole: Charges) -> str:
    """Name a sector by its term in the index."""
    factor = {1: "", -1: "{-}"}.get(sector.factor, number(sector.factor) + r"\,")
    text, theory = triple(sector.charges.triple()), sector.charges.theory
    term = f"${factor}d{text}$" if len(text) <= _LONGEST else rf"${factor}d(\ldots)$"
    return term if theory is whole.theory else f"{term}, {theory_label(theory)}"


def whole_title(whole: Whole) -> str:
    title = f"{_charges_label(whole.charges)}, {theory_label(whole.charges.theory)}"
    if not (vectors := whole.vectors()):
        return title + (f", torsion $I = {number(whole.torsion)}$" if whole.torsion > 1 else "")
    Q, P = map(plain, vectors)
    # Vectors that would run off the page are left to the caption.
    return f"$Q = {Q}$, $P = {P}$, {title}" if max(len(Q), len(P)) <= _LONGEST else title


def by_sector(page: Page, whole: Whole) -> Iterator[Charges]:
    """Head and yield each primitive dyon to draw: the first few sectors, and the last."""
    charges, torsion, _ = whole
    if torsion == 1:
        yield charges
        return
    # Factoring could take for ever, and few sectors fit on a page.
    trials = min(isqrt(torsion), _LARGEST_TRIAL_DIVISOR)
    small = [t for t in range(1, trials + 1) if torsion % t == 0]
    found = sorted({*small, *(torsion // t for t in small)})
    complete = trials == isqrt(torsion)
    first = (found[:-1] if complete else small)[: _MOST_SECTORS - 1]
    for t in (*first, torsion):
        if t == torsion and not (complete and len(found) <= _MOST_SECTORS):
            ends = f"$t = {number(first[-1])}$ and $t = {number(t)}$"
            page.write(f"Sectors between {ends} are left out.")
        part = sector(charges, t)
        page.write(f"Sector $t = {number(t)}$: {_charges_label(part)}")
        yield part
