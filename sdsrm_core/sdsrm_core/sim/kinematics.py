"""Choosing the joint positions from which the arm can follow a path."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.control.command import is_within
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.robot import JointLimits
from sdsrm_core.rotations import Floats, pose_gap
from sdsrm_core.sim import panda
from sdsrm_core.sim.physics import Physics
from sdsrm_core.sim.scene import Scene

_HAND = frozenset(panda.HAND_LINKS)
_SEEDS = 300  # Random initial guesses, since one may end at a joint limit or in a collision.
_CANDIDATES = 24  # Solutions that are followed along the whole path, which is the slow part.
_TOLERANCE = 1e-7  # m and rad
_MIN_IMPROVEMENT = 1e-3  # An iteration that changes the error by a smaller fraction has stalled.
_SPACING = 0.03, 0.1  # m and rad between the poses that are tried
_AMPLE_MARGIN = 0.45  # rad from every joint limit: more is no better
_MARGIN_PER_SINGULAR_VALUE = 4.0  # rad: puts the distance from a singularity on the same scale


def starting_joints(
    start: Pose, path: Array, scene: Scene | None = None, limits: JointLimits | None = None
) -> Array:
    """Joint positions (7,) that put the tool at `start`.

    Of the many that do, these keep the arm furthest from its `limits`, from singularities and from
    collisions while it follows the poses `path` (n, 7).
    """
    limits = limits or panda.joint_limits()
    solver = _Solver(scene or Scene(), limits)
    poses = _thinned([pose_values(start), *path.tolist()])
    seeds = np.random.default_rng(0).uniform(limits.lower, limits.upper, (_SEEDS, 7))
    seeds[0] = panda.HOME
    best, best_margin, candidates = None, -math.inf, 0
    for seed in seeds:
        joints, residual = solver.solve(poses[0], seed, iterations=60)
        if residual > _TOLERANCE or solver.collides():
            continue
        margin = solver.min_margin(poses, joints, give_up_below=best_margin)
        if margin > best_margin:
            best, best_margin = joints, margin
        candidates += 1
        if best_margin >= _AMPLE_MARGIN or candidates == _CANDIDATES:
            break
    if best is None:
        numbers = " ".join(f"{value:.3f}" for value in poses[0])
        raise SdsrmError(
            f"The arm cannot reach the start {numbers}: no joint positions within its limits "
            "and free of collisions put the tool there. Give a start within its reach, "
            f"as the pose of {panda.TOOL_FRAME} in {panda.BASE_FRAME}."
        )
    return best


def _thinned(poses: Sequence[Floats]) -> list[Floats]:
    kept = [poses[0]]
    for pose in poses:
        if not is_within(pose, kept[-1], *_SPACING):
            kept.append(pose)
    return [*kept, poses[-1]]


class _Solver:
    """Inverse kinematics by damped least squares, within the joint limits."""

    def __init__(self, scene: Scene, limits: JointLimits) -> None:
        self.physics = Physics(replace(scene, objects=()))
        self._fixtures = {shape.name for shape in scene.fixtures}
        self._limits = limits

    def solve(self, pose: Floats, joints: Array, iterations: int) -> tuple[Array, float]:
        """The joints near `joints` that come nearest to `pose`, and the error that is left."""
        residual = math.inf
        for remaining in reversed(range(iterations)):
            self.physics.place(joints)
            state = self.physics.measure()
            error = np.concatenate(pose_gap(pose, pose_values(state.pose)))
            before, residual = residual, float(np.linalg.norm(error))
            if (
                residual <= _TOLERANCE
                or abs(before - residual) < _MIN_IMPROVEMENT * residual
                or not remaining
            ):
                break
            # Weighting by inertia moves the joints as the controller will.
            mobility = np.linalg.solve(state.mass_matrix, state.jacobian.T)
            damping = (0.01 * residual + 1e-8) * np.eye(6)
            change = mobility @ np.linalg.solve(state.jacobian @ mobility + damping, error)
            change *= 0.5 / max(np.abs(change).max(), 0.5)
            joints = np.clip(joints + change, self._limits.lower, self._limits.upper)
        return joints, residual

    def collides(self) -> bool:
        """Whether there is a collision that another posture for the same pose might avoid."""
        touching = self.physics.contacts.touching()
        return any(self._fixtures.isdisjoint(pair) or _HAND.isdisjoint(pair) for pair in touching)

    def min_margin(self, path: Sequence[Floats], start: Array, give_up_below: float) -> float:
        """The minimum margin along `path`, in rad. It is negative where the arm cannot follow."""
        joints, minimum = start, math.inf
        for pose in path:
            # Like the controller, drift back towards the posture in which the motion began.
            joints, residual = self.solve(pose, joints + 0.3 * (start - joints), iterations=8)
            jacobian = self.physics.measure().jacobian
            singularity = _MARGIN_PER_SINGULAR_VALUE * np.linalg.svd(jacobian, compute_uv=False)[-1]
            margin = min(self._limits.room(joints).min(), singularity)
            minimum = min(minimum, margin - residual - self.collides())
            if minimum <= give_up_below:
                break
        return minimum
