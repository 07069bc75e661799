"""What each command does. It yields what is to be printed, as that becomes known."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Generator, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from sage.all import latex

from ..checks.report import Report
from ..dyon import Dyon
from ..model.table import Table
from ..support.files import descriptor_of, is_same_file, require_writable, write_file
from ..support.limits import LimitError, limits
from ..support.text.messages import Message
from ..tables.formats import format_of
from ..vectors import Charge
from . import lines, values
from .derivation import sectors_as_data, walls_as_data
from .pictures import picture_of
from .subjects import described, dyon_of, has_vectors, in_full, model_of, subject_of, theory_keys
from .values import typed

_STANDARD_OUTPUT = 1


class Answer(NamedTuple):
    text: str
    data: Any
    passed: bool = True


def _written(path: str, text: str, data: dict[str, str]) -> Iterator[Answer]:
    """Say that a file was written, unless the words would land in that very file."""
    if descriptor_of(path) != _STANDARD_OUTPUT:
        yield Answer(text, {"file": path} | data)


def _counted(arguments: Namespace) -> Answer:
    subject, options = subject_of(arguments), {"workers": typed(arguments.workers)}
    if arguments.half_bps:
        if not isinstance(subject, Charge):
            raise ValueError("--half-bps needs two parallel vectors: give -Q and -P")
        value = str(subject.half_bps_index())
        return Answer(value, described(subject) | {"half_bps_index": value})
    if isinstance(subject, Dyon):
        options["algorithm"] = arguments.algorithm
    elif arguments.algorithm:
        raise ValueError(
            "--algorithm with -Q and -P: each sector takes the fastest, so leave it out"
        )
    value = str(subject.degeneracy(chamber=values.chamber(arguments.chamber), **options))
    return Answer(value, described(subject) | {"chamber": arguments.chamber, "degeneracy": value})


def _degeneracy(arguments: Namespace) -> Iterator[Answer]:
    if (arguments.m, arguments.n) != ("-", None):
        yield _counted(arguments)
        return
    # A bad option is not the fault of the first line.
    subject_of(Namespace(**vars(arguments) | dict.fromkeys(("m", "n", "ell"), "0")))
    values.chamber(arguments.chamber)
    sheet = lines.Sheet()
    for count, line in enumerate(lines.standard_input(), 1):
        try:
            if row := sheet.read(line):
                yield _counted(Namespace(**vars(arguments) | row))
        except ValueError as error:
            raise ValueError(Message(f"line {count}: ", error)) from None


def _explain(arguments: Namespace) -> Iterator[Answer]:
    subject, chamber = subject_of(arguments), values.chamber(arguments.chamber)
    derivation = subject.explain(chamber=chamber)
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
    if isinstance(subject, Dyon):
        data = walls_as_data(subject, chamber, value is not None)
    else:
        data = sectors_as_data(subject)
    yield Answer("", described(subject) | result | forms | data)


def _ball(ball: Any) -> dict[str, str]:
    """Split what Arb prints, which encloses the ball."""
    middle, _, radius = str(ball).strip("[]").partition("+/-")
    return {"value": middle.strip() or "0", "error": radius.strip() or "0"}


def _entropy(arguments: Namespace) -> Iterator[Answer]:
    dyon = dyon_of(arguments)
    balls = (
        {"one_loop": dyon.one_loop_entropy()} if arguments.one_loop else dyon.entropy()._asdict()
    )
    width = max(map(len, balls))
    text = "\n".join(f"{name:{width}}  {ball}" for name, ball in balls.items())
    yield Answer(text, described(dyon) | {name: _ball(ball) for name, ball in balls.items()})


def _computed_table(arguments: Namespace) -> Table:
    model, chamber = model_of(arguments), arguments.chamber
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
    if (arguments.m is None and not has_vectors(arguments)) == (arguments.m_max is None):
        raise ValueError("verify needs either the charges m n ell or --m-max, and not both")
    if arguments.m_max is None:
        subject = subject_of(arguments)
        report = subject.verify()
        verdicts = {"passed": bool(report), "confirms_value": report.confirms_value()}
        data = described(subject) | verdicts | {"checks": _checks(report)}
        yield Answer(str(report), data, bool(report))
        return
    if arguments.torsion != "1":
        raise ValueError(
            f"--torsion {arguments.torsion} with --m-max: a range has no torsion, so leave it out"
        )
    model = model_of(arguments)
    summary = model.verify(typed(arguments.m_max), workers=typed(arguments.workers))
    failures = [{"charges": in_full(r.charges()), "checks": _checks(r)} for r in summary.failures()]
    counts = {name: {s: str(k) for s, k in row.items()} for name, row in summary.counts().items()}
    data = theory_keys(model) | {"passed": bool(summary), "counts": counts, "failures": failures}
    yield Answer(str(summary), data, bool(summary))


def _plot(arguments: Namespace) -> Iterator[Answer]:
    path = arguments.output
    if Path(path).suffix not in (".png", ".svg", ".pdf"):
        raise ValueError(f"--output {path}: the file name must end in .png, .svg or .pdf")
    require_writable(path)
    picture = picture_of(arguments)
    with TemporaryDirectory() as folder:
        draft = Path(folder, f"picture{Path(path).suffix}")
        picture.save(str(draft))
        write_file(path, draft.read_bytes())
    yield from _written(path, f"Wrote {path}", {})


_COMMANDS = {
    "degeneracy": _degeneracy,
    "explain": _explain,
    "entropy": _entropy,
    "table": _table,
    "verify": _verify,
    "plot": _plot,
}


def run(arguments: Namespace) -> Generator[Answer, None, None]:
    with limits.override(**dict(map(values.limit, arguments.limit))):
        yield from _COMMANDS[arguments.command](arguments)
