"""What a loop has spent on single values, so that it turns to a whole series once that pays."""

from __future__ import annotations

from collections.abc import Hashable

from .cache import BoundedCache


class Ledger:
    """The estimated seconds of each account. It only steers a choice, so old ones may be lost."""

    def __init__(self, accounts: int) -> None:
        self._seconds = BoundedCache(accounts)

    def spent(self, account: Hashable) -> float:
        return self._seconds.get(account, 0)

    def spend(self, account: Hashable, seconds: float) -> None:
        self._seconds.put(account, self.spent(account) + seconds, 1)

    def settle(self, account: Hashable) -> None:
        self._seconds.put(account, 0, 1)

    def clear(self) -> None:
        self._seconds.clear()


ledger = Ledger(2**14)
