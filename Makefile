# `make run` and `make test` set up everything that they need in .venv.
PYTHON ?= python3
BIN := .venv/bin
NATIVE := $(shell find native -name '*.h' -o -name '*.cpp')
JAVA := pom.xml $(shell find java examples/*/src examples/*/pom.xml -type f -not -path '*/target/*')
CORE_TESTS := -k 'not metis and not range and not 2_gib' tests/loading \
	$(addprefix --ignore tests/loading/test_,transfers.py folders.py stores.py) \
	$(addprefix tests/api/test_,graph.py context.py outputs.py) tests/cli \
	tests/engine/test_snapshots.py tests/algorithms/test_expected_results.py \
	tests/udf/test_app_examples.py tests/jvm/test_java_apps.py
MVN := mvn --batch-mode --quiet
INSTALL := $(BIN)/python -m pip install --quiet

.PHONY: run docs test soak test-oldest sanitize portability wheel lint format bench clean

run: .venv/built .venv/tutorial
	@$(BIN)/python tools/run_tutorial.py build/tutorial

docs: .venv/built .venv/docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build
	@echo "The manual is in $(CURDIR)/build/site/index.html"

# Two files at a time, since much of a test's time is one thread that compiles or starts something.
test: .venv/built .venv/dev .venv/java
	$(BIN)/python -m pytest --numprocesses=2 --dist=loadfile $(ARGS)

soak: .venv/built .venv/dev .venv/java
	$(BIN)/python tools/soak.py $(or $(MINUTES),20)

# The core tests, with each dependency held to its lower bound in pyproject.toml.
test-oldest: .venv/built
	$(PYTHON) -m venv build/oldest
	sed -n '/^dependencies = /,/^]/s/.*"\(.*\)>=\(.*\)",/\1==\2/p' pyproject.toml > build/oldest.txt
	build/oldest/bin/pip install --quiet --constraint build/oldest.txt '.[mpi,metis]' \
		hypothesis networkx polars psutil pytest scipy -Cbuild-dir=build/oldest/native
	build/oldest/bin/python -m pytest $(CORE_TESTS) $(ARGS)

# The tests, on a second build of the core with AddressSanitizer and UBSan. Needs Linux and GCC.
# The sanitizer holds on to freed memory, and the packaging tests build their own core.
sanitize: build/sanitized/built .venv/dev .venv/java
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0:handle_segv=0:allocator_may_return_null=1 \
	PYTHONPATH="$(CURDIR)/tests/sanitized" $(BIN)/python -m pytest --capture=sys \
		--deselect tests/engine/test_memory.py --deselect tests/project/test_packaging.py $(ARGS)

# Compiles the core as macOS would see it, and for arm64. .ci/run installs the two compilers.
portability: .venv/created
	$(MAKE) --no-print-directory --jobs 2 --keep-going --file tools/portability/Makefile

# A wheel in dist/, for this version of Python. Needs Linux, Maven and a JDK.
wheel: .venv/created .venv/wheel
	$(BIN)/python tools/make_wheel.py

lint: .venv/built .venv/dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(NATIVE)
	$(MVN) --non-recursive spotless:check

format: .venv/built .venv/dev
	$(BIN)/python tools/reference_table.py
	$(BIN)/python tools/networkx_table.py
	$(BIN)/ruff format
	$(BIN)/clang-format -i $(NATIVE)
	$(MVN) --non-recursive spotless:apply

bench: .venv/built .venv/bench .venv/java
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf .venv build dist java/*/target examples/*/target

.venv/created: pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) --upgrade "pip>=25.1"
	$(INSTALL) --group build
	touch $@

.venv/dev .venv/wheel .venv/bench .venv/docs .venv/tutorial: .venv/created
	$(INSTALL) --group $(notdir $@)
	touch $@

# Editable, so only native changes need a rebuild. WERROR=ON makes compiler warnings errors.
.venv/built: .venv/created CMakeLists.txt cmake/Java.cmake $(NATIVE) $(JAVA)
	PATH="$(CURDIR)/$(BIN):$$PATH" $(INSTALL) --no-build-isolation --editable . \
		-Cbuild-dir=build/native -Ccmake.define.GRAPESHOT_WERROR=$(or $(WERROR),OFF)
	touch $@

build/sanitized/built: .venv/built
	PATH="$(CURDIR)/$(BIN):$$PATH" $(INSTALL) --no-build-isolation --no-deps --upgrade \
		--target $(@D)/site . -Cbuild-dir=$(@D)/native -Cinstall.strip=false \
		-Ccmake.build-type=None -Ccmake.define.GRAPESHOT_SANITIZE=ON
	touch $@

# Runs the SDK's own tests, installs it, and builds the examples against it as a user would.
.venv/java: .venv/built
	@if command -v mvn >/dev/null && command -v javac >/dev/null; then set -ex; \
		$(MVN) install -Dmaven.compiler.failOnWarning=true; \
		for example in java giraph graphx; do \
			$(MVN) --file examples/$$example package -Dmaven.compiler.failOnWarning=true; \
		done; \
	else echo "Without Maven and a JDK, the Java tests are skipped."; fi
	touch $@
