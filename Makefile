PYTHON ?= python3
VENV := .venv
VENV_READY := $(VENV)/ready

# The matrices are small, so BLAS threads only get in each other's way.
export OMP_NUM_THREADS ?= 1

.PHONY: demo test test-core clean

demo: $(VENV_READY)
	$(VENV)/bin/sdsrm demo --out out/demo

# The live graphs of test-ros get the machine to themselves. All else shares it.
test: $(VENV)/libfranka-ready
	$(MAKE) --jobs=2 --output-sync --no-print-directory test-core ros test-controller
	$(MAKE) --no-print-directory test-ros

test-core: $(VENV_READY) $(VENV)/libfranka-ready
	$(VENV)/bin/pytest -q sdsrm_core/tests
	$(VENV)/bin/pytest -q tests
	cd sdsrm_bringup && PYTHONPATH=.:../sdsrm_ros test/loopback-only ../$(VENV)/bin/pytest -q

# In compat mode the package wins over the folder of the same name beside this file.
$(VENV_READY): sdsrm_core/setup.py
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install -q -e "./sdsrm_core[all,test]" --config-settings editable_mode=compat
	touch $@

$(VENV)/libfranka-ready: sdsrm_bringup/test/requirements.txt $(VENV_READY)
	$(VENV)/bin/pip install -q -r $<
	touch $@

clean:
	rm -rf .venv* build

include $(wildcard make/*.mk)
