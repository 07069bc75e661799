"""The rule of metamorphosis: the other walls at which one bound state appears."""

from __future__ import annotations

from ..charges import Charges, Frame, T, U


def moves(charges: Charges, frame: Frame) -> tuple[Frame | None, Frame | None]:
    """Return the steps to the magnetic and the electric partner of a wall, where it has them."""
    m, Nn, ell, theory = charges.act(frame)
    unit, other = theory.units(frame.r)
    return T(-other * ell) if m == -1 else None, U(-unit * ell) if Nn == -1 else None


def partners(charges: Charges, frame: Frame) -> list[Frame]:
    return [frame @ step for step in moves(charges, frame) if step]
