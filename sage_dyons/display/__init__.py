"""Derivations and pictures. This layer is imported on first use."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ..support.interrupts import guarded


@guarded
def draw(picture: str, *subject: Any, title: Any, legend: Any, options: dict[str, Any]) -> Any:
    """Return the picture of a module in ``pictures``. Matplotlib is loaded under the guard."""
    from .drawing.options import read_options

    plot = import_module(f".pictures.{picture}", __name__).plot
    return plot(*subject, read_options(title, legend, options))
