# Needs only Python 3.11 or later. Choose another with: make run PYTHON=python3.12
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: run test test-oldest-dash lint benchmarks messages trino screenshots requirements

run: $(READY)
	$(BIN)/hypercredit serve $(ARGS)

test: $(READY)-dev
	$(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

# The browser tests on the oldest Dash and AG Grid that pyproject.toml allows. `test` has the newest.
test-oldest-dash: $(READY)-dev
	$(BIN)/python -m pip install --quiet --upgrade --no-deps --target .venv/oldest dash==4.5.0 dash-ag-grid==35.2.0
	PYTHONPATH=$(CURDIR)/.venv/oldest $(BIN)/python -m pytest tests/browser $(ARGS)

lint: $(READY)-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: $(READY)-dev
	$(BIN)/python -m benchmarks $(ARGS)

# The SQL tests and the warehouse benchmark on a real Trino. Needs micromamba, and 10 GB of memory.
TRINO := $(CURDIR)/.programs-trino
trino: $(READY)-dev
	[ -d $(TRINO) ] || micromamba create --yes --quiet --prefix $(TRINO) --channel conda-forge trino-server=434
	PATH="$$PATH:$(TRINO)/bin" $(BIN)/python -m pytest -m trino tests/core/data/readers/sql
	PATH="$$PATH:$(TRINO)/bin" $(BIN)/python -m benchmarks.warehouse

# Brings every catalogue in step with the code. ADD=pt starts another.
TEMPLATE := .venv/messages.pot
messages: $(READY)-dev
	$(BIN)/pybabel -q extract -F pyproject.toml --add-location=file -o $(TEMPLATE) core dashboard
	$(if $(ADD),$(BIN)/pybabel -q init -i $(TEMPLATE) -l $(ADD) -o dashboard/locale/$(ADD)/messages.po)
	for catalogue in dashboard/locale/*/messages.po; do \
		$(BIN)/pybabel -q update -i $(TEMPLATE) -o $$catalogue -l $$(basename $$(dirname $$catalogue)) \
			--ignore-obsolete --no-fuzzy-matching --ignore-pot-creation-date --no-wrap; \
	done

screenshots: $(READY)-dev
	$(BIN)/python -m tests.browser.screenshots

# Keeps the pins that still fit pyproject.toml. ARGS=--upgrade moves them all.
PIN := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-annotate \
	--custom-compile-command "make requirements" $(ARGS) pyproject.toml
requirements: $(READY)-dev
	$(PIN) --output-file requirements.txt
	$(PIN) --extra dev --constraint requirements.txt --output-file requirements-dev.txt

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt --editable .
	@touch $@

$(READY)-dev: $(READY) requirements-dev.txt
	$(BIN)/python -m pip install --quiet --requirement requirements-dev.txt
	@touch $@
