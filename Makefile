PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
SOURCES := $(shell find adapters contract features kit reference_engine reports steps \
	-type f -not -name '*.pyc' | sort)
# An editable install links each file, so it is redone whenever the list of files changes.
INSTALLED := .venv/installed-$(firstword $(shell echo $(SOURCES) | cksum))

.PHONY: demo test lint measure mutants bench

demo: $(INSTALLED)
	$(BIN)/crosscert certify

test: $(INSTALLED)
	$(BIN)/pytest -n auto

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict -p crosscert

measure: $(INSTALLED)
	$(BIN)/python -m calibration

mutants: $(INSTALLED)
	$(PIP) cosmic-ray==8.9.0
	$(BIN)/python -m calibration.mutants

bench: $(INSTALLED)
	$(PIP) pams==0.3.0
	status=0; for name in certify engine scale; do \
		$(BIN)/python -m benchmarks.$$name || status=1; done; exit $$status

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(PIP) --editable ".[dev]" --config-settings editable_mode=strict
	rm -f .venv/installed-*
	touch $@
