import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sdsrm_core import Robot, SdsrmError
from sdsrm_core.robot.capsules import segment_distances
from sdsrm_core.sim import HOME, SimulatedArm, urdf_path

PANDA, FR3 = Robot.named("panda"), Robot.named("fr3")
JOINTS = np.random.default_rng(0).uniform(PANDA.limits.lower, PANDA.limits.upper, (6, 7))
OTHER_ARM = Path(__file__).parents[3] / "sdsrm_controllers/test/arm.urdf"


def skewed_urdf(joints=7):
    """An arm with slanted axes, and a fixed joint between each two moving ones."""
    rng = np.random.default_rng(1)

    def triple():
        return " ".join(map(str, rng.uniform(-0.3, 0.3, 3)))

    mass = '<mass value="1"/><inertia ixx="1" iyy="1" izz="1" ixy="0" ixz="0" iyz="0"/>'
    parts = ['<link name="l0"/>']
    for n in range(2 * joints):
        kind = "fixed" if n % 2 else "revolute"
        parts.append(
            f'<link name="l{n + 1}"><inertial>{mass}</inertial></link>'
            f'<joint name="j{n}" type="{kind}"><parent link="l{n}"/><child link="l{n + 1}"/>'
            f'<origin xyz="{triple()}" rpy="{triple()}"/><axis xyz="{triple()}"/>'
            '<limit lower="-4" upper="4" velocity="2" effort="9"/>'
            '<dynamics friction="0.5"/></joint>'
        )
    keep_links = '<mujoco><compiler fusestatic="false"/></mujoco>'
    return f'<robot name="skewed">{keep_links}{"".join(parts)}</robot>'


@pytest.mark.parametrize("robot", [PANDA, FR3, Robot.from_urdf(urdf_path())])
def test_kinematics_agree_with_the_physics(robot):
    state = SimulatedArm(joints=JOINTS[0]).state
    assert robot.pose(JOINTS[0]).distance_to(state.pose) < 1e-9
    assert robot.pose(JOINTS[0]).angle_to(state.pose) < 1e-7
    np.testing.assert_allclose(robot.jacobians(JOINTS)[0], state.jacobian, atol=1e-9)


def test_any_chain_agrees_with_mujoco():
    import mujoco

    robot, model = Robot.from_urdf(skewed_urdf()), mujoco.MjModel.from_xml_string(skewed_urdf())
    assert (robot.name, robot.tool_frame, robot.friction) == ("skewed", "l14", (0.5,) * 7)
    data = mujoco.MjData(model)
    data.qpos[:] = JOINTS[1]
    mujoco.mj_kinematics(model, data)
    np.testing.assert_allclose(robot.pose(JOINTS[1]).position, data.body("l14").xpos, atol=1e-9)


def test_the_jacobian_is_the_derivative_of_the_pose():
    robot = Robot.from_urdf(skewed_urdf())
    here, there = robot.poses(JOINTS[:, None]), robot.poses(JOINTS[:, None] + 1e-7 * np.eye(7))
    for jacobian, before, after in zip(robot.jacobians(JOINTS), here, there, strict=True):
        turns = (
            Rotation.from_quat(after[:, 3:]) * Rotation.from_quat(before[0, 3:]).inv()
        ).as_rotvec()
        change = np.hstack([after[:, :3] - before[:, :3], turns])
        np.testing.assert_allclose(change.T / 1e-7, jacobian, atol=1e-5)


def test_a_pandas_urdf_is_known_for_a_panda():
    robot = pickle.loads(pickle.dumps(Robot.from_urdf(urdf_path().read_text())))
    assert (robot.name, robot.base_frame) == ("panda", "panda_link0")
    assert (robot.tool_frame, robot.joint_names) == (PANDA.tool_frame, PANDA.joint_names)
    assert robot.friction == PANDA.friction
    for name in ("lower", "upper", "speed", "torque", "deceleration"):
        np.testing.assert_array_equal(getattr(robot.limits, name), getattr(PANDA.limits, name))
    shapes = [arm.body.segments(arm.chain.frames(JOINTS)) for arm in (robot, PANDA)]
    np.testing.assert_allclose(*shapes, atol=1e-9)


def test_the_frames_can_be_chosen():
    flange = Robot.from_urdf(urdf_path(), tool_frame="panda_link8").pose(HOME)
    assert flange.position[2] - PANDA.pose(HOME).position[2] == pytest.approx(0.1034)
    own, world = (Robot.from_urdf(OTHER_ARM, base_frame=base) for base in (None, "world"))
    turned = Rotation.from_euler("z", 1.0).apply(own.pose(HOME).position)
    np.testing.assert_allclose(world.pose(HOME).position, turned + np.array([1, 2, 0.5]))


