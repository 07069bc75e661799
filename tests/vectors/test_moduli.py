"""The mass of a charge, and the point of the half plane at which it sees the moduli."""

import random

import pytest
from charge_vectors import (
    gram_matrix,
    moved,
    random_charge,
    random_frame,
    random_point,
    random_reflection,
)
from helpers import WITH_LATTICES
from sage.all import AA, QQ, I, Infinity, Rational, RealIntervalField, matrix, sqrt

from sage_dyons import CHLModel

BALLS = RealIntervalField(300)


def default_plane(N):
    planes = 6 if N < 7 else 4 if N == 7 else 2
    vectors = [(0, 0) * k + (1, 1) for k in range(planes)]
    vectors += [(0,) * k + (1,) for k in range(2 * planes, planes + 6)]
    return matrix(QQ, [CHLModel(N).charge(vector, ()).Q for vector in vectors])


def random_plane(rng, N):
    return default_plane(N) * random_reflection(rng, N).transpose()


def projections(X, plane):
    """Return Q_R^2, Q_R.P_R and P_R^2, by Sage's linear algebra."""
    gram = gram_matrix(X.N)
    form = gram * plane.transpose() * (plane * gram * plane.transpose()).inverse() * plane * gram
    return X.Q * form * X.Q, X.Q * form * X.P, X.P * form * X.P


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_the_mass_and_the_midpoint_by_their_definitions(N):
    rng = random.Random(N)

    def distance(z, w):
        return ((z[0] - w[0]) ** 2 + (z[1] - w[1]) ** 2) / (2 * z[1] * w[1]) + 1  # Its cosh.

    for _ in range(2):
        X, tau, plane = random_charge(rng, N), random_point(rng), random_plane(rng, N)
        (x, y), (QQ_, QP, PP) = tau, projections(X, plane)
        W = AA(QQ_ * PP - QP**2).sqrt()
        assert X.mass(tau, plane) ** 2 == (QQ_ - 2 * x * QP + (x * x + y * y) * PP) / y + 2 * W
        assert X.mass(tau) == X.mass(tau, plane=default_plane(N))
        far, middle = (QP / PP, W / PP), X.chamber(tau, plane)
        halves = distance(tau, middle), distance(middle, far)
        assert all(2 * half**2 - 1 == distance(tau, far) for half in halves)


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_the_masses_add_up_on_a_wall_and_to_more_off_it(N):
    rng, seen = random.Random(N), 0
    while seen < 2:
        X, plane = random_charge(rng, N, size=5), random_plane(rng, N)
        QQ_, QP, PP = projections(X, plane)
        if not (W := AA(QQ_ * PP - QP**2).sqrt()):
            continue
        wall = rng.choice(X.walls_between("L", (QQ(1) / 101, QQ(1) / 20)))
        # The wall goes through the midpoint of a point and its mirror image.
        (a, b), x, y = sorted(wall.endpoints()), QP / PP, W / PP
        if b is Infinity:
            tau = 2 * a - x, y
        else:
            centre, ratio = (a + b) / 2, (b - a) ** 2 / ((2 * x - a - b) ** 2 + 4 * y * y)
            tau = centre + ratio * (x - centre), ratio * y
        one, other = wall.products()
        assert X.mass(tau, plane) == one.mass(tau, plane) + other.mass(tau, plane)
        if wall.jump():
            with pytest.raises(ValueError, match="lies on the wall"):
                X.degeneracy(chamber=X.chamber(tau, plane))
        off = random_point(rng)
        assert X.mass(off, plane) < one.mass(off, plane) + other.mass(off, plane)
        seen += 1


@pytest.mark.parametrize("N", WITH_LATTICES)
def test_the_moduli_move_with_the_charges(N):
    rng, M = random.Random(N), CHLModel(N)
    for _ in range(2):
        X, tau, g = random_charge(rng, N, size=5), random_point(rng), random_frame(rng, N)
        R, plane = random_reflection(rng, N), random_plane(rng, N)
        image, its_plane = M.charge(R * X.Q, R * X.P).transform(g), plane * R.transpose()
        # An exact comparison would take Sage seconds.
        assert BALLS(image.mass(tau, its_plane)).overlaps(BALLS(X.mass(moved(g, tau), plane)))
        here, there = image.chamber(tau, its_plane), X.chamber(moved(g, tau), plane)
        assert image.degeneracy(chamber=here) == X.degeneracy(chamber=there)


def test_the_attractor():
    X = CHLModel(2).charge((1, 1, 0, 0, 1, 1), (0, 0, 0, 0, 1, 1, 1, 1))
    m, _, ell = X.invariants()
    tau = (ell + I * sqrt(X.discriminant())) / (2 * m)
    assert X.chamber(tau) == (ell / (2 * m), AA(X.discriminant()).sqrt() / (2 * m))
    assert X.mass(tau) ** 4 == 16 * X.discriminant()
    assert X.degeneracy(chamber=X.chamber(tau)) == X.single_center_index()


def test_every_way_to_give_the_moduli():
    X, plane = CHLModel(1).charge((1, 1), (0, 0, 1, 1)), default_plane(1)
    masses = [X.mass(tau) for tau in [(0, 2), 2 * I, 2j, "2i", (0.0, 2.0)]]
    masses += [X.mass(2j, plane=p) for p in (plane.rows(), plane.row_space(), -3 * plane)]
    assert all(type(mass) is Rational and mass == 3 for mass in masses)
    assert X.mass(2j, [(sqrt(2), 1), *plane[1:]]) ** 2 == (
        (1 + sqrt(2)) ** 2 / (4 * sqrt(2)) + 4 + 2 * (1 + sqrt(2)) / 2 ** QQ((1, 4))
    )
