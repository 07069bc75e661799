"""What each command does. It yields what is to be printed, as that becomes known."""

from __future__ import annotations

import json
import re
import sys
from argparse import Namespace
from collections.abc import Generator, Iterator, Sequence
from io import TextIOWrapper
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from sage.all import latex

from ..checks.report import Report
from ..dyon import Dyon
from ..model import CHLModel
from ..support.files import descriptor_of, is_same_file, require_writable, write_file
from ..support.limits import LimitError, limits
from ..support.text.messages import Message
from ..tables.formats import format_of
from ..tables.table import Table
from . import values
from .derivation import in_full, walls_as_data
from .values import typed

_STANDARD_OUTPUT = 1
_LONGEST_LINE = 10**7


class Answer(NamedTuple):
    text: str
    data: Any
    passed: bool = True


def _model(arguments: Namespace) -> CHLModel:
    return CHLModel(typed(arguments.N), twining=arguments.twining)


def _dyon(arguments: Namespace, charges: Sequence[str] = ()) -> Dyon:
    if not charges and arguments.ell is None:
        missing = [name for name in ("m", "n", "ell") if getattr(arguments, name) is None]
        raise ValueError(f"a dyon needs all three charges m n ell; required: {', '.join(missing)}")
    m, n, ell = map(typed, charges or (arguments.m, arguments.n, arguments.ell))
    return _model(arguments).dyon(m, n, ell, torsion=typed(arguments.torsion))


def _twining(value: Dyon | CHLModel) -> dict[str, Any]:
    return {"twining": value.twining} if value.twining else {}


def _described(dyon: Dyon) -> dict[str, Any]:
    names = ("m", "n", "ell", "N", "torsion")
    return {name: str(getattr(dyon, name)) for name in names} | _twining(dyon)


def _written(path: str, text: str, data: dict[str, str]) -> Iterator[Answer]:
    """Say that a file was written, unless the words would land in that very file."""
    if descriptor_of(path) != _STANDARD_OUTPUT:
        yield Answer(text, {"file": path} | data)


def _charges_in(line: str) -> list[str]:
    """Split a line such as ``14 1 8``, ``14,1,8`` or ``(14, 1, 8)``, which may have a comment."""
    text = line.lstrip("\N{BYTE ORDER MARK}").partition("#")[0].strip()
    words = re.split(r"\s*,\s*" if "," in text else r"\s+", text.strip("()[] ")) if text else []
    if len(line) == _LONGEST_LINE or len(words) not in (0, 3):
        raise ValueError(
            f"{text[:40]!r} is not a dyon: give m n ell, with spaces or commas between"
        )
    return words


def _degeneracy(arguments: Namespace) -> Iterator[Answer]:
    options = {"chamber": values.chamber(arguments.chamber), "algorithm": arguments.algorithm}
    options["workers"] = typed(arguments.workers)

    def answer(dyon: Dyon) -> Answer:
        value = str(dyon.degeneracy(**options))
        return Answer(value, _described(dyon) | {"chamber": arguments.chamber, "degeneracy": value})

    if (arguments.m, arguments.n) != ("-", None):
        yield answer(_dyon(arguments))
        return
    _dyon(arguments, ["0"] * 3)  # A bad option is not the fault of the first line.
    if isinstance(sys.stdin, TextIOWrapper):
        sys.stdin.reconfigure(errors="replace")  # A comment may be in any code page.
    for count, line in enumerate(iter(lambda: sys.stdin.readline(_LONGEST_LINE), ""), 1):
        try:
            if charges := _charges_in(line):
                yield answer(_dyon(arguments, charges))
        except ValueError as error:
            raise ValueError(Message(f"line {count}: ", error)) from None


def _explain(arguments: Namespace) -> Iterator[Answer]:
    dyon, chamber = _dyon(arguments), values.chamber(arguments.chamber)
    derivation = dyon.explain(chamber=chamber)
    forms = {"text": str(derivation), "latex": str(latex(derivation))}
    try:
        value = str(derivation.degeneracy())
    except LimitError:
        value = None
        forms["text"] += "\nPass --limit NAME=VALUE to change a limit."
    if not arguments.json:
        yield Answer(forms["latex" if arguments.latex else "text"], None)
        return
    result = {"chamber": arguments.chamber, "degeneracy": value}
    walls = walls_as_data(dyon, chamber, value is not None)
    yield Answer("", _described(dyon) | result | forms | walls)


