"""
The sectors of a pair, listed from the arithmetic of its plane.

A sector is a pair of lattices in that plane. The outer one lies in L* and holds P and Q. With the
basis (Q', P'), it has a matrix A for which P = a P' - c Q' and Q = d Q' - b P'. The inner one is
f (Z P' + Z e Q'), where e f divides N. It lies in L and holds P.

Modulo each prime p of N, the inner lattice is a subspace of the outer: zero if p divides f, a line
if p divides e, and otherwise all of it.

The matrices come from the Hermite form of the two vectors. Their diagonal entries divide those of
that form, and their corner solves one linear congruence, so they are counted before any is listed.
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


def _part(whole: Charges, view: Frame, e: int, f: int, turn: int) -> Part:
    """Return the sector whose form is the whole one's, seen through ``view``."""
    det = view.p * view.s // turn
    scale = whole.N * turn * det**2 // (e * f)
    a, b, c = whole.form().act(view.inverse())
    charges = Charges.from_form(Form(a // scale, b // scale, c // scale), whole.theory.split(e))
    return Part(charges, det // f * whole.sign() * charges.sign(), view, turn)


def _primes_in_l(multiple: Iterable[int], divisor: int, N: int) -> int:
    """Return the product of the primes of N at which a vector of L* lies in L, from N times it."""
    return gcd(N, gcd(*multiple) // divisor)


def _inner_lattices(pair: Pair, outer: Frame) -> Iterator[tuple[Frame, int, int, int]]:
    """
    Yield the view, e, f and the turn of each sector that has this outer lattice.

    A line is that of P', or else that of Q' + j P'. The turn is the product of the primes that take
    the second. Only where p divides a can the subspace do without P'.
    """
    (NQ, P, theory), (a, b, _, d), N = pair, outer, pair.theory.N
    # As N is squarefree, its involutions are all its divisors.
    free = [k for k in theory.involutions if a % k == 0]
    of_p = _primes_in_l([N * gcd(*P)], a, N)
    for f, turn in product(free, free):
        for corner in range(b, turn * d, d) if gcd(f, turn) == 1 else ():
            of_q = _primes_in_l(
                (a * q + N * corner * p for q, p in zip(NQ, P, strict=True)), a * d, N
            )
            rest = N // (f * turn)
            if of_q % turn == 0 and of_p % rest == 0:
                for full in (k for k in theory.involutions if gcd(of_q, rest) % k == 0):
                    yield Frame(a, corner, 0, turn * d), N // (f * full), f, turn


def _parts(pair: Pair) -> Iterator[tuple[int, Part]]:
    """Yield each sector, after the product of the primes at which its two lattices agree."""
    whole, N = pair.charges(), pair.theory.N
    used = [entries for entries in zip(pair.NQ, pair.P, strict=True) if any(entries)]
    short = pair._replace(NQ=tuple(q for q, _ in used), P=tuple(p for _, p in used))
    copies = 3 ** (len(pair.theory.involutions).bit_length() - 1)
    for outer in _right_divisors(_hermite_form(*pair.in_dual_basis()), copies):
        for view, e, f, turn in _inner_lattices(short, outer):
            yield N // (e * f), _part(whole, view, e, f, turn)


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
    ranked = sorted(_parts(pair), key=lambda each: (abs(each[1].factor), each[0]))
    return Parts(part for _, part in ranked)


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
