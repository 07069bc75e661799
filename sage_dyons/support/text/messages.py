"""
Messages that keep the options and methods that they name apart from their words.

As a string, a message is in Python's terms. Another front end spells each name in its own.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from .typeset import shown


class Given(NamedTuple):
    """An option, with the value that the user gave it."""

    name: str
    value: Any

    def __str__(self) -> str:
        return f"{self.name} = {shown(self.value)}"


class Option(NamedTuple):
    """An option to give or to leave out, with a value or without."""

    name: str
    value: Any = None

    def __str__(self) -> str:
        if self.value is None:
            return self.name
        return (
            f'{self.name}="{self.value}"'
            if isinstance(self.value, str)
            else f"{self.name}={self.value}"
        )


class Method(NamedTuple):
    name: str

    def __str__(self) -> str:
        return f"{self.name}()"


class Limit(NamedTuple):
    name: str

    def __str__(self) -> str:
        return f"limits.{self.name}"


class RaisingLimit(NamedTuple):
    """The instruction to change a limit."""

    name: str

    def __str__(self) -> str:
        return f"set sage_dyons.limits.{self.name}"


class Message(str):
    """Words, the names above, other messages and errors, one after another."""

    parts: tuple[Any, ...]

    def __new__(cls, *parts: Any) -> Message:
        flat = [piece for part in parts for piece in _pieces(part)]
        self = super().__new__(cls, "".join(map(str, flat)))
        self.parts = tuple(flat)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (self.spelled(str),)

    def spelled(self, spell: Callable[[Any], str]) -> str:
        return "".join(map(spell, self.parts))


def _pieces(part: Any) -> tuple[Any, ...]:
    if isinstance(part, Exception) and len(part.args) == 1:
        part = part.args[0]
    return part.parts if isinstance(part, Message) else (part,)


def problem_of(error: Exception | str) -> str:
    """Return a refusal without its remedy, in words that suit a report in any front end."""
    words = Message(error).spelled(
        lambda part: f"the limit {part.name}" if isinstance(part, Limit) else str(part)
    )
    return words.split(";")[0]
