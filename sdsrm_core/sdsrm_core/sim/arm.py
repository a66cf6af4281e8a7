"""The Panda in MuJoCo, driven by a controller's torques."""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.control import ArmState, ControlParameters, ImpedanceController
from sdsrm_core.errors import SdsrmError
from sdsrm_core.motion.setpoint import Setpoint
from sdsrm_core.pose import Pose, refuse_pose
from sdsrm_core.robot import Robot
from sdsrm_core.sim import panda
from sdsrm_core.sim.hand import SimulatedHand
from sdsrm_core.sim.imperfect_physics import ImperfectPhysics
from sdsrm_core.sim.imperfections import Imperfections
from sdsrm_core.sim.model import STEP
from sdsrm_core.sim.physics import Physics
from sdsrm_core.sim.pictures.clip import Frame
from sdsrm_core.sim.pictures.viewer import Viewer
from sdsrm_core.sim.reflexes import ReflexMonitor
from sdsrm_core.sim.scene import Scene

MAX_FRICTION = 10.0  # Nm. The wrist's motors give 12.
VELOCITY_SMOOTHING = 0.001  # s, as the launch files have it for a real arm


class Controller(Protocol):
    """What the simulation asks of a controller. `ImpedanceController` is one."""

    @property
    def dropped_commands(self) -> int: ...
    @property
    def last_drop_reason(self) -> str: ...
    def activate(self, state: ArmState) -> None: ...
    def follow(self, setpoint: Setpoint) -> object: ...
    def set_guiding(self, guiding: bool, /) -> object: ...
    def update(self, state: ArmState, dt: float) -> Array: ...


def nominal_parameters(robot: Robot) -> ControlParameters:
    """The controller's parameters for an uncalibrated arm: only its model is known."""
    return ControlParameters(friction=robot.friction, velocity_smoothing=VELOCITY_SMOOTHING)


