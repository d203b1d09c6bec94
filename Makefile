# Each target first makes .venv and installs what it needs. Pass flags as ARGS="...".
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run app docs test lint versions

run: .venv/with-base
	$(BIN)/bms run --game pd --noise 0.1 --steps 1000 --runs 100 --seed 1 $(ARGS)

app: .venv/with-app
	$(BIN)/bms app $(ARGS)

docs: .venv/with-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --write-all docs build/docs
	@echo "Open build/docs/index.html"

test: .venv/with-dev
	$(BIN)/pytest -n 2 --dist loadgroup $(ARGS)

lint: .venv/with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

versions:
	$(PYTHON) .ci/versions.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/with-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".$(filter-out [base],[$*])"
	@touch $@
