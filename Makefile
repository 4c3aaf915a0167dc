PYTHON ?= python3
BIN := .venv/bin
RUNNABLE := .venv/.runnable
INSTALLED := .venv/.installed
PIP_INSTALL := $(BIN)/python -m pip install --quiet --no-compile --no-deps
SAM := SAM_CLI_TELEMETRY=0 .tools/sam/bin/sam

# What the functions are built for: the template's runtime and architecture, unless the emulator runs them.
LAMBDA_PYTHON ?= 3.13
LAMBDA_PLATFORM ?= aarch64-manylinux_2_34
BUILD_DIR ?= .aws-sam/build
LIBRARIES := .aws-sam/libraries/$(LAMBDA_PYTHON)-$(LAMBDA_PLATFORM)

.PHONY: install demo screenshots test lint bench build deploy test-deploy test-faults simulate test-install emulator

install: $(INSTALLED)

# occwatch and the libraries that it runs on. The demo loads few of their modules, so none is compiled ahead.
$(RUNNABLE): pyproject.toml requirements/runtime.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "occwatch needs Python 3.11 or later: make PYTHON=python3.13")'
	$(PYTHON) -m venv .venv
	$(PIP_INSTALL) --requirement requirements/runtime.txt --editable .
	touch $@

# The tools that test, check and deploy it, too.
$(INSTALLED): $(RUNNABLE) requirements/dev.txt
	$(PIP_INSTALL) --requirement requirements/dev.txt
	-$(BIN)/python -m compileall -qq -j 0 .venv/lib
	touch $@

demo: $(RUNNABLE)
	$(BIN)/occwatch demo

# The pictures in docs/images, taken of the demo. It needs Chromium.
screenshots: install
	$(BIN)/python docs/screenshots.py

test: install
	$(BIN)/pytest --numprocesses auto --dist worksteal

test-faults: install
	FAULTS=long $(BIN)/pytest --numprocesses auto --dist worksteal --timeout 1800 tests/faults

simulate: install
	$(BIN)/python -m tests.faults.simulation memos
	$(BIN)/python -m tests.faults.simulation books

# The demo, installed as the README says: from the clone, and from the last commit by its git URL.
test-install: install
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; cd "$$scratch"; \
	export PATH="$(CURDIR)/$(BIN):$$PATH" UV_TOOL_DIR="$$scratch/uv" UV_TOOL_BIN_DIR="$$scratch/bin"; \
	export PIPX_HOME="$$scratch/pipx" PIPX_BIN_DIR="$$scratch/bin" PIPX_MAN_DIR="$$scratch/man"; \
	for install in "uv tool install --quiet $(CURDIR)" "uv tool install --quiet git+file://$(CURDIR)" "pipx install --quiet $(CURDIR)"; do \
		rm -rf bin uv; \
		$$install; \
		bin/occwatch demo > shown; \
		grep --max-count 1 "OCC digest" shown; \
	done

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy docs/screenshots.py
	$(BIN)/lint-imports
	$(BIN)/cfn-lint template.yaml

bench: emulator
	$(BIN)/python -m benchmarks

build: .tools/sam/.installed $(LIBRARIES).installed
	$(SAM) build --build-in-source --build-dir $(BUILD_DIR)

# A name given here would hide the one that SAM saved, and taking it would make a second stack.
deploy: build
	@test -e samconfig.toml || echo "No earlier answers are here. To upgrade a stack, give its name and all its parameters."
	$(SAM) deploy --guided $(if $(wildcard samconfig.toml),,--stack-name occwatch) --capabilities CAPABILITY_IAM

test-deploy: emulator
	$(BIN)/pytest --tb=short --timeout 600 tests/deploy

# MiniStack, and the functions built for this machine's Python, on which it runs them.
emulator: install .tools/ministack/.installed
	AWS_EC2_METADATA_DISABLED=true $(MAKE) build BUILD_DIR=.aws-sam/emulator LAMBDA_PLATFORM=native \
		LAMBDA_PYTHON=$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_python_version())')

# SAM and MiniStack pin libraries of their own, so each has its own environment.
.tools/%/.installed: requirements/%.txt | $(INSTALLED)
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(@D)
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(@D) --requirement $<
	touch $@

# Lambda cannot keep the bytecode that it compiles, and only its own version of Python can supply it.
define compile
	@if python=$$($(BIN)/uv python find --no-project $(LAMBDA_PYTHON) 2>/dev/null); then \
		"$$python" -m compileall -q -f -j 0 --invalidation-mode unchecked-hash $(1); \
	else \
		echo "Python $(LAMBDA_PYTHON) was not found, so the functions will take about twice as long to start."; \
	fi
endef

# awscrt is only for `aws login`, and would slow every cold start.
$(LIBRARIES).installed: requirements/runtime.txt | $(INSTALLED)
	rm -rf $(LIBRARIES)
	grep -v ^awscrt= $< | $(BIN)/uv pip install --quiet --target $(LIBRARIES) --requirement - --only-binary :all: --link-mode copy \
		--python $(BIN)/python --python-version $(LAMBDA_PYTHON) \
		$(addprefix --python-platform=,$(filter-out native,$(LAMBDA_PLATFORM)))
	$(call compile,$(LIBRARIES))
	touch $@

# `sam build` calls this for each function. Its default builder would pack no libraries.
build-%Function: $(LIBRARIES).installed
	cp -R shared/occwatch functions "$(ARTIFACTS_DIR)"
	find "$(ARTIFACTS_DIR)" -name __pycache__ -prune -exec rm -r {} +
	$(call compile,"$(ARTIFACTS_DIR)")
	cp -R $(LIBRARIES)/. "$(ARTIFACTS_DIR)"
