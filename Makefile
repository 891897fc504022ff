PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# MicroPython for computers that pip has no wheel for. Without Node.js, what needs it is skipped.
INSTALL_WEBASSEMBLY := npm install --silent --prefix $(VENV) \
	@micropython/micropython-webassembly-pyscript || echo "No WebAssembly MicroPython; going on."

.PHONY: demo test lint clean

demo: $(VENV)/.product
	$(BIN)/python tools/demo.py

test: $(VENV)/.dev
	$(BIN)/pytest -q -n auto --dist worksteal

lint: $(VENV)/.dev $(VENV)/.stubs
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --config-file mypy-firmware.ini
	for file in $$(find shared firmware -name '*.py'); do \
		$(BIN)/mpy-cross -o $(VENV)/check.mpy $$file || exit 1; \
	done

clean:
	rm -rf $(VENV) typings build dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	test -x $(BIN)/micropython || $(INSTALL_WEBASSEMBLY)
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	$(INSTALL_WEBASSEMBLY)
	touch $@ $(VENV)/.product

$(VENV)/.stubs: | $(BIN)/python
	$(BIN)/pip install --quiet --upgrade --target typings 'micropython-rp2-stubs==1.29.*'
	touch $@
