"""Tables of degeneracies: computing them, checkpoints, and files."""
