PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
NODE_TOOLS := node_modules/.installed

.PHONY: run install browser proxy node test test-slow lint docs pictures format bench lock kernels

run: $(INSTALLED)
	$(BIN)/wavebreak serve $(ARGS)

install: $(INSTALLED)

# pip fetches the pinned uv, which installs the rest in seconds.
$(INSTALLED): pyproject.toml requirements-dev.lock
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Wavebreak needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	@echo "Installing the libraries and compiling the engine. This takes two or three minutes, once."
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint requirements-dev.lock uv
	$(BIN)/uv pip install --quiet --python .venv --compile-bytecode --requirement requirements-dev.lock
	$(BIN)/uv pip install --quiet --python .venv --no-deps --no-build-isolation --editable .
	$(BIN)/wavebreak compile
	touch $@

browser: $(INSTALLED)
	@if command -v chromium >/dev/null || command -v google-chrome >/dev/null; then :; \
	elif [ "$$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release; then \
		apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium chromium-headless-shell fonts-liberation; \
	else $(BIN)/playwright install --with-deps chromium; fi

proxy:
	@if command -v nginx >/dev/null || [ -x /usr/sbin/nginx ]; then :; \
	elif [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null; then \
		apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq nginx-light; \
	else echo "nginx is not installed, so the tests behind a proxy will be skipped"; fi

# Only the checks of assets/ need Node. Nothing is built from the scripts.
node:
	@if command -v npm >/dev/null; then :; \
	elif [ "$$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release; then \
		apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends nodejs npm; \
	else echo "Checking the scripts needs Node 18.18 or later, with npm."; exit 1; fi

$(NODE_TOOLS): package.json package-lock.json | node
	npm ci --loglevel error
	touch $@

PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadgroup
# Compiled once beforehand, or every test process and worker would compile at once, and servers time out.
kernels: $(INSTALLED)
	$(BIN)/python -c "from service.execution import tasks; tasks.compile_kernels(); tasks.compile_national_kernels()"

test: browser proxy kernels
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: browser kernels
	$(PYTEST) -m slow $(ARGS)

lint: $(INSTALLED) $(NODE_TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

docs: $(INSTALLED)
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict --quiet

pictures: browser kernels
	$(BIN)/python -m benchmarks.pictures $(ARGS)

format: $(INSTALLED)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

bench: browser
	$(BIN)/python -m benchmarks $(ARGS)

LOCK := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate
lock:
	$(LOCK) --extra dev --output-file requirements-dev.lock
	$(LOCK) --constraint requirements-dev.lock --output-file requirements.lock
