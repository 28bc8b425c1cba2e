PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# The lint tools live apart, so that what they bring cannot hide a missing test dependency.
LINT := .venv-lint/bin

.PHONY: run test lint bench test-solr translations

run: .venv/installed
	-$(BIN)/opac model install
	$(BIN)/opac demo --port $(PORT)

test: .venv/installed-test
	$(BIN)/pytest -n auto --dist loadfile

lint: .venv-lint/installed
	$(LINT)/ruff check .
	$(LINT)/ruff format --check .
	$(LINT)/mypy
	$(LINT)/lint-imports

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

test-solr: .venv/installed-test
	$(BIN)/pytest -m solr tests/indexer/index

translations: .venv/installed
	$(BIN)/python data/translations/update.py $(ARGS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@ .venv/installed

.venv-lint/installed: pyproject.toml
	$(PYTHON) -m venv .venv-lint
	$(LINT)/pip install --quiet --editable '.[lint]'
	touch $@
