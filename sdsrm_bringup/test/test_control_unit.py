"""The control unit against real libfrankas, and what the launch makes of their messages."""

import multiprocessing
import time
from importlib.util import find_spec

import libfranka_client
import numpy as np
import pytest

pytest.importorskip("mujoco")

from control_unit import ControlUnit
from control_unit.protocol import Mode

from sdsrm_bringup import faults
from sdsrm_core import Pose, Robot
from sdsrm_core.robot.franka import HOME
from sdsrm_core.sim.scene import NO_TURN
from sdsrm_core.sim.tasks import bottles

MAX_WAIT = 60.0  # s
REST = [0.0] * 7
FOLDED = (0.0, 0.0, 0.0, -2.7, 0.0, 1.15, 0.8)  # The hand is just before the shoulder.
LOW = (0.0, 0.065, 0.0, -2.4, 0.0, 2.465, 0.785)  # The tool is as high as a bottle's neck.
INERTIA = [0.01, 0.001, 0.0, 0.001, 0.02, 0.0, 0.0, 0.0, 0.025]


class LibfrankaError(Exception):
    pass


class Remote:
    """A `LibfrankaClient` in a process of its own."""

    def __init__(self, model):
        self.model, context = model, multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self.process = context.Process(target=libfranka_client.serve, args=(model, far_end))
        self.process.start()

    def begin(self, method, *arguments, **options):
        self._pipe.send((method, arguments, options))

    def result(self):
        assert self._pipe.poll(MAX_WAIT)
        result, error = self._pipe.recv()
        if error:
            raise LibfrankaError(error)
        return result

    def __call__(self, method, *arguments, **options):
        self.begin(method, *arguments, **options)
        return self.result()

    def refusal(self, *call, **options):
        with pytest.raises(LibfrankaError) as error:
            self(*call, **options)
        return str(error.value)


@pytest.fixture(scope="module", params=libfranka_client.PACKAGES)
def client(request):
    if not find_spec(package := libfranka_client.PACKAGES[request.param]):
        pytest.skip(f"not installed: {package}, from sdsrm_bringup/test/requirements.txt")
    remote = Remote(request.param)
    yield remote
    remote.process.kill()
    remote.process.join()


@pytest.fixture
def start(monkeypatch, client):
    # A step for each cycle, however late, so that a busy machine gives the same reflex.
    monkeypatch.setattr("control_unit.arm._MOST_STEPS_AT_ONCE", 1)
    units = []

    def start(fault="none", model=client.model, connect=True, **options):
        units.append(ControlUnit(model, fault, ideal=True, **options))
        if connect:
            client("connect")
        return units[-1]

    yield start
    for unit in units:
        unit.close()


def at(joint, value, others=REST):
    return [value if index + 1 == joint else other for index, other in enumerate(others)]


def wait_for(condition):
    deadline = time.monotonic() + MAX_WAIT
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_torque_moves_its_joint_and_the_state_says_so(client, start):
    unit = start()
    before = client("state")
    assert before["q"] == pytest.approx(HOME, abs=1e-6)
    assert before["tau_J"] == pytest.approx(unit.arm.plant.arm.state.gravity, abs=1e-5)
    client("apply", at(7, 0.1), cycles=100)
    after = client("state")
    moved = np.subtract(after["q"], HOME)
    assert moved[6] > 10 * np.abs(moved[:6]).max() > 0.0
    assert (after["mode"], unit.arm.reflexes) == (Mode.IDLE, [])
    assert (unit.arm.commands > 50, unit.arm.rate_limited) == (True, 0)


def test_commands_at_the_controllers_rate_limit_are_counted(client, start):
    unit = start()
    client("apply", at(1, 3.0), cycles=20, step=0.95)
    assert unit.arm.rate_limited == 3


@pytest.mark.parametrize(
    ("reflex", "joints", "torques", "step", "push"),
    [
        ("controller_torque_discontinuity", HOME, at(1, 1.1), 1.1, 0.0),
        ("joint_velocity_violation", HOME, at(1, 20.0), 0.9, 0.0),
        ("tau_J_range_violation", HOME, at(5, 13.0), 0.9, 0.0),
        ("self_collision_avoidance_violation", FOLDED, REST, 0.9, 0.0),
        ("cartesian_reflex", HOME, REST, 0.9, 21.0),
    ],
)
def test_a_reflex_is_named_and_lasts_until_recovery(
    client, start, reflex, joints, torques, step, push
):
    unit = start(joints=joints)
    unit.arm.push = lambda: np.array([0.0, 0.0, push, 0.0, 0.0, 0.0])
    said = client.refusal("apply", torques, cycles=5000, step=step)
    assert faults.stop_explanation(said).startswith(f"The arm stopped by reflex: {reflex} (")
    assert '("Reflex")' in client.refusal("apply", REST, cycles=5)
    client("arm_does", "automatic_error_recovery")
    wait_for(lambda: client("state")["mode"] == Mode.IDLE)


