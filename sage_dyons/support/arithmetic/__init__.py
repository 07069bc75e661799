"""Balls, residues, progressions and lazy sequences."""
