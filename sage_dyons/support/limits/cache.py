"""
One cache for every large result, bounded in bytes.

``functools`` and Sage bound a cache by its entries or not at all, and ours differ vastly in size.
"""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Hashable
from typing import Any


class BoundedCache:
    """
    Keep the most recently used values that fit in ``capacity`` bytes.

    Only finished values are stored, so an interrupt can lose an entry and never corrupt one. The
    count of bytes is unset while entries change, so that after an interrupt it is taken again.
    """

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._entries: OrderedDict[Hashable, tuple[Any, float]] = OrderedDict()
        self._used: float | None = 0.0

    def get(self, key: Hashable, default: Any = None) -> Any:
        if key not in self._entries:
            return default
        self._entries.move_to_end(key)
        return self._entries[key][0]

    def put(self, key: Hashable, value: Any, size: float) -> None:
        if size > self._capacity:
            return
        used, self._used = self._used, None
        if used is None:
            used = sum(held for _, held in self._entries.values())
        used += size - self._entries.pop(key, (None, 0))[1]
        self._entries[key] = (value, size)
        while self._entries and used > self._capacity:
            used -= self._entries.popitem(last=False)[1][1]
        self._used = used

    def clear(self) -> None:
        self._used = None
        self._entries.clear()


cache = BoundedCache(128 * 2**20)
