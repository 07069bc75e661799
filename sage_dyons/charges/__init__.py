"""The triple (m, n, ell), the action of a matrix on it, and reading both from users."""

from .action import IDENTITY, Charges, Form, Frame, S, T, U

__all__ = ["IDENTITY", "Charges", "Form", "Frame", "S", "T", "U"]
