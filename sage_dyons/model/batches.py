"""Many dyons of one theory as people hand them over: triples, charges, records or a frame."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from ..charges.reading import read_charges
from ..charges.sequences import frame_columns, frame_rows, is_scalar, labelled, read_sequence
from ..charges.whole import Whole
from ..dyon import Dyon
from ..dyon.shared.base import AnyCharge, whole_of
from ..support.text.typeset import shown
from ..theories import Theory

_CHARGES = "m", "n", "ell"
# To pass over one of these would count another dyon than the row describes.
_OPTIONS = "N", "torsion", "twining", "manifold"


def _read_dyon(item: Any, theory: Theory) -> Whole:
    if not isinstance(item, AnyCharge):
        named = labelled(item)
        if named and named.keys() >= {*_CHARGES}:
            m, n, ell = map(named.get, _CHARGES)
        elif triple := read_sequence(item, 3):
            m, n, ell = triple
        else:
            raise TypeError(f"{shown(item)} is neither a Dyon nor a triple (m, n, ell)")
        if not (options := named and {name: named[name] for name in named if name in _OPTIONS}):
            return Whole(read_charges(m, n, ell, theory))
        item = Dyon(m, n, ell, **theory.options() | options)
    if (whole := whole_of(item)).charges.theory is not theory:
        raise ValueError(f"{item} is not in the model {theory}")
    return whole


def _items(batch: Any) -> Iterable[Any]:
    if (columns := frame_columns(batch)) is not None:
        names = [name for name in columns if name in (*_CHARGES, *_OPTIONS)]
        if len(names) == len({*names}) and {*_CHARGES} <= {*names}:
            return frame_rows(batch, names)
        if not len(batch):  # The records of an empty table make a frame with no columns.
            return ()
        raise TypeError(
            f"charges is a data frame with the columns {shown(columns)}: it needs one column each "
            "named m, n and ell"
        )
    with suppress(TypeError):
        if not is_scalar(batch):
            return iter(batch)
    raise TypeError(f"charges = {shown(batch)}: give a list of triples or dyons")


def read_batch(batch: Any, theory: Theory) -> list[Whole]:
    return [_read_dyon(item, theory) for item in _items(batch)]
