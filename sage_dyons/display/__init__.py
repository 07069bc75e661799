"""Derivations and pictures. Nothing imports this layer until it is used."""
