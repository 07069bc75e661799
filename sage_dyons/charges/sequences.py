"""Sequences, rows and data frames as people hand them over. Much else is iterable by accident."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from itertools import islice
from typing import Any

from cypari2.gen import Gen
from sage.all import Rings
from sage.sets.cartesian_product import CartesianProduct
from sage.structure.element import Element, Matrix, RingElement
from sage.structure.parent import Parent

from ..support.text.typeset import shown

_PARI_SEQUENCES = ("t_VEC", "t_COL", "t_VECSMALL", "t_LIST", "t_MAT", "t_QFB", "t_QFI", "t_QFR")
_UNORDERED = Set, Mapping, Parent


def is_scalar(value: Any) -> bool:
    """Return whether this is an element of a ring. Many iterate over their coefficients."""
    if isinstance(value, Gen):
        return value.type() not in _PARI_SEQUENCES
    if not isinstance(value, Element) or isinstance(value, (Matrix, CartesianProduct.Element)):
        return False
    return isinstance(value, RingElement) or value.parent() in Rings()


def frame_columns(value: Any) -> list[str] | None:
    """Return the names of the columns of a data frame, and None for anything else."""
    columns = getattr(value, "columns", None)
    return None if columns is None or callable(columns) else [*map(str, columns)]


def frame_rows(frame: Any, names: list[str]) -> Iterable[dict[str, Any]]:
    rows = zip(*(frame[name] for name in names), strict=True)
    return (dict(zip(names, row, strict=True)) for row in rows)


def labelled(row: Any) -> dict[Any, Any]:
    """Return by name the entries of a dictionary, a named tuple, or a row of pandas or numpy."""
    if isinstance(row, (tuple, list)):
        return row._asdict() if hasattr(row, "_asdict") else {}
    if hasattr(row, "keys"):
        return dict(row)
    return {name: row[name] for name in getattr(getattr(row, "dtype", None), "names", None) or ()}


def first_entries(values: Any, most: int) -> list[Any] | None:
    """Return the entries of a sequence, up to one too many, or None for what is no sequence."""
    if not isinstance(values, (tuple, list)):
        is_text = isinstance(values, (str, bytes, bytearray))
        if is_text or isinstance(values, _UNORDERED) or is_scalar(values) or frame_columns(values):
            return None
        if isinstance(values, Gen) and values.type() == "t_MAT":  # It iterates over its columns.
            values = values.mattranspose()
    with suppress(TypeError):
        return list(islice(values, most + 1))
    return None


def read_sequence(values: Any, length: int, name: str = "") -> list[Any] | None:
    """Return the entries of a sequence of this length, or None. A set has no order to read."""
    if type(values) is tuple:
        return [*values] if len(values) == length else None
    if isinstance(values, _UNORDERED):
        raise TypeError(
            f"{name + ' = ' if name else ''}{shown(values)} does not hold its entries in order: "
            "give a tuple or a list"
        )
    entries = first_entries(values, length)
    return entries if entries is not None and len(entries) == length else None
