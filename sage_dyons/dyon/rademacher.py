"""The generalised Rademacher series for a mock Jacobi coefficient, as users hold it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from sage.all import Integer

from ..charges.reading import as_float, as_rational, read_at_least
from ..charges.whole import Whole
from ..costs.crossovers import SMALL_DYON
from ..counting.black_holes.rademacher.shares import polar_shares
from ..counting.black_holes.rademacher.summation import ABSOLUTE_ERROR, Summation, enclosure
from ..counting.decays.polar_rows import require_polar_methods
from ..support.arithmetic.balls import Ball, added
from ..support.equality import StoredAlike, holds_balls
from ..support.limits import LimitError
from ..support.storage import stored
from ..support.text.messages import Message
from ..support.text.typeset import Formula, Typeset, phrase, plain, shown, tex
from ..support.threads.calls import in_any_thread
from ..walls.chambers import require_black_hole
from .shared.base import whole_of
from .value import DyonValue, dyon_of

_DEFAULT_TERMS = 12


def _read_accuracy(accuracy: Any) -> Any:
    approximate = as_float(accuracy)
    number = as_rational(accuracy) if approximate is None else approximate
    if number is None or not 0 < number < 1:
        raise ValueError(
            f"relative_accuracy = {shown(accuracy)}: it must be a number between 0 and 1"
        )
    return number


@contextmanager
def _or_else(remedy: str) -> Iterator[None]:
    try:
        yield
    except LimitError as error:
        raise LimitError(Message(error, "; ", remedy)) from None


def _default_sum(summation: Summation) -> Ball:
    return summation.with_tail(_DEFAULT_TERMS, summation.ball(ABSOLUTE_ERROR))


@in_any_thread
def rademacher(series: RademacherSeries, terms: Any, accuracy: Any) -> Ball:
    if terms is not None:
        return series.partial_sum(terms, relative_accuracy=accuracy)
    if accuracy is not None:
        return series.enclosure(accuracy)
    return series._summed(_default_sum)


@holds_balls
class RademacherTerm(NamedTuple):
    """The three parts of one term, as real balls, with the signs that make them add up."""

    polar: Ball
    """From the polar coefficients, which the continued fractions give."""
    shadow: Ball
    """From the constant term of the shadow."""
    integral: Ball
    """From the Eichler integral of the shadow."""

    def total(self) -> Ball:
        """Return the sum of the three parts."""
        return added(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("RademacherTerm", *self)


class RademacherSeries(StoredAlike, Typeset):
    r"""
    The series that converges to :meth:`.Dyon.mock_jacobi_coefficient`, sign included.

    That coefficient is not always the single-centre index. For the index, take the series of
    the reduced dyon.

    EXAMPLES::

        sage: from sage_dyons import Dyon
        sage: series = Dyon(4, 12, 3).rademacher_series(); series
        Rademacher series for c^F_4(12, 3)
        sage: series.exact()
        1264267448001421836192
    """

    def __init__(self, dyon: DyonValue) -> None:
        self._dyon, self._whole = dyon, whole_of(dyon)
        require_polar_methods(self._whole.charges.theory, "the Rademacher series")
        require_black_hole(self._whole.charges)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("RademacherSeries", *self._whole.to_stored())

    def _lines(self) -> list[Any]:
        charges, order, _ = self._whole
        m, *rest = charges.triple()
        sign = "-" if charges.sign() < 0 else ""
        name = Formula(f"{sign}c^F_{plain(m)}", f"{sign}c^F_{{{tex(m)}}}")
        torsion = phrase(" with torsion ", order) if order > 1 else phrase()
        return [phrase("Rademacher series for ", name, tuple(rest), torsion)]

    @in_any_thread
    def _summed(self, request: Callable[..., Any], *arguments: Any) -> Any:
        if self._whole.torsion >= SMALL_DYON:  # The dearest sector, before the others are listed.
            request(Summation(Whole(self._whole.charges)), *arguments)
        return request(Summation(self._whole), *arguments)

    def term(self, k: Any, *, relative_accuracy: Any = None) -> RademacherTerm:
        r"""
        Return term `k \ge 1` as its three parts.

        INPUT:

        - ``relative_accuracy`` -- the error allowed, relative to the bound on the term
          (default: `2^{-53}`, or less to keep the error below `2^{-40}`)

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: term = Dyon(1, 1, 1).rademacher_series().term(1)
            sage: [round(part.mid()) for part in term], round(term.total().mid())
            ([7377, 21378, -3402], 25353)
        """
        k = read_at_least(k, "k", 1)
        accuracy = None if relative_accuracy is None else _read_accuracy(relative_accuracy)
        return RademacherTerm._make(self._summed(Summation.term, k, accuracy))

    def polar_terms(self, k: Any, *, relative_accuracy: Any = None) -> dict[Any, Ball]:
        r"""
        Return the share of each polar state in term `k \ge 1`.

        INPUT:

        - ``relative_accuracy`` -- as for :meth:`term`

        OUTPUT:

        A dictionary from dyons with `\Delta < 0` to real balls, which add up to ``term(k).polar``.
        The largest share comes first. The dyons are those of :meth:`.CHLModel.polar_table` at this
        `m` whose degeneracy is not zero. Each also stands for its images under `\ell \mapsto -\ell`
        and spectral flow. Where there are two cusps, the states of the second are dyons of the
        other theory: the twined index for a model, and the model for a twined index. A term need
        not draw on both.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: series = Dyon(1, 1, 1).rademacher_series()
            sage: shares = series.polar_terms(1)
            sage: [(state, round(share.mid())) for state, share in shares.items()]
            [(Dyon(1, -1, 1), 28540), (Dyon(1, -1, 0), -21162), (Dyon(1, 0, 1), 0)]
            sage: sum(shares.values()).overlaps(series.term(1).polar)
            True
            sage: list(Dyon(1, 5/2, 1, N=2).rademacher_series().polar_terms(1))[:3]
            [Dyon(1, -1, 1, twining='2A'), Dyon(1, -1, 0, twining='2A'), Dyon(1, -1/2, 0, N=2)]
        """
        k = read_at_least(k, "k", 1)
        accuracy = None if relative_accuracy is None else _read_accuracy(relative_accuracy)
        shares = polar_shares(self._whole, k, accuracy).items()
        return {dyon_of(type(self._dyon), Whole(state)): share for state, share in shares}

    def partial_sum(self, terms: Any, *, relative_accuracy: Any = None) -> Ball:
        r"""
        Return a real ball that encloses the sum of the first ``terms`` terms, and not the limit.

        Its radius is below `2^{-40}`, unless a ``relative_accuracy`` allows more.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: series = Dyon(4, 12, 3).rademacher_series()
            sage: error = series.partial_sum(12) - 1264267448001421836192
            sage: abs(error) < 1/10^6, error.contains_zero()
            (True, False)
        """
        terms = read_at_least(terms, "terms", 1)
        accuracy = None if relative_accuracy is None else _read_accuracy(relative_accuracy)
        return self._summed(Summation.first_terms, terms, accuracy)

    def tail_bound(self, terms: Any) -> Any:
        r"""
        Return a proved upper bound on the distance from the partial sum to the limit.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(4, 12, 3).rademacher_series().tail_bound(12) < 1/100
            True
        """
        terms = read_at_least(terms, "terms", 1)
        return self._summed(Summation.tail, terms).upper()

    def enclosure(self, relative_accuracy: Any) -> Ball:
        r"""
        Return a real ball that encloses the limit, with as many terms as the accuracy needs.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: ball = Dyon(4, 12, 3).rademacher_series().enclosure(1e-6)
            sage: ball.contains_exact(1264267448001421836192), ball.rad() < 1e-6 * ball.mid()
            (True, True)
        """
        accuracy = _read_accuracy(relative_accuracy)
        with _or_else("a lower accuracy takes fewer terms, and mock_jacobi_coefficient() none"):
            return enclosure(self._whole, accuracy)

    def exact(self, *, terms: Any = None) -> Integer:
        r"""
        Return the limit, which is an integer, if the tail bound leaves room for only one.

        INPUT:

        - ``terms`` -- how many terms to sum (default: as many as are needed)

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(4, 12, 3).rademacher_series().exact(terms=3)
            Traceback (most recent call last):
            ...
            ValueError: terms = 3 leaves an error of up to 622, too much to round; 6 are enough
        """
        count = None if terms is None else read_at_least(terms, "terms", 1)
        with _or_else("mock_jacobi_coefficient() gives the integer by other means"):
            return self._summed(Summation.exact, count)
