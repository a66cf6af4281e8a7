"""A task: a scene, and the motion that a teacher shows in it."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from sdsrm_core.arrays import Array, read_only
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.sim import panda
from sdsrm_core.sim.arm import Controller, SimulatedArm
from sdsrm_core.sim.clip import Clip
from sdsrm_core.sim.kinematics import starting_joints
from sdsrm_core.sim.scene import Scene
from sdsrm_core.sim.teacher import Teacher

FRICTION = 0.5  # Nm at each joint, in both tasks

_STEPS_PER_SAMPLE = 5
_STEPS_TO_GO_LIMP = 400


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


def guide(
    arm: SimulatedArm, teacher: Teacher, source: str = "", clip: Clip | None = None
) -> Demonstration:
    """Free `arm`, let `teacher` pull it, and record its measured pose at 200 Hz."""
    arm.controller.set_guiding(True)
    for _ in range(_STEPS_TO_GO_LIMP):
        arm.step()
    began = arm.time
    rows = []
    while (time := arm.time - began) <= teacher.duration:
        rows.append((time, *pose_values(arm.pose)))
        arm.push(teacher.wrench(time, arm.pose, arm.twist))
        for _ in range(_STEPS_PER_SAMPLE):
            arm.step()
        if clip is not None and clip.is_due(time):
            clip.frames.append(arm.frame())
    arm.push(np.zeros(6))
    arm.controller.set_guiding(False)
    table = np.array(rows)
    return Demonstration(
        table[:, 0], table[:, 1:4], table[:, 4:], source, panda.BASE_FRAME, panda.TOOL_FRAME
    )
