"""The weak Jacobi forms A = phi_{-2,1} and B = phi_{0,1}, of which all the others are made."""

from __future__ import annotations

from ...costs import jacobi as costs
from ...modular.jacobi import forms
from ...support.running.progress import undertaken
from ...support.text.typeset import plain
from ...support.threads.calls import in_any_thread
from . import Columns


@in_any_thread
def generators(terms: int, N: int) -> tuple[Columns, Columns]:
    with undertaken(costs.generators(terms, N), f"expanding A and B to {plain(terms)} terms"):
        a, b = forms.generators(terms, N)
    return Columns.of(a), Columns.of(b)
