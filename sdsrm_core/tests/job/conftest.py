import numpy as np
import pytest
from pick_and_place import DOWN, START, show

from sdsrm_core import Robot, train_job
from sdsrm_core.robot.inverse import solve, transforms


@pytest.fixture(scope="session")
def job():
    return train_job([show(seed=seed) for seed in range(3)], mass=0.5)


@pytest.fixture(scope="session")
def arm():
    robot, guess = Robot.named("panda"), np.array([[0.0, -0.5, 0.0, -2.3, 0.0, 1.8, 0.8]])
    joints = solve(robot.chain, transforms(np.array([[*START, *DOWN]])), guess).joints[0]
    return {"start": robot.pose(joints), "robot": robot, "joints": joints}
