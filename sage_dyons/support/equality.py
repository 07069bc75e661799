"""Equality and hashing for immutable values."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, TypeVar

_Record = TypeVar("_Record", bound=tuple[Any, ...])


class Identified:
    """Two values are equal if one class defines their ``_identity``, and that is equal."""

    def _identity(self) -> Hashable:
        raise NotImplementedError(f"{type(self).__name__} must define _identity")

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Identified) and type(other)._identity is type(self)._identity:
            return self._identity() == other._identity()
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self._identity())


def frozen(value: Any) -> Hashable:
    """Return plain data in a form that can be hashed. A ball becomes its centre and its radius."""
    if isinstance(value, (list, tuple)):
        return tuple(map(frozen, value))
    if isinstance(value, dict):
        return frozenset(map(frozen, value.items()))
    # Sage's == asks whether two balls are surely one number, and so is false of a ball and itself.
    return (value.mid(), value.rad()) if hasattr(value, "rad") else value


class StoredAlike(Identified):
    """Two results are equal if their pickles hold the same."""

    def _identity(self) -> Hashable:
        return frozen(self.__reduce__()[1])


def holds_balls(record: type[_Record]) -> type[_Record]:
    """Make a named tuple compare its balls by centre and radius. Its hash stays the tuple's."""

    def equal(entries: _Record, other: object) -> bool:
        return isinstance(other, tuple) and frozen(entries) == frozen(other)

    # A named tuple can have no base to inherit these from.
    methods: Any = record
    methods.__eq__ = equal
    methods.__ne__ = lambda entries, other: not equal(entries, other)
    return record
