"""The package's executables. They catch Ctrl-C before anything heavy is imported."""

from functools import partial
from importlib import import_module

from sdsrm_ros.programs import catch_stop_signals


def _run(module: str) -> int:
    must_stop = catch_stop_signals()
    return import_module(f"sdsrm_bringup.{module}").main(must_stop)


run_gazebo_controllers = partial(_run, "gazebo_controllers")
run_keep_arm = partial(_run, "keep_arm")
run_load_controllers = partial(_run, "load_controllers")
run_start_arm = partial(_run, "start_arm")


def run_gazebo_push() -> int:
    must_stop = catch_stop_signals()
    from sdsrm_bringup.gazebo_push import GazeboPush
    from sdsrm_ros.node import serve

    return serve(GazeboPush, must_stop)
