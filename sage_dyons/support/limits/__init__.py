"""The limits past which work is refused."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..text.typeset import plain
from .memory import available_memory

_DEFAULTS = {"argument": 10**10, "seconds": 3600, "memory": 8 * 2**30, "steps": 10**6}
_NEGLIGIBLE_BYTES = 2**24


class LimitError(ValueError):
    """The work asked for is past one of the :data:`limits`."""


class Limits:
    r"""
    How much work one call may take. Assign to an attribute to change a limit.

    - ``argument`` -- the largest `n` at which `d_1(n)` is computed
    - ``seconds`` -- the longest time of one computation: its estimate, or where there is none the
      time spent
    - ``memory`` -- the largest estimated memory, in bytes; a smaller machine, container or
      ``ulimit -v`` takes precedence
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

    __slots__ = tuple(_DEFAULTS)
    argument: float
    seconds: float
    memory: float
    steps: float

    def __init__(self) -> None:
        for name, value in _DEFAULTS.items():
            setattr(self, name, value)

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in _DEFAULTS:
            raise AttributeError(f"there is no limit {name!r}: choose from {', '.join(_DEFAULTS)}")
        try:
            number = math.nan if isinstance(value, (str, bool)) else float(value)
        except OverflowError:
            number = math.inf if value > 0 else -math.inf
        except (TypeError, ValueError):
            number = math.nan
        if not number > 0:
            shown = repr(value) if isinstance(value, str) else plain(value)
            raise ValueError(f"limits.{name} = {shown}: a limit is a positive number or infinity")
        object.__setattr__(self, name, int(number) if number.is_integer() else number)

    def __repr__(self) -> str:
        return f"limits({', '.join(f'{name}={value}' for name, value in values_of(self).items())})"

    @contextmanager
    def override(self, **values: Any) -> Iterator[None]:
        """Change some limits for the length of a ``with`` block."""
        before = values_of(self)
        try:
            for name, value in values.items():
                setattr(self, name, value)
            yield
        finally:
            for name, value in before.items():
                setattr(self, name, value)


limits = Limits()


def values_of(settings: Limits) -> dict[str, float]:
    return {name: getattr(settings, name) for name in _DEFAULTS}


class Cost(NamedTuple):
    """An estimate of work, in seconds on the benchmark machine and bytes."""

    seconds: float
    memory: float = 0


def magnitude(number: int) -> float:
    """Return a size as a float for an estimate, capped so that its powers cannot overflow."""
    return float(max(0, min(number, 10**30)))


def _refuse(problem: str, name: str, shown: str) -> LimitError:
    return LimitError(
        f"{problem}, past limits.{name} = {shown}; set sage_dyons.limits.{name} to allow more"
    )


def problem_of(error: Exception | str) -> str:
    """Return a refusal without its remedy."""
    return str(error).split(";")[0]


def require_argument(argument: int) -> None:
    if argument > limits.argument:
        raise _refuse(f"d_1 is needed at {plain(argument)}", "argument", str(limits.argument))


def require_steps(count: int, what: str) -> None:
    if count > limits.steps:
        raise _refuse(f"{what} takes {plain(count)} steps or more", "steps", str(limits.steps))


def require_cost(cost: Cost, what: str) -> None:
    size = f"{what} needs about {_bytes(cost.memory)} of memory"
    if cost.memory > limits.memory:
        raise _refuse(size, "memory", _bytes(limits.memory))
    if not fits_in_memory(cost.memory):
        raise LimitError(f"{size}, and this process can have only {_bytes(available_memory())}")
    if cost.seconds > limits.seconds:
        seconds = float(f"{cost.seconds:.2g}")
        raise _refuse(f"{what} needs about {seconds:g} s", "seconds", str(limits.seconds))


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
