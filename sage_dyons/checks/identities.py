"""Each identity, as a name and a function that computes both of its sides."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, closing
from functools import cache, partial
from typing import Any

from sage.all import QQ, ZZ, matrix
from sage.rings.real_arb import RealBall

from ..charges import IDENTITY, Charges, Form, Frame, T, U
from ..charges.torsion import TwoSums, sector, two_sums
from ..charges.whole import Whole
from ..costs import checks as costs
from ..counting import choice
from ..counting.black_holes import siegel
from ..counting.black_holes.rademacher.summation import enclosure
from ..counting.decays import continued_fraction
from ..counting.decays.metamorphosis import orbit_sum
from ..counting.decays.metamorphosis.bound_states import BoundState
from ..counting.decays.metamorphosis.overcounting import continued_fraction_orbits
from ..forms import automorphs, reduction
from ..forms.dyonic import DyonForm
from ..forms.river import River
from ..support.interrupts import in_child_if
from ..support.limits import LimitError, limits, within
from ..support.running.progress import Bar
from ..support.text.messages import problem_of
from ..support.threads.calls import in_any_thread
from ..walls.arcs import jumps_of
from ..walls.chambers import walls_between
from ..walls.fans import Fans
from .provenance import Count, SameRoute, both, require_no_series
from .report import BY_RESIDUE, FAILS, HOLDS, SKIPPED, Check, Report
from .residue import residue
from .returned import Returned, require_unchanged

Identity = tuple[str, Callable[[], tuple[Any, Any]]]


def _algorithms(whole: Whole) -> Iterator[Identity]:
    charges = whole.charges

    def by(left: str | None, right: str) -> Callable[[], tuple[Any, Any]]:
        return partial(both, Count(whole, left), Count(whole, right))

    name = "reduction and jumps" if charges.is_black_hole() else "continued fraction"
    yield f"{name} = Siegel", by(None, "siegel")
    if charges.scaled_discriminant() < 0:
        yield f"{name} = metamorphosis", by(None, "bsm")
    if not charges.is_black_hole():
        yield f"{name} = reduction", partial(_if_quick, by(None, "reduction"))
    if charges.theory.has_polar_methods:
        yield "polar = Siegel", by("polar", "siegel")
    if charges.theory.has_polar_methods and charges.is_black_hole():
        yield "Rademacher encloses c^F", partial(_rademacher, whole)
    yield "jumps by wall = jumps by run", partial(_jumps, whole)


def _if_quick(sides: Callable[[], tuple[Any, Any]]) -> tuple[Any, Any]:
    with within(seconds=min(limits.seconds, costs.QUICK_SECONDS)):
        return sides()


def _rademacher(whole: Whole) -> tuple[Any, Any]:
    charges = whole.charges
    require_no_series(whole)
    exact = choice.mock_jacobi_coefficient(whole, None)
    weight = charges.theory.weight

    def sides() -> tuple[Any, Any]:
        return enclosure(whole, QQ(10) ** -weight), exact

    # In low weight each digit is dear, and most small charges would take all the time allowed.
    return _if_quick(sides) if weight < 4 else sides()


def _jumps(whole: Whole) -> tuple[Any, Any]:
    walls = Fans.joined(continued_fraction.walls(part.charges, part.factor) for part in whole.parts)
    if not walls:
        raise SameRoute("both sides would be the empty sum, as there is no wall")
    by_run = walls.total_jump()
    return ZZ.sum(jumps_of(walls.listed())), by_run


def _chambers(whole: Whole) -> Iterator[Identity]:
    def at(chamber: Any) -> tuple[Any, Any]:
        """The default moves the charges to the frame of the chamber, and adds no jump."""
        change = walls_between(whole, "R", chamber).total_change()
        return choice.degeneracy(whole, chamber), Count(whole, None).value() + change

    yield "L-chamber = R and jumps", partial(at, "L")
    point = _image_of_r(U(whole.charges.N), whole)
    yield "chamber of a point = R and jumps", partial(at, point)
    if whole.charges.is_black_hole():
        yield "single centre = R and jumps", partial(at, "attractor")


def _symmetries(whole: Whole) -> Iterator[Identity]:
    charges, torsion, _ = whole
    (m, Nn, ell, theory), N = charges, charges.N
    # The default finds a black hole through these very symmetries, so it cannot test them.
    algorithm = "siegel" if charges.is_black_hole() else None

    def beside(image: Charges, chamber: Any = "R") -> tuple[Any, Any]:
        """Return the degeneracy in a chamber by its jumps, and that of other charges in R."""
        here, there = both(Count(whole, algorithm), Count(whole.with_charges(image), algorithm))
        return here + walls_between(whole, "R", chamber).total_change(), there

    yield "conjugation of A", partial(_conjugation, charges)
    # An expansion is quick only while one of m and Nn stays as it is.
    frame = U(N) if algorithm else U(N) @ T(torsion)
    yield (
        "wall crossing = change of frame",
        partial(beside, charges.act(frame), _image_of_r(frame, whole)),
    )
    yield "L-chamber: ell -> -ell", partial(beside, charges._replace(ell=-ell), "L")
    if torsion == 1:
        swap = (
            partial(_two_indices, charges)
            if algorithm and m != Nn
            else partial(beside, charges.swapped())
        )
        yield "m <-> Nn" if theory.is_self_dual else "m <-> Nn with d_1 <-> d_2", swap
    if torsion == 1 and 0 < ell < 2 * m:
        yield (
            "ell -> 2m - ell",
            partial(beside, Charges(m, Nn + N * (m - ell), 2 * m - ell, theory)),
        )


def _two_indices(charges: Charges) -> tuple[Any, Any]:
    """Read one side off psi_m and the other off psi_Nn."""
    larger = siegel.coefficient(charges.with_smaller_index().swapped())
    sides = siegel.degeneracy(charges), larger
    return sides if charges.m < charges.Nn else (sides[1], sides[0])


def _conjugation(charges: Charges) -> tuple[Any, Any]:
    if (frame := continued_fraction.path(charges).end) == IDENTITY:
        frame = U(1) @ T(1)
    m, n, ell = charges.triple()
    g = matrix(QQ, 2, 2, list(frame))
    conjugate = g.transpose() * matrix(QQ, [[2 * m, -ell], [-ell, 2 * n]]) * g
    a, b, c = (QQ(entry) / charges.N for entry in charges.form().act(frame))
    return (conjugate[0, 0] / 2, conjugate[1, 1] / 2, -conjugate[0, 1]), (a, c, -b)


def _image_of_r(frame: Frame, whole: Whole) -> tuple[Any, Any]:
    """Return the image of a point that every sector sees in the R-chamber."""
    x, y = QQ(1) / 10, QQ(2 * whole.torsion)
    p, q, r, s = frame
    norm = (r * x + s) ** 2 + (r * y) ** 2
    return ((p * x + q) * (r * x + s) + p * r * y * y) / norm, y / norm


def _canonical(whole: Whole) -> tuple[Any, Any]:
    charges, torsion, _ = whole
    image = charges.act(U(2 * charges.N) @ T(3 * torsion))
    if image == charges:
        raise SameRoute("both sides would be the reduction of one form")
    left, right = (
        c.act(DyonForm(whole.with_charges(c)).reducing_frame()).triple() for c in (charges, image)
    )
    return left, right


def _forms(whole: Whole) -> Iterator[Identity]:
    charges, torsion, _ = whole
    yield "reduction is canonical", partial(_canonical, whole)
    dyon = DyonForm(whole)
    kind, D = reduction.form_type(dyon.form), dyon.form.discriminant()
    if kind == "hyperbolic" or D in (0, -3, -4):
        solution = partial(automorphs.least_solution, dyon.form)
        yield "Pell: x^2 - D y^2 = 4", lambda: (ZZ(Form(1, 0, -D)(*solution())), ZZ(4))
        yield (
            "automorph fixes the dyon",
            lambda: (
                charges.act(dyon.automorph(*solution())).triple(),
                charges.triple(),
            ),
        )
    if kind == "hyperbolic":
        river = River(sector(charges, torsion), torsion)
        for index, sign in enumerate("+-"):
            yield f"river period = period of z{sign}", partial(_periods, river, index)


def _least_rotation(period: list[Any]) -> list[Any]:
    """Return the shortest block that repeats, from its least starting point."""
    size = len(period)
    block = next(
        period[:k]
        for k in range(1, size + 1)
        if size % k == 0 and period[:k] * (size // k) == period
    )
    least = min(block)
    return min(block[i:] + block[:i] for i, quotient in enumerate(block) if quotient == least)


def _periods(river: River, index: int) -> tuple[Any, Any]:
    runs = river.period(towards="+-"[index]).run_lengths()
    is_long = costs.is_long_period(len(runs), river.entry().form().discriminant().nbits())
    period = in_child_if(is_long, lambda: list(river.continued_fractions()[index].period()))
    return _least_rotation(runs), _least_rotation(period)


def _metamorphosis(whole: Whole) -> Iterator[Identity]:
    charges, torsion, _ = whole
    if charges.scaled_discriminant() >= 0:
        return

    def parts() -> Iterable[tuple[int, Charges]]:
        return ((part.factor, part.charges) for part in whole.parts)

    @cache
    def found() -> list[BoundState]:
        return [orbit for t, part in parts() for orbit in orbit_sum.orbits(part, IDENTITY, t)]

    def names(orbits: Iterable[BoundState]) -> list[Any]:
        return sorted(
            tuple(map(ZZ, (*orbit.first_wall().frame, orbit.sector)[: 4 + (torsion > 1)]))
            for orbit in orbits
        )

    yield (
        "orbits that count = orbits of the walls",
        lambda: (
            names(orbit for orbit in found() if orbit.counts()),
            names(orbit for t, part in parts() for orbit, _ in continued_fraction_orbits(part, t)),
        ),
    )
    try:
        dyonic = [orbit for orbit in found() if orbit.kind() == "dyonic"]
    except LimitError:
        return
    if dyonic:
        yield (
            "dyonic orbit: Pell solution",
            lambda: (
                [automorphs.solution_of(orbit.dyon.form(), orbit.automorph()) for orbit in dyonic],
                [
                    (charges.N * ell**2 - 2, abs(ell))
                    for ell in (o.first_wall().triple()[2] for o in dyonic)
                ],
            ),
        )
        yield (
            "dyonic orbit: automorph",
            lambda: (
                [orbit.dyon.act(orbit.automorph()).triple() for orbit in dyonic],
                [orbit.dyon.triple() for orbit in dyonic],
            ),
        )


_GROUPS = _algorithms, _symmetries, _chambers, _forms, _metamorphosis


def checked(name: str, sides: Callable[[], tuple[Any, Any]]) -> Check:
    try:
        left, right = sides()
    except (LimitError, SameRoute) as error:
        return Check(name, SKIPPED, reason=problem_of(error))
    except (ValueError, ArithmeticError) as error:
        return Check(name, FAILS, reason=str(error))
    holds = left.contains_exact(right) if isinstance(left, RealBall) else left == right
    return Check(name, HOLDS if holds else FAILS, left, right)


def _residues(whole: Whole, seconds: Any, earlier: Iterable[Returned]) -> tuple[Any, Any]:
    with allowing(seconds or costs.VALUE_SECONDS):
        value = Count(whole, None).value()
        require_unchanged(value, earlier, partial(choice.degeneracy, whole))
    with allowing(seconds or costs.RESIDUE_SECONDS):
        independent, prime = residue(whole)
    return value % prime, ZZ(independent)


def allowing(seconds: float) -> AbstractContextManager[None]:
    steps = min(limits.steps, costs.STEPS_IN_A_SECOND * seconds)
    return within(seconds=min(limits.seconds, seconds), steps=steps)


def _checks(whole: Whole, seconds: Any, earlier: Iterable[Returned]) -> Iterator[Check]:
    with closing(Bar("verify", None, unit="checks")) as bar:
        # This comes first, so that the others find a slow value known.
        last = checked(BY_RESIDUE, partial(_residues, whole, seconds, earlier))
        with allowing(seconds or costs.IDENTITY_SECONDS):
            for group in _GROUPS:
                for name, sides in group(whole):
                    bar.update(1)
                    yield checked(name, sides)
        yield last


def _two_sums(whole: Whole, seconds: Any) -> TwoSums | None:
    """Return the paper's sum and the physical index, unless they are known to be equal."""
    if not whole.has_sign_change():
        return None
    try:
        with allowing(seconds or costs.VALUE_SECONDS):
            odd = [part for part in whole.parts if part.charges.ell % 2]
            return two_sums(Count(whole, None).value(), choice.in_r_chamber(odd, None))
    except LimitError:
        return TwoSums()


def read_seconds(seconds: Any) -> float | None:
    if seconds is None:
        return None
    with within(seconds=seconds):
        return limits.seconds


@in_any_thread
def verify(whole: Whole, seconds: Any, earlier: Iterable[Returned] = ()) -> Report:
    seconds = read_seconds(seconds)
    Count.value.cache_clear()
    try:
        checks = [*_checks(whole, seconds, earlier)]
        return Report(whole, checks, _two_sums(whole, seconds))
    finally:
        Count.value.cache_clear()
