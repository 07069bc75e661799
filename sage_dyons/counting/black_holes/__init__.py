"""Dyons with Delta > 0: the routes to their index, the Rademacher series and the entropy."""
