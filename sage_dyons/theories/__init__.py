"""
The theories. Each is a pair of commuting symmetries, and one row that declares what it can do.

The orbifold by g, of order N, has h in its trace. A CHL model is the case h = 1, and a twined index
the case g = 1. What follows from the pair is computed. A method that needs more is used only where
the row says so, because where it does not apply it can give a wrong integer and no error.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import gcd, lcm
from typing import Any, NamedTuple

from ..support.arithmetic.roots_of_unity import traces
from ..support.storage import stored
from .facts import Gram, LoneCusp, planes
from .symmetries import CLASSES, IDENTITY, TYPE_II, Symmetry
from .symmetries import Shape as Shape


class Cusp(NamedTuple):
    """The points h/c with gcd(c, order) = ``divisor``, and the order of the pole of 1/eta."""

    divisor: int
    pole_order: Fraction


class Slashed(NamedTuple):
    """The genus of one element, slashed by a matrix whose lower row is (c, d)."""

    element: Symmetry
    c: int
    d: int


@dataclass(frozen=True, eq=False, repr=False)
class Theory:
    """
    One row. Each exists once, and none is ever changed.

    Its charge n lies in Z/N, and its wall group is Gamma0(N). The coefficients of 1/eta, for the
    eta quotient of its :attr:`shape`, are its magnetic degeneracies d_1. The d_1 of its
    :attr:`dual` are its electric ones, d_2.
    """

    orbifold: Symmetry = IDENTITY
    insertion: Symmetry = IDENTITY
    manifold: str = "K3"

    has_torsion: bool = False
    """Whether the sum over torsion sectors applies."""
    has_one_loop_entropy: bool = False
    has_additive_lift: bool = False
    has_basis: bool = False
    """Whether psi_m can be continued from its first orders, by a basis of modular forms."""
    has_ladder: bool = False
    """Its curve must have genus zero, and so few zeros that two cusps give enough orders."""
    has_polar_methods: bool = False
    """Whether continued fractions give the polar coefficients at every cusp."""
    lone_cusp: LoneCusp | None = None
    lattice: tuple[Gram, ...] = ()
    """The magnetic charges. The blocks that span a positive plane come first."""
    sparse: tuple[bool, ...] = ()
    """The :attr:`support`, if d_1 has more zeros than the period gives it."""
    odd: tuple[int, ...] = ()
    """The Atkin-Lehner involutions that negate the index, by their determinants."""

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("Theory", *self._names, version=max(2, self.version))

    @cached_property
    def version(self) -> int:
        """The first format of pickles, tables and checkpoints that can name it."""
        if self.twining:
            return 2 if self.N == 1 else 4
        return 1 if self.manifold == "K3" else 3

    @cached_property
    def _names(self) -> tuple[Any, ...]:
        if self.version == 4:  # N and one class would name the model itself.
            return self.N, self.orbifold.name, self.twining
        return self.N, self.twining or self.orbifold.name

    @classmethod
    def _restore(cls, *arguments: Any) -> Theory:
        return next(theory for theory in _EVERY if theory._names == arguments)

    def __repr__(self) -> str:
        if self.manifold != "K3":
            return f"N = {self.N} on {self.manifold}"
        return f"N = {self.N}, twined by {self.twining}" if self.twining else f"N = {self.N}"

    def title(self) -> str:
        return f"{'CHL model' if self.manifold == 'K3' else 'type II orbifold'} {self}"

    def options(self) -> dict[str, Any]:
        """Return the options that name this theory, without those that have their default."""
        options = {"N": self.N, "twining": self.twining, "manifold": self.manifold}
        return {name: value for name, value in options.items() if value not in (1, None, "K3")}

    def to_stored(self) -> int | Theory:
        """Return what a pickle holds. A CHL model is its N, as in the first format."""
        return self.N if self is MODELS[self.N] else self

    @staticmethod
    def from_stored(value: int | Theory) -> Theory:
        return value if isinstance(value, Theory) else MODELS[value]

    @cached_property
    def dual(self) -> Theory:
        """
        The theory with m and Nn exchanged. On K3 that is a symmetry, and this is the theory itself.

        A type II orbifold has a dual of its own, which only algorithms see.
        """
        return _DUALS.get(self, self)

    @property
    def is_self_dual(self) -> bool:
        """Whether m <-> Nn is a symmetry, and with it every Atkin-Lehner involution."""
        return self.dual is self

    @cached_property
    def N(self) -> int:
        return self.orbifold.order

    @cached_property
    def twining(self) -> str | None:
        return None if self.insertion is IDENTITY else self.insertion.name

    def _order_of(self, s: int, t: int) -> int:
        N, M = self.N, self.insertion.order
        return lcm(N // gcd(s, N), M // gcd(t, M))

    def element(self, s: int, t: int) -> Symmetry:
        """Return the class of g^s h^t. Where neither is 1, each row has that of a model."""
        if self.N == 1:
            return self.insertion.power(t)
        return MODELS[self._order_of(s, t)].orbifold if self.twining else self.orbifold.power(s)

    def sector(self, b: int, s: int, t: int) -> Slashed | None:
        """
        Return the genus Z(g^b, g^s h^t), which is the one source of every exponent of the product.

        If the two are the powers c and d of one element z that they generate, it is Z_z slashed by
        (* *; c d). Otherwise it is zero, and this returns None.
        """
        N, M = self.N, self.insertion.order
        words = product(range(N), range(self.order))
        group = sorted({((i * b + j * s) % N, j * t % M) for i, j in words})
        for x, y in group:
            if self._order_of(x, y) == len(group):
                powers = [(k * x % N, k * y % M) for k in range(len(group))]
                c, d = powers.index((b % N, 0)), powers.index((s % N, t % M))
                return Slashed(self.element(x, y), c, d)
        return None

    @cached_property
    def shape(self) -> Shape:
        """That of the product of det(1 - h q^a) over a, each where g is e(a/N) on the 24 points."""
        if self.N == 1 or not self.twining:
            return self.element(1, 1).shape
        N, unity, shape = self.N, traces(self.N), dict[int, int]()

        def trace(a: int, t: int) -> int:
            total = sum(self.element(s, t).euler_number * unity[s * a % N] for s in range(N))
            return total // (N * unity[0])

        for n in _divisors(self.order):  # Compare the coefficients of q^n in the logarithms.
            total = sum(a * trace(a, n // a) for a in _divisors(n))
            known = sum(a * r for a in _divisors(n) for d, r in shape.items() if a % d == 0)
            shape[n] = (total - known) // n
        return {d: r for d, r in shape.items() if r}

    @cached_property
    def cycles(self) -> frozenset[tuple[int, int]]:
        """The shape as a key. Theories with one shape have the same d_1, and share its series."""
        return frozenset(self.shape.items())

    @cached_property
    def order(self) -> int:
        return lcm(self.N, self.insertion.order)

    @cached_property
    def period(self) -> int:
        """What divides every cycle: q/eta is a series in q^period."""
        return gcd(*self.shape)

    @cached_property
    def spacing(self) -> int:
        """The index is zero unless this divides both m + 1 and Nn + 1."""
        return gcd(self.period, self.N)

    @cached_property
    def level(self) -> int:
        """The level of eta."""
        return self.order * self.period

    @cached_property
    def weight(self) -> int:
        """The weight w = k + 2 of eta."""
        return sum(self.shape.values()) // 2

    @property
    def euler_number(self) -> int:
        """The chi of Z(g, h)."""
        return self.shape.get(1, 0)

    @cached_property
    def vacuum(self) -> int:
        """The least m of a dyon, at which d_1 begins: -1 or 0."""
        return -sum(d * r for d, r in self.shape.items()) // 24

    @property
    def twisted_multiple(self) -> int:
        """The genus of the twisted sector is this multiple of the numerator of psi_0."""
        return 1 if self.vacuum else self.euler_number

    @property
    def rank(self) -> int:
        return sum(self.orbifold.shape.values()) + 4

    @cached_property
    def kinds(self) -> int:
        """About how many different genera hold the exponents of the product."""
        return len(_divisors(self.N)) ** 2 * len(_divisors(self.insertion.order))

    @cached_property
    def cusps(self) -> tuple[Cusp, ...]:
        cycles = self.shape.items()
        return tuple(
            Cusp(c, sum((Fraction(r * gcd(d, c) ** 2, 24 * d) for d, r in cycles), Fraction(0)))
            for c in _divisors(self.order)
        )

    @cached_property
    def sides(self) -> tuple[Theory, ...]:
        """
        This theory, then what it becomes at its other cusp, where it has the polar methods.

        There tau -> -1/tau exchanges the orbifold and the insertion.
        """
        return (self, *{_BY_PAIR[self.insertion, self.orbifold]} - {self})

    def split(self, e: int) -> Theory:
        """Return the orbifold by the part of g of order e, with the rest of g in the trace."""
        return self._splits[e]

    @cached_property
    def _splits(self) -> dict[int, Theory]:
        g = self.orbifold
        return {e: _BY_PAIR[g.power(self.N // e), g.power(e)] for e in self.involutions}

    def is_wall(self, r: int, s: int) -> bool:
        """Return whether the Farey arc whose ends have these denominators is a wall."""
        return r * s % self.N == 0

    def units(self, r: int) -> tuple[int, int]:
        """
        Return the divisors that turn a dyon's form into the two arguments of d_1 in a jump.

        The first is for the end of the wall with denominator r, and the second for its other end.
        """
        unit = gcd(r, self.N)
        return unit, self.N // unit

    def at(self, r: int) -> Theory:
        """Return the theory whose d_1 counts the decay product at a point with this denominator."""
        return self.dual if r % self.N else self

    def sign_at(self, r: int) -> int:
        """Return the sign of the walls that end at this denominator, and of their involution."""
        return -1 if self.odd and gcd(r, self.N) in self.odd else 1

    def ends_a_wall(self, r: int) -> bool:
        """Return whether any wall ends at a point with this denominator."""
        return gcd(*self.units(r)) == 1

    def orientation(self, r: int) -> int:
        """
        Return 1 if the end of a wall with denominator r is the first column of its matrix, -1 if
        it is the second, and 0 if it may be either. Where it can, this puts it in Gamma0(N).
        """
        unit, other = self.units(r)
        return (unit > other) - (unit < other)

    @cached_property
    def involutions(self) -> tuple[int, ...]:
        """The determinants of the Atkin-Lehner involutions, with 1 for the identity."""
        return tuple(e for e in _divisors(self.N) if self.ends_a_wall(e))

    @cached_property
    def support(self) -> tuple[bool, ...]:
        """Whether d_1(n) can be other than zero, for each n + 1 modulo the length of this tuple."""
        return self.sparse or tuple(k == 0 for k in range(self.period))

    def has_half_bps(self, n: int) -> bool:
        """Return whether d_1(n) is not zero."""
        return n >= self.vacuum and self.support[(n + 1) % len(self.support)]


def _divisors(n: int) -> list[int]:
    return [d for d in range(1, n + 1) if n % d == 0]


def _row(orbifold: str, insertion: str, **facts: Any) -> Theory:
    return Theory(CLASSES[orbifold], CLASSES[insertion], **facts)


def _model(name: str, **facts: Any) -> Theory:
    return _row(name, "1A", has_one_loop_entropy=True, **facts)


_GENUS_ZERO = {"has_basis": True, "has_ladder": True, "has_polar_methods": True}
_PAPER = _GENUS_ZERO | {"has_additive_lift": True}
_B7, _B11 = ((2, 1), (1, 4)), ((2, 1), (1, 6))

# The lattices are those of Bossard, Cosnier-Horeau and Pioline, arXiv:1806.03330, and for
# N = 6, 11, 14 and 15 of Persson and Volpato, arXiv:1504.07260.
# fmt: off
_ON_K3 = (
    _model("1A", **_PAPER, has_torsion=True, lattice=planes(1) * 6 + (Gram("E8", -1),) * 2),
    _model("2A", **_PAPER, lattice=(*planes(1, 2, 1, 1, 1, 1), Gram("E8", -2))),
    _model("3A", **_PAPER, lattice=planes(1, 3) * 3 + (Gram("A2", -1),) * 2),
    _model("4B", has_ladder=True, lone_cusp=LoneCusp(1, {1: 4, 2: -6, 4: -4}, {(0, 0): 1})),
    _model("5A", **_PAPER, lattice=planes(1, 5) * 3),
    _model("6A", lattice=planes(1, 6) * 3),
    _model("7AB", **_PAPER, lattice=(*planes(1, 7) * 2, Gram(_B7))),
    _model("8A", lone_cusp=LoneCusp(-1, {1: 2, 2: -3, 4: -3, 8: 2}, {(1, 0): 1, (0, 1): -1})),
    _model("11A", has_polar_methods=True, lattice=(*planes(1, 11), Gram(_B11), Gram(_B11))),
    _model("14AB", lattice=(*planes(1, 14), Gram(_B7), Gram(_B7, 2))),
    _model("15AB", lattice=(*planes(1, 15), Gram("A2"), Gram("A2", 5))),

    _row("1A", "2A", **_GENUS_ZERO),
    _row("1A", "2B"),
    _row("1A", "3A", **_GENUS_ZERO),
    _row("1A", "3B"),
    _row("1A", "4A"),
    _row("1A", "4B", has_ladder=True),
    _row("1A", "4C"),
    _row("1A", "5A", **_GENUS_ZERO),
    _row("1A", "6A"),
    _row("1A", "6B"),
    _row("1A", "7AB", **_GENUS_ZERO),
    _row("1A", "8A"),
    _row("1A", "10A"),
    _row("1A", "11A", has_polar_methods=True),
    _row("1A", "12A"),
    _row("1A", "12B"),
    _row("1A", "14AB"),
    _row("1A", "15AB"),
    _row("1A", "21AB"),
    _row("1A", "23AB"),

    _row("2A", "2A"),
    _row("2A", "3A"),
    _row("2A", "4B"),
    _row("2A", "6A"),
    _row("2A", "7AB"),
    _row("3A", "2A"),
    _row("3A", "3A"),
    _row("3A", "5A"),
    _row("4B", "2A", lone_cusp=LoneCusp(1, {2: 4, 4: -8}, {(0, 0): 1})),
    _row("4B", "4B", lone_cusp=LoneCusp(1, {4: 2, 8: -4}, {(0, 0): 1})),
    _row("5A", "3A"),
    _row("6A", "2A", odd=(2, 3)),
    _row("7AB", "2A"),
)
# fmt: on
_ON_T4 = tuple(Theory(g, manifold="T4", has_one_loop_entropy=True, has_basis=True) for g in TYPE_II)
# Jacobi's eta^3 has only the triangular powers of q, and those are never 2 modulo 3.
_DUALS = {
    theory: replace(theory, orbifold=TYPE_II[theory.orbifold], sparse=sparse)
    for theory, sparse in zip(_ON_T4, [(), (True, True, False)], strict=True)
}
_DUALS |= {dual: theory for theory, dual in _DUALS.items()}

THEORIES = _ON_K3 + _ON_T4
MODELS = {theory.N: theory for theory in _ON_K3 if not theory.twining}
TWINED = {N: {each.insertion.name: each for each in _ON_K3 if each.N == N} for N in MODELS}
TWININGS = TWINED[1]
ORBIFOLDS = {"K3": MODELS, "T4": {theory.N: theory for theory in _ON_T4}}

_EVERY = (*_ON_K3, *_DUALS)
_BY_PAIR = {(theory.orbifold, theory.insertion): theory for theory in _EVERY}
