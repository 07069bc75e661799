"""Sphinx configuration. The tutorial runs during the build, on the Sage that runs Sphinx."""

import json
import os
import sys
from pathlib import Path
from typing import ClassVar

from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers.python import PythonLexer
from pygments.token import Generic
from sphinx.application import Sphinx

import sage_dyons

project = "sage_dyons"
release = sage_dyons.__version__
extensions = ["sphinx.ext.autodoc", "myst_nb"]
exclude_patterns = ["_build"]
default_role = "math"
highlight_language = "sage-prompt"

html_theme = "furo"
html_title = "sage_dyons"
html_show_copyright = False
mathjax3_config = {"tex": {"macros": {"ZZ": r"\mathbb{Z}"}}}
myst_enable_extensions = ["dollarmath"]

add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_timeout = 300

# Not every Sage registers its Jupyter kernel, and a registered one may be of another Sage.
_jupyter = Path(__file__).parent / "_build" / "jupyter"
_kernel = _jupyter / "kernels" / "sagemath" / "kernel.json"
_kernel.parent.mkdir(parents=True, exist_ok=True)
_command = [sys.executable, "-m", "sage.repl.ipython_kernel", "-f", "{connection_file}"]
_kernel.write_text(json.dumps({"argv": _command, "display_name": "SageMath", "language": "sage"}))
os.environ["JUPYTER_PATH"] = str(_jupyter)


class SagePromptLexer(RegexLexer):
    tokens: ClassVar = {
        "root": [
            (r"(sage: |\.{4}: )(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r".*\n", Generic.Output),
        ]
    }


def setup(app: Sphinx) -> None:
    app.add_lexer("sage-prompt", SagePromptLexer)
