"""The hand's node, apart from the drivers' own messages, which the launch tests have."""

import math
import time
from types import SimpleNamespace

import pytest
from rclpy.action import ActionClient, ActionServer, CancelResponse, GoalResponse
from sensor_msgs.msg import JointState

from sdsrm_core import SdsrmError
from sdsrm_msgs.action import MoveHand
from sdsrm_ros.client import Client
from sdsrm_ros.conversions import fill_stamp
from sdsrm_ros.hand.driven import DrivenGripper
from sdsrm_ros.hand.driver import DriverCommand, SentCommand, import_actions
from sdsrm_ros.hand.franka import MAX_STAMP_GAP
from sdsrm_ros.hand.settings import HandSettings

FRANKA = {"interface": "franka_msgs", "joint": "finger"}
ROBOTIQ = {
    "action": "gripper_cmd",
    "joint": "knuckle",
    "open_position": 0,
    "closed_position": 0.8,
    "open_width": 0.085,
}


class Driver:
    """Both ends of a driver's action. A goal lasts until the test ends it."""

    max_gap, cure = MAX_STAMP_GAP, "Plug it in."

    def __init__(self, client, monkeypatch):
        self._client, node = client, client.node
        self.goals, self.accepts, self._stamp = [], True, 0.0
        self.server = ActionServer(
            node,
            MoveHand,
            "driver",
            self._end,
            goal_callback=lambda _: GoalResponse.ACCEPT if self.accepts else GoalResponse.REJECT,
            handle_accepted_callback=self.goals.append,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )
        self.clients = [ActionClient(node, MoveHand, "driver")]
        self._joint_states = node.create_publisher(JointState, "joint_states", 1000)
        self.now = 0.0  # The gripper's clock, which stands until a test moves it.
        monkeypatch.setattr(
            "sdsrm_ros.hand.driven.time", SimpleNamespace(monotonic=lambda: self.now)
        )
        self.gripper = DrivenGripper(node, self, HandSettings.checked(FRANKA))
        self.run_until(lambda: not self.gripper.fault, 0.08)

    def grasp(self, force):
        return DriverCommand(self.clients[0], MoveHand.Goal(force=force), None)

    def move(self, width):
        return DriverCommand(self.clients[0], MoveHand.Goal(width=width), width)

    def failure(self, sent, width):
        return "" if sent.has_succeeded else "It failed."

    def publish(self, names, positions, after=0.07):
        self._stamp += after
        state = JointState(name=names, position=positions)
        fill_stamp(state.header.stamp, round(1e9 * self._stamp))
        self._joint_states.publish(state)

    def measure(self, width, after=0.07):
        """Within one process, a message has arrived when `publish` returns."""
        self.publish(["finger", "other_finger"], [width / 2] * 2, after)
        return self.gripper.poll()

    def run_until(self, condition, width=None):
        def step():
            self.gripper.poll() if width is None else self.measure(width)
            return condition()

        self._client.wait_for(step, "the gripper")

    def run_for(self, seconds, width=None):
        end = time.monotonic() + seconds
        self.run_until(lambda: time.monotonic() > end, width)

    def begin(self, command, argument):
        """Give the goal that reaches the driver."""
        count = len(self.goals)
        command(argument)
        self.run_until(lambda: len(self.goals) > count)
        self.run_for(0.1)  # For the acceptance to come back.
        return self.goals[-1]

    def hold(self, width):
        self.begin(self.gripper.grasp, 30.0).execute()
        self.run_until(lambda: not self.gripper.busy, width)

    def _end(self, handle):
        handle.canceled() if handle.is_cancel_requested else handle.succeed()
        return MoveHand.Result()


@pytest.fixture
def driver(request, monkeypatch):
    with Client(request.node.name) as client:
        yield Driver(client, monkeypatch)


