"""A task: a scene, and the motion that a teacher shows in it."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from sdsrm_core.arrays import Array, read_only
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.pose import Pose
from sdsrm_core.sim.arm import Controller, SimulatedArm
from sdsrm_core.sim.guiding import guide
from sdsrm_core.sim.kinematics import starting_joints
from sdsrm_core.sim.pictures.clip import Clip
from sdsrm_core.sim.scene import Scene
from sdsrm_core.sim.teacher import Teacher

FRICTION = 0.5  # Nm at each joint, in both tasks


@dataclass(frozen=True)
class Task:
    """Its poses are the tool's, in the base frame.

    Attributes:
        name: In lower case.
        scene: Where it is taught.
        starts: One for each demonstration.
        lift: How far the teacher first raises the tool, in metres.
        waypoints: What the teacher passes after that. The last is the goal.
        spread: By how much the teacher misses each waypoint before the goal, in metres.
        duration: About how long a demonstration takes, in seconds.
    """

    name: str
    scene: Scene
    starts: tuple[Pose, ...]
    lift: float
    waypoints: tuple[Pose, ...]
    spread: tuple[float, ...]
    duration: float

    @property
    def goal(self) -> Pose:
        return self.waypoints[-1]

    def joints_at(self, start: Pose) -> Array:
        """Joint positions (7,) at `start`, from which the arm can do the task."""
        return _joints_at(self, start)

    def teacher(self, start: Pose, seed: int) -> Teacher:
        """The teacher of one demonstration, who takes the tool at `start`."""
        waypoints, spread = self.waypoints, self.spread
        if self.lift:
            lifted = Pose(start.position + np.array([0.0, 0.0, self.lift]), start.quaternion)
            waypoints, spread = (lifted, *waypoints), (0.05 * self.lift, *spread)
        return Teacher(start, waypoints, duration=self.duration, seed=seed, spread=spread)

    def demonstrate(
        self, number: int, *, controller: Controller | None = None, clip: Clip | None = None
    ) -> Demonstration:
        """Let the teacher give demonstration `number`, from 0, and record the measured pose."""
        joints = self.joints_at(self.starts[number % len(self.starts)])
        arm = SimulatedArm(self.scene, joints=joints, friction=FRICTION, controller=controller)
        return guide(arm, self.teacher(arm.pose, number), f"{self.name}_{number + 1}", clip)


@cache
def _joints_at(task: Task, start: Pose) -> Array:
    return read_only(starting_joints(start, task.teacher(start, seed=0).intended_path, task.scene))
