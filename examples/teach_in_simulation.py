"""Teach the simulated Panda three times, train, and perform the skill under torque control."""

from sdsrm_core import Pose, train
from sdsrm_core.sim import SimulatedArm, Teacher, guide

TOOL_DOWN = [1.0, 0.0, 0.0, 0.0]
waypoints = [Pose([0.45, 0.0, 0.5], TOOL_DOWN), Pose([0.5, 0.2, 0.3], TOOL_DOWN)]

demos = []
for seed in range(3):
    arm = SimulatedArm.imperfect("panda")
    demos.append(guide(arm, Teacher(arm.pose, waypoints, seed=seed)))
skill = train(demos)

arm = SimulatedArm.imperfect("panda")
motion = skill.start(arm.pose, robot=arm.robot, joints=arm.state.positions)
while not motion.done:
    arm.controller.follow(motion.step(0.001, measured=arm.pose))
    arm.step()
print(f"error at the goal: {1e3 * arm.pose.distance_to(skill.goal):.1f} mm")
