"""MuJoCo's state, in the project's terms."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.control import ArmState
from sdsrm_core.errors import SdsrmError, require_choice
from sdsrm_core.pose import Pose, trusted_pose
from sdsrm_core.robot import JOINT_COUNT, JointLimits
from sdsrm_core.sim.contacts import Contacts
from sdsrm_core.sim.fingers import Fingers, PlacedFingers, SlidingFingers
from sdsrm_core.sim.model import describe, load_mujoco
from sdsrm_core.sim.scene import Scene

ARM = slice(JOINT_COUNT)  # The arm's part of MuJoCo's joints.
_UNIT_VECTORS = tuple(np.eye(JOINT_COUNT))
_MAX_TORQUE = 1e5  # Nm: well below where accelerations overflow, and MuJoCo silently restarts
_SUPPORT_DAMPING = 50.0  # 1/s: brings a floating object to rest at once


class Physics:
    """The arm in a scene. Gravity is cancelled; a caller that limits torques must count it.

    Attributes:
        tool_rotation: (3, 3): a live view of the tool's axes in the base frame.
        velocities: (7,): a live view of the joints' true velocities.
        fingers: For the hand to drive.
        contacts: What touches what.
    """

    def __init__(
        self, scene: Scene, friction: float = 0.0, limits: JointLimits | None = None
    ) -> None:
        self._mujoco = load_mujoco()
        self._model = self._describe(scene, friction, limits).compile()
        self._data = self._mujoco.MjData(self._model)
        self.tool_rotation: Array = self._data.site_xmat[0].reshape(3, 3)
        self.velocities: Array = self._data.qvel[ARM]
        self._positions, self._torques = self._data.qpos[ARM], self._data.qfrc_applied[ARM]
        self._objects = {free.name: self._data.joint(free.name) for free in scene.objects}
        self.contacts = Contacts(self._model, self._data, scene)
        self.fingers: Fingers = (
            SlidingFingers(self._model, self._data, scene.grip)
            if scene.objects
            else PlacedFingers(self._model, scene)
        )
        nominal = self._describe_nominal(scene)
        self._nominal = None if nominal is None else NominalModel(nominal)

    def _describe(self, scene: Scene, friction: float, limits: JointLimits | None) -> Any:
        return describe(scene, friction, limits=limits, sliding_fingers=bool(scene.objects))

    def _describe_nominal(self, scene: Scene) -> Any:
        """The arm that the controller knows, or None if that is all that is simulated."""
        return describe(replace(scene, objects=())) if scene.objects else None

    def place(self, joints: ArrayLike) -> None:
        """Put the arm at rest at `joints` (7,)."""
        self._positions[:], self.velocities[:] = joints, 0.0
        self._mujoco.mj_step1(self._model, self._data)

    def object_pose(self, name: str) -> Pose:
        """Where the free object `name` is."""
        x, y, z, w, *axis = self._object(name).qpos.tolist()
        return trusted_pose((x, y, z, *axis, w))

    def place_object(self, name: str, pose: Pose) -> None:
        """Put the free object `name` at rest at `pose`."""
        joint = self._object(name)
        joint.qpos, joint.qvel = (*pose.position, *np.roll(pose.quaternion, 1)), 0.0
        self._mujoco.mj_step1(self._model, self._data)

    def support_object(self, name: str, share: float) -> None:
        """Take `share` of its weight off the free object `name`, and damp its motion as much."""
        model, joint = self._model, self._model.joint(self._object(name).id)
        dofs = slice(joint.dofadr[0], joint.dofadr[0] + 6)
        model.body_gravcomp[joint.bodyid] = share
        model.dof_damping[dofs] = share * _SUPPORT_DAMPING * model.dof_M0[dofs]

    def _object(self, name: str) -> Any:
        if not self._objects:
            raise SdsrmError(f"There is no object {name!r}. Give the scene some `objects`.")
        return self._objects[require_choice("The object", name, self._objects)]

    def advance(self, torques: Array, external: Array | float = 0.0) -> None:
        """Apply the motors' `torques` (7,), and those of an `external` load, for one step."""
        torques = torques + external
        if not torques.dot(torques) < _MAX_TORQUE**2:
            raise SdsrmError(
                "The joint torques are not finite, or too large to simulate. "
                "Check the controller and the push."
            )
        self._torques[:] = torques
        # In this order the positions, the Jacobian and the contacts belong to the new state.
        self._mujoco.mj_step2(self._model, self._data)
        self._mujoco.mj_step1(self._model, self._data)

    def measure(self) -> ArmState:
        """The state as the controller is told it. Its arrays are copies."""
        if self._nominal:
            return self._nominal.state(self._positions, self._measured_velocities())
        return read_state(self._mujoco, self._model, self._data)

    def _measured_velocities(self) -> Array:
        return self.velocities

    def gap(self, name: str, other: str, maximum: float = 0.1) -> float:
        """The minimum distance in metres between two named objects, up to `maximum`."""
        geoms = (np.flatnonzero(np.equal(self.contacts.names, each)) for each in (name, other))
        return min(
            self._mujoco.mj_geomDistance(self._model, self._data, first, second, maximum, None)
            for first, second in product(*geoms)
        )


class NominalModel:
    """The seven joints of `spec`, as the controller knows them. They are never simulated."""

    def __init__(self, spec: Any) -> None:
        self._mujoco = load_mujoco()
        self._model = spec.compile()
        self._model.opt.disableflags |= int(self._mujoco.mjtDisableBit.mjDSBL_CONSTRAINT)
        self._data = self._mujoco.MjData(self._model)

    def state(self, positions: Array, velocities: Array) -> ArmState:
        self._data.qpos[:], self._data.qvel[:] = positions, velocities
        self._mujoco.mj_step1(self._model, self._data)
        return read_state(self._mujoco, self._model, self._data)


def read_state(mujoco: Any, model: Any, data: Any) -> ArmState:
    """A copy of what `mj_step1` has computed in `data`."""
    jacobian, mass_matrix = np.empty((6, 7)), np.empty((7, 7))
    mujoco.mj_jacSite(model, data, jacobian[:3], jacobian[3:], 0)
    # mj_fullM would do, but its arguments differ between MuJoCo's releases.
    for row, unit in zip(mass_matrix, _UNIT_VECTORS, strict=True):
        mujoco.mj_mulM(model, data, row, unit)
    w, x, y, z = data.xquat[model.site_bodyid[0]].tolist()
    gravity = data.qfrc_gravcomp.copy()
    return ArmState(
        positions=data.qpos.copy(),
        velocities=data.qvel.copy(),
        pose=trusted_pose((*data.site_xpos[0].tolist(), x, y, z, w)),
        jacobian=jacobian,
        mass_matrix=mass_matrix,
        coriolis=data.qfrc_bias - gravity,
        gravity=gravity,
    )
