"""Sphinx configuration. The tutorial runs during the build, on the Sage that runs Sphinx."""

import sys
from importlib import import_module
from pathlib import Path
from typing import ClassVar

from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers.python import PythonLexer
from pygments.token import Generic
from sphinx.application import Sphinx

import sage_dyons

project = "sage_dyons"
release = sage_dyons.__version__
# MathJax is copied among the pages, so that they need no network.
extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.extlinks",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "myst_nb",
]
extlinks = {"arxiv": ("https://arxiv.org/abs/%s", "arXiv:%s")}
nitpicky = True
exclude_patterns = ["_build"]
default_role = "math"
highlight_language = "sage-prompt"

html_theme = "furo"
html_title = "sage_dyons"
html_show_copyright = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]
mathjax3_config = {"tex": {"macros": {"ZZ": r"\mathbb{Z}"}}}
myst_enable_extensions = ["dollarmath"]

add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_timeout = 300

sys.path.append(str(Path(__file__).parent.parent / "tools"))
import_module("tutorial").register_kernel()


class SagePromptLexer(RegexLexer):
    tokens: ClassVar = {
        "root": [
            (r"(sage: |\.{4}: )(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r".*\n", Generic.Output),
        ]
    }


def setup(app: Sphinx) -> None:
    app.add_lexer("sage-prompt", SagePromptLexer)
