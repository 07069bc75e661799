"""One module for each algorithm. Each gives the degeneracy of a primitive dyon in the R-chamber."""
