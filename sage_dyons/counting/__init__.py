"""The degeneracy of a primitive dyon in the R-chamber by each algorithm, and the choice of one."""
