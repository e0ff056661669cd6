PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST := .venv-lowest
QUICK := tests/model/tensors tests/proofs/perron tests/proofs/exact/test_gates.py tests/proofs/exact/test_given_numbers.py \
	tests/cli/commands/test_other_commands.py tests/io tests/proofs/squares/test_levels.py tests/cli/report \
	tests/runtime/workers/test_cluster.py::test_a_cluster_gives_the_local_results_even_when_a_worker_dies

.PHONY: demo test test-lowest coverage lint reference bench paper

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

# A quick part that uses every library, on the lowest versions that pyproject.toml allows.
test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/python -m pytest -q -p no:cacheprovider --numprocesses 2 --dist worksteal \
		$(QUICK) $(ARGS)

coverage:
	$(MAKE) test ARGS="--cov $(ARGS)"

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

reference: $(VENV)/installed-dev
	$(BIN)/python tests/reference.py > docs/reference.md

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

$(LOWEST)/installed: pyproject.toml Makefile
	$(PYTHON) -m venv $(LOWEST)
	$(PYTHON) .ci/lowest.py > $(LOWEST)/lowest.txt
	$(LOWEST)/bin/python -m pip install --quiet --editable . --requirement $(LOWEST)/lowest.txt \
		clarabel hypothesis networkx pandas polars pytest pytest-xdist sympy xlsxwriter
	touch $@
