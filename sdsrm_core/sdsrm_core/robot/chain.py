"""Forward kinematics and Jacobians of seven revolute joints, for a batch at once."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array
from sdsrm_core.robot.limits import JOINT_COUNT

TOOL = JOINT_COUNT + 1  # The tool's place among the frames, after the links 0 to 7.


def transform(position: ArrayLike = (0, 0, 0), rpy: ArrayLike = (0, 0, 0)) -> Array:
    """The homogeneous matrix (4, 4) of a URDF origin."""
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = Rotation.from_euler("xyz", rpy).as_matrix(), position
    return matrix


def cross(first: Array, second: Array) -> Array:
    """The cross products along the last axis. `np.cross` takes three times as long."""
    return (
        first[..., (1, 2, 0)] * second[..., (2, 0, 1)]
        - first[..., (2, 0, 1)] * second[..., (1, 2, 0)]
    )


class Chain:
    """A serial chain.

    Attributes:
        base: (4, 4): link 0 in the base frame.
        origins: (7, 4, 4): each link in the one before it, with its joint at zero.
        axes: (7, 3): each joint's unit axis, in its own link.
        tool: (4, 4): the tool frame in link 7.
    """

    def __init__(self, base: Array, origins: Array, axes: Array, tool: Array) -> None:
        self.base, self.origins, self.axes, self.tool = base, origins, axes, tool
        # Rodrigues' formula, R = (I + K²) + K·sin q - K²·cos q, with K the axis's cross matrix.
        skew = np.zeros((JOINT_COUNT, 4, 4))
        skew[:, :3, :3] = np.cross(np.eye(3), axes[:, None, :])
        square = skew @ skew
        self._constant = origins @ (np.eye(4) + square)
        self._sine, self._cosine = origins @ skew, -origins @ square

    def frames(self, joints: Array) -> Array:
        """The links 0 to 7 and then the tool, in the base frame: (..., 9, 4, 4)."""
        angles = joints[..., None, None]
        steps = self._constant + self._sine * np.sin(angles) + self._cosine * np.cos(angles)
        frames = np.empty((*joints.shape[:-1], TOOL + 1, 4, 4))
        frames[..., 0, :, :] = frame = self.base
        for joint in range(JOINT_COUNT):
            frames[..., joint + 1, :, :] = frame = frame @ steps[..., joint, :, :]
        frames[..., TOOL, :, :] = frame @ self.tool
        return frames

    def jacobians(self, frames: Array) -> Array:
        """(..., 6, 7): from joint velocities to the tool's linear, then angular velocity.

        Column i is (zᵢ x (p - pᵢ), zᵢ), for the joint's axis zᵢ through pᵢ and the tool at p.
        """
        links = frames[..., 1:TOOL, :3, :]
        axes = np.einsum("...jab,jb->...ja", links[..., :3], self.axes)
        levers = frames[..., TOOL, None, :3, 3] - links[..., 3]
        return np.concatenate([cross(axes, levers), axes], axis=-1).swapaxes(-1, -2)
