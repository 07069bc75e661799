"""The picture that the options of the command ``plot`` ask for."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from .subjects import has_vectors, model_of, subject_of
from .values import chamber, entries, typed

# The method that draws each kind, and the options that only it takes.
_KINDS: dict[str, tuple[str, dict[str, Any]]] = {
    "arcs": ("plot", {"chamber": chamber}),
    "chambers": ("plot_chambers", dict.fromkeys(["xmin", "xmax", "ymax"], typed)),
    "strip": ("plot_strip", {}),
    "topograph": ("plot_topograph", {}),
}


def _layout(arguments: Namespace) -> dict[str, Any]:
    options = {"title": arguments.title, "legend": arguments.legend}
    if arguments.figsize is not None:
        lengths = entries(arguments.figsize.replace("x", ","))
        options["figsize"] = lengths[0] if len(lengths) == 1 else lengths
    if arguments.dpi is not None:
        options["dpi"] = arguments.dpi
    return options


def picture_of(arguments: Namespace) -> Any:
    kind, options = arguments.kind or "arcs", _layout(arguments)
    method, own = _KINDS[kind]
    for other, (_, readers) in _KINDS.items():
        for name in readers.keys() - own.keys():
            if getattr(arguments, name) is not None:
                raise ValueError(f"--{name} is an option of --kind {other}, and not of {kind}")
    if (arguments.m, arguments.kind, arguments.chamber) == (None,) * 3 and not has_vectors(
        arguments
    ):
        return model_of(arguments).plot_walls(**options)
    if not hasattr(subject := subject_of(arguments), method):
        raise ValueError(f"--kind {kind} draws a dyon: give m n ell in place of -Q and -P")
    given = {name: read(text) for name, read in own.items() if (text := getattr(arguments, name))}
    return getattr(subject, method)(**given, **options)
