"""The node sdsrm_hand, for a gripper that has a driver of its own."""

import time

from rclpy.exceptions import NameValidationException
from rclpy.validate_topic_name import validate_topic_name

from sdsrm_core import SdsrmError
from sdsrm_ros.hand.driven import DrivenGripper
from sdsrm_ros.hand.franka import FrankaDriver
from sdsrm_ros.hand.gripper_command import GripperCommandDriver
from sdsrm_ros.hand.server import HandServer
from sdsrm_ros.hand.settings import GRIPPER_COMMAND, PARAMETERS, HandSettings
from sdsrm_ros.node import SdsrmNode

_POLL_PERIOD = 1 / 30  # s, for the 30 Hz that HandState names
# A launch starts the driver later than this node, and ends it sooner. That is not worth a warning.
_TIME_TO_START = 30.0  # s
_TIME_TO_END = 1.0  # s


class HandNode(SdsrmNode):
    """It commands nothing as it starts or ends, so a grasp outlasts it."""

    def __init__(self) -> None:
        super().__init__("sdsrm_hand")
        settings = self._read_settings()
        kind = GripperCommandDriver if settings.interface == GRIPPER_COMMAND else FrankaDriver
        self._gripper = DrivenGripper(self, kind(self, settings), settings)
        self.claim_name()
        self._server = HandServer(self, self._gripper, settings.timeout)
        self._logged_fault: str | None = None
        self._quiet_until = time.monotonic() + _TIME_TO_START
        self.every(_POLL_PERIOD, self._poll)

    def _read_settings(self) -> HandSettings:
        settings = HandSettings.checked({name: self.setting(name) for name in PARAMETERS})
        for name in (settings.action, settings.topic):
            try:
                validate_topic_name(name)
            except NameValidationException as error:
                raise SdsrmError(f"{name!r} is no ROS name. Check action and topic.") from error
        return settings

    def _poll(self) -> None:
        if self._gripper.poll():
            self._server.report()
            self._quiet_until = time.monotonic() + _TIME_TO_END
            if self._logged_fault != "":
                self._logged_fault = ""
                self.get_logger().info("The hand answers.")
        elif time.monotonic() > self._quiet_until:
            fault = self._gripper.fault
            if fault not in ("", self._logged_fault):
                self._logged_fault = fault
                self.get_logger().warning(fault)
