PYTHON ?= python3
PORT ?= 8000
FLAGS ?=
BIN := .venv/bin
READY := .venv/.ready
# Or the first kernels to start would each compile sympy.
export UV_COMPILE_BYTECODE ?= 1

.PHONY: install book serve data lab pdf test quick check lint bench clean

book: $(READY)  ## the website, in _build/html
	$(BIN)/ecolib site _build/html --work _build/work $(FLAGS)

serve: book  ## the website over http, which its code boxes need
	$(BIN)/python -m http.server $(PORT) --bind 127.0.0.1 --directory _build/html

data: $(READY)  ## the labs' open data, so that the next build runs every lab
	$(BIN)/ecolib data

lab: $(READY)  ## the chapters as notebooks, in JupyterLab
	$(BIN)/ecolib notebooks notebooks
	$(BIN)/jupyter lab notebooks

pdf: $(READY)  ## the whole book, in _build/book.pdf
	$(BIN)/ecolib pdf _build/book.pdf --work _build/work $(FLAGS)

test: $(READY)  ## every test, the built site included
	$(BIN)/pytest -n auto --dist worksteal

quick: $(READY)  ## the unit tests alone
	$(BIN)/pytest -n auto --dist worksteal -m "not slow and not browser"

check: lint quick book  ## a verdict on a change: only the pages that it can affect are run again

lint: $(READY)  ## ruff on all code, the pages' cells included, the import rules, and mypy on ecolib
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf _build/cells
	$(BIN)/ecolib notebooks _build/cells --solutions
# A cell that becomes a box for code must stand alone, so it repeats its imports (F811).
	$(BIN)/ruff check --no-respect-gitignore --line-length 77 --ignore F811 _build/cells/chapters _build/cells/exercises
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

bench: $(READY)  ## every benchmark, beside its baseline
	@for script in tests/benchmarks/bench_*.py; do echo "== $$script"; $(BIN)/python $$script || exit 1; done

clean:
	rm -rf _build

install: $(READY)

$(READY): pyproject.toml uv.lock
	test -x $(BIN)/uv || { $(PYTHON) -m venv .venv && $(BIN)/python -m pip install --quiet uv; }
	$(BIN)/uv sync --locked --all-extras --inexact $(if $(shell command -v npm),--no-extra npm)
	-$(BIN)/python -c "from ecolib.book.publish import _runtime; _runtime.fetch()"
	touch $@
