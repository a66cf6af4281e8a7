"""Runs a real arm's driver: starts torque control, says why it has ended, and brings it back."""

import time
from collections.abc import Callable

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from std_msgs.msg import String
from std_srvs.srv import Trigger

from sdsrm_bringup.caller import Caller, exit_status_of
from sdsrm_bringup.controllers import CONTROLLER, Controllers
from sdsrm_bringup.driver_processes import DriverProcesses
from sdsrm_bringup.start_arm import ArmStarter
from sdsrm_core import SdsrmError
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.hand.finger_joint import FingerJoint
from sdsrm_ros.hand.franka import MAX_STAMP_GAP
from sdsrm_ros.mailbox import Mailbox

_POLL_PERIOD = 0.03  # s: often enough that the driver's log pipe never fills
_STATES_OF_A_RUNNING_ARM = 10  # More than can still be in transit after the arm has stopped.
_SILENCE_TIMEOUT = 1.0  # s without a state, after which the arm or the hand counts as lost
_STOP_TIMEOUT = 3.0  # s to end torque control, after which the manager is killed
_STARTING = 'The arm is starting. Wait for "Torque control is on".'
_NO_PRIORITY = (
    "Real-time priority is not allowed here, so commands will be late and the arm may stop by "
    "reflex. Raise rtprio to 99 in /etc/security/limits.conf, and log in again."
)