class SimulatedArm:
    """A Panda under torque control at 1 kHz. Like the real one, it carries its own weight.

    By default it is ideal: it is just what its controller's model says. `imperfect` gives one like
    a real arm. It is not thread-safe. Poses, twists and wrenches are the tool's, in the base frame.

    Args:
        scene: What stands around the arm and what it holds; by default nothing.
        joints: (7,): where it starts, at rest, in rad.
        friction: Dry friction at each joint of an otherwise ideal arm, in Nm.
        controller: It is activated here. The default is an `ImpedanceController`.
        viewer: Whether to open a window. Call `close`, or use the arm in a `with` block.
        arm: "panda", or "fr3" for the same links with the FR3's limits.
        imperfections: How the arm differs from its model.

    Attributes:
        robot: Its model, for planning.
        state: The joints, the tool's pose and the model's values, as the controller gets them.
        torques: (7,): what the controller last asked for, in Nm, without gravity.
        hand: Its fingers, which grasp the scene's free objects.
        strikes: For each pair of things that have touched and were not meant to, the time at
            which they first did.
    """

    def __init__(
        self,
        scene: Scene | None = None,
        *,
        joints: ArrayLike = panda.HOME,
        friction: float = 0.0,
        controller: Controller | None = None,
        viewer: bool = False,
        arm: str = "panda",
        imperfections: Imperfections | None = None,
    ) -> None:
        if not 0.0 <= friction <= MAX_FRICTION:
            raise SdsrmError(f"The friction is {friction!r}. Give 0 to {MAX_FRICTION:g} Nm.")
        if friction and imperfections:
            raise SdsrmError("The imperfections have a friction of their own. Give only one.")
        self.scene = scene or Scene()
        self.robot = panda.simulated_robot(arm)
        self.limits = self.robot.limits
        start = finite_array("The joint positions", joints, (7,))
        if np.any(start < self.limits.lower) or np.any(start > self.limits.upper):
            raise SdsrmError(f"The joints {start} are past the {arm}'s limits. Give radians.")

        if imperfections is None:
            self._physics = Physics(self.scene, friction, self.limits)
            self.hand = SimulatedHand(self._physics.fingers)
        else:
            self._physics = ImperfectPhysics(self.scene, self.limits, imperfections)
            noise, seed = imperfections.width_noise, imperfections.seed
            self.hand = SimulatedHand(self._physics.fingers, noise, seed)
        self._monitor = ReflexMonitor(self.robot)
        self._physics.place(start)
        self._steps = 0
        self._push: Array = np.zeros(6)
        self._push_point: Array | None = None
        self.state = self._physics.measure()
        self.torques: Array = np.zeros(7)
        self.strikes: dict[tuple[str, str], float] = {}
        self.controller = controller or ImpedanceController(
            self.limits, base_frame=panda.BASE_FRAME
        )
        self.controller.activate(self.state)
        self._viewer = Viewer(self.scene, self.frame()) if viewer else None

    @classmethod
    def imperfect(
        cls,
        arm: str = "panda",
        seed: int = 0,
        *,
        scene: Scene | None = None,
        joints: ArrayLike = panda.HOME,
        controller: Controller | None = None,
        viewer: bool = False,
    ) -> "SimulatedArm":
        """A "panda" or an "fr3" as imperfect as a real one. Each `seed` gives another.

        The default controller compensates the nominal friction, which is not quite this arm's.
        """
        robot = panda.simulated_robot(arm)
        return cls(
            scene,
            joints=joints,
            controller=controller
            or ImpedanceController(robot.limits, nominal_parameters(robot), panda.BASE_FRAME),
            viewer=viewer,
            arm=arm,
            imperfections=Imperfections.drawn(robot, seed),
        )

    @property
    def reflexes(self) -> dict[str, float]:
        """For each cause that would have stopped a real arm, the time at which it first arose."""
        return self._monitor.found

    @property
    def time(self) -> float:
        """Simulated seconds since the start."""
        return self._steps * STEP

    @property
    def pose(self) -> Pose:
        return self.state.pose

    @property
    def twist(self) -> Array:
        """(6,): linear velocity in m/s, then angular velocity in rad/s."""
        return self.state.jacobian.dot(self.state.velocities)

    def frame(self) -> Frame:
        """What a picture of this moment shows."""
        arm = self.state.positions, self.pose.position, self._push[:3], self._lever()
        objects = tuple(self.object_pose(free.name) for free in self.scene.objects)
        return Frame(*arm, self._physics.fingers.width_after(0.0), objects)

    def object_pose(self, name: str) -> Pose:
        """Where one of the scene's free objects really is."""
        return self._physics.object_pose(name)

    def place_object(self, name: str, pose: Pose) -> None:
        """Put a free object at rest at `pose`, also from out of the hand, as a person might."""
        if not isinstance(pose, Pose):
            refuse_pose("object's pose", pose)
        self._physics.place_object(name, pose)

    def support_object(self, name: str, share: float) -> None:
        """Cancel `share` of a free object's weight. At 1 it floats at rest."""
        self._physics.support_object(name, share)

    def gap(self, name: str, other: str) -> float:
        """The minimum distance in metres between two objects of the scene, up to 0.1."""
        return self._physics.gap(name, other)

    def push(self, wrench: ArrayLike, at: ArrayLike | None = None) -> None:
        """Apply an external force and torque (6,), until the next push replaces it.

        It acts on the tool's origin, or on the point `at` (3,) of the tool frame.
        """
        point = None if at is None else finite_array("The point of the push", at, (3,))
        self._push, self._push_point = finite_array("The wrench", wrench, (6,)), point

    def step(self) -> None:
        """Run the controller once, and advance the physics by 1 ms."""
        state = self.state
        self.torques = self.controller.update(state, STEP)
        maximum = self.limits.torque
        motors = np.minimum(np.maximum(self.torques + state.gravity, -maximum), maximum)
        wrench = self._push
        if self._push_point is not None:
            wrench = wrench + np.concatenate([np.zeros(3), np.cross(self._lever(), wrench[:3])])
        external = wrench.dot(state.jacobian)
        self._physics.advance(motors - state.gravity, external)
        self._monitor.watch(state, self._physics.velocities, self.torques, wrench, external)
        self._steps += 1
        self.state = self._physics.measure()
        self.hand.step()
        for pair in self._physics.contacts.new_strikes():
            self.strikes.setdefault(pair, self.time)
        if self._viewer:
            self._viewer.show(self.frame())

    def close(self) -> None:
        """Close the window, if there is one."""
        if self._viewer:
            self._viewer.close()
            self._viewer = None

    def _lever(self) -> Array:
        if self._push_point is None:
            return np.zeros(3)
        return self._physics.tool_rotation.dot(self._push_point)

    def __enter__(self) -> "SimulatedArm":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
