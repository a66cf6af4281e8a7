"""MuJoCo's state, in the project's terms."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.control import ArmState
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import trusted_pose
from sdsrm_core.robot import JointLimits
from sdsrm_core.sim.model import describe, load_mujoco, part_name
from sdsrm_core.sim.scene import Scene

_UNIT_VECTORS = tuple(np.eye(7))
# MuJoCo restarts a simulation whose accelerations overflow. These torques (Nm) are well short.
_MOST_TORQUE = 1e5


class Physics:
    """The arm in a scene. Gravity is cancelled; a caller that limits torques must count it.

    Attributes:
        tool_rotation: (3, 3): a live view of the tool's axes in the base frame.
        velocities: (7,): a live view of the joints' true velocities.
    """

    def __init__(
        self, scene: Scene, friction: float = 0.0, limits: JointLimits | None = None
    ) -> None:
        self._mujoco = load_mujoco()
        self._model = self._describe(scene, friction, limits).compile()
        self._data = self._mujoco.MjData(self._model)
        self._names = [part_name(self._model, geom) for geom in range(self._model.ngeom)]
        self.tool_rotation: Array = self._data.site_xmat[0].reshape(3, 3)
        self.velocities: Array = self._data.qvel

    def _describe(self, scene: Scene, friction: float, limits: JointLimits | None) -> Any:
        return describe(scene, friction, limits=limits)

    def place(self, joints: ArrayLike) -> None:
        """Put the arm at rest at `joints` (7,)."""
        self._data.qpos[:], self._data.qvel[:] = joints, 0.0
        self._mujoco.mj_step1(self._model, self._data)

    def advance(self, torques: Array, outside: Array | float = 0.0) -> None:
        """Apply the motors' `torques` (7,), and those of an `outside` load, for one step."""
        torques = torques + outside
        if not torques.dot(torques) < _MOST_TORQUE**2:
            raise SdsrmError(
                "The joint torques are not finite, or too large to simulate. "
                "Check the controller and the push."
            )
        self._data.qfrc_applied[:] = torques
        # In this order the positions, the Jacobian and the contacts belong to the new state.
        self._mujoco.mj_step2(self._model, self._data)
        self._mujoco.mj_step1(self._model, self._data)

    def measure(self) -> ArmState:
        """The state as the controller is told it. Its arrays are copies."""
        return read_state(self._mujoco, self._model, self._data)

    def touching(self) -> list[tuple[str, str]]:
        """The names of each two things that touch, in alphabetical order."""
        if not self._data.ncon:
            return []
        pairs = ([self._names[geom] for geom in pair] for pair in self._data.contact.geom)
        return [(min(pair), max(pair)) for pair in pairs]

    def gap(self, name: str, other: str, most: float = 0.1) -> float:
        """The least distance in metres between two named objects, up to `most`."""
        geoms = [
            [geom for geom, its_name in enumerate(self._names) if its_name == wanted]
            for wanted in (name, other)
        ]
        return min(
            self._mujoco.mj_geomDistance(self._model, self._data, first, second, most, None)
            for first in geoms[0]
            for second in geoms[1]
        )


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
