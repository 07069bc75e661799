"""
The product for 1/Phi_k in the frame of the cusp 2/N, for N = 4 and 8.

No wall ends at that cusp, so it touches the R-chamber, and the same product can be cut off in the
frame (1 0; N/2 1). A black hole near the cusp has small charges there, and large ones anywhere
else. There is no pole at v = 0, so every psi_m obeys spectral flow.
"""

from __future__ import annotations

# The factors that have a = b = 0 or b < 0 in this frame, times Q: the multiple of each p^a Q^b.
FIRST_FACTOR = {4: {(0, 0): 1}, 8: {(1, 0): 1, (0, 1): -1}}


def exponent_arguments(N: int, a: int, b: int, j: int) -> tuple[int, int, int]:
    """Return the powers of p, Q and y that p^a Q^b y^j has in the usual frame."""
    return a + N * b // 4 + N * j // 2, b, j + b
