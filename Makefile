# Every target does its own set-up: system packages, a virtual environment and an editable install.
PYTHON ?= python3
VENV ?= .venv
BUILD ?= build/dev
CHECKS ?= false
TESTS ?=

BIN := $(abspath $(VENV))/bin
NEED := PYTHON="$(PYTHON)" sh scripts/system-packages.sh
FORTRAN_2008 := $(wildcard fortran/fast/*/*.f90 fortran/fast/*/*.inc)
FLANG = $$(command -v flang-new-19 || command -v flang-new || command -v flang)
# The tests that reach compiled code, less those of how Python's threads, processes and clusters behave.
KERNEL_TESTS := tests/algorithm595 tests/fast tests/questions \
	$(patsubst %,--ignore-glob=*/test_%.py,as_a_guest child_process dask_pool threads)
export PATH := $(BIN):$(PATH)

.PHONY: run test test-checked test-flang test-installs lint format wheel setup setup-bench setup-ci compilers clean

run: $(BUILD)/with-nothing
	"$(BIN)/python" examples/knights_tour.py
	"$(BIN)/pyhc" cheapest examples/stops.csv

test: $(BUILD)/with-test
	"$(BIN)/pytest" $(TESTS)

# With the Fortran built under -fcheck=all -ftrapv.
test-checked:
	$(MAKE) test VENV=build/checked-venv BUILD=build/checked CHECKS=true TESTS="$(KERNEL_TESTS)"

test-flang:
	@$(NEED) flang
	FC=$(FLANG) $(MAKE) test VENV=build/flang-venv BUILD=build/flang TESTS="$(KERNEL_TESTS)"

test-installs: wheel
	bash .ci/check-installs

lint: $(BUILD)/with-test $(BUILD)/with-lint
	@$(NEED) ftnchek
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"
	"$(BIN)/fortitude" check fortran
	changes=$$("$(BIN)/fprettify" --diff $(FORTRAN_2008) 2>&1) && test -z "$$changes" || { echo "$$changes"; exit 1; }
	sh scripts/check-allocations.sh $(FORTRAN_2008)
	sh scripts/check-fortran77.sh fortran/alg595/*.f

format: $(BUILD)/with-lint
	"$(BIN)/ruff" format
	"$(BIN)/fprettify" $(FORTRAN_2008)

# Of what is committed: an sdist, a plain wheel made from it, and that wheel with libgfortran inside.
wheel: $(VENV)/wheel-tools
	rm -rf dist
	"$(BIN)/python" -m build --outdir dist/plain -Csetup-args=-Dfortran=enabled
	mv dist/plain/*.tar.gz dist
	"$(BIN)/auditwheel" repair --wheel-dir dist dist/plain/*.whl

setup: $(BUILD)/with-all

setup-bench: $(BUILD)/with-bench

setup-ci: $(BUILD)/with-test $(BUILD)/with-lint $(VENV)/wheel-tools
	@$(NEED) ftnchek flang nauty-geng

clean:
	rm -rf build dist .venv

compilers:
	@$(NEED) gfortran headers venv

# pyproject.toml says why Meson is held back.
$(VENV)/ready: | compilers
	@echo "Making the virtual environment $(VENV)"
	@"$(PYTHON)" -m venv "$(VENV)"
	@"$(BIN)/python" -m pip install --quiet "pip>=23.1" meson-python "meson<1.13" ninja "numpy>=2.0" psutil \
		"highspy>=1.10,!=1.15.*,!=1.16.0"
	@touch $@

# auditwheel wants a newer patchelf than some systems have.
$(VENV)/wheel-tools: $(VENV)/ready
	@"$(BIN)/python" -m pip install --quiet build auditwheel patchelf
	@touch $@

# The stem names the extra to install with the package.
$(BUILD)/with-%: pyproject.toml $(VENV)/ready | compilers
	@echo "Building pyhc and installing what it needs"
	@"$(BIN)/python" -m pip install --quiet --no-build-isolation --editable ".$(filter-out [nothing],[$*])" \
		-Cbuild-dir=$(BUILD) -Csetup-args=-Dfortran=enabled -Csetup-args=-Dchecks=$(CHECKS)
	@touch $@
