"""The model, dyon or charge that a command is about, and how JSON names it."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from ..dyon import Dyon
from ..model import CHLModel
from ..vectors import Charge
from .lines import charges_in
from .values import entries, typed

_CHARGES = ("m", "n", "ell")


def model_of(arguments: Namespace) -> CHLModel:
    return CHLModel(typed(arguments.N), twining=arguments.twining, manifold=arguments.manifold)


def has_vectors(arguments: Namespace) -> bool:
    return (arguments.Q, arguments.P) != (None, None)


def dyon_of(arguments: Namespace) -> Dyon:
    words = [word for name in _CHARGES if (word := getattr(arguments, name)) is not None]
    if any("," in word for word in words):
        words = [*charges_in(" ".join(words)).values()]
    if missing := _CHARGES[len(words) :]:
        raise ValueError(f"a dyon needs all three charges m n ell; required: {', '.join(missing)}")
    return model_of(arguments).dyon(*map(typed, words), torsion=typed(arguments.torsion))


def subject_of(arguments: Namespace) -> Dyon | Charge:
    if not has_vectors(arguments):
        return dyon_of(arguments)
    if None in (arguments.Q, arguments.P):
        raise ValueError("a charge needs both vectors: give -Q and -P")
    if arguments.m is not None or arguments.torsion != "1":
        raise ValueError("-Q and -P determine m n ell and the torsion, so leave those out")
    return model_of(arguments).charge(entries(arguments.Q), entries(arguments.P))


def in_full(value: Any) -> Any:
    """Return numbers as strings, since most JSON readers round a long one."""
    if isinstance(value, (list, tuple)):
        return [in_full(item) for item in value]
    return None if value is None else str(value)


def theory_keys(value: Dyon | CHLModel) -> dict[str, Any]:
    """Return the twining and the manifold, where they are not the usual ones."""
    keys = {"twining": value.twining, "manifold": value.manifold}
    return {name: text for name, text in keys.items() if text not in (None, "K3")}


def described(subject: Dyon | Charge) -> dict[str, Any]:
    names = (*_CHARGES, "N", "torsion")
    if isinstance(subject, Dyon):
        return {name: str(getattr(subject, name)) for name in names} | theory_keys(subject)
    numbers = in_full([*subject.invariants(), subject.N, subject.torsion()])
    vectors = {"Q": in_full([*subject.Q]), "P": in_full([*subject.P])}
    return vectors | dict(zip(names, numbers, strict=True))
