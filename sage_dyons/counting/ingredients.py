"""
What routes are built from. Two routes check each other if they share only definitions.

Each ingredient lists its modules, or single functions of them, and the longest name that fits
counts. ``tests/counting/test_ingredients.py`` holds every route to the code that it really runs.
"""

from __future__ import annotations

from enum import Enum

_JACOBI, _SIEGEL = "modular.jacobi.", "modular.siegel."
_PRIMES = _SIEGEL + "modulo_primes."


class Ingredient(Enum):
    THEORIES = ("theories",)
    GENERA = _JACOBI + "genus", _JACOBI + "forms.reduced_generators", "modular.q_series"
    SPECTRAL_FLOW = _JACOBI + "forms.flow", _JACOBI + "forms.widest_ell", _PRIMES + "flow"

    # Every route of the default runs these two, to move a black hole and to add its jumps.
    FRAMES = "charges", "forms", "counting"
    WALLS = "walls", "counting.decays", "modular.half_bps"

    JACOBI_FORMS = _JACOBI + "forms", _JACOBI + "quotient"
    MODULAR_FORMS = _JACOBI + "modular_forms", _JACOBI + "fricke"
    INTEGER_PRODUCT = _SIEGEL + "borcherds", _SIEGEL + "expansion", _JACOBI + "continuation"
    MOMENTS = _SIEGEL + "thin", _JACOBI + "coordinates"
    POLAR_SYSTEM = (_JACOBI + "weak_forms",)
    RADEMACHER_SERIES = ("counting.black_holes.rademacher",)
    LADDER = _PRIMES + "ladder", _PRIMES + "jacobi", _PRIMES + "spaces"
    CONES = _PRIMES + "product", _PRIMES + "cones", _PRIMES + "logarithm"
    REMAINDERS = "counting.psi.jobs", _PRIMES + "from_residues", "support.arithmetic.remainders"
    LONE_CUSP = (_SIEGEL + "lone_cusp",)

    PLAIN_ARITHMETIC = ("checks.residue",)


Ingredients = frozenset[Ingredient]

# No two routes can do without these, so they are tested against published values instead.
DEFINITIONS = frozenset({Ingredient.THEORIES, Ingredient.GENERA, Ingredient.SPECTRAL_FLOW})
