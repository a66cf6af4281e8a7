"""The control unit and `ros2 launch` as processes, just as a user starts them."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import launching
import pytest
from rclpy.node import Node
from std_srvs.srv import SetBool, Trigger

from sdsrm_bringup.caller import Caller
from sdsrm_bringup.drivers import DRIVERS
from sdsrm_bringup.parameters import parameter_file
from sdsrm_ros.client import Client

STARTED = "Torque control is on"


class Rehearsal:
    """Leaving its `with` block ends every process. Their logs stay in `folder`.

    Attributes:
        launch: The process of the latest launch.
        prefix: A command under which the next launch runs.
    """

    def __init__(self, arm, folder, fault="none", scene="empty"):
        self.arm, self.folder, self.launch, self.prefix = arm, folder, None, []
        command = [sys.executable, "-m", "control_unit", "--ros-args"]
        command += ["-r", f"__ns:=/{launching.NAMESPACE}", "-p", f"arm:={arm}"]
        command += ["-p", f"fault:={fault}", "-p", f"scene:={scene}"]
        self._unit = self._spawn("unit", command)
        self.client = Client(launching.NAMESPACE, launching.MAX_WAIT, launching.OWN_TF)
        asker = Node("rehearsal", namespace=launching.NAMESPACE, context=self.client.node.context)
        self._caller = Caller(asker, launching.MAX_WAIT, must_stop=bool)

    def __enter__(self):
        self.report()
        return self

    def __exit__(self, *_):
        for process in filter(None, (self.launch, self._unit)):
            self._interrupt(process)
        self._caller.node.destroy_node()
        self.client.close()

    @property
    def log(self):
        return (self.folder / "launch.log").read_text()

    def begin(self, params_files=(), **arguments):
        """Launch, without waiting."""
        # A start that only a time-out would end thus fails its test.
        endless = parameter_file("sdsrm_start_arm", {"timeout": 10 * launching.MAX_WAIT})
        arguments |= {
            "arm": self.arm,
            "robot_ip": "127.0.0.1",
            "namespace": launching.NAMESPACE,
            "skills_dir": self.folder / "skills",
            "params_file": ",".join(map(str, [endless, *params_files])),
        }
        command = [*self.prefix, "ros2", "launch", "sdsrm_bringup", "panda.launch.py"]
        command += [f"{name}:={value}" for name, value in arguments.items()]
        self.launch = self._spawn("launch", command)

    def start(self, params_files=(), **arguments):
        """Launch, and give the seconds until torque control is on."""
        begun = time.monotonic()
        self.begin(params_files, **arguments)
        while f"{STARTED}," not in self.log:
            assert self.launch.poll() is None, self.log.splitlines()[-1]
            assert time.monotonic() < begun + launching.MAX_WAIT
            time.sleep(0.05)
        return time.monotonic() - begun

    def last_line_of_failure(self):
        assert self.launch.wait(launching.MAX_WAIT) == 1
        assert "Traceback" not in self.log
        return self.log.splitlines()[-1]

    def end(self):
        """Press Ctrl-C, and give the launch's exit status."""
        return self._interrupt(self.launch)

    def pid_of(self, program):
        """Among the launch's processes and theirs."""
        pids = [self.launch.pid]
        for pid in pids:
            if f"/{program}\0" in Path(f"/proc/{pid}/cmdline").read_text():
                return pid
            for children in Path(f"/proc/{pid}/task").glob("*/children"):
                pids += map(int, children.read_text().split())
        raise LookupError(program)

    def report(self):
        """The control unit's mode, load, reflexes, strikes, counts and the hand's requests."""
        return json.loads(self._caller.call(Trigger, "sdsrm_sim/report", Trigger.Request()).message)

    def set_user_stop(self, pressed):
        self._caller.call(SetBool, "sdsrm_sim/user_stop", SetBool.Request(data=pressed))

    def plug_hand(self, plugged):
        self._caller.call(SetBool, "sdsrm_sim/plug_hand", SetBool.Request(data=plugged))

    def _spawn(self, name, command):
        with open(self.folder / f"{name}.log", "wb") as log:
            return subprocess.Popen(
                command,
                cwd=Path(__file__).parent,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )

    @staticmethod
    def _interrupt(process):
        """As a terminal does, signal the whole group."""
        for request in (signal.SIGINT, signal.SIGKILL):
            if process.poll() is None:
                os.killpg(process.pid, request)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(30.0)
        return process.returncode


def with_driver(arm):
    """`arm` as a test's parameter, which skips where its driver is not sourced."""
    needed = (*DRIVERS[arm].packages(hand=True), *launching.CONTROL, "ros2launch")
    return pytest.param(arm, marks=launching.needs(*needed, modules=["mujoco"]))


ARMS = [with_driver(arm) for arm in DRIVERS]
