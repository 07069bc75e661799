"""Pairs of charge vectors for the tests: those of the reference files, and random ones."""

import csv

from helpers import DATA
from sage.all import QQ

from sage_dyons import CHLModel


def reference_charges(name, N):
    """Return each charge of the model, with the rest of its row."""
    with (DATA / f"vectors_{name}.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["N"] == str(N)]
    assert rows
    return [
        (
            CHLModel(N).charge(row.pop("Q").split(), row.pop("P").split()),
            {key: QQ(value) for key, value in row.items()},
        )
        for row in rows
    ]
