"""The limits past which work is refused."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from ..text.messages import Limit, Message, RaisingLimit
from ..text.typeset import plain, shown
from .memory import available_memory

_DEFAULTS = {"argument": 10**10, "seconds": 3600, "memory": 8 * 2**30, "steps": 10**6}
_NEGLIGIBLE_BYTES = 2**24


class LimitError(ValueError):
    """The work asked for is past one of the :data:`limits`."""


def _read_limit(name: str, value: Any) -> float:
    if name not in _DEFAULTS:
        raise AttributeError(f"there is no limit {name!r}: choose from {', '.join(_DEFAULTS)}")
    try:
        number = math.nan if isinstance(value, (str, bool)) else float(value)
    except OverflowError:
        number = math.inf if value > 0 else -math.inf
    except (TypeError, ValueError):
        number = math.nan
    if not number > 0:
        raise ValueError(
            f"limits.{name} = {shown(value)}: a limit is a positive number or infinity"
        )
    return int(number) if number.is_integer() else number


class _Block:
    """The limits that one open ``override`` sets, and the thread that opened it."""

    def __init__(self, values: dict[str, float]) -> None:
        self.values, self.thread = values, threading.current_thread()

    def is_own(self) -> bool:
        return self.thread is threading.current_thread()


# What the package sets for a part of its own work. No other thread sees it.
_inner: ContextVar[dict[str, float] | None] = ContextVar("limits", default=None)


def _limit(name: str) -> Any:
    def read(self: Limits) -> float:
        if (inner := _inner.get()) and name in inner:
            return inner[name]
        if self._blocks and (blocks := [b for b in self._blocks[:] if name in b.values]):
            return sorted(blocks, key=_Block.is_own)[-1].values[name]
        return self._assigned[name]

    return property(read)


class Limits:
    r"""
    How much work one call may take. Assign to an attribute to change a limit.

    - ``argument`` -- the largest `n` at which `d_1(n)` is computed
    - ``seconds`` -- the longest time of one computation: its estimate, or where there is none the
      time spent
    - ``memory`` -- the largest estimated memory, in bytes; a smaller machine, container or
      ``ulimit`` takes precedence
    - ``steps`` -- the longest list of walls or forms that is written out; a table is bounded
      by its time and memory

    EXAMPLES::

        sage: from sage_dyons import degeneracy, limits
        sage: limits
        limits(argument=10000000000, seconds=3600, memory=8589934592, steps=1000000)
        sage: with limits.override(argument=5):
        ....:     degeneracy(14, 1, 8)
        Traceback (most recent call last):
        ...
        LimitError: d_1 is needed at 7, past limits.argument = 5; ...
    """

    argument, seconds, memory, steps = map(_limit, _DEFAULTS)
    _assigned: dict[str, float]
    _blocks: list[_Block]

    def __new__(cls) -> Limits:
        self = super().__new__(cls)
        vars(self).update(_assigned=dict(_DEFAULTS), _blocks=[])
        return self

    def __getstate__(self) -> tuple[None, dict[str, float]]:
        return None, values_of(self)

    def __setattr__(self, name: str, value: Any) -> None:
        own = [block.values for block in self._blocks[:] if block.is_own()]
        [self._assigned, *own][-1][name] = _read_limit(name, value)

    def __repr__(self) -> str:
        return f"limits({', '.join(f'{name}={value}' for name, value in values_of(self).items())})"

    def override(self, **values: Any) -> AbstractContextManager[None]:
        """
        Change some limits for the length of a ``with`` block.

        Every thread sees the change, unless a block of its own sets the same limit.
        """
        return self._opened(values)

    @contextmanager
    def _opened(self, values: dict[str, Any]) -> Iterator[None]:
        block = _Block({name: _read_limit(name, value) for name, value in values.items()})
        self._blocks.append(block)
        try:
            yield
        finally:
            self._blocks.remove(block)


limits = Limits()


def values_of(settings: Limits) -> dict[str, float]:
    return {name: getattr(settings, name) for name in _DEFAULTS}


@contextmanager
def within(**values: Any) -> Iterator[None]:
    """Set some limits for a part of the package's own work, in this thread alone."""
    read = {name: _read_limit(name, value) for name, value in values.items()}
    token = _inner.set((_inner.get() or {}) | read)
    try:
        yield
    finally:
        _inner.reset(token)


class Cost(NamedTuple):
    """An estimate of work, in seconds on the benchmark machine and bytes."""

    seconds: float
    memory: float = 0

    def plus(self, other: Cost) -> Cost:
        """Return the cost of both, if the memory of the first is held during the second."""
        return Cost(self.seconds + other.seconds, self.memory + other.memory)


def magnitude(number: int) -> float:
    """Return a size as a float for an estimate, capped so that its powers cannot overflow."""
    return float(max(0, min(number, 10**30)))


def _refuse(problem: str, name: str, size: str) -> LimitError:
    remedy = RaisingLimit(name), " to allow more"
    return LimitError(Message(problem, ", past ", Limit(name), f" = {size}; ", *remedy))


def require_argument(argument: int) -> None:
    if argument > limits.argument:
        raise _refuse(f"d_1 is needed at {plain(argument)}", "argument", str(limits.argument))


def require_steps(count: int, what: str) -> None:
    if count > limits.steps:
        raise _refuse(f"{what} takes {plain(count)} steps or more", "steps", str(limits.steps))


def require_cost(cost: Cost, what: str, *, is_part: bool = False) -> None:
    """Refuse work that is past the limits. The estimate may cover only a part of that work."""
    about = "at least" if is_part else "about"
    if not fits_in_memory(cost.memory):
        size = Message(what, f" needs {about} {_bytes(cost.memory)} of memory")
        if cost.memory > limits.memory:
            raise _refuse(size, "memory", _bytes(limits.memory))
        raise LimitError(
            f"{size}, and this process can have only {_bytes(available_memory())}: "
            "ask for less, or give the process more memory"
        )
    if cost.seconds > limits.seconds:
        seconds = float(f"{cost.seconds:.2g}")
        seconds = seconds if seconds > limits.seconds else cost.seconds
        raise _refuse(
            Message(what, f" needs {about} {seconds:g} s"), "seconds", str(limits.seconds)
        )


def require_time_left(seconds: float, what: str) -> None:
    if seconds > limits.seconds:
        raise _refuse(f"{what} is not finished in time", "seconds", str(limits.seconds))


def require_room(kept: float, more: float, what: str) -> None:
    """Refuse growing work. What it has kept is out of the free memory, so only more must fit."""
    if kept > limits.memory:
        raise _refuse(f"{what} keeps growing", "memory", _bytes(limits.memory))
    require_cost(Cost(0, more), f"the next part of {what}")


def fits_in_memory(size: float) -> bool:
    return size <= limits.memory and (size <= _NEGLIGIBLE_BYTES or size <= available_memory())


def _bytes(size: float) -> str:
    return f"{size / 2**30:.3g} GiB" if size >= 2**30 else f"{size / 2**20:.3g} MiB"
