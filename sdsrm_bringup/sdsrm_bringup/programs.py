"""The package's executables. They catch Ctrl-C before anything heavy is imported."""

from sdsrm_ros.programs import catch_stop_signals


def run_gazebo_controllers() -> int:
    must_stop = catch_stop_signals()
    from sdsrm_bringup.gazebo_controllers import main

    return main(must_stop)


def run_gazebo_push() -> int:
    must_stop = catch_stop_signals()
    from sdsrm_bringup.gazebo_push import GazeboPush
    from sdsrm_ros.node import serve

    return serve(GazeboPush, must_stop)


def run_keep_arm() -> int:
    must_stop = catch_stop_signals()
    from sdsrm_bringup.keep_arm import main

    return main(must_stop)


def run_load_controllers() -> int:
    must_stop = catch_stop_signals()
    from sdsrm_bringup.load_controllers import main

    return main(must_stop)


def run_start_arm() -> int:
    must_stop = catch_stop_signals()
    from sdsrm_bringup.start_arm import main

    return main(must_stop)