class ArmKeeper(Node):
    """Brings torque control back only when it is asked to.

    For that it starts the driver anew: recovery in place hangs the Panda's controller manager.
    """

    def __init__(self, must_stop: Callable[[], bool]) -> None:
        super().__init__("sdsrm_arm")
        self._must_stop = must_stop
        self._driver: DriverProcesses | None = None
        self._has_asked_for_torque = False
        self._finger: FingerJoint | None = None
        self._fault, self._states_since_fault = "", 0
        self._faults = self.create_publisher(String, names.FAULT, names.LATCHED)
        self._states = Mailbox.open(self, ImpedanceState, names.STATE, names.best_effort())
        self.create_service(Trigger, names.RECOVER, self._recover)
        service = self.resolve_service_name(names.RECOVER)
        self._recovery_hint = f"Then run: ros2 service call {service} std_srvs/srv/Trigger"

    def run(self) -> None:
        """Raises SdsrmError if the first start fails, or the manager ends for no known cause."""
        executor = SingleThreadedExecutor()
        executor.add_node(self)
        try:
            self._start()
            while not self._must_stop():
                if self._driver:
                    self._watch(self._driver)
                executor.spin_once(timeout_sec=_POLL_PERIOD)
        except SdsrmError as error:
            if not self._must_stop():  # A start that Ctrl-C has interrupted is no failure.
                raise SdsrmError(f"{error} Then launch again.") from error
        finally:
            self._end_driver()

    def _start(self) -> None:
        def must_stop() -> bool:
            driver.check_start()
            return self._must_stop()

        self._announce(_STARTING)
        starter = ArmStarter(must_stop)
        driver = self._driver = DriverProcesses(starter.settings, self.get_namespace())
        try:
            starter.controllers.prepare(starter.settings.parameter_files)
            if starter.settings.hand:
                self._await_hand(driver, must_stop)
            driver.raise_message_priority()
            # Cleared first, so that a program that sees a state is not told of a fault.
            self._announce("")
            starter.start()
        except SdsrmError as error:
            raise SdsrmError(driver.explain(error)) from error
        finally:
            self._has_asked_for_torque = starter.has_asked_for_torque
            starter.destroy_node()
        if driver.lacks_priority:
            self.get_logger().warning(_NO_PRIORITY)

    def _watch(self, driver: DriverProcesses) -> None:
        has_ended = driver.manager_has_ended  # Asked first, so that its last lines are read.
        driver.read_logs()
        if self._fault:
            self._states_since_fault += self._states.take() is not None
            if self._states_since_fault >= _STATES_OF_A_RUNNING_ARM:
                # The user has recovered in place, as the FR3's driver allows.
                driver.stop_cause = None
                self._announce("")
        elif driver.stop_cause:
            self._report(driver.stop_cause)
        elif has_ended:
            raise SdsrmError("The controller manager has ended. Look for the cause above.")
        elif driver.hand_has_ended:
            warning = f"The hand's node has ended. Check the hand's cable. {self._recovery_hint}"
            self.get_logger().warning(warning, throttle_duration_sec=60.0)

    def _recover(self, *_: object) -> Trigger.Response:
        if self._driver and self._is_arm_running():
            # A run may be under way, and a new controller manager would stop it dead.
            return self._recover_hand(self._driver)
        self._end_driver()
        try:
            self._start()
        except SdsrmError as error:
            self._end_driver()
            self._report(str(error))
            return Trigger.Response(message=self._fault)
        return Trigger.Response(success=True, message="Torque control is on. The arm holds.")

    def _recover_hand(self, driver: DriverProcesses) -> Trigger.Response:
        if self._finger is None or _is_publishing(self._finger.poll):
            return Trigger.Response(success=True, message="Torque control is on already.")
        driver.restart_hand()
        try:
            self._await_hand(driver, self._must_stop)
        except SdsrmError as error:
            return Trigger.Response(message=f"{error} {self._recovery_hint}")
        return Trigger.Response(success=True, message="The hand answers again.")

    def _await_hand(self, driver: DriverProcesses, must_stop: Callable[[], bool]) -> None:
        """Without the hand that the URDF has, the model and the tool frame would be wrong."""
        name, begun = driver.settings.driver.fingers[0], time.monotonic()
        self._finger = self._finger or FingerJoint(self, "joint_states", name, MAX_STAMP_GAP)
        self._finger.poll()  # Discard a message from the previous node.
        while self._finger.poll() is None:
            if must_stop():
                raise SdsrmError("The start was interrupted.")
            driver.check_hand(waited=time.monotonic() - begun)
            time.sleep(_POLL_PERIOD)

    def _is_arm_running(self) -> bool:
        return not self._fault and _is_publishing(self._states.take)

    def _report(self, cause: str) -> None:
        self._announce(f"{cause} {self._recovery_hint}")
        self.get_logger().error(self._fault)

    def _announce(self, fault: str) -> None:
        self._fault, self._states_since_fault = fault, 0
        self._faults.publish(String(data=fault))

    def _end_driver(self) -> None:
        driver, self._driver = self._driver, None
        if driver is None:
            return
        # A manager that shuts down leaves the arm limp for up to a second, and an object in the
        # hand would pull it down. So torque control ends first, or else the manager is killed.
        is_on = (
            self._has_asked_for_torque and not driver.manager_has_ended and self._is_arm_running()
        )
        driver.end(at_once=is_on and not self._end_torque_control())

    def _end_torque_control(self) -> bool:
        """Say whether that has worked. The arm then holds itself."""
        node = Node("sdsrm_stop_arm")
        try:
            Controllers(Caller(node, _STOP_TIMEOUT, must_stop=bool)).deactivate(CONTROLLER)
        except SdsrmError as error:
            self.get_logger().warning(f"{error} The arm will stop by reflex instead.")
            return False
        finally:
            node.destroy_node()
        self.get_logger().info("Torque control is off.")
        return True


def _is_publishing(take: Callable[[], object]) -> bool:
    """Whether `take` soon gives something that was not waiting already."""
    take()
    deadline = time.monotonic() + _SILENCE_TIMEOUT
    while time.monotonic() < deadline:
        time.sleep(_POLL_PERIOD)
        if take() is not None:
            return True
    return False


def main(must_stop: Callable[[], bool]) -> int:
    return exit_status_of(lambda: ArmKeeper(must_stop).run())
