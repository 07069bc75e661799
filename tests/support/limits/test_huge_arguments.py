"""No public call escapes the limits. The caps only stop a runaway: they are no test of speed."""

import huge_arguments
import pytest
from helpers import needs_proc
from huge_arguments import CHARGES, DYONS, MODELS, first_escape

from sage_dyons import Dyon

pytestmark = needs_proc

SUBJECTS = DYONS | CHARGES | MODELS
IN_EVERY_RUN = {
    "small",
    "small hole",
    "many sectors",
    "hard torsion",
    "hard discriminant",
    "hole",
    "too many lattices",
    "N=1",
}


@pytest.mark.parametrize(
    "name",
    [
        name if name in IN_EVERY_RUN else pytest.param(name, marks=pytest.mark.long)
        for name in SUBJECTS
    ],
)
def test_every_method_ends_or_is_refused(name):
    escape = first_escape(SUBJECTS[name])
    assert escape is None, "\n".join(escape)


def test_a_method_with_no_huge_call_fails(monkeypatch):
    monkeypatch.setattr(Dyon, "a_new_method", lambda self, size: None, raising=False)
    assert "Dyon.a_new_method has no huge call" in first_escape(DYONS["small"])[1]


@pytest.mark.parametrize("runaway", [lambda self: any(iter(int, 1)), lambda self: bytearray(2**33)])
def test_a_method_that_escapes_fails(runaway, monkeypatch):
    monkeypatch.setattr(Dyon, "a_new_method", runaway, raising=False)
    monkeypatch.setattr(huge_arguments, "CPU_SECONDS", 0.3)
    assert "a_new_method" in first_escape(DYONS["small"])[0]
