"""Reports on identities: for one dyon, and summed over many."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..charges.torsion import TwoSums
from ..charges.whole import Whole
from ..support.equality import StoredAlike, holds_balls
from ..support.storage import stored
from ..support.text.typeset import Formula, Grid, Typeset, counted, listing, phrase, sentence
from ..theories import Theory

HOLDS, FAILS, SKIPPED = STATUSES = ("holds", "fails", "skipped")
BY_RESIDUE = "value modulo a prime"
# These stand in for it in a stored report that does not have it.
_OF_THE_VALUE = {
    "continued fraction = Siegel",
    "continued fraction = metamorphosis",
    "continued fraction = reduction",
    "reduction and jumps = Siegel",
}


@holds_balls
class Check(NamedTuple):
    """One identity, with both of its sides."""

    name: str
    status: str
    """``"holds"``, ``"fails"`` or ``"skipped"``."""
    left: Any = None
    right: Any = None
    reason: str = ""
    """Why it has no sides: what it was skipped for, or the error it failed with."""

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("Check", *self)


def _side(value: Any) -> Any:
    return phrase("[", listing(value), "]") if isinstance(value, list) else value


def _tally(counts: Counter[str]) -> Formula:
    return sentence("{} hold, {} fail, {} skipped", counts[HOLDS], counts[FAILS], counts[SKIPPED])


class Report(StoredAlike, Typeset):
    r"""
    The checks of one dyon. It is true if none fails, and iterating gives each :class:`Check`.

    Where the sum of ``torsion=`` is not the :ref:`physical index <torsion-sign>`, its last line
    gives both. That is no failure.

    EXAMPLES::

        sage: from sage_dyons import Dyon
        sage: report = Dyon(14, 1, 8).verify()
        sage: report.failures(), report.skipped()
        ([], [])
        sage: check = next(iter(report))
        sage: check.name, check.status, check.left, check.right
        ('continued fraction = Siegel', 'holds', -58671297648, -58671297648)
    """

    def __init__(self, whole: Whole, checks: Iterable[Check], sums: TwoSums | None = None) -> None:
        self._whole, self._charges, self._checks = whole, whole.charges, tuple(checks)
        self._sums = sums

    @classmethod
    def _restore(cls, charges: Any, torsion: int, checks: Iterable[Check], *sums: Any) -> Report:
        return cls(Whole.from_stored(charges, torsion), checks, TwoSums(*sums) if sums else None)

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = *self._whole.to_stored(), self._checks, *(self._sums or ())
        return stored("Report", *arguments, version=2 if self._sums else 1)

    def __bool__(self) -> bool:
        return not self.failures()

    def __iter__(self) -> Iterator[Check]:
        return iter(self._checks)

    def _lines(self) -> list[Any]:
        def row(index: int) -> list[Any]:
            name, status, left, right, reason = self._checks[index]
            sides = ["", ""] if reason else [_side(left), _side(right)]
            return [status.upper() if status == FAILS else status, name, *sides]

        torsion = phrase(", torsion ", self._whole.torsion) if self._whole.torsion > 1 else phrase()
        counts = Counter(check.status for check in self)
        is_checked = any(check.status != SKIPPED for check in self._of_the_value())
        return [
            phrase(
                "Identities of "
                if is_checked
                else "The value itself was not checked. Identities of ",
                self.charges(),
                f", {self._charges.theory}",
                torsion,
                ": ",
                _tally(counts),
            ),
            Grid(["", "identity", "left", "right"], len(self._checks), row, whole=True),
            *(f"{c.status.title()} {c.name}: {c.reason}." for c in self if c.reason),
            *([self._sums.remark()] if self._sums else []),
        ]

    def _of_the_value(self) -> list[Check]:
        """Return the checks that set the default value against an independent route."""
        by_residue = [check for check in self if check.name == BY_RESIDUE]
        return by_residue or [check for check in self if check.name in _OF_THE_VALUE]

    def charges(self) -> tuple[Any, Any, Any]:
        """Return the charges that were checked."""
        return self._charges.triple()

    def confirms_value(self) -> bool:
        r"""
        Return whether an independent route gave the same degeneracy, and no check failed.

        A report can be true without this, if that route was past the limits.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(30, 30, 0).verify().confirms_value()
            True
            sage: report = Dyon(10^30, 0, 1).verify()
            sage: bool(report), report.confirms_value()
            (True, False)
        """
        return bool(self) and any(check.status == HOLDS for check in self._of_the_value())

    def failures(self) -> list[Check]:
        """Return the checks that fail."""
        return [check for check in self if check.status == FAILS]

    def skipped(self) -> list[Check]:
        """Return the checks that were skipped: for their cost, or as both sides share one route."""
        return [check for check in self if check.status == SKIPPED]


class RangeReport(StoredAlike, Typeset):
    r"""
    The checks of a range of dyons, counted by identity. It is true if none fails.

    EXAMPLES::

        sage: from sage_dyons import CHLModel
        sage: report = CHLModel(3).verify(3)
        sage: bool(report), report.failures(), report.cardinality()
        (True, [], 22)
    """

    def __init__(
        self,
        theory: Theory,
        size: int,
        counts: dict[tuple[str, str], int],
        failures: Iterable[Report],
    ) -> None:
        self._theory, self._size = theory, size
        self._counts, self._failures = Counter(counts), tuple(failures)

    @classmethod
    def _restore(cls, theory: Any, *rest: Any) -> RangeReport:
        return cls(Theory.from_stored(theory), *rest)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored(
            "RangeReport", self._theory.to_stored(), self._size, dict(self._counts), self._failures
        )

    def __bool__(self) -> bool:
        return not self._failures

    def _lines(self) -> list[Any]:
        rows = [[name, *counts.values()] for name, counts in self.counts().items()]
        totals = Counter(status for _, status in self._counts.elements())
        lines = [
            phrase(
                "Identities of ", counted(self._size, "dyon"), f", {self._theory}: ", _tally(totals)
            ),
            Grid(["identity", *STATUSES], len(rows), rows.__getitem__, whole=True),
        ]
        if self._failures:
            lines.append(phrase("Failures at ", listing([r.charges() for r in self._failures])))
        if totals[SKIPPED]:
            lines.append(
                "A check is skipped if it is past the limits, or if both sides share one route."
            )
        return lines

    def cardinality(self) -> int:
        """Return the number of dyons that were checked."""
        return self._size

    def counts(self) -> dict[str, dict[str, int]]:
        """Return how often each identity holds, fails and was skipped."""
        names = dict.fromkeys(name for name, _ in self._counts)
        return {name: {status: self._counts[name, status] for status in STATUSES} for name in names}

    def failures(self) -> list[Report]:
        """Return the report of each dyon that fails a check."""
        return list(self._failures)


def summarise(theory: Theory, reports: list[Report]) -> RangeReport:
    counts = Counter((check.name, check.status) for report in reports for check in report)
    return RangeReport(theory, len(reports), counts, (report for report in reports if not report))


def merge(theory: Theory, parts: list[RangeReport]) -> RangeReport:
    counts = sum((part._counts for part in parts), Counter())
    failures = (report for part in parts for report in part._failures)
    return RangeReport(theory, sum(part._size for part in parts), counts, failures)
