"""Conway's river, and how the path to ell/2m and Gauss's cycle lie on it."""

from __future__ import annotations

from functools import cached_property
from math import isqrt
from typing import Any

from sage.all import BinaryQF, continued_fraction

from ..charges import IDENTITY, Charges, Frame, S
from ..charges.reading import read_choice
from ..costs import walks as costs
from ..support.arithmetic.progressions import where_nonnegative
from ..support.equality import StoredAlike
from ..support.limits import LimitError
from ..support.running.meter import Meter, metered
from ..support.running.progress import undertaken
from ..support.storage import stored
from ..support.text.messages import problem_of
from ..support.text.typeset import Formula, Typeset, counted, listing, phrase, plain, sentence
from ..walls.fans import Fan, Fans
from ..walls.paths import path_to_rational
from ..walls.runs import Run
from ..walls.sequence import WallSequence
from ..walls.wall import Wall
from . import cycles
from .reduction import form_type
from .roots import has_field, midpoint, roots


class River(StoredAlike, Typeset):
    r"""
    The Farey arcs on which `m_\gamma` and `n_\gamma` have opposite signs, for `\Delta < 0`.

    They are the arcs that separate `z_-` from `z_+`. For a hyperbolic form they repeat for ever.
    For a 0-hyperbolic form they end at two lakes, where the form is zero, and the shores count
    as river. Everything here is under `SL(2, \ZZ)`, for every `N`; with torsion `I` it is
    the river of the sector `I`.

    EXAMPLES::

        sage: from sage_dyons import Dyon
        sage: Dyon(14, 1, 8).river()
        The path to 2/7 meets the river at [1 0; 3 1], with charges (-1, 1, 2),
        and follows it for 1 arc.
        The matrix [1 -2; 0 1] takes that form into Gauss's cycle of 2 forms:
        (-1, 2, 1), (1, 2, -1)
        Towards z_+ its runs, and the partial quotients of z_+, repeat: 2, 2
        Towards z_- its runs, and the partial quotients of z_-, repeat: 2, 2
    """

    def __init__(self, charges: Charges, sector: int = 1) -> None:
        self._charges, self._sector, self._form = charges, sector, charges.form()

    @classmethod
    def _restore(cls, charges: tuple[Any, ...], sector: int) -> River:
        return cls(Charges.from_stored(charges), sector)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("River", self._charges.to_stored(), self._sector)

    def _fan(self, run: Run) -> Fan:
        return Fan(self._charges, self._sector, run, filtered=False)

    def _path(self) -> list[Run]:
        """Return the arcs from the elementary wall up to one that ends at ell/2m."""
        a, b, _ = self._form
        if a == 0:
            return [Run(IDENTITY, "T", range(1))]
        runs, end = path_to_rational(-b if a > 0 else b, 2 * abs(a))
        if a * b <= 0:
            return [Run(IDENTITY, "T", range(1)), *runs]
        return runs if len(runs) > 1 else [*runs, Run(end, "T", range(1))]

    def _arcs(self) -> Fans:
        fans: list[Fan] = []
        for fan in map(self._fan, metered(self._path(), "the path to the river")):
            a, b, c = fan.quadratic()
            fans += map(fan.over, where_nonnegative(-a * a, -a * b, -a * c, fan.run.powers))
        return Fans(fans)

    def _require_period(self) -> None:
        if form_type(self._form) != "hyperbolic":
            raise ValueError(
                f"(m, n, ell) = {plain(self._charges.triple())} has a square discriminant: its "
                "roots are rational and its river ends at two lakes, so it has no cycle or period"
            )

    def _to_cycle(self) -> Frame:
        self._require_period()
        form = self._arcs()[0].form()
        # As 4|ac| < D, the smaller end is below sqrt(D)/2, so turning about it reduces the form.
        turn = IDENTITY if abs(form.a) <= abs(form.c) else S
        return turn @ cycles.normalising_frame(form.act(turn))

    @cached_property
    def _cycle(self) -> cycles.Cycle:
        return cycles.cycle(self._arcs()[0].form().act(self._to_cycle()))

    def _lines(self) -> list[Any]:
        entry = self._arcs()[0]
        lines = [
            sentence(
                "The path to {} meets the river at {}, with charges {},",
                midpoint(self._form),
                entry.frame.formula(),
                entry.triple(),
            ),
            phrase("and follows it for ", counted(self._arcs().size, "arc"), "."),
        ]
        if form_type(self._form) != "hyperbolic":
            plus, minus = roots(self._form)
            return [
                *lines,
                sentence("The river runs between the lakes at {} and {}.", minus, plus),
            ]
        try:
            return lines + self._cycle_lines()
        except LimitError as error:
            return [*lines, f"The rest is left out: {problem_of(error)}."]

    def _cycle_lines(self) -> list[Any]:
        forms, frame = self._cycle.forms, self._to_cycle().formula()
        count = counted(len(forms), "form")
        lines = [
            sentence("The matrix {} takes that form into Gauss's cycle of {}:", frame, count),
            listing([tuple(form) for form in forms]),
        ]
        for sign in "+-":
            root, lengths = (
                Formula(f"z_{sign}", f"z_{sign}"),
                listing(self.period(towards=sign).run_lengths()),
            )
            words = "Towards {} its runs, and the partial quotients of {}, repeat: {}"
            lines.append(sentence(words, root, root, lengths))
        return lines

    def walls(self) -> WallSequence:
        r"""
        Return the arcs of the path to `\ell/2m` that are on the river.

        The path is :meth:`.Dyon.farey_walls`, with the elementary wall at its start.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).river().walls().charges()
            [(-1, 1, 2)]
        """
        return WallSequence(self._arcs())

    def entry(self) -> Wall:
        r"""
        Return the arc at which the path to `\ell/2m` meets the river.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).river().entry()
            Wall [1 0; 3 1] from 0 to 1/3 with charges (-1, 1, 2)
        """
        return self.walls()[0]

    def entry_to_cycle(self) -> Any:
        r"""
        Return the matrix `T^k` or `S T^k` that takes the entry to the first form of :meth:`cycle`.

        So the entry lies `|k|` arcs along the run that begins or ends at that reduced form.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: river = Dyon(14, 1, 8).river()
            sage: river.entry().form().matrix_action_right(river.entry_to_cycle().matrix())
            -x^2 + 2*x*y + y^2
        """
        return self._to_cycle().to_sage()

    def cycle(self) -> list[BinaryQF]:
        r"""
        Return Gauss's cycle of reduced forms, which are the bends of the river.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).river().cycle()
            [-x^2 + 2*x*y + y^2, x^2 + 2*x*y - y^2]
        """
        return [form.to_sage() for form in self._cycle.forms]

    def period(self, *, towards: str = "+") -> WallSequence:
        r"""
        Return one period of the river, from the first bend after the entry.

        INPUT:

        - ``towards`` -- ``"+"`` (default) or ``"-"``: the root to head for

        The lengths of its runs are the repeating partial quotients of that root.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: river = Dyon(5, 1, 9).river()
            sage: river.period().run_lengths(), river.continued_fractions()[0]
            ([2, 7, 2, 2, 7, 2], [1; 1, (2, 7, 2)*])
        """
        sign = 1 if read_choice(towards, "towards", ("+", "-")) == "+" else -1
        length, root = len(self._cycle.forms), isqrt(self._form.discriminant())
        frame = self._arcs()[0].frame
        # In this frame the chosen root is the positive one.
        frame = frame if sign * self._form.act(frame).a > 0 else frame @ S
        form, letter, runs = self._form.act(frame), "T", []
        with Meter("the period of this river", counts_steps=False) as meter:
            for _ in range(length + 2):
                meter.spend(costs.frame_bytes(frame.s))
                pivot = form.a if letter == "T" else form.c
                count = (root - (form.b if pivot > 0 else -form.b)) // (2 * abs(pivot))
                runs.append(Run(frame, letter, range(1, count + 1)))
                step = runs[-1].step(count)
                frame, form, letter = frame @ step, form.act(step), "U" if letter == "T" else "T"
        first = 1 if runs[0].powers else 2
        return WallSequence(Fans(map(self._fan, runs[first : first + length])))

    def continued_fractions(self) -> tuple[Any, Any]:
        r"""
        Return Sage's continued fractions of `z_+` and `z_-`.

        EXAMPLES::

            sage: from sage_dyons import Dyon
            sage: Dyon(14, 1, 8).river().continued_fractions()
            ([0; 2, 1, 1, (2)*], [0; 5, (2)*])
        """
        if self._form.a == 0:
            raise ValueError("m = 0: one root is infinite, and has no continued fraction")
        length = 0
        if form_type(self._form) == "hyperbolic":
            length = len(self._cycle.forms) + len(self._path())
            if not has_field(D := self._form.discriminant()):
                raise LimitError(
                    f"Sage's continued fraction of a root needs the factors of D = {plain(D)}, "
                    "which take too long to find; period().run_lengths() has its period"
                )
        with undertaken(costs.periodic_fraction(length), "Sage's continued fraction of a root"):
            plus, minus = roots(self._form)
            return continued_fraction(plus), continued_fraction(minus)
