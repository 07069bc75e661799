"""What ``?`` and ``??`` show at the Sage prompt."""

import inspect
import re
from importlib import import_module

import pytest
from helpers import ROOT
from huge_arguments import is_our_method
from sage.misc import sageinspect

from sage_dyons import CHLModel, Dyon, degeneracy, load_table


def public_functions():
    yield from (degeneracy, load_table)
    manual = "".join(page.read_text() for page in ROOT.glob("doc/**/*.rst"))
    for path in re.findall(r"autoclass:: ([\w.]+)", manual):
        module, _, name = path.rpartition(".")
        cls = getattr(import_module(module or "sage_dyons"), name)
        for name, member in inspect.getmembers(cls, inspect.isroutine):
            if not name.startswith("_") and is_our_method(cls, name):
                yield member


def test_every_function_shows_its_own_signature_and_source():
    functions = list(public_functions())
    assert len(functions) > 120
    for function in functions:
        code, real = function.__code__, inspect.getfullargspec(function)
        assert code.co_name == function.__name__, "it is wrapped"
        assert sageinspect.sage_getargspec(function)[:6] == real[:6], function
        assert sageinspect.sage_getfile(function) == code.co_filename
        assert f"def {function.__name__}(" in sageinspect.sage_getsource(function)


@pytest.mark.parametrize(
    ("cls", "arguments", "options"),
    [
        (Dyon, ["m", "n", "ell"], {"N": 1, "torsion": 1, "twining": None}),
        (CHLModel, ["N"], {"twining": None}),
    ],
)
def test_a_class_shows_the_signature_of_its_constructor(cls, arguments, options):
    shown = sageinspect.sage_getargspec(cls)
    assert (shown.args, shown.varargs, shown.varkw) == (arguments, None, None)
    assert shown.kwonlydefaults.items() >= options.items()
    assert [*inspect.signature(cls).parameters] == [*arguments, *shown.kwonlyargs]
    assert "def __init__(" in sageinspect.sage_getsource(cls)
    assert not callable(cls(*[1] * len(arguments)))


def test_the_docstring_of_degeneracy_names_every_option():
    assert all(
        f"``{name}``" in degeneracy.__doc__ for name in inspect.signature(degeneracy).parameters
    )
