"""The two fingers in MuJoCo: their joints and their drive."""

from typing import Any, Protocol

from sdsrm_core.robot import JOINT_COUNT
from sdsrm_core.robot.franka import HAND_SPEED, MAX_GRIP_FORCE, MIN_GRIP_FORCE
from sdsrm_core.sim import panda
from sdsrm_core.sim.scene import Scene

JOINTS = slice(JOINT_COUNT, JOINT_COUNT + 2)

_DRIVE_INERTIA = 2.0  # kg: the geared motor, seen from a finger
_DRIVE_STIFFNESS = 1e5  # N/m: the whole force is there 0.7 mm from the target
_RUBBER_FRICTION = 0.8  # assumed, for the fingertips
# With MuJoCo's soft defaults for these, a grasped object would creep out.
_HARD_SOLREF = (0.004, 1.0)  # time constant in s, and damping ratio
_HARD_SOLIMP = (0.99, 0.999, 0.001, 0.5, 2.0)


class Fingers(Protocol):
    """What the hand's motor acts on."""

    def drive(self, width: float, force: float) -> None:
        """Go towards `width` at `HAND_SPEED`, and press what is in the way with up to `force`."""

    def width_after(self, elapsed: float) -> float:
        """The true width, `elapsed` seconds after the last call."""


class SlidingFingers:
    """Two joints that `add_drive` has described. They hold by contact and friction."""

    def __init__(self, model: Any, data: Any, width: float) -> None:
        self._model, self._data = model, data
        data.qpos[JOINTS] = width / 2
        self.drive(width, MIN_GRIP_FORCE)

    def drive(self, width: float, force: float) -> None:
        self._data.ctrl[:] = width / 2
        self._model.actuator_forcerange[:] = -force, force
        # This damping takes up the whole force at the top speed, and none of it at rest.
        self._model.dof_damping[JOINTS] = force / (HAND_SPEED / 2)

    def width_after(self, elapsed: float) -> float:
        return float(self._data.qpos[JOINTS].sum())


class PlacedFingers:
    """Kinematic fingers, for a scene with nothing to pick up. Joints would only slow each step.

    They are put where their drive would have taken them. Only what the scene holds stops them.
    """

    def __init__(self, model: Any, scene: Scene) -> None:
        self._left, self._right = (model.body(link).pos for link in panda.FINGER_LINKS)
        self._width = self._target = scene.grip
        self._min_width = scene.grip if scene.held else 0.0

    def drive(self, width: float, force: float) -> None:
        self._target = max(width, self._min_width)

    def width_after(self, elapsed: float) -> float:
        if self._width != self._target:
            reach = HAND_SPEED * elapsed
            self._width = min(max(self._target, self._width - reach), self._width + reach)
            self._left[1], self._right[1] = self._width / 2, -self._width / 2
        return self._width


def add_drive(mujoco: Any, spec: Any) -> None:
    """Give the finger joints of `spec` their motor and rubber, and make them move as one."""
    joints = spec.joints[JOINTS]
    for joint in joints:
        joint.armature = _DRIVE_INERTIA
        joint.solref_limit, joint.solimp_limit = _HARD_SOLREF, _HARD_SOLIMP
        motor = spec.add_actuator(target=joint.name, trntype=mujoco.mjtTrn.mjTRN_JOINT)
        motor.biastype, motor.forcerange = (
            mujoco.mjtBias.mjBIAS_AFFINE,
            (-MAX_GRIP_FORCE, MAX_GRIP_FORCE),
        )
        motor.gainprm[0], motor.biasprm[1] = _DRIVE_STIFFNESS, -_DRIVE_STIFFNESS
    gear = spec.add_equality(
        type=mujoco.mjtEq.mjEQ_JOINT, name1=joints[0].name, name2=joints[1].name
    )
    gear.data[:5] = 0.0, 1.0, 0.0, 0.0, 0.0  # A polynomial that makes the two positions equal.
    gear.solref, gear.solimp = _HARD_SOLREF, _HARD_SOLIMP
    for link in panda.FINGER_LINKS:
        for geom in spec.body(link).geoms:
            harden(geom, _RUBBER_FRICTION, priority=2)


def harden(geom: Any, friction: float, priority: int) -> None:
    """Make `geom` hard. In a contact, the geom of the higher `priority` gives the `friction`."""
    geom.solref, geom.solimp = _HARD_SOLREF, _HARD_SOLIMP
    geom.friction[0], geom.priority = friction, priority
