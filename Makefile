PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test coverage lint bench paper

demo: $(VENV)/installed-classes,plot
	$(BIN)/cest solve sample_graphs/fano-complement.txt --min --certificate $(VENV)/proof.json --no-output
	@echo
	$(BIN)/cest check sample_graphs/fano-complement.txt $(VENV)/proof.json
	@echo
	$(BIN)/cest extremes sample_graphs/grid.txt
	@echo
	@echo "To go on, put cest on your path with: source $(BIN)/activate"

test: $(VENV)/installed-dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

coverage:
	$(MAKE) test ARGS="--cov $(ARGS)"

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(VENV)/installed-bench
	$(BIN)/python benchmarks/speed.py $(ARGS)

paper: $(VENV)/installed
	$(BIN)/python benchmarks/paper.py $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
