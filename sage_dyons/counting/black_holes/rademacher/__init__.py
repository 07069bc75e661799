"""Black holes from the polar coefficients, by the Rademacher series."""
