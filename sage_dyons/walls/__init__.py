"""Walls of marginal stability, sequences of them, and the chambers that they bound."""
