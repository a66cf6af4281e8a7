"""What a person feels of a recorded stiffness, on the ideal simulated arm."""

import os

import numpy as np
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, train
from sdsrm_core.sim import SimulatedArm

SHIFT = np.array([0.15, 0.2, -0.15])
# The soft places settle slowly, so all five take a minute.
PLACES, SETTLING = (
    ((0.05, 0.25, 0.45, 0.7, 0.95), 2.5) if "SDSRM_TRIALS" in os.environ else ((0.7,), 0.9)
)


def meant(share):
    """It turns by 90 degrees and grows eightfold on the way."""
    axes = Rotation.from_rotvec(np.outer(share, [0, 0, np.pi / 2])).as_matrix()
    return 8.0 ** share[:, None, None] * (axes @ np.diag([80.0, 200, 130]) @ axes.swapaxes(1, 2))


def take(start, seconds, pace):
    times = np.linspace(0.0, seconds, round(100 * seconds) + 1)
    share = np.sin(np.pi / 2 * (times / seconds) ** pace) ** 2
    turns = Rotation.from_rotvec(np.outer(share, [0, 0, 0.5])) * Rotation.from_quat(
        start.quaternion
    )
    positions = start.position + np.outer(share, SHIFT)
    return Demonstration(times, positions, turns.as_quat(), linear_stiffness=meant(share))


def test_pushed_six_ways_along_the_path_the_arm_shows_the_recorded_matrix():
    arm = SimulatedArm()
    start = arm.pose
    skill = train([take(start, 3.0, 0.8), take(start, 5.0, 1.3)], stiffness="recorded")
    motion = skill.start(start)

    def go_on(seconds):
        for _ in range(round(1000 * seconds)):
            arm.controller.follow(motion.step(0.001, arm.pose))
            arm.step()

    def share():
        return (arm.pose.position - start.position) @ SHIFT / (SHIFT @ SHIFT)

    forces = 2.0 * np.vstack([np.eye(3), -np.eye(3)])
    for place in PLACES:
        motion.set_speed_scale(0.5)
        while share() < place:
            go_on(0.01)
        motion.set_speed_scale(0.0)
        go_on(SETTLING)
        expected, deflections = meant(np.array([share()]))[0], []
        rest = arm.pose.position
        for force in forces:
            arm.push([*force, 0, 0, 0])
            go_on(SETTLING)
            deflections.append(arm.pose.position - rest)
        arm.push(np.zeros(6))
        shown = np.linalg.lstsq(np.array(deflections), forces, rcond=None)[0].T
        error = np.linalg.norm(shown - expected) / np.linalg.norm(expected)
        assert error < 0.05


def test_a_soft_arm_that_is_held_and_stiffened_and_let_go_keeps_its_limits():
    arm = SimulatedArm()
    start = arm.pose
    motion = train([take(start, 2.0, 1.0)], stiffness="recorded").start(start)
    motion.set_stiffness_scale(0.1)
    speeds = []
    for cycle in range(7000):
        grip = -3000.0 * (arm.pose.position - start.position) - 100.0 * arm.twist[:3]
        arm.push([*grip * (cycle < 3500), 0, 0, 0])
        if cycle == 3499:
            assert motion.waiting
            motion.set_stiffness_scale(1.0)
        arm.controller.follow(motion.step(0.001, arm.pose))
        arm.step()
        speeds.append(np.linalg.norm(arm.twist[:3]))
    assert max(speeds) < motion.plan.planner.limits.linear_speed
    assert motion.done and arm.pose.distance_to(motion.goal) < 0.002
    assert not arm.reflexes and not arm.controller.dropped_commands
