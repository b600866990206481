PYTHON ?= python3
BIN := .venv/bin
ifeq ($(OS),Windows_NT)
PYTHON := python
BIN := .venv/Scripts
endif

# pip compiles a wheel, but not an editable install. Commands start faster when it is done.
COMPILE = $(BIN)/python -m compileall -q cli zbms_codec zbms_jru

.PHONY: demo test lint bench docs wheel-check oldest-check

demo: .venv/.product
	$(BIN)/zbms demo

test: .venv/.dev
	$(BIN)/python -m pytest -q -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	bash .ci/typecheck

# PEER=path/to/balise_codec and TSHARK=tshark add the comparisons with those.
# SCALES=1 leaves out the tenfold sizes.
SCALES ?= 1 10
bench: .venv/.dev
	$(BIN)/python benchmarks/all.py --scales $(SCALES) $(if $(PEER),--peer $(PEER)) $(if $(TSHARK),--tshark $(TSHARK))

docs: .venv/.dev
	$(BIN)/python tools/reference_tables.py

wheel-check: .venv/.dev
	$(BIN)/python tools/check_install.py

oldest-check: .venv/.dev
	$(BIN)/python tools/check_install.py --oldest

.venv/pyvenv.cfg:
	$(PYTHON) -c "import sys; sys.exit('zbms needs Python 3.11 or later' if sys.version_info < (3, 11) else 0)"
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	$(COMPILE)
	@$(BIN)/python -c "open('$@', 'w').close()"

.venv/.dev: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[dev]"
	$(COMPILE)
	@$(BIN)/python -c "open('$@', 'w').close()"
