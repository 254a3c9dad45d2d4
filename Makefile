PYTHON ?= python3
PROCESSES ?= 2
BIN := .venv/bin
# Python compiles what it imports, once, which is far less than what pip would.
INSTALL ?= $(BIN)/python -m pip install --no-compile
PYTEST = $(BIN)/pytest -n $(PROCESSES) --dist loadfile --no-loadscope-reorder
DJADE = $(BIN)/djade --target-version 5.2 $(shell find templates -name '*.html')

.PHONY: run test test-slow check format

run: .venv/installed
	$(BIN)/fdss serve $(ARGS)

test: .venv/installed-dev
	$(PYTEST) -m "not slow" $(ARGS)

# More than two cores' worth, since servers and browsers spend time waiting.
test-slow: PROCESSES = 3
test-slow: .venv/installed-dev
	$(PYTEST) -m slow $(ARGS)

# The checks load the settings, which must not touch your own data.
check: export FDSS_DATA_DIR = .venv/data
check: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(DJADE) --check
	$(BIN)/djhtml --tabwidth 2 --check templates
	$(BIN)/djlint templates
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run

# Djade fails whenever it changes a file, so a second look decides.
format: .venv/installed-dev
	$(BIN)/ruff format .
	@$(DJADE) || $(DJADE) --check
	$(BIN)/djhtml --tabwidth 2 templates

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "FDSS needs Python 3.11 or later. Name one: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -c constraints.txt -e .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -c constraints.txt -e '.[dev]'
	touch $@ .venv/installed
