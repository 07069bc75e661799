"""
Ctrl-C and ``alarm()``, taken only where they can do no harm and cannot be lost.

The manual's page on the architecture gives the account of it.
"""

from .child import in_child_if
from .guard import WAIT_SECONDS, guarded

__all__ = ["WAIT_SECONDS", "guarded", "in_child_if"]