def _computed_table(arguments: Namespace) -> Table:
    model, chamber = _model(arguments), arguments.chamber
    m_max, n_max, bound = map(typed, (arguments.m_max, arguments.n_max, arguments.discriminant_max))
    options = {"workers": typed(arguments.workers), "checkpoint": arguments.checkpoint}
    if (m_max is None) == (bound is None):
        raise ValueError("table needs either m_max or --discriminant-max, and not both")
    if bound is not None:
        if chamber not in (None, "attractor"):
            raise ValueError(
                f"--chamber {chamber} with --discriminant-max: the index of a class is taken at "
                "its attractor point, so leave --chamber out, or give m_max n_max"
            )
        return model.single_center_table(bound, **options)
    if n_max is not None:
        return model.table(m_max, n_max, chamber=chamber or "R", **options)
    if chamber not in (None, "R"):
        raise ValueError(f"--chamber {chamber} needs both bounds: give m_max n_max")
    return model.polar_table(m_max, **options)


def _table(arguments: Namespace) -> Iterator[Answer]:
    path, format = arguments.output, arguments.format
    if path is not None:
        is_stream = descriptor_of(path) is not None and not Path(path).suffix
        format = format or (("json" if arguments.json else "csv") if is_stream else format_of(path))
        require_writable(path)
        if arguments.checkpoint and is_same_file(path, arguments.checkpoint):
            raise ValueError(f"--output and --checkpoint are both {path}: name two files")
    elif arguments.json and format not in (None, "json"):
        raise ValueError(
            f"--json with --format {format}: give one, or write the table with --output"
        )
    table = _computed_table(arguments)
    if path is not None:
        table.export(path, format=format)
        yield from _written(
            path, f"Wrote {len(table)} values to {path}", {"values": str(len(table))}
        )
    elif arguments.json:
        yield Answer("", json.loads(table.to_string("json")))
    else:
        yield Answer(table.to_string(format or "csv").rstrip("\n"), None)


def _checks(report: Report) -> list[dict[str, Any]]:
    return [{name: in_full(value) for name, value in check._asdict().items()} for check in report]


def _verify(arguments: Namespace) -> Iterator[Answer]:
    if (arguments.m is None) == (arguments.m_max is None):
        raise ValueError("verify needs either the charges m n ell or --m-max, and not both")
    if arguments.m_max is None:
        dyon = _dyon(arguments)
        report = dyon.verify()
        verdicts = {"passed": bool(report), "confirms_value": report.confirms_value()}
        data = _described(dyon) | verdicts | {"checks": _checks(report)}
        yield Answer(str(report), data, bool(report))
        return
    if arguments.torsion != "1":
        raise ValueError(
            f"--torsion {arguments.torsion} with --m-max: a range has no torsion, so leave it out"
        )
    model = _model(arguments)
    summary = model.verify(typed(arguments.m_max), workers=typed(arguments.workers))
    failures = [{"charges": in_full(r.charges()), "checks": _checks(r)} for r in summary.failures()]
    counts = {name: {s: str(k) for s, k in row.items()} for name, row in summary.counts().items()}
    data = _twining(model) | {"passed": bool(summary), "counts": counts, "failures": failures}
    yield Answer(str(summary), data, bool(summary))


def _plot(arguments: Namespace) -> Iterator[Answer]:
    path = arguments.output
    if Path(path).suffix not in (".png", ".svg", ".pdf"):
        raise ValueError(f"--output {path}: the file name must end in .png, .svg or .pdf")
    require_writable(path)
    if arguments.m is None and arguments.kind is None:
        picture = _model(arguments).plot_walls()
    else:
        methods = {"strip": Dyon.plot_strip, "topograph": Dyon.plot_topograph}
        picture = methods.get(arguments.kind, Dyon.plot)(_dyon(arguments))
    with TemporaryDirectory() as folder:
        draft = Path(folder, f"picture{Path(path).suffix}")
        picture.save(str(draft))
        write_file(path, draft.read_bytes())
    yield from _written(path, f"Wrote {path}", {})


_COMMANDS = {
    "degeneracy": _degeneracy,
    "explain": _explain,
    "table": _table,
    "verify": _verify,
    "plot": _plot,
}


def run(arguments: Namespace) -> Generator[Answer, None, None]:
    with limits.override(**dict(map(values.limit, arguments.limit))):
        yield from _COMMANDS[arguments.command](arguments)
