r"""
Exact degeneracies of 1/4-BPS dyons in the CHL models and their relatives.

The public interface is the names in ``__all__`` and the methods of what they return.
The modules below this one are private.

EXAMPLES::

    sage: from sage_dyons import degeneracy
    sage: degeneracy(14, 1, 8)
    -58671297648
"""

from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec
from typing import TYPE_CHECKING as _TYPE_CHECKING

try:
    _has_sage = _find_spec("sage.all") is not None
except ImportError:
    _has_sage = False
if not _has_sage:
    raise ImportError(
        "sage_dyons needs SageMath, and this Python has none. Run your script with "
        "`sage -python` (for conda-forge's Sage, with the `python` of its environment), "
        "or get Sage here with `pip install passagemath-standard`."
    )

if _TYPE_CHECKING:
    from .dyon import Dyon, degeneracy
    from .model import CHLModel
    from .model.table import load_table
    from .support.limits import LimitError, limits

__version__ = "1.4.0"
__all__ = ["CHLModel", "Dyon", "LimitError", "degeneracy", "limits", "load_table"]

# Sage takes seconds to load, so each name is imported on first use.
_HOMES = {
    "CHLModel": ".model",
    "Dyon": ".dyon",
    "LimitError": ".support.limits",
    "degeneracy": ".dyon",
    "limits": ".support.limits",
    "load_table": ".model.table",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    _import_module(".support.threads.sage_loaded", __name__)
    return getattr(_import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
