"""
The sectors of a pair, listed from the arithmetic of its plane.

A sector is a lattice between Z Q + Z P and the part of L or L* in that plane. With the basis
(Q', P'), it has a matrix A for which P = a P' - c Q' and Q = d Q' - b P'.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import product
from math import gcd

from sage.all import ZZ, matrix

from ..charges import Charges, Form, Frame
from ..charges.sectors import Part, Parts
from ..charges.torsion import divisors
from ..charges.whole import Whole
from ..costs import walks as costs
from ..support.arithmetic.progressions import size
from ..support.limits import require_cost, require_steps
from ..support.running.meter import metered
from ..support.text.messages import Message, Method
from ..support.text.typeset import Formula, plain
from ..support.threads.calls import in_any_thread
from ..theories import TWININGS, Theory
from .lattices import Pair, vector_formula

_LISTING = "listing the sectors of this charge"


def _hermite_form(Q: Iterable[int], P: Iterable[int]) -> Frame:
    """Return the triangular C for which x P - y Q is integral just if C (x, y) is."""
    rows = matrix(ZZ, [(p, -q) for q, p in zip(Q, P, strict=True)])
    return Frame(*map(int, rows.hermite_form(include_zero_rows=False).list()))


def _right_divisors(C: Frame, copies: int) -> Iterator[Frame]:
    """Yield each (a b; 0 d) with 0 <= b < d for which C times its inverse is integral."""
    alpha, beta, _, delta = C
    firsts, lasts = divisors(alpha, _LISTING), divisors(delta, _LISTING)
    _require_room(len(firsts) * len(lasts), C)
    solutions = []
    for a, d in product(firsts, lasts):
        # The corner of the quotient is an integer if (alpha/a) b = beta modulo d.
        if beta % (common := gcd(alpha // a, d)) == 0:
            step = d // common
            least = beta // common * pow(alpha // a // common, -1, step) % step
            solutions.append((a, d, range(least, d, step)))
    _require_room(copies * sum(size(corners) for _, _, corners in solutions), C)
    return metered((Frame(a, b, 0, d) for a, d, corners in solutions for b in corners), _LISTING)


def _require_room(count: int, C: Frame) -> None:
    require_steps(count, _LISTING)
    require_cost(costs.sectors(count, (C.p * C.s).bit_length()), _LISTING)


def _part(whole: Charges, theory: Theory, view: Frame, weight: int, scale: int) -> Part:
    """Return the sector whose form is the whole one's, seen through ``view``, over ``scale``."""
    a, b, c = whole.form().act(view.inverse())
    charges = Charges.from_form(Form(a // scale, b // scale, c // scale), theory)
    return Part(charges, weight * whole.sign() * charges.sign(), view)


def _is_multiple(vector: Iterable[int], divisor: int) -> bool:
    return all(entry % divisor == 0 for entry in vector)


def _parts(pair: Pair) -> Iterator[Part]:
    (NQ, P, model), whole, N = pair, pair.charges(), pair.theory.N
    twined = TWININGS[model.orbifold.name]
    if N > 1:
        for view in _right_divisors(_hermite_form(*pair.in_dual_basis()), copies=3):
            a, b, _, d = view
            det = a * d
            # Q' is in L*, and P' = P/a in L.
            if _is_multiple(P, a):
                yield _part(whole, model, view, det, det**2)
            if a % N:
                continue
            # Up to Gamma0(N), the same lattice also has the N matrices (0 -d; a b + k d).
            for corner in range(b, N * d, d):
                if _is_multiple(
                    (a * q + N * corner * p for q, p in zip(NQ, P, strict=True)), N * det
                ):
                    turned = _part(whole, model, Frame(a, corner, 0, N * d), det, N * det**2)
                    yield turned._replace(is_turned=True)
            # Q' and P' are in L*, and the triple is multiplied by N.
            yield _part(whole, twined, view, det // N, det**2)
    if pair.is_untwisted():
        for view in _right_divisors(_hermite_form((q // N for q in NQ), P), copies=1):
            det = view.p * view.s
            yield _part(whole, twined, view, det, N * det**2)


def require_quarter_bps(pair: Pair) -> None:
    if not pair.torsion():
        remedy = (", so use ", Method("half_bps_index")) if any(pair.NQ + pair.P) else ()
        problem = (
            f"the vectors {plain(pair.formula())} are parallel: only a pair that spans a plane is "
            f"a 1/4-BPS dyon"
        )
        raise ValueError(Message(problem, *remedy))


@in_any_thread
def sectors(pair: Pair) -> list[Part]:
    """Return the sectors by increasing weight, so that the dearest come first."""
    require_quarter_bps(pair)
    return Parts(sorted(_parts(pair), key=lambda part: abs(part.factor)))


class _WholePair(Whole):
    @cached_property
    def parts(self) -> list[Part]:
        return sectors(self.source)

    def vectors(self) -> tuple[Formula, ...]:
        return vector_formula(self.source.Q()), vector_formula(self.source.P)

    def has_sign_change(self) -> bool:
        return False


def whole_of(pair: Pair) -> Whole:
    require_quarter_bps(pair)
    return _WholePair(pair.charges(), pair.torsion(), pair)
