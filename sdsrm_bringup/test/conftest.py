"""Keeps every test on loopback, in a ROS domain of its own."""

import contextlib
import os
from importlib.util import find_spec


def pytest_configure(config):
    # A fixture would not reach the launch tests, which are not test functions.
    if find_spec("rclpy") and find_spec("sdsrm_ros"):
        from sdsrm_ros.demo.graph import private_domain

        domain = contextlib.ExitStack()
        domain.enter_context(private_domain())
        config.add_cleanup(domain.close)
        # The launch would keep these, and with them a test could join the user's own Gazebo.
        for way_out in ("GZ_IP", "GZ_PARTITION", "GZ_RELAY"):
            os.environ.pop(way_out, None)
