PYTHON ?= python3

.PHONY: setup run test lint

setup: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet -e .
	touch $@

.venv/installed-dev: .venv/installed
	.venv/bin/pip install --quiet -e ".[dev]"
	touch $@

run: .venv/installed
	.venv/bin/streamlit run dashboard/app.py

test: .venv/installed-dev
	.venv/bin/pytest

lint: .venv/installed-dev
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports
