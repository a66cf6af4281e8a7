# make mutants [MUTANT_FLAGS="--count 300 --seed 0"]
.PHONY: mutants

mutants: ros
	tools/ros/run python -m pip install -q --disable-pip-version-check -r tools/mutants/requirements.txt
	tools/ros/run python tools/mutants/run_mutants.py --out out/mutants $(MUTANT_FLAGS)
