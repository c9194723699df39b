# Each target sets up what it needs in .venv. It takes Python 3.11 to 3.13: make run PYTHON=python3.12
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run app test test-slow lint docs benchmarks

run: .venv/installed
	$(BIN)/wattworth run

# Clients are kept in a study of their own, outside git: make app STUDY=~/clients OPTIONS=--no-browser
STUDY ?= my-study
app: .venv/installed
	$(BIN)/wattworth app $(STUDY) $(OPTIONS)

test: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadfile -m "not slow"

test-slow: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadfile -m slow

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-dev
	$(BIN)/python docs/generate_reference.py
	$(BIN)/python docs/generate_published.py

benchmarks: .venv/installed-dev
	status=0; for name in rerun small batch kernel analyses trading business reading live release; do $(BIN)/python benchmarks/$$name.py || status=1; done; exit $$status

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	$(BIN)/python -m compileall -q src
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	$(BIN)/python -m compileall -q src
	touch $@ .venv/installed
