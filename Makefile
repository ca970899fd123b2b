# Every target does its own set-up: system packages, a virtual environment and an editable install.
PYTHON ?= python3
VENV ?= .venv
BUILD ?= build/dev
CHECKS ?= false

BIN := $(abspath $(VENV))/bin
NEED := PYTHON="$(PYTHON)" sh scripts/system-packages.sh
FORTRAN_2008 := $(wildcard fortran/fast/*/*.f90 fortran/fast/*/*.inc)
export PATH := $(BIN):$(PATH)

.PHONY: run test test-checked lint format setup setup-bench compilers clean

run: $(BUILD)/with-nothing
	"$(BIN)/python" examples/knights_tour.py

test: $(BUILD)/with-test
	"$(BIN)/pytest"

# The same tests, with the Fortran built under -fcheck=all -ftrapv.
test-checked:
	$(MAKE) test VENV=build/checked-venv BUILD=build/checked CHECKS=true

lint: $(BUILD)/with-test $(BUILD)/with-lint
	@$(NEED) ftnchek
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"
	"$(BIN)/fortitude" check fortran
	changes=$$("$(BIN)/fprettify" --diff $(FORTRAN_2008) 2>&1) && test -z "$$changes" || { echo "$$changes"; exit 1; }
	sh scripts/check-fortran77.sh fortran/alg595/*.f

format: $(BUILD)/with-lint
	"$(BIN)/ruff" format
	"$(BIN)/fprettify" $(FORTRAN_2008)

setup: $(BUILD)/with-all

setup-bench: $(BUILD)/with-bench

clean:
	rm -rf build dist .venv

compilers:
	@$(NEED) gfortran headers venv

$(VENV)/ready: | compilers
	@echo "Making the virtual environment $(VENV)"
	@"$(PYTHON)" -m venv "$(VENV)"
	@"$(BIN)/python" -m pip install --quiet "pip>=23.1" meson-python ninja "numpy>=2.0"
	@touch $@

# The stem names the extra to install with the package.
$(BUILD)/with-%: pyproject.toml $(VENV)/ready | compilers
	@echo "Building pyhc and installing what it needs"
	@"$(BIN)/python" -m pip install --quiet --no-build-isolation --editable ".$(filter-out [nothing],[$*])" \
		-Cbuild-dir=$(BUILD) -Csetup-args=-Dfortran=enabled -Csetup-args=-Dchecks=$(CHECKS)
	@touch $@
