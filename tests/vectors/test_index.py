"""The index of a pair of vectors, against the reference values and against ``Dyon``."""

import pytest
from charge_vectors import reference_charges
from helpers import MODELS


@pytest.mark.parametrize("N", MODELS)
def test_reference_at_points(N):
    for X, row in reference_charges("points", N):
        assert X.degeneracy(chamber=(row["x"], row["y"])) == row["d"], X


@pytest.mark.parametrize("N", MODELS)
def test_reference_single_centre(N):
    for X, row in reference_charges("single_center", N):
        assert X.single_center_index() == row["d"], X


@pytest.mark.parametrize("N", MODELS)
def test_reference_half_bps(N):
    for X, row in reference_charges("half_bps", N):
        assert X.is_half_bps() and X.half_bps_index() == row["d"], X