def test_a_joint_maps_to_a_width_either_way_round():
    franka, robotiq = HandSettings.checked(FRANKA), HandSettings.checked(ROBOTIQ)
    assert franka.width_at(0.014) == pytest.approx(0.028)
    assert HandSettings.checked(FRANKA | {"open_width": 0.06}).width_at(0.014) == 0.028
    assert [robotiq.width_at(at) for at in (0.0, 0.6, 0.81)] == pytest.approx([0.085, 0.02125, 0])
    assert [robotiq.position_at(width) for width in (0.0, 0.085)] == pytest.approx([0.8, 0.0])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"closed_position": None}, "Give the gripper's closed_position"),
        ({"closed_position": 0.0}, "equals closed_position"),
        ({"open_position": math.nan}, "open_position is nan"),
        ({"closed_position": 45}, "in degrees, write 0.7854"),
        ({"open_width": 85}, "in mm, write 0.085"),
        ({"timeout": -1.0}, "over 0"),
        ({"joint": 3}, "Give a name"),
        ({"interface": "robotiq"}, "control_msgs"),
        ({"opne_width": 0.1}, "'opne_width' is unknown"),
    ],
)
def test_unclear_settings_are_refused(change, cause):
    given = {name: value for name, value in (ROBOTIQ | change).items() if value is not None}
    with pytest.raises(SdsrmError, match=cause):
        HandSettings.checked(given)


def test_missing_messages_are_named_with_the_cure():
    with pytest.raises(SdsrmError, match=r"absent_msgs is missing\. Source it\."):
        import_actions("absent_msgs", "Source it.")


def test_the_width_is_found_among_an_arms_messages(driver):
    driver.publish(["finger"], [0.01])
    for _ in range(100):
        driver.publish(["joint1", "other_finger"], [1.0, 1.0], after=0.001)
    assert driver.gripper.poll()
    assert not driver.measure(math.nan)
    assert driver.gripper.width == pytest.approx(0.02)


def test_a_driver_that_repeats_its_last_width_is_not_believed(driver):
    assert not any(driver.measure(0.03, after=1.0) for _ in range(3))
    assert driver.measure(0.03)


def test_silence_and_a_missing_server_are_faults(driver):
    driver.now += 10.0
    assert "no fresh position of finger" in driver.gripper.fault
    assert driver.measure(0.03)
    driver.server.destroy()
    driver.run_until(lambda: "nothing serves" in driver.gripper.fault)
    assert not driver.measure(0.03)


def test_a_command_ends_with_a_width_from_after_its_result(driver):
    driver.begin(driver.gripper.grasp, 30.0).execute()
    driver.run_for(0.2)
    driver.measure(0.035)
    assert driver.gripper.busy
    driver.run_until(lambda: not driver.gripper.busy, 0.028)
    assert (driver.gripper.width, driver.gripper.failure) == (pytest.approx(0.028), "")


def test_a_rejected_command_fails(driver):
    driver.accepts = False
    driver.gripper.grasp(30.0)
    driver.run_until(lambda: not driver.gripper.busy, 0.08)
    assert "rejected" in driver.gripper.failure


def test_a_grasp_is_never_cancelled(driver):
    endless = driver.begin(driver.gripper.grasp, 30.0)
    driver.begin(driver.gripper.grasp, 40.0)
    assert not endless.is_cancel_requested


def test_a_blocked_move_is_ended_before_the_next_command(driver):
    blocked = driver.begin(driver.gripper.move, 0.01)
    driver.gripper.move(0.3)
    driver.run_until(lambda: blocked.is_cancel_requested)
    blocked.execute()
    driver.run_until(lambda: len(driver.goals) == 2)
    assert driver.goals[1].request.width == 0.08


def test_a_cancel_that_comes_before_the_drivers_acceptance_is_not_lost(driver):
    SentCommand(driver.move(0.01)).cancel()
    driver.run_until(lambda: driver.goals and driver.goals[0].is_cancel_requested)


def test_a_command_that_waits_is_dropped_when_the_hand_is_lost(driver):
    blocked = driver.begin(driver.gripper.move, 0.01)
    driver.gripper.move(0.08)
    driver.now += 10.0
    driver.measure(0.03)
    assert "does not answer" in driver.gripper.failure
    blocked.execute()
    driver.run_until(lambda: not driver.gripper.busy, 0.03)
    assert driver.goals == [blocked]


def test_a_width_below_that_of_what_is_held_is_refused(driver):
    driver.hold(0.028)
    driver.gripper.move(0.02)
    assert not driver.gripper.busy
    assert "holds something of 28 mm" in driver.gripper.failure
    driver.measure(0.08)  # Something else has opened it.
    assert driver.begin(driver.gripper.move, 0.02).request.width == 0.02
