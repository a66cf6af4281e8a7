"""The driver's two processes: the controller manager, and the gripper's node."""

import math
import os
import time
from pathlib import Path

from ament_index_python import get_package_prefix

from sdsrm_bringup import faults
from sdsrm_bringup.child import Child
from sdsrm_bringup.start_settings import StartSettings
from sdsrm_core import SdsrmError
from sdsrm_ros.priorities import raise_ordinary_threads

_NO_HAND = (
    "The Franka Hand does not answer. Connect it, and choose it as the end effector in Desk; "
    "or launch with hand:=false."
)


class DriverProcesses:
    """The driver from one start to its end, and what its log has reported.

    Attributes:
        stop_cause: Why torque control ended, with the cure, or None.
        lacks_priority: Whether the manager was refused real-time scheduling.
    """

    def __init__(self, settings: StartSettings, namespace: str) -> None:
        self.settings = settings
        self._arguments = ["--ros-args", "-r", f"__ns:={namespace}"]
        for file in settings.parameter_files:
            self._arguments += ["--params-file", file]
        manager = _libraries("controller_manager") / "controller_manager/ros2_control_node"
        self._manager = Child([str(manager), *self._arguments])
        self._hand = self._start_hand() if settings.hand else None
        self.stop_cause: str | None = None
        self.lacks_priority = False
        self._explanation: str | None = None
        self._first_error: str | None = None
        self._hand_error: str | None = None
        self._connecting_since: float | None = None
        self._hand_connecting_since = math.inf
        self._gave_up = False

    @property
    def manager_has_ended(self) -> bool:
        return self._manager.has_ended

    @property
    def hand_has_ended(self) -> bool:
        return self._hand is not None and self._hand.has_ended

    def read_logs(self) -> None:
        """Call this often: a process that finds its pipe full has to wait."""
        for line in self._hand.new_lines() if self._hand else ():
            if "Trying to establish a connection" in line:
                self._hand_connecting_since = time.monotonic()
            # An error of libfranka's means that there is no hand. Another is the node's own.
            if _is_error(line) and "franka: " not in line:
                self._hand_error = self._hand_error or line
        for line in self._manager.new_lines():
            self.stop_cause = self.stop_cause or faults.stop_explanation(line)
            self._explanation = faults.explanation(line) or self._explanation
            if _is_error(line):
                self._first_error = self._first_error or line
            if "Connecting to robot" in line:
                self._connecting_since = time.monotonic()
            elif "connected to robot" in line:
                self._connecting_since = None
            self._gave_up |= "Could not load and initialize hardware" in line
            self.lacks_priority |= "Could not enable FIFO" in line

    def check_start(self) -> None:
        """Raise SdsrmError if it is of no use to wait for the manager any longer."""
        self.read_logs()
        if self._gave_up or self.manager_has_ended or self.stop_cause:
            raise SdsrmError("The driver has failed.")
        # libfranka itself would wait for a minute.
        since = self._connecting_since
        if since and time.monotonic() > since + self.settings.connect_timeout:
            raise SdsrmError(faults.UNREACHABLE)

    def check_hand(self, waited: float) -> None:
        """Raise SdsrmError if a hand that has been silent for `waited` seconds is not there."""
        has_ended = self.hand_has_ended  # Asked first, so that its last lines are read.
        self.read_logs()
        # A busy machine takes seconds to start the node, and those are not the hand's.
        connecting = min(waited, time.monotonic() - self._hand_connecting_since)
        settings = self.settings
        if has_ended or connecting > settings.connect_timeout or waited > settings.timeout:
            if self._hand_error:
                raise SdsrmError(
                    f"The hand's node has failed. {faults.quotation(self._hand_error)}"
                )
            raise SdsrmError(_NO_HAND)

    def raise_message_priority(self) -> None:
        """Raise the manager's threads that pass commands to the torque loop, and states from it."""
        if self.settings.message_priority:
            raise_ordinary_threads(self._manager.pid, self.settings.message_priority)

    def restart_hand(self) -> None:
        """The hand keeps its grasp meanwhile, and the arm is left alone."""
        if self._hand:
            self._hand.end(timeout=1.0)
            self._hand, self._hand_error = self._start_hand(), None
            self._hand_connecting_since = math.inf

    def explain(self, error: SdsrmError) -> str:
        """The cause of `error` as the log has it, for the services' replies say less."""
        self.read_logs()
        if cause := self.stop_cause or self._explanation:
            return cause
        return f"{error} {faults.quotation(self._first_error)}" if self._first_error else str(error)

    def end(self, at_once: bool = False) -> None:
        # While libfranka connects it ignores signals, and then there is no motion to end.
        self._manager.end(timeout=0.0 if at_once or self._connecting_since else 3.0)
        if self._hand:
            self._hand.end(timeout=1.0)

    def _start_hand(self) -> Child:
        settings, package = self.settings, self.settings.driver.package("gripper")
        command = [str(_libraries(package) / package / f"{package}_node"), *self._arguments]
        command += ["-r", "__node:=franka_gripper", "-r", "~/joint_states:=joint_states"]
        command += ["-p", f"robot_ip:='{settings.robot_ip}'"]
        command += ["-p", f"joint_names:={settings.driver.fingers}"]
        # Both drivers call their library libgripper_server.so, and a lab may have sourced both.
        folders = filter(None, [str(_libraries(package)), os.environ.get("LD_LIBRARY_PATH")])
        return Child(command, LD_LIBRARY_PATH=os.pathsep.join(folders))


def _libraries(package: str) -> Path:
    return Path(get_package_prefix(package), "lib")


def _is_error(line: str) -> bool:
    return "[ERROR]" in line or "[FATAL]" in line
