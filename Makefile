# `make demo` and `make test` need only Python 3.11+ and make: each sets up .venv itself.

PYTHON ?= python3
BIN := .venv/bin
DEMO := build/demo

.PHONY: demo test lint bench docs messages clean

demo: .venv/.has-product
	@mkdir -p $(DEMO)
	@printf '\n== Search patterns (GOST 7.52, cp866) to MARC 21\n\n'
	@$(BIN)/gost-bridge show examples/search-patterns.iso -n 1
	@echo
	@$(BIN)/gost-bridge convert examples/search-patterns.iso -o $(DEMO)/catalogue.mrk
	@echo; sed '/^$$/q' $(DEMO)/catalogue.mrk
	@printf '== A thesaurus (ФОЛИЯ, cp1251) to SKOS\n\n'
	@$(BIN)/gost-bridge convert examples/thesaurus.iso -o $(DEMO)/thesaurus.rdf --base-uri https://example.org/t/
	@echo; awk '/<skos:Concept /{on=1} on{print} /<\/skos:Concept>/{exit}' $(DEMO)/thesaurus.rdf
	@printf '\n== Headings (GOST 7.80) to MARC 21 authority\n\n'
	@$(BIN)/gost-bridge convert examples/headings.txt -o $(DEMO)/authorities.mrk
	@echo; grep '^=1' $(DEMO)/authorities.mrk | awk '!seen[$$1]++'
	@printf '\nThe files are in $(DEMO)/.\n'

test: .venv/.has-test
	$(BIN)/python -m pytest -n auto -q

lint: .venv/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

bench: .venv/.has-product
	$(BIN)/python -m compileall -q bridge
	$(BIN)/python -m benchmarks $(ONLY)

docs: .venv/.has-product
	$(BIN)/python -m tools.docs

messages: .venv/.has-product
	$(BIN)/python -m tools.messages

clean:
	rm -rf .venv build *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.has-product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
