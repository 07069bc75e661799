"""The degeneracy as a sum over all walls, with no continued fraction."""
