"""Estimates only choose, but they must give a number for any charges, and grow with them."""

import math

import pytest
from helpers import KINDS, TYPE_II, label, theory_of

from sage_dyons.charges import Charges
from sage_dyons.counting.black_holes import single_center
from sage_dyons.counting.psi.expansions import candidates
from sage_dyons.counting.psi.wanted import Wanted

SIZES = 3, 300, 10**4, 10**12, 10**400


@pytest.mark.parametrize("M", KINDS + TYPE_II, ids=label)
def test_the_estimate_of_a_black_hole_grows(M, cold):
    seconds = [single_center.estimated_seconds(Charges(m, m, 1, theory_of(M))) for m in SIZES[1:]]
    assert seconds == sorted(seconds) and 0 < seconds[0] < seconds[-1] < math.inf


@pytest.mark.parametrize("M", KINDS + TYPE_II, ids=label)
def test_every_route_to_a_series_has_a_finite_cost(M, cold):
    for m in (-1, 0, *SIZES):
        for Nn in (-1, *SIZES):
            for route in candidates(Wanted(theory_of(M), m, Nn, m + 1, lower=m % 2 == 0)):
                assert all(0 <= x < math.inf for x in route.overall()), (m, Nn, route.name)
