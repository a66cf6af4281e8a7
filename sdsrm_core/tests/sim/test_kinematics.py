import numpy as np
import pytest

from sdsrm_core import Pose, SdsrmError
from sdsrm_core.pose import pose_values
from sdsrm_core.sim import SimulatedArm, joint_limits
from sdsrm_core.sim.kinematics import starting_joints
from sdsrm_core.sim.physics import Physics
from sdsrm_core.sim.scene import Scene, turned

STAY = np.empty((0, 7))


@pytest.mark.parametrize("seed", range(6))
def test_a_pose_that_the_arm_can_take_is_found(seed):
    physics, limits, random = Physics(Scene()), joint_limits(), np.random.default_rng(seed)
    physics.place(random.uniform(limits.lower, limits.upper))
    while physics.contacts.touching():
        physics.place(random.uniform(limits.lower, limits.upper))
    wanted = physics.measure().pose
    found = SimulatedArm(joints=starting_joints(wanted, STAY)).pose
    assert found.distance_to(wanted) < 1e-6
    assert found.angle_to(wanted) < 1e-6


def test_the_start_leaves_room_for_a_long_turn_either_way():
    start = Pose((0.45, 0.0, 0.3), (1, 0, 0, 0))

    def last_joint(degrees):
        path = [pose_values(turned(start, angle)) for angle in np.linspace(0, degrees, 60)]
        return starting_joints(start, np.array(path))[6]

    assert last_joint(220) > last_joint(-220) + 0.5


def test_a_start_out_of_reach_is_refused():
    with pytest.raises(SdsrmError, match=r"cannot reach the start 0\.950"):
        starting_joints(Pose((0.95, 0, 0.4), (0, -0.707, 0, 0.707)), STAY)
