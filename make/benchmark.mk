# make benchmark [DATA=folder] [PARTS="speed scaling"] [BENCHMARK_FLAGS=--update-docs]
DATA ?= ../shared/data
BENCHMARK_VENV := .venv-benchmark

.PHONY: benchmark

benchmark: $(BENCHMARK_VENV)/ready
	$(BENCHMARK_VENV)/bin/python -m benchmarks --data "$(DATA)" --out out/benchmark $(BENCHMARK_FLAGS) $(PARTS)

$(BENCHMARK_VENV)/ready: benchmarks/requirements.txt sdsrm_core/setup.py
	$(PYTHON) -m venv $(BENCHMARK_VENV)
	$(BENCHMARK_VENV)/bin/pip install -q -r benchmarks/requirements.txt
	$(BENCHMARK_VENV)/bin/pip install -q -e ./sdsrm_core --config-settings editable_mode=compat
	touch $@
