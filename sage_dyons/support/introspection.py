"""
Real signatures for Sage's ``?``.

Sage reads a function's from its code object, which has no keyword-only defaults, and a class's from
its ``__call__``. Both give way to the attribute ``_sage_argspec_``. Nothing is wrapped.
"""

from __future__ import annotations

import inspect
from functools import partial
from typing import Any, TypeVar

Function = TypeVar("Function")


def _argspec(function: Any) -> inspect.FullArgSpec:
    signature = inspect.getfullargspec(function)
    arguments = signature.args[inspect.isclass(function) :]
    return signature._replace(args=arguments, annotations={})


def with_signature(function: Function) -> Function:
    vars(function)["_sage_argspec_"] = partial(_argspec, function)
    return function


class Constructor(type):
    """The type of a class that users call."""

    def __getattribute__(cls, name: str) -> Any:
        if name != "__call__":
            return super().__getattribute__(name)
        call = partial(cls)
        vars(call)["_sage_argspec_"] = partial(_argspec, cls)
        return call
