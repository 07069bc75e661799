"""The identities of a charge, which hold its sum over sectors against what knows of none."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from sage.all import QQ, ZZ, Integer, matrix, vector

from ..charges import Charges, Frame
from ..charges.torsion import divisors
from ..charges.whole import Whole
from ..checks.identities import Identity, allowing, checked, read_seconds
from ..checks.provenance import SameRoute
from ..checks.report import BY_RESIDUE, Report
from ..checks.residue import residue, residue_of_sum
from ..checks.returned import Returned, require_unchanged
from ..costs import checks as costs
from ..counting import choice
from ..counting.decays import crossings
from ..forms.cosets import all_cosets, representative
from ..support.limits import require_steps
from ..support.running.meter import metered
from ..support.threads.calls import in_any_thread
from . import crossing
from .lattices import Pair, gram_matrix
from .sectors import require_quarter_bps, sectors, whole_of
from .witness import Plane

_TRYING, _RESIDUES = "trying every matrix", "the residues of the sectors"


def degeneracy(pair: Pair, chamber: Any) -> Integer:
    return choice.degeneracy(whole_of(pair), chamber)


def _change(pair: Pair, walls: list[crossings.Crossing]) -> Integer:
    jumps = crossing.jumps(pair, [wall for wall, _ in walls])
    return ZZ.sum(wall.sign * jump for wall, jump in zip(walls, jumps, strict=True))


def _plane(pair: Pair) -> Plane:
    NQ, P, theory = pair
    return Plane(matrix(QQ, [P, vector(QQ, NQ) / theory.N]), gram_matrix(theory), theory)


def _matrices(pair: Pair, plane: Plane) -> Iterator[Frame]:
    """Yield a matrix of each coset of Gamma0(N) whose outer lattice lies in L*."""
    N, determinants = pair.theory.N, divisors(pair.torsion(), _TRYING)
    cosets = [representative(coset, N).inverse() for coset in all_cosets(N)]
    require_steps(len(cosets) * sum(determinants), _TRYING)
    for a, d in [(det // d, d) for det in determinants for d in divisors(det, _TRYING)]:
        for outer in metered((Frame(a, b, 0, d) for b in range(d)), _TRYING):
            if plane.has_outer(outer):
                yield from (coset @ outer for coset in cosets)


def _listed_and_tried(pair: Pair) -> tuple[Any, Any]:
    def names(terms: Any) -> list[Any]:
        return sorted((abs(ZZ(w)), *D.triple(), D.theory.twining or "-") for D, w in terms)

    plane = _plane(pair)
    tried = {term for A in metered(_matrices(pair, plane), _TRYING) for term in plane.terms(A)}
    listed = names((part.charges, part.factor) for part in sectors(pair))
    return listed, names((term.in_r, term.factor) for term in tried)


def _residues(pair: Pair, seconds: Any, earlier: list[Returned]) -> tuple[Any, Any]:
    """Compare the sum modulo a prime. Each black hole in it needs a prime of its own."""
    with allowing(seconds or costs.VALUE_SECONDS):
        factors: Counter[Charges] = Counter()
        for term in _plane(pair).all_terms(part.matrix() for part in sectors(pair)):
            factors[term.in_r] += term.factor
        value = degeneracy(pair, "R")
        require_unchanged(value, earlier, partial(degeneracy, pair))
        holes = (charges for charges in factors if charges.is_black_hole())
        counted = {
            charges: choice.degeneracy(Whole(charges)) for charges in metered(holes, _RESIDUES)
        }
    with allowing(seconds or costs.RESIDUE_SECONDS):
        if not counted:
            independent, prime = residue_of_sum([(factors[c], c) for c in factors])
            return [value % prime], [ZZ(independent)]
        total, sides = sum(factors[charges] * d for charges, d in counted.items()), set()
        for charges, d in metered(counted.items(), _RESIDUES):
            independent, prime = residue(Whole(charges))
            other = total + factors[charges] * (independent - d)
            sides.add((value % prime, other % prime))
    left, right = map(list, zip(*sorted(sides), strict=True))
    return left, right


def _identities(pair: Pair) -> Iterator[Identity]:
    whole, N, index = pair.charges(), pair.theory.N, cache(partial(degeneracy, pair))

    def at(chamber: Any) -> tuple[Any, Any]:
        if not (walls := crossings.walls_between(whole_of(pair), "R", chamber).crossings()):
            raise SameRoute("both sides would be the sum in one chamber, as no wall lies between")
        return index(chamber), index("R") + _change(pair, walls)

    yield "sectors listed = sectors tried", partial(_listed_and_tried, pair)
    if whole.is_black_hole():
        yield "single centre = R and wall crossing", partial(at, "attractor")
    elif whole.scaled_discriminant() or whole.m < 0:
        yield (
            "R-chamber = wall crossing",
            lambda: (index("R"), -_change(pair, crossings.decay_walls(whole_of(pair)).crossings())),
        )
    yield "L-chamber = R and wall crossing", partial(at, "L")
    # A wall through this point would have |rs| <= 2 N I, and the denominator of x would divide rs.
    torsion = pair.torsion()
    point = QQ(2 * torsion) / (6 * N * torsion + 1), QQ(1) / (4 * N)
    yield "chamber of a point = R and wall crossing", partial(at, point)


@in_any_thread
def verify(pair: Pair, seconds: Any, earlier: list[Returned]) -> Report:
    seconds = read_seconds(seconds)
    require_quarter_bps(pair)
    last = checked(BY_RESIDUE, partial(_residues, pair, seconds, earlier))
    with allowing(seconds or costs.IDENTITY_SECONDS):
        checks = [checked(name, sides) for name, sides in _identities(pair)]
    return Report(Whole(pair.charges(), pair.torsion()), [*checks, last])
