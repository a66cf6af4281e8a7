"""Choosing the joint positions from which the arm can follow a path."""

import math
from collections.abc import Sequence

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.control.geometry import pose_gap
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.sim import panda
from sdsrm_core.sim.physics import Physics
from sdsrm_core.sim.scene import Scene

_SEEDS = 300
_CANDIDATES = 24
_REACHED = 1e-6  # m and rad
_AMPLE_ROOM = 0.45  # rad from every joint limit: more is no better
_ROOM_PER_SINGULAR_VALUE = 4.0  # puts the distance from a singularity on the same scale


def starting_joints(path: Sequence[Pose], scene: Scene | None = None) -> Array:
    """Joint positions (7,) that put the tool at the first pose of `path`.

    Of the many that do, these keep the arm furthest from its limits, from singularities and from
    collisions while it follows the other poses, which should lie a few centimetres apart.
    """
    solver = _Solver(scene or Scene())
    home = np.array(panda.HOME)
    seeds = np.random.default_rng(0).uniform(solver.lower, solver.upper, (_SEEDS, 7))
    seeds[0] = home
    best, best_room, candidates = None, -math.inf, 0
    for seed in seeds:
        joints, miss = solver.solve(path[0], seed, iterations=60)
        if miss > _REACHED or solver.physics.touching():
            continue
        room = solver.least_room(path, joints, give_up_below=best_room)
        if room > best_room:
            best, best_room = joints, room
        candidates += 1
        if best_room >= _AMPLE_ROOM or candidates == _CANDIDATES:
            break
    if best is None:
        numbers = " ".join(f"{value:.3f}" for value in pose_values(path[0]))
        raise SdsrmError(
            f"The Panda cannot reach the start {numbers}: no joint positions within its limits "
            "and free of collisions put the tool there. Give a start within its reach, "
            f"as the pose of {panda.TOOL_FRAME} in {panda.BASE_FRAME}."
        )
    return best


class _Solver:
    """Inverse kinematics by damped least squares, within the joint limits."""

    def __init__(self, scene: Scene) -> None:
        self.physics = Physics(scene)
        limits = panda.joint_limits()
        self.lower, self.upper = limits.lower, limits.upper

    def solve(self, pose: Pose, joints: Array, iterations: int) -> tuple[Array, float]:
        """The joints near `joints` that come nearest to `pose`, and by how much they miss it."""
        for remaining in reversed(range(iterations)):
            self.physics.place(joints)
            state = self.physics.measure()
            error = np.concatenate(pose_gap(pose_values(pose), pose_values(state.pose)))
            miss = float(np.linalg.norm(error))
            if miss <= _REACHED or not remaining:
                break
            # Weighing by inertia moves the joints as the controller will.
            mobility = np.linalg.solve(state.mass_matrix, state.jacobian.T)
            damping = (0.01 * miss + 1e-8) * np.eye(6)
            change = mobility @ np.linalg.solve(state.jacobian @ mobility + damping, error)
            change *= 0.5 / max(np.abs(change).max(), 0.5)
            joints = np.clip(joints + change, self.lower, self.upper)
        return joints, miss

    def least_room(self, path: Sequence[Pose], start: Array, give_up_below: float) -> float:
        """The least room along `path`, in rad. It is negative where the arm cannot follow."""
        joints, least = start, math.inf
        for pose in path:
            # Like the controller, drift back towards the posture in which the motion began.
            joints, miss = self.solve(pose, joints + 0.3 * (start - joints), iterations=8)
            jacobian = self.physics.measure().jacobian
            room = min(
                (joints - self.lower).min(),
                (self.upper - joints).min(),
                _ROOM_PER_SINGULAR_VALUE * np.linalg.svd(jacobian, compute_uv=False)[-1],
            )
            least = min(least, room - miss - bool(self.physics.touching()))
            if least <= give_up_below:
                break
        return least
