"""What the methods that start from polar coefficients need to know of a model."""

from __future__ import annotations

from typing import NamedTuple


class Cusp(NamedTuple):
    """A cusp in sigma, which gives the Rademacher terms k = first, first + step, ..."""

    pole_order: int
    first: int
    step: int


class AutomorphicData(NamedTuple):
    """The weight of psi_m, and its cusps."""

    weight: int
    cusps: tuple[Cusp, ...]


_MODELS = {1: AutomorphicData(weight=-10, cusps=(Cusp(pole_order=1, first=1, step=1),))}


def automorphic_data(N: int, method: str) -> AutomorphicData:
    if N not in _MODELS:
        raise ValueError(
            f"N = {N}: {method} is known only for N = 1. In this model, degeneracy() and "
            'single_center_index() are exact by the default algorithm, and algorithm="siegel" '
            "works on every charge"
        )
    return _MODELS[N]
