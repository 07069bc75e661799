"""The options of a picture, read before anything is drawn."""

from __future__ import annotations

import inspect
import math
from difflib import get_close_matches
from typing import Any, NamedTuple

from sage.all import Graphics

from ...support.text.messages import Given, Message
from ...support.text.typeset import shown
from .labels import extent

_LEGEND = "legend_"
_BY_LATEX = ("latex", "type1")
_SAGES = {
    *Graphics.SHOW_OPTIONS,
    *(_LEGEND + name for name in Graphics.LEGEND_OPTIONS),
    *inspect.signature(Graphics.matplotlib).parameters,
} - {"self"}


class Options(NamedTuple):
    """``figsize`` is empty, a width, or a width and a height. The last two are for Sage."""

    title: bool | str
    legend: bool
    figsize: tuple[float, ...]
    for_show: dict[str, Any]
    for_sages_legend: dict[str, Any]


def _is_positive(value: Any) -> bool:
    try:
        return not isinstance(value, bool) and 0 < float(value) < math.inf
    except (TypeError, ValueError, OverflowError):
        return False


def _read_figsize(figsize: Any) -> tuple[float, ...]:
    if figsize is None:
        return ()
    lengths = figsize if isinstance(figsize, (list, tuple)) and len(figsize) == 2 else [figsize]
    if not all(map(_is_positive, lengths)):
        rule = ": give a positive width in inches, or a width and a height"
        raise ValueError(Message(Given("figsize", figsize), rule))
    return tuple(map(float, lengths))


def _read_title(title: Any) -> bool | str:
    if not isinstance(title, (bool, str)):
        raise TypeError(f"title = {shown(title)}: give True, False or a string")
    try:
        for line in title.splitlines() if isinstance(title, str) else []:
            extent(line, 1)
    except ValueError:
        problem = ": matplotlib cannot typeset its formula, so simplify it"
        raise ValueError(Message(Given("title", title), problem)) from None
    return title


def read_options(title: Any, legend: Any, options: dict[str, Any]) -> Options:
    if unknown := [name for name in options if name not in _SAGES]:
        close = get_close_matches(unknown[0], [*_SAGES, "legend"], 1)
        raise TypeError(
            f"{unknown[0]!r} is not an option of this picture: "
            + (f"did you mean {close[0]!r}? " if close else "")
            + "it takes title, legend and the options of show, such as figsize and dpi"
        )
    if not isinstance(legend, bool):
        raise TypeError(f"legend = {shown(legend)}: give True or False")
    if not _is_positive(options.get("dpi", 1)):
        raise ValueError(Message(Given("dpi", options["dpi"]), ": give a positive number"))
    rest = dict(options)
    names = [name for name in rest if name.startswith(_LEGEND) and name != "legend_options"]
    for_legend = {name.removeprefix(_LEGEND): rest.pop(name) for name in names}
    # Only Sage can move a title, or pass it through LaTeX.
    if isinstance(title, str) and (rest.get("title_pos") or rest.get("typeset") in _BY_LATEX):
        rest["title"], title = title, False
    figsize = _read_figsize(rest.pop("figsize", None))
    return Options(title is None or _read_title(title), legend, figsize, rest, for_legend)
