import ast
import re
from collections import Counter, defaultdict
from graphlib import TopologicalSorter

from helpers import ROOT, run_python
from sage.all import sage_eval

import sage_dyons

# Imports run down this list only.
LAYERS = [
    {"cli", "__main__"},
    {"model"},
    {"vectors"},
    {"dyon"},
    {"tables"},
    {"display", "checks"},
    {"series"},
    {"counting"},
    {"forms"},
    {"walls"},
    {"modular"},
    {"charges"},
    {"costs"},
    {"theories"},
    {"support"},
]
PACKAGE = ROOT / "sage_dyons"


def imports(path):
    """Yield the parts of each name of the package that a module imports."""
    home = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = home[: len(home) - node.level + 1] + tuple(
                filter(None, (node.module or "").split("."))
            )
            if not (node.col_offset and base == ("model",)):
                yield from ((*base, alias.name) for alias in node.names)


def test_imports_run_down_the_layers():
    depth = {name: i for i, layer in enumerate(LAYERS) for name in layer} | {
        "__version__": len(LAYERS)
    }
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        assert all(depth[name[0]] >= depth[layer] for name in imports(path)), path


def test_only_the_way_from_a_charge_to_its_model_leads_up():
    """It is imported when it is called. Nothing makes an object by way of its pickle instead."""
    texts = {path: path.read_text() for path in PACKAGE.rglob("*.py")}
    assert (
        sum(bool(re.search(r"  from \.+model import", text)) for text in texts.values()) == 2
    )  # With __init__.
    assert [path.name for path, text in texts.items() if " restore(" in text] == ["storage.py"]


def test_no_folder_holds_a_circle_of_imports():
    """In each folder, its files and its rooms can be put in an order in which imports run down."""
    needs = defaultdict(set)
    for path in PACKAGE.rglob("*.py"):
        here = path.relative_to(PACKAGE).with_suffix("").parts
        for name in imports(path):
            shared = max(k for k in range(len(here) + 1) if here[:k] == name[:k])
            target = name[: shared + 1]
            place = PACKAGE.joinpath(*target)
            if not (place.is_dir() or place.with_suffix(".py").exists()):
                target = (*name[:shared], "__init__")
            needs[here[: shared + 1]].add(target)
    # The command reads the version from the top, which loads the rest only on demand.
    del needs["__init__",]
    assert len([*TopologicalSorter(needs).static_order()]) > 100


def test_drawing_knows_nothing_of_dyons():
    for path in (PACKAGE / "display" / "drawing").glob("*.py"):
        assert all(name[0] == "support" or name[1] == "drawing" for name in imports(path)), path


def test_no_module_reads_the_private_attributes_of_another():
    foreign = {"_replace", "_make", "_asdict", "_fields", "_mul_trunc_", "_set_extra_kwds"}
    foreign |= {"_client", "_kwargs"}  # Of Dask's executor.
    foreign |= {"_result_queue", "_call_queue", "_writer", "_reader"}  # Of Python's process pool.
    foreign |= {"_args_from_interpreter_flags"}  # Of subprocess, for multiprocessing.
    foreign |= {"_coeff_stream", "_approximate_order"}  # Of Sage's lazy series.
    for path in PACKAGE.rglob("*.py"):
        text = path.read_text()
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Attribute) and re.fullmatch(r"_[^_].*", node.attr):
                owner = ast.unparse(node.value)
                at_home = re.search(rf"(def |self\.){node.attr}\b", text)
                assert at_home or owner in ("self", "cls", "os") or node.attr in foreign, (
                    path,
                    node.attr,
                )


def test_public_names():
    assert sage_dyons.__all__ == [
        "CHLModel",
        "Dyon",
        "LimitError",
        "degeneracy",
        "limits",
        "load_table",
    ]
    assert all(getattr(sage_dyons, name) for name in sage_dyons.__all__)


def test_the_first_line_of_a_script():
    script = (
        "import sage_dyons, sys; print('sage.all' in sys.modules);"
        "print(sage_dyons.degeneracy(3, 2/3, 3, N=3), 'sage_dyons.display' in sys.modules)"
    )
    result = run_python("-c", script)
    assert (result.stdout, result.stderr) == ("False\n6 False\n", "")


def test_importing_without_sage_says_how_to_get_it():
    # With -S this Python has no site-packages, and so no Sage.
    script = f"import sys; sys.path.append({str(ROOT)!r}); import sage_dyons"
    result = run_python("-I", "-S", "-c", script)
    assert "pip install passagemath-standard" in result.stderr


def test_the_readme_examples():
    text = (ROOT / "README.md").read_text()
    examples = re.findall(r"^sage: (.*)\n(?!sage: )(.*)", text, flags=re.MULTILINE)
    names = {name: getattr(sage_dyons, name) for name in sage_dyons.__all__}
    assert examples
    for code, output in examples:
        assert repr(sage_eval(code.split("#")[0], locals=names)) == output


def test_the_series_only_report_their_steps():
    """They check no limit. That is left to one file of theirs, and to the layers above."""
    asked = defaultdict(set)
    for path in (PACKAGE / "modular").rglob("*.py"):
        for name in imports(path):
            if name[:2] in (("support", "limits"), ("support", "running")):
                asked[path.name].add(name[-1])
    assert len(asked) <= 8 and asked.pop("schedule.py")
    assert set().union(*asked.values()) == {"tracked", "cache"}


def test_no_name_is_that_of_two_classes():
    names = Counter(
        node.name
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert {name for name, count in names.items() if count > 1} == set()


def test_the_tests_mirror_the_folders():
    for path in (ROOT / "tests").rglob("test_*.py"):
        folder = path.parent.relative_to(ROOT / "tests")
        assert (PACKAGE / folder).is_dir(), path
    layers = {path.name for path in PACKAGE.iterdir() if (path / "__init__.py").exists()}
    assert {layer for layer in layers if not (ROOT / "tests" / layer).is_dir()} == set()
