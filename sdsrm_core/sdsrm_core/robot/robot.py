"""`Robot`: the model of an arm that plans and checks use."""

import os
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.errors import SdsrmError, require_choice
from sdsrm_core.pose import Pose
from sdsrm_core.robot import franka
from sdsrm_core.robot.capsules import Body, guessed_body
from sdsrm_core.robot.chain import TOOL, Chain
from sdsrm_core.robot.limits import JOINT_COUNT, JointLimits
from sdsrm_core.robot.urdf import Description


@dataclass(frozen=True, eq=False)
class Robot:
    """An arm of seven revolute joints. Get one from `named` or `from_urdf`.

    Attributes:
        name: "panda" or "fr3" for those arms, however they were described. Else the URDF's name.
        base_frame, tool_frame: Poses are those of the tool frame in the base frame.
        joint_names: In the order of every array of joints.
        limits: Of position, speed and torque.
        friction: The nominal dry friction of each joint, in Nm.
    """

    name: str
    base_frame: str
    tool_frame: str
    joint_names: tuple[str, ...] = field(repr=False)
    limits: JointLimits = field(repr=False)
    friction: tuple[float, ...] = field(repr=False)
    chain: Chain = field(repr=False)
    body: Body = field(repr=False)

    @classmethod
    def named(cls, name: str) -> "Robot":
        """A "panda" or an "fr3", with the Franka Hand."""
        model = franka.MODELS[require_choice("The robot", name, franka.MODELS)]
        return cls(
            name=name,
            base_frame=f"{name}_link0",
            tool_frame=f"{name}_hand_tcp",
            joint_names=tuple(f"{name}_joint{joint + 1}" for joint in range(JOINT_COUNT)),
            limits=model.limits,
            friction=model.friction,
            chain=franka.CHAIN,
            body=franka.body(),
        )

    @classmethod
    def from_urdf(
        cls,
        path_or_text: str | os.PathLike[str],
        tool_frame: str | None = None,
        base_frame: str | None = None,
    ) -> "Robot":
        """The arm that a URDF describes.

        Args:
            path_or_text: The URDF's file, or its XML.
            tool_frame: A link fixed to the last one. The default is the one whose name ends in
                "tcp", or else the chain's end.
            base_frame: A link fixed to the first joint's parent, which is the default.
        """
        urdf = Description(path_or_text, tool_frame, base_frame)
        chain, limits = urdf.chain(), urdf.limits()
        name = franka.model_of(chain, limits)
        if name is None:
            body, friction = guessed_body(chain, (limits.lower + limits.upper) / 2), urdf.friction
        else:
            known = franka.MODELS[name]
            body, friction = franka.body(urdf.hand()), known.friction
            if np.isinf(limits.deceleration).all():
                # An older description of an FR3 omits that its speed limits fall near the stops.
                limits = replace(
                    limits,
                    deceleration=known.limits.deceleration,
                    speed_offset=known.limits.speed_offset,
                )
        frames = urdf.base_frame, urdf.tool_frame
        return cls(name or urdf.name, *frames, urdf.joint_names, limits, friction, chain, body)

    def pose(self, joints: ArrayLike) -> Pose:
        """The tool's pose at `joints` (7,), in rad."""
        values = self.poses(finite_array("The joint positions", joints, (JOINT_COUNT,)))
        return Pose(values[:3], values[3:])

    def poses(self, joints: ArrayLike) -> Array:
        """The tool's poses (..., 7), as x y z qx qy qz qw, at `joints` (..., 7)."""
        tool = self._frames(joints)[..., TOOL, :3, :]
        quaternions = Rotation.from_matrix(tool[..., :3].reshape(-1, 3, 3)).as_quat()
        return np.concatenate([tool[..., 3], quaternions.reshape(*tool.shape[:-2], 4)], axis=-1)

    def jacobians(self, joints: ArrayLike) -> Array:
        """(..., 6, 7): from joint velocities to the tool's twist, at `joints` (..., 7)."""
        return self.chain.jacobians(self._frames(joints))

    def _frames(self, joints: ArrayLike) -> Array:
        values = finite_array("The joint positions", joints)
        if values.shape[-1:] != (JOINT_COUNT,) or not values.size:
            raise SdsrmError(f"The joint positions have shape {values.shape}. Give rows of 7.")
        return self.chain.frames(values)
