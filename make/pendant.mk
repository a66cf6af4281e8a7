# make pendant [PENDANT_FLAGS="--scene bottles"]
# make benchmark-load [RUNS=20]
RUNS ?= 20

.PHONY: pendant test-pendant benchmark-pendant benchmark-load pendant-extras pendant-browser

ROS_PIP := tools/ros/run python -m pip install -q --disable-pip-version-check

pendant: pendant-extras
	tools/ros/run python -m sdsrm_pendant.simulation --out out/pendant $(PENDANT_FLAGS)

test-pendant: pendant-browser
	tools/ros/run python -m pytest -q sdsrm_pendant/test

benchmark-pendant: pendant-browser
	tools/ros/run python sdsrm_pendant/test/measure_stream.py out/pendant-stream

benchmark-load: pendant-extras
	tools/ros/run python sdsrm_pendant/test/measure_load.py out/load $(RUNS)

pendant-extras: ros
	$(ROS_PIP) -r sdsrm_pendant/requirements.txt

pendant-browser: pendant-extras
	$(ROS_PIP) -r sdsrm_pendant/test/requirements.txt
	sdsrm_pendant/test/find-chromium --install
