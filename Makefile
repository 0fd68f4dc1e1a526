PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow test-browser net mutants test-lowest lint docs pictures bench

demo: .venv/run-ready
	$(BIN)/fastarch sweep sweeps/argentobel.toml --out results/argentobel

test: .venv/dev-ready
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadfile -m "not slow"

test-slow: .venv/dev-ready
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 -m slow

# The viewer, in the system's Chromium.
test-browser: .venv/browser-ready
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 tests/browser

# The relations of tests/support/relations.py, on many more random models than the tests take.
net: .venv/dev-ready
	OPENBLAS_NUM_THREADS=1 $(BIN)/python tests/support/net.py 0 20000

# Break each check that makes a quick path sound, and see that a test fails.
mutants: .venv/dev-ready
	OPENBLAS_NUM_THREADS=1 $(BIN)/python tests/support/mutants.py

# The same tests, on the oldest version of each dependency that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	sed -nE '/^dependencies/,/^]/s/^  "([A-Za-z0-9-]+)[^>]*>=([0-9.]+).*/\1==\2/p' pyproject.toml > .venv-lowest/pins.txt
	.venv-lowest/bin/python -m pip install --quiet --constraint .venv-lowest/pins.txt --editable ".[dev]"
	OPENBLAS_NUM_THREADS=1 .venv-lowest/bin/pytest -q -n 2 --dist loadfile

lint: .venv/dev-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: .venv/docs-ready
	$(BIN)/mkdocs build
	@echo "To read and search it: $(BIN)/mkdocs serve"

pictures: .venv/browser-ready
	$(BIN)/pytest -q tests/docs tests/browser -k "test_examples or drawn or a4" --keep-pictures

bench: .venv/browser-ready
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	$(BIN)/python bench/run.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run-ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/docs-ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@ .venv/run-ready

.venv/dev-ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/run-ready

.venv/browser-ready: .venv/dev-ready
	$(BIN)/python -m pip install --quiet --editable ".[dev,browser]"
	touch $@
