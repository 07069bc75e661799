"""Pairs of charge vectors for the tests: those of the reference files, and random ones."""

import csv
from functools import cache

from helpers import DATA, MODELS, random_matrix
from sage.all import QQ, ZZ, vector

from sage_dyons import CHLModel


@cache
def gram_matrix(N):
    return CHLModel(N).lattice().gram_matrix()


def reference_charges(name, N):
    """Return each charge of the model, with the rest of its row."""
    with (
        DATA / (f"vectors_{name}.csv" if N in MODELS else f"vectors_more_{name}.csv")
    ).open() as file:
        rows = [row for row in csv.DictReader(file) if row["N"] == str(N)]
    assert rows
    return [
        (
            CHLModel(N).charge(row.pop("Q").split(), row.pop("P").split()),
            {key: QQ(value) for key, value in row.items()},
        )
        for row in rows
    ]


def random_charge(rng, N, size=12):
    """Return a 1/4-BPS charge of any kind, with torsion up to 200 and invariants up to ``size``."""
    M = CHLModel(N)

    def electric():
        scale = rng.choice([1, QQ(1) / N])
        return vector(QQ, [rng.randint(-2, 2) * unit for unit in (1, 1, scale, scale, 1, 1)])

    while True:
        u, v = electric(), electric()
        # Small multiples of two vectors are often imprimitive, and so have many sectors.
        a, b, c, d = (rng.choice([0, 0, 1, 1, -1, 2, -2, 3, N]) for _ in range(4))
        if (P := a * u + b * v).denominator() == 1:
            X = M.charge(c * u + d * v, P)
            if 0 < X.torsion() <= 200 and max(map(abs, X.invariants())) <= size:
                return X


def random_point(rng):
    """Return a point that is on no wall of those charges."""
    return QQ(rng.choice([-2, 2]) * rng.randint(1, 10**5)) / 100003, QQ(rng.randint(10, 150)) / 100


def moved(g, point):
    (p, q), (r, s) = g
    x, y = point
    norm = (r * x + s) ** 2 + (r * y) ** 2
    return ((p * x + q) * (r * x + s) + p * r * y * y) / norm, (p * s - q * r) * y / norm


def random_frame(rng, N):
    return random_matrix(rng, N, steps=1, size=2)


def random_reflection(rng, N):
    """Return the matrix of the reflection in a vector of square 2 or -2."""
    gram = gram_matrix(N)
    root = vector(ZZ, [1, 0, *(rng.randint(-1, 1) for _ in range(gram.nrows() - 2))])
    square = rng.choice([2, -2])
    root[1] = (square - root * gram * root) // 2
    return 1 - (2 // square) * root.column() * (gram * root).row()
