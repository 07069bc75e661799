"""The command line, read without Sage."""

from __future__ import annotations

import argparse
import re
from typing import Any, NoReturn

from .. import __version__

_EXAMPLES = """examples:
  sage-dyons degeneracy 14 1 8
  sage-dyons degeneracy 3 -1/2 2 -N 2 --chamber -1/3,1/5
  sage-dyons degeneracy 10^4 3 1e3 --twining 2A --chamber 0.3+0.2i
  sage-dyons degeneracy - < charges.txt
  sage-dyons degeneracy -Q 1,1 -P 0,0,0,0,1,1 -N 2
  sage-dyons explain 7 1/2 4 -N 2
  sage-dyons entropy 10 10 0
  sage-dyons table 20 --output polar.csv
  sage-dyons table --discriminant-max 100 -N 2
  sage-dyons verify 14 1 8
  sage-dyons plot 14 1 8 --output walls.pdf
  sage-dyons plot 10 1 6 --kind chambers --figsize 3.4 --no-title --output chambers.pdf

exit status: 0 done, 1 a check failed, 2 bad input or work past a limit"""


class UsageError(Exception):
    """The command line cannot be read."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def _command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:
    parser = commands.add_parser(name, help=summary, description=summary)
    parser.add_argument("-N", "--N", default="1", help="the model: 1 (default) to 8, 11, 14 or 15")
    parser.add_argument("--twining", metavar="CLASS", help="a class of M24, such as 2A")
    parser.add_argument(
        "--manifold",
        default="K3",
        type=str.upper,
        choices=["K3", "T4"],
        help="T4 for the type II orbifolds, N = 2 or 3",
    )
    parser.add_argument("--json", action="store_true", help="print JSON, with numbers as strings")
    parser.add_argument(
        "--limit",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a limit: argument, seconds, steps, or memory (such as 16G)",
    )
    return parser


def _add_dyon(parser: argparse.ArgumentParser) -> None:
    meanings = {"m": "P^2/2, an integer", "n": "Q^2/2, a multiple of 1/N", "ell": "Q.P, an integer"}
    for name, meaning in meanings.items():
        parser.add_argument(name, nargs="?", help=meaning)
    parser.add_argument("--torsion", default="1", metavar="I", help="the torsion, for N = 1")


def _add_dyon_or_vectors(parser: argparse.ArgumentParser) -> None:
    _add_dyon(parser)
    for name, meaning in (("Q", "electric"), ("P", "magnetic")):
        summary = f"in place of m n ell, the {meaning} vector, such as 0,0,1,1"
        parser.add_argument(f"-{name}", f"--{name}", metavar="VECTOR", help=summary)


def _add_chamber(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--chamber", default="R", help="R (default), L, attractor, x,y or x+yi")


def _add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", metavar="COUNT", help="the number of processes to use")


def _add_picture(plot: argparse.ArgumentParser) -> None:
    plot.add_argument("-o", "--output", metavar="FILE", required=True, help="a .png, .svg or .pdf")
    kinds = ["arcs", "chambers", "strip", "topograph"]
    plot.add_argument("--kind", choices=kinds, help="default: arcs")
    plot.add_argument("--chamber", help="for arcs: end the path at R, L, attractor, x,y or x+yi")
    for name, edge in (("xmin", "left"), ("xmax", "right"), ("ymax", "upper")):
        plot.add_argument(f"--{name}", help=f"for chambers: the {edge} edge of the window")
    plot.add_argument("--figsize", "--size", metavar="INCHES", help="the width, or WIDTH,HEIGHT")
    plot.add_argument("--dpi", type=int, help="the dots to an inch of a .png (default: 150)")
    plot.add_argument("--title", default=True, metavar="TEXT", help="default: the charges")
    plot.add_argument("--no-title", dest="title", action="store_false", help="omit the title")
    plot.add_argument("--no-legend", dest="legend", action="store_false", help="omit the legend")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="sage-dyons",
        description="Exact degeneracies of 1/4-BPS dyons in CHL models and type II orbifolds.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"sage-dyons {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="command")

    degeneracy = _command(commands, "degeneracy", "print d(m, n, ell)")
    _add_dyon_or_vectors(degeneracy)
    degeneracy.epilog = (
        "With - in place of the charges, they come from standard input: a dyon a line, or CSV."
    )
    _add_chamber(degeneracy)
    degeneracy.add_argument(
        "--algorithm",
        choices=["continued_fraction", "reduction", "siegel", "bsm", "polar"],
        help="default: the fastest",
    )
    degeneracy.add_argument("--half-bps", action="store_true", help="the index of parallel vectors")
    _add_workers(degeneracy)

    explain = _command(commands, "explain", "derive d(m, n, ell) wall by wall")
    _add_dyon_or_vectors(explain)
    _add_chamber(explain)
    explain.add_argument("--latex", action="store_true", help="print LaTeX for math mode")

    entropy = _command(commands, "entropy", "print the entropy of a black hole beside its area law")
    _add_dyon(entropy)
    entropy.add_argument(
        "--one-loop", action="store_true", help="print the one-loop entropy instead"
    )

    table = _command(commands, "table", "tabulate the degeneracies with 0 <= ell <= m")
    table.add_argument("m_max", nargs="?", help="the largest m")
    table.add_argument("n_max", nargs="?", help="the largest n (default: all n with Delta < 0)")
    table.add_argument(
        "--chamber",
        choices=["R", "L", "attractor"],
        help="with n_max; default: R; attractor gives the single-centre indices",
    )
    table.add_argument(
        "--discriminant-max",
        metavar="DELTA",
        help="instead, the single-centre index of every class with 0 < Delta <= DELTA",
    )
    table.add_argument(
        "--format",
        choices=["csv", "json", "latex", "mathematica"],
        help="default: by the ending of the output file, or csv",
    )
    table.add_argument("-o", "--output", metavar="FILE", help="write the table to a file")
    table.add_argument("--checkpoint", metavar="FILE", help="keep finished rows here, and resume")
    _add_workers(table)

    verify = _command(commands, "verify", "check the identities of a dyon, or of a range")
    _add_dyon_or_vectors(verify)
    verify.add_argument("--m-max", help="check every dyon with Delta <= 0 up to this m instead")
    _add_workers(verify)

    plot = _command(commands, "plot", "draw the walls of a dyon, or with no charges of the model")
    _add_dyon_or_vectors(plot)
    _add_picture(plot)
    return parser


def _parsed(words: list[str]) -> argparse.Namespace:
    """Read the words, among which an option may stand between two charges."""
    parser = _parser()
    arguments, rest = parser.parse_known_args(words)
    # argparse gives up on the optional values that it has not seen by the next option.
    names = ("m_max", "n_max") if arguments.command == "table" else ("m", "n", "ell")
    places = [name for name in names if getattr(arguments, name) is None]
    if len(rest) > len(places) or any(re.match("-.", word) for word in rest):
        parser.error(f"unrecognized arguments: {' '.join(word.strip() for word in rest)}")
    vars(arguments).update(zip(places, rest, strict=False))
    return arguments


def parse(words: list[str]) -> argparse.Namespace:
    # argparse takes -1/2 for an option. A leading space makes it a value, and is removed after.
    arguments = _parsed([f" {w}" if re.match(r"-[\d.]", w) else w for w in words])
    for name, value in vars(arguments).items():
        if isinstance(value, str) and value[1:] in words and value.startswith(" -"):
            setattr(arguments, name, value[1:])
    return arguments
