"""Integral binary quadratic forms: reduction, classes, automorphs, Pell and the river."""
