"""The half-BPS degeneracies d_1, their long sums, and the immortal dyons counted like them."""

from .degeneracies import coefficients, value, values

__all__ = ["coefficients", "value", "values"]
