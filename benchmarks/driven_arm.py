"""The imperfect arm under the C++ law, which drives a real arm and halves the benchmark's time."""

from numpy.typing import ArrayLike

from sdsrm_core.sim import BASE_FRAME, SimulatedArm
from sdsrm_core.sim.arm import nominal_parameters
from sdsrm_core.sim.panda import simulated_robot
from sdsrm_core.sim.scene import Scene


def driven_arm(arm: str, seed: int, joints: ArrayLike, scene: Scene | None = None) -> SimulatedArm:
    """As `SimulatedArm.imperfect`: the controller is told only the nominal friction."""
    from cpp_law import CppController  # `make benchmark` builds it. Other parts run without.

    robot = simulated_robot(arm)
    controller = CppController(robot.limits, nominal_parameters(robot), BASE_FRAME)
    return SimulatedArm.imperfect(arm, seed, scene=scene, joints=joints, controller=controller)
