"""A task: a scene, and the motion that a teacher shows in it."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array, read_only
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.motion.motion import Motion
from sdsrm_core.pose import Pose
from sdsrm_core.robot import Robot
from sdsrm_core.sim.arm import Controller, SimulatedArm
from sdsrm_core.sim.guiding import guide
from sdsrm_core.sim.kinematics import starting_joints
from sdsrm_core.sim.performance import planned
from sdsrm_core.sim.pictures.clip import Clip
from sdsrm_core.sim.scene import Scene
from sdsrm_core.sim.teacher import Teacher
from sdsrm_core.skill.skill import Skill

FRICTION = 0.5  # Nm at each joint of an otherwise ideal arm
# With the default gains, an FR3's friction leaves the taught goal millimetres off.
_FIRM_TEACHER = {"stiffness": (2000.0, 60.0), "damping": (150.0, 3.0)}


class Rig(NamedTuple):
    """What a task runs on.

    Attributes:
        controller: By default the simulated arm's own.
        arm: The imperfect "panda" or "fr3". None is an ideal Panda but for `FRICTION`, which is
            not compensated, and on which the tool alone is planned.
        seed: Of the imperfections.
    """

    controller: Controller | None = None
    arm: str | None = None
    seed: int = 0

    def start(
        self,
        skill: Skill,
        arm: SimulatedArm,
        goal: Pose | None = None,
        rotate_approach: bool = False,
    ) -> Motion:
        """A run of `skill` from where `arm` stands."""
        if self.arm is None:
            return skill.start(arm.pose, goal, rotate_approach=rotate_approach)
        return planned(skill, arm, goal, rotate_approach)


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

    def joints_at(self, start: Pose, arm: str = "panda") -> Array:
        """Joint positions (7,) at `start`, from which a person could show the task."""
        return _joints_at(self, start, arm)

    def arm_at(self, start: Pose, rig: Rig, scene: Scene | None = None) -> SimulatedArm:
        """The arm of `rig` at `start`, in `scene` or else where the task is taught."""
        scene, joints = scene or self.scene, self.joints_at(start, rig.arm or "panda")
        if rig.arm is None:
            return SimulatedArm(scene, joints=joints, friction=FRICTION, controller=rig.controller)
        return SimulatedArm.imperfect(
            rig.arm, rig.seed, scene=scene, joints=joints, controller=rig.controller
        )

    def teacher(self, start: Pose, seed: int, firm: bool = False) -> Teacher:
        """The teacher of one demonstration, who takes the tool at `start`, stiffly if `firm`."""
        waypoints, spread = self.waypoints, self.spread
        if self.lift:
            lifted = Pose(start.position + np.array([0.0, 0.0, self.lift]), start.quaternion)
            waypoints, spread = (lifted, *waypoints), (0.05 * self.lift, *spread)
        gains = _FIRM_TEACHER if firm else {}
        return Teacher(start, waypoints, duration=self.duration, seed=seed, spread=spread, **gains)

    def demonstrate(
        self,
        number: int,
        *,
        controller: Controller | None = None,
        clip: Clip | None = None,
        arm: str | None = None,
        seed: int = 0,
    ) -> Demonstration:
        """Let the teacher give demonstration `number`, from 0, on the `Rig` of the keywords."""
        guided = self.arm_at(self.starts[number % len(self.starts)], Rig(controller, arm, seed))
        teacher = self.teacher(guided.pose, number, firm=arm is not None)
        return guide(guided, teacher, f"{self.name}_{number + 1}", clip)


@cache
def _joints_at(task: Task, start: Pose, arm: str) -> Array:
    path = task.teacher(start, seed=0).intended_path
    return read_only(starting_joints(start, path, task.scene, Robot.named(arm).limits))