def test_only_an_fr3_must_slow_down_before_a_stop(client, start):
    start(joints=at(1, 2.7, HOME))
    expected = {"panda": "joint_position_limits_violation", "fr3": "joint_velocity_violation"}
    assert expected[client.model] in client.refusal("apply", at(1, 1.0), cycles=5000)


def test_the_collision_thresholds_are_those_that_were_set(client, start):
    unit = start()
    unit.arm.push = lambda: np.array([0.0, 30.0, 0.0, 0.0, 0.0, 0.0])
    low = [1.0] * 7, [1.0] * 6
    client("arm_does", "set_collision_behavior", low[0], [35.0] * 7, low[1], [40.0] * 6)
    client("apply", REST, cycles=5)
    client("arm_does", "set_collision_behavior", low[0], [5.0] * 7, low[1], [40.0] * 6)
    assert '["joint_reflex"]' in client.refusal("apply", REST, cycles=100)


def test_a_load_needs_an_inertia_and_an_idle_arm(client, start):
    unit = start()
    load = 0.5, [0.0, 0.01, 0.1], INERTIA
    client("arm_does", "set_load", *load)
    said = client.refusal("arm_does", "set_load", 0.4, [0.0] * 3, [0.0] * 9)
    assert faults.explanation(said).startswith("The arm refused the load.")
    said = client.refusal("apply", REST, cycles=100, meanwhile=("set_load", 0.3, *load[1:]))
    assert '("Move")' in said
    assert faults.stop_explanation(said) is None
    assert unit.arm.load == [0.5, 0.0, 0.01, 0.1, *INERTIA]


def test_the_user_stop_ends_a_motion_and_forbids_the_next(client, start):
    unit = start()
    client.begin("apply", REST, cycles=10**6)
    wait_for(lambda: unit.arm.commands)
    unit.arm.user_stop = True
    with pytest.raises(LibfrankaError) as stopped:
        client.result()
    assert faults.stop_explanation(str(stopped.value)) == "The user stop is pressed. Release it."
    for call in (("apply", REST, 5), ("arm_does", "automatic_error_recovery")):
        assert "user stop" in faults.explanation(client.refusal(*call))


def test_a_refused_connection_is_explained(client, start):
    start("fci_off", connect=False)
    assert faults.explanation(client.refusal("connect")).startswith("FCI is off.")


def test_the_other_arms_driver_is_explained(client, start):
    start(model={"panda": "fr3", "fr3": "panda"}[client.model], connect=False)
    said = client.refusal("connect")
    if client.model == "panda":  # Its wheel puts words of its own in the place of libfranka's.
        assert "version 10" in said
    else:
        assert "firmware" in faults.explanation(said)


def test_a_lost_connection_is_explained(client, start):
    unit = start()
    client.begin("apply", REST, cycles=10**6)
    wait_for(lambda: unit.arm.commands)
    unit.close()
    with pytest.raises(LibfrankaError) as lost:
        client.result()
    assert "connection to the arm was lost" in faults.explanation(str(lost.value))
    assert unit.arm.reflexes == ["communication_constraints_violation"]


def test_without_a_hand_only_the_arm_answers(client, start):
    start("no_hand")
    assert "refused" in client.refusal("connect_hand")


@pytest.fixture
def holding(client, start):
    """The open hand is around the neck of a bottle that stands on the table."""
    under_tool = Pose((*Robot.named("panda").pose(LOW).position[:2], 0.0), NO_TURN)
    unit = start(connect=False, joints=LOW, scene=bottles.bottle_scene([under_tool]))
    client("connect_hand")
    return unit


def test_a_grasp_goes_on_pressing_only_within_its_tolerances_and_until_a_stop(client, holding):
    def assert_presses(expected):
        wait_for(lambda: not holding.arm.plant.arm.hand.busy)
        width, is_grasped = client("hand_state")
        assert width == pytest.approx(bottles.NECK_WIDTH + 0.001 * (not expected), abs=4e-4)
        assert is_grasped == expected

    assert not client("hand_does", "grasp", 0.01, 0.1, 30.0, 0.005, 0.005)
    assert_presses(False)
    assert client("hand_does", "grasp", 0.03, 0.1, 30.0, 0.005, 0.005)
    assert_presses(True)
    assert client("hand_does", "stop")
    assert_presses(False)
    assert not client("hand_does", "move", 0.09, 0.1)
    assert client("hand_does", "move", 0.07, 0.1)
    assert client("hand_state") == (pytest.approx(0.07, abs=1e-3), False)
