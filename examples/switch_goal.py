"""Train a skill on arrays of your own, step it at 1 kHz, and change its goal on the way."""

import numpy as np

from sdsrm_core import Demonstration, Pose, train

TOOL_DOWN = [1.0, 0.0, 0.0, 0.0]
times = np.linspace(0.0, 3.0, 301)
way = np.sin(np.pi * times / 6.0)[:, None] ** 2
demos = [
    Demonstration(
        times,
        positions=(1 - way) * start + way * [0.5, 0.2, 0.2] + np.sin(np.pi * way) * [0, 0, 0.1],
        quaternions=np.tile(TOOL_DOWN, (len(times), 1)),
    )
    for start in ([0.3, -0.3, 0.3], [0.4, -0.3, 0.35], [0.5, -0.25, 0.3])
]

skill = train(demos)
motion = skill.start(Pose([0.35, -0.25, 0.4], TOOL_DOWN))
for _ in range(1000):
    setpoint = motion.step(0.001)
print(f"stiffness after 1 s: {np.linalg.eigvalsh(setpoint.linear_stiffness).round()} N/m")

motion.set_goal(Pose([0.4, 0.3, 0.25], TOOL_DOWN))
while not motion.done:
    setpoint = motion.step(0.001)
print(f"arrived at {setpoint.pose.position}")
