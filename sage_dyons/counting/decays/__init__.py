"""Dyons with Delta <= 0, as sums over the walls where they decay."""
