"""
From the moduli to the mass and to the point of the half plane, after Cheng, arXiv:1005.5415.

The moduli are tau and a positive six-plane, on which Q and P have the projections Q_R and P_R.
Every number here is a rational or an algebraic real.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from sage.all import AA, QQ, parent

from ..charges.points import read_point, read_real, root_of, square_root
from ..charges.sequences import first_entries
from ..support.interrupts import in_child_if
from ..support.text.messages import Given, Message
from ..support.text.typeset import plain, shown
from ..support.threads.calls import in_any_thread
from ..theories import Theory
from .coordinates import read_entries
from .lattices import Pair, default_plane, product, vector_formula

_DIMENSION = 6


def _read_tau(tau: Any) -> tuple[Any, Any]:
    point = read_point(tau, "tau")
    if not (isinstance(point.a, int) or parent(point.a) is AA):
        rule = ": an exact result needs rational or algebraic coordinates"
        raise ValueError(Message(Given("tau", tau), rule))
    return root_of(point)


def _read_vector(vector: Any, name: str, theory: Theory) -> list[Any]:
    entries = read_entries(vector, name, theory)
    numbers = [read_real(entry) for entry in entries]
    for entry, number in zip(entries, numbers, strict=True):
        if parent(number) not in (QQ, AA):
            rule = f": its entry {shown(entry)} is not a rational or algebraic real number"
            raise ValueError(Message(Given(name, vector_formula(entries)), rule))
    return numbers


def _read_plane(plane: Any, theory: Theory) -> list[list[Any]]:
    if plane is None:
        plane = default_plane(theory)
    vectors = first_entries(plane.basis() if hasattr(plane, "basis") else plane, _DIMENSION)
    if vectors is None:
        raise TypeError(Message(Given("plane", plane), ": a plane is a list of six vectors"))
    if len(vectors) != _DIMENSION:
        count = "more" if len(vectors) > _DIMENSION else len(vectors)
        raise ValueError(f"plane must be six vectors, and this one has {count}")
    return [_read_vector(vector, f"plane[{i}]", theory) for i, vector in enumerate(vectors)]


def _projections(pair: Pair, plane: list[list[Any]]) -> tuple[Any, Any, Any]:
    """Return Q_R^2, Q_R.P_R and P_R^2, by orthogonalising the plane on its Gram matrix."""
    vectors = [*plane, pair.Q(), pair.P]
    gram: list[list[Any]] = [[product(u, v, pair.theory) for v in vectors] for u in vectors]
    (QQ_whole, QP_whole), (_, PP_whole) = (row[-2:] for row in gram[-2:])
    for index, vector in enumerate(plane):
        (pivot, *first), *rows = gram
        if not pivot > 0:
            rest = ", made orthogonal to the vectors before it," if index else ""
            raise ValueError(
                f"the plane is not positive: plane[{index}] = {plain(vector_formula(vector))}"
                f"{rest} has the square {plain(pivot)}, and that must be above 0"
            )
        gram = [[x - u * v / pivot for v, x in zip(first, row, strict=True)] for u, *row in rows]
    return QQ_whole - gram[0][0], QP_whole - gram[0][1], PP_whole - gram[1][1]


class _Moduli(NamedTuple):
    """The moduli as one charge sees them: tau = x + iy, and the products of Q_R and P_R."""

    x: Any
    y: Any
    QQ: Any
    QP: Any
    PP: Any

    def area(self) -> Any:
        """Return W, the length of Q_R wedge P_R."""
        return square_root(self.QQ * self.PP - self.QP**2)

    def squared_mass(self) -> Any:
        x, y, QQ, QP, PP = self
        return (QQ - 2 * x * QP + (x * x + y * y) * PP) / y + 2 * self.area()

    def mass(self) -> Any:
        return square_root(self.squared_mass())

    def midpoint(self) -> tuple[Any, Any] | None:
        """Return the point halfway from tau to (Q_R.P_R + iW)/P_R^2, if that is not real."""
        if (W := self.area()) == 0:
            return None
        x, y, _, QP, PP = self
        scale = W + y * PP
        return (x * W + y * QP) / scale, y * square_root(W * self.squared_mass()) / scale


def _at(pair: Pair, tau: Any, plane: Any, quantity: Callable[[_Moduli], Any]) -> Any:
    point, vectors = _read_tau(tau), _read_plane(plane, pair.theory)
    # Sage may take any time to compare algebraic numbers.
    is_algebraic = any(parent(entry) is AA for vector in vectors for entry in vector)
    return in_child_if(
        is_algebraic, lambda: quantity(_Moduli(*point, *_projections(pair, vectors)))
    )


@in_any_thread
def mass(pair: Pair, tau: Any, plane: Any) -> Any:
    return _at(pair, tau, plane, _Moduli.mass)


@in_any_thread
def chamber(pair: Pair, tau: Any, plane: Any) -> tuple[Any, Any]:
    if (point := _at(pair, tau, plane, _Moduli.midpoint)) is None:
        raise ValueError(
            f"the vectors {plain(pair.formula())} have parallel projections on the plane: only "
            "projections that span a plane give a point of moduli space"
        )
    return point
