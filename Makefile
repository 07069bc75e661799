# `make SAGE=/path/to/sage TARGET` uses that Sage. Otherwise the `sage` on the PATH is used, and
# with none (or with SAGE=) passagemath is installed in .venv. The user's Sage is never changed.
# The semicolon makes GNU make 4.2 start a shell, of which `command` is a part.
SAGE ?= $(shell command -v sage;)
PYTHON ?= python3 python3.12 python3.11 python3.13 python3.14

ifeq ($(strip $(SAGE)),)
VENV := .venv
# An old pip takes minutes longer to resolve passagemath.
CREATE := "$$python" -m venv $(VENV) && $(VENV)/bin/python -m pip install --quiet --upgrade pip
CHOOSE := python="$$(sh tools/choose_python.sh $(PYTHON))"
BASE := -e '.[passagemath]'
WHAT := passagemath and sage_dyons in $(VENV). That is 4 GB, and takes a few minutes, once
RUN := PATH="$(CURDIR)/$(VENV)/bin:$$PATH" $(VENV)/bin/python
DOCTEST := PATH="$(CURDIR)/$(VENV)/bin:$$PATH" $(VENV)/bin/sage -t
else
# The tools go in a venv that sees the packages of this Sage, and runs in its environment.
VENV := .venv-$(firstword $(shell command -v "$(SAGE)" | cksum))
# Only -c is understood by every Sage.
IN_ITS_PYTHON := import os, sys; os.execl(sys.executable, sys.executable, "tools/venv_beside_sage.py", "$(VENV)", os.environ["THE_SAGE"])
CREATE := THE_SAGE="$(SAGE)" "$(SAGE)" -c '$(IN_ITS_PYTHON)'
CHOOSE := true
BASE := -e .
WHAT := sage_dyons in $(VENV), beside $(SAGE)
RUN := $(VENV)/bin/python-in-sage
DOCTEST := $(VENV)/bin/doctest-in-sage
endif

# The warning is setuptools' general advice on editable installs, and takes ten lines.
PIP := $(RUN) -W ignore:Editable -m pip install --quiet --disable-pip-version-check --prefer-binary
PAGES := $(shell find doc -name _build -prune -o -name '*.rst' -print)

.PHONY: demo test test-long doctest lint doc tutorial tutorial-output
.PHONY: bench bench-scale bench-estimates examples install-check clean

demo: $(VENV)/.ready
	@$(RUN) examples/paper.py

test: $(VENV)/.with-test doctest
	@$(RUN) -m pytest --quiet --numprocesses auto --maxprocesses 4

test-long: $(VENV)/.with-test
	@$(RUN) -m pytest --quiet --numprocesses auto --maxprocesses 4 --dist worksteal -m long

# Sage 9.5 ends by starting pytest, which finds nothing here and need not say so.
doctest: $(VENV)/.ready
	@PYTEST_ADDOPTS='-p no:terminal' PYTHONPATH="$(CURDIR):$$($(VENV)/bin/python -c 'import site; print(site.getsitepackages()[0])')" \
		$(DOCTEST) --force-lib --only-errors --nthreads 2 sage_dyons $(PAGES)
	@echo "Every example in the source and the manual gives what it shows."

examples: demo
	$(RUN) examples/identities.py
	$(RUN) examples/positivity.py
	$(RUN) examples/type_ii_signs.py

lint: $(VENV)/.with-lint
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

doc: $(VENV)/.with-doc doctest
	$(RUN) -m sphinx -W --keep-going -q -b html doc doc/_build/html
	@echo "Open file://$(CURDIR)/doc/_build/html/index.html"

tutorial: $(VENV)/.with-notebook
	@$(RUN) tools/tutorial.py $(ARGS)

tutorial-output: $(VENV)/.with-doc
	@$(RUN) tools/tutorial.py --store

bench: $(VENV)/.ready
	@$(RUN) benchmarks/run.py

bench-scale: $(VENV)/.ready
	@$(RUN) benchmarks/run.py --scale

bench-estimates: $(VENV)/.ready
	@$(RUN) benchmarks/estimates.py

install-check: $(VENV)/.with-build
	$(RUN) tools/check_install.py

clean:
	rm -rf .venv .venv-* build dist doc/_build *.egg-info

$(VENV)/.ready: pyproject.toml tools/venv_beside_sage.py
	@$(CHOOSE) && echo "Installing $(WHAT)." && $(CREATE)
	@$(PIP) $(BASE)
	@touch $@

# An extra of pyproject.toml: make .venv/.with-dask
$(VENV)/.with-%: $(VENV)/.ready
	@echo "Installing the extra '$*' in $(VENV)."
	@$(PIP) -e '.[$*]'
	@touch $@
