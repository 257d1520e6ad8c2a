# `make run` and `make test` set up everything that they need in .venv.
PYTHON ?= python3
BIN := .venv/bin
NATIVE := $(shell find native -name '*.h' -o -name '*.cpp')
INSTALL := $(BIN)/python -m pip install --quiet

.PHONY: run test lint format bench clean

run: .venv/built
	$(BIN)/python examples/first_analysis.py

test: .venv/built .venv/dev
	$(BIN)/python -m pytest $(ARGS)

lint: .venv/built .venv/dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(NATIVE)

format: .venv/dev
	$(BIN)/ruff format
	$(BIN)/clang-format -i $(NATIVE)

bench: .venv/built .venv/bench
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf .venv build dist

.venv/created: pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) --upgrade "pip>=25.1"
	$(INSTALL) --group build
	touch $@

.venv/dev .venv/bench: .venv/created
	$(INSTALL) --group $(notdir $@)
	touch $@

# Editable, so only native changes need a rebuild. WERROR=ON makes compiler warnings errors.
.venv/built: .venv/created CMakeLists.txt $(NATIVE)
	PATH="$(CURDIR)/$(BIN):$$PATH" $(INSTALL) --no-build-isolation --editable . \
		-Cbuild-dir=build/native -Ccmake.define.GRAPESHOT_WERROR=$(or $(WERROR),OFF)
	touch $@