def test_the_fr3s_speed_limit_falls_towards_a_stop_only():
    joints = FR3.limits.upper - 0.1
    assert FR3.limits.speeds_at(joints, np.ones(7))[0] == pytest.approx(1.2**0.5 - 0.3)
    np.testing.assert_array_equal(FR3.limits.speeds_at(joints, -np.ones(7)), FR3.limits.speed)
    at_the_stop = PANDA.limits.speeds_at(PANDA.limits.upper, np.ones(7))
    np.testing.assert_array_equal(at_the_stop, PANDA.limits.speed)


def test_an_fr3s_urdf_gives_its_own_falling_limits_or_gets_the_known_ones():
    old = urdf_path().read_text().replace('upper="3.7525"', 'upper="4.5169"')
    assert Robot.from_urdf(old).name == "fr3"
    np.testing.assert_array_equal(Robot.from_urdf(old).limits.deceleration, FR3.limits.deceleration)
    element = '<position_based_velocity_limits deceleration_limit="3" velocity_offset="0.6"/>'
    limits = Robot.from_urdf(old.replace("<safety_c", element + "<safety_c")).limits
    assert (limits.deceleration.tolist(), limits.speed_offset.tolist()) == ([3] * 7, [0.6] * 7)


def test_a_folded_arm_meets_itself_and_one_at_home_does_not():
    folded = (0.0, 0.3, 0.0, -3.0, 0.0, 0.6, 0.8)
    for robot in (PANDA, Robot.from_urdf(OTHER_ARM)):
        gaps = robot.body.self_gaps(
            robot.body.segments(robot.chain.frames(np.array([HOME, folded])))
        )
        assert gaps[0].min() > 0.1 and gaps[1].min() < 0.0


def test_segment_distances_are_the_least_over_both_segments():
    first, second = np.random.default_rng(2).normal(size=(2, 60, 2, 3))
    first[0, 1], second[1, 1], second[2] = first[0, 0], second[1, 0], first[2] + 0.3
    shares = np.linspace(0, 1, 101)[:, None]
    ones, others = (ends[:, :1] + shares * (ends[:, 1:] - ends[:, :1]) for ends in (first, second))
    sampled = np.linalg.norm(ones[:, :, None] - others[:, None], axis=-1).min(axis=(1, 2))
    assert np.all(segment_distances(first, second) <= sampled + 1e-12)
    np.testing.assert_allclose(segment_distances(first, second), sampled, atol=0.01)


@pytest.mark.parametrize(
    ("source", "frames", "message"),
    [
        ("missing.urdf", {}, "cannot be read"),
        (None, {}, "Give its path or its text"),
        ("<robot", {}, "not XML"),
        ("<robot/>", {}, "expand a xacro"),
        (skewed_urdf(6), {}, "beyond 7 joints"),
        (skewed_urdf(), {"tool_frame": "l4"}, "has 2 moving joints"),
        (skewed_urdf(), {"tool_frame": "tip"}, "no link 'tip'. Choose one of: l0, l1"),
        (skewed_urdf(), {"base_frame": "l2"}, "not fixed to the arm's base"),
        (skewed_urdf().replace("revolute", "prismatic", 1), {}, "7 revolute joints"),
        (skewed_urdf().replace('upper="4"', 'upper="${pi}"'), {}, "'j0' has limit upper"),
        (skewed_urdf().replace('velocity="2"', ""), {}, "joint 1 leave it no room"),
        (skewed_urdf().replace('parent link="l0"', 'parent link="l3"'), {}, "form a loop"),
        (re.sub('axis xyz="[^"]*"', 'axis xyz="0 0 0"', skewed_urdf()), {}, "axis of zero"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_urdf_that_cannot_be_used_is_refused(source, frames, message):
    with pytest.raises(SdsrmError, match=message):
        Robot.from_urdf(source, **frames)


def test_wrong_names_and_joints_are_refused():
    with pytest.raises(SdsrmError, match="panda, fr3"):
        Robot.named("ur5")
    with pytest.raises(SdsrmError, match="rows of 7"):
        PANDA.poses(np.zeros((3, 9)))
    with pytest.raises(SdsrmError, match="not finite"):
        PANDA.pose([np.nan] * 7)
