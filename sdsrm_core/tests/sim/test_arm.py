import subprocess
import sys

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sdsrm_core import SdsrmError
from sdsrm_core.sim import HOME, SimulatedArm, joint_limits
from sdsrm_core.sim.tasks.rack import STACKING


class FixedTorques:
    """A controller that leaves the physics bare."""

    def __init__(self, torques=(0.0,) * 7):
        self.torques = np.array(torques, dtype=float)

    def activate(self, state):
        pass

    def update(self, state, dt):
        return self.torques


def run(arm, seconds):
    for _ in range(round(seconds * 1000)):
        arm.step()
    return arm


def test_the_tool_is_where_frankas_kinematics_put_it():
    arm = SimulatedArm()
    assert arm.pose.position == pytest.approx([0.30689, 0.0, 0.48688], abs=1e-5)
    assert np.abs(arm.pose.quaternion) == pytest.approx([1, 0, 0, 0], abs=1e-5)
    assert joint_limits().torque.tolist() == [87] * 4 + [12] * 3


@pytest.mark.parametrize("scene", [None, STACKING.scene], ids=["bare", "with a bottle"])
def test_without_torque_the_arm_carries_its_weight(scene):
    arm = run(SimulatedArm(scene, controller=FixedTorques()), 0.3)
    assert arm.time == pytest.approx(0.3)
    assert arm.state.positions == pytest.approx(HOME, abs=1e-9)
    assert np.abs(arm.state.gravity).max() > 20
    assert not arm.strikes


def test_the_state_obeys_the_equation_of_motion():
    torques = np.array([3, -2, 2, 1, 0.5, -0.5, 0.2])
    arm = run(SimulatedArm(controller=FixedTorques(torques)), 0.2)
    before = arm.state
    arm.step()
    acceleration = (arm.state.velocities - before.velocities) / 0.001
    assert np.abs(before.coriolis).max() > 0.1
    assert before.mass_matrix @ acceleration + before.coriolis == pytest.approx(torques, abs=0.01)
    assert before.mass_matrix[6, 6] > 0.1  # The hand alone has 0.007, so this is the rotor.

    turn = Rotation.from_quat([arm.pose.quaternion, before.pose.quaternion])
    moved = [*(arm.pose.position - before.pose.position), *(turn[0] * turn[1].inv()).as_rotvec()]
    assert arm.twist == pytest.approx(np.array(moved) / 0.001, abs=2e-3)


def test_the_motors_give_no_more_than_their_limit_with_gravity_counted():
    arm = SimulatedArm(controller=FixedTorques([0, 0, 0, 500, 0, 0, -500]))
    before = arm.state
    arm.step()
    motors = before.mass_matrix @ arm.state.velocities / 0.001 + before.gravity
    assert motors[[3, 6]] == pytest.approx([87, -12], abs=0.01)


@pytest.mark.parametrize(("torque", "turns"), [(0.45, False), (0.6, True)])
def test_a_joint_sticks_until_the_torque_passes_its_friction(torque, turns):
    arm = run(SimulatedArm(friction=0.5, controller=FixedTorques([0] * 6 + [torque])), 0.5)
    turned = arm.state.positions[6] - HOME[6]
    assert turned > 0.05 if turns else abs(turned) < 1e-4


def test_a_push_moves_the_held_arm_by_its_stiffness():
    arm = SimulatedArm()
    start = arm.pose
    arm.push([0, 20, 0, 0, 0, 0], at=(0, 0, 0.1))
    run(arm, 1.0)
    assert arm.pose.position - start.position == pytest.approx([0, 0.02, 0], abs=3e-4)
    assert arm.pose.angle_to(start) == pytest.approx(2.0 / 50.0, rel=0.03)


def test_the_arm_can_strike_itself():
    arm = SimulatedArm(joints=[0, 0, 0, -3.05, 0, 0.4, 0.8], controller=FixedTorques())
    arm.step()
    assert arm.strikes
    assert all(name.startswith("panda") for pair in arm.strikes for name in pair)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: SimulatedArm(friction=-1.0), "friction"),
        (lambda: SimulatedArm(friction=float("nan")), "friction"),
        (lambda: SimulatedArm(joints=np.zeros(7)), "limits"),
        (lambda: SimulatedArm().push([1, 2, 3]), "shape"),
        (lambda: SimulatedArm().push([np.inf] * 6), "not finite"),
        (lambda: SimulatedArm(controller=FixedTorques([np.nan] * 7)).step(), "not finite"),
    ],
)
def test_bad_input_is_refused(mistake, message):
    with pytest.raises(SdsrmError, match=message):
        mistake()


def test_importing_needs_no_extra():
    code = (
        "import sys, sdsrm_core.cli, sdsrm_core.sim.tasks.rack, sdsrm_core.sim.tasks.plate;"
        "print(sorted({'mujoco', 'matplotlib', 'imageio_ffmpeg', 'pinocchio'} & set(sys.modules)))"
    )
    result = subprocess.run([sys.executable, "-I", "-c", code], capture_output=True, text=True)
    assert result.stdout.strip() == "[]", result.stderr


def test_the_first_releases_import_paths_work():
    from sdsrm_core.sim.rack import STACKING as released
    from sdsrm_core.sim.results import TaskResult, problems  # noqa: F401
    from sdsrm_core.sim.task import FRICTION, guide  # noqa: F401
    from sdsrm_core.sim.video import VideoWriter  # noqa: F401

    assert released is STACKING
