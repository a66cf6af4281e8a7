"""Whether the arm may make a motion. There is no ROS in here.

Every action, both plans and `set_goal` ask here, so they all agree. Each function
gives what was asked for, or raises SdsrmError with the cause and the cure, and changes nothing.
"""

import dataclasses
import math
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sdsrm_core import (
    Cell,
    Job,
    Limits,
    Motion,
    Obstacle,
    Pose,
    Refusal,
    Robot,
    SdsrmError,
    Skill,
    Workspace,
    move_to,
)
from sdsrm_core.arrays import Array
from sdsrm_core.calibration import Calibration
from sdsrm_core.job import Arrival, Hand, JobRun
from sdsrm_core.job.order import motion_named, naming
from sdsrm_core.job.planning import MOVE_STIFFNESS
from sdsrm_core.motion.planning.constraints.tool_clearance import check_goal_alone
from sdsrm_ros.executor.goal_owner import Goal

_UNLIMITED = sys.float_info.max
# m. No tool gets this near the base frame's origin, which is where an unfilled pose lies.
_FOOT_RADIUS = 0.1
# The controller drops a command above its speed limit, so a motion keeps to this share of it.
_SPEED_SHARE = 0.9
# m and rad. A state's joints and its pose are of one instant, so only the two models can differ.
_MOST_MISMATCH = 0.005, 0.02
# What a calibration's swings take. They cannot be slowed, or the joints would stick.
_CALIBRATION_NEEDS = {
    "linear_speed": 0.1,
    "angular_speed": 0.2,
    "linear_acceleration": 0.3,
    "angular_acceleration": 0.5,
}


class WholeArm(NamedTuple):
    """What a motion takes, under these names, to plan all the joints."""

    robot: Robot
    joints: Array
    obstacles: tuple[Obstacle, ...] = ()

    @classmethod
    def measured(
        cls, robot: Robot, joints: Sequence[float], pose: Pose, obstacles: tuple[Obstacle, ...]
    ) -> "WholeArm":
        """Raises SdsrmError unless `robot` at `joints` has its tool at the measured `pose`."""
        tool = robot.pose(joints)
        distance, angle = tool.distance_to(pose), tool.angle_to(pose)
        if distance > _MOST_MISMATCH[0] or angle > _MOST_MISMATCH[1]:
            raise SdsrmError(
                f"It puts {robot.tool_frame} {1000 * distance:.0f} mm and "
                f"{math.degrees(angle):.0f} degrees from the measured pose. "
                "Publish the URDF that the controller uses."
            )
        return cls(robot, np.array(joints), obstacles)


@dataclasses.dataclass(frozen=True)
class ControllerLimits:
    """Above these the controller drops a command. One that it does not give is no limit."""

    max_linear_stiffness: float = _UNLIMITED
    max_angular_stiffness: float = _UNLIMITED
    max_linear_speed: float = _UNLIMITED
    max_angular_speed: float = _UNLIMITED


@dataclasses.dataclass(frozen=True)
class Situation:
    """All that a verdict depends on, apart from the request.

    Attributes:
        pose: Where the tool is.
        limits: The executor's.
        workspace: The default reach, cut by the executor's box.
        arm: None if only the tool can be planned.
    """

    pose: Pose
    limits: Limits
    workspace: Workspace
    controller: ControllerLimits
    arm: WholeArm | None = None

    @property
    def arm_arguments(self) -> dict[str, Any]:
        return self.arm._asdict() if self.arm else {}

    @property
    def move_stiffness(self) -> dict[str, Any]:
        """For a motion that nobody taught, as arguments."""
        return {
            "linear_stiffness": min(MOVE_STIFFNESS[0], self.controller.max_linear_stiffness),
            "angular_stiffness": min(MOVE_STIFFNESS[1], self.controller.max_angular_stiffness),
        }

    @property
    def motion_limits(self) -> Limits:
        """The executor's limits, slowed to what the controller takes."""
        limits, controller = self.limits, self.controller
        return dataclasses.replace(
            limits,
            linear_speed=min(limits.linear_speed, _SPEED_SHARE * controller.max_linear_speed),
            angular_speed=min(limits.angular_speed, _SPEED_SHARE * controller.max_angular_speed),
        )

    def workspace_of(self, skill: Skill | Job | None) -> Workspace:
        """A skill's reach has grown to hold its demonstrations. The box still cuts it."""
        box = self.workspace
        return (
            dataclasses.replace(skill.workspace, lower=box.lower, upper=box.upper) if skill else box
        )


def start_skill(
    situation: Situation, skill: Skill, goal: Goal, speed: float, resume: bool
) -> Motion:
    controller = situation.controller
    skill.check_stiffness(controller.max_linear_stiffness, controller.max_angular_stiffness)
    workspace = situation.workspace_of(skill)
    check_goal(goal.pose, workspace)
    return skill.start(
        situation.pose,
        goal.pose,
        speed,
        rotate_approach=goal.rotate_approach,
        resume=resume,
        limits=situation.motion_limits,
        workspace=workspace,
        **situation.arm_arguments,
    )


def start_job(
    situation: Situation,
    job: Job,
    hand: Hand,
    goals: dict[str, Pose],
    speed: float,
    from_step: str | None,
    arrival: Arrival,
) -> JobRun:
    controller, workspace = situation.controller, situation.workspace_of(job)
    for name, goal in (job.goals | goals).items():
        with naming(motion_named(job.steps, name)):
            check_goal(goal, workspace)
            if skill := job.skills.get(name):
                skill.check_stiffness(
                    controller.max_linear_stiffness, controller.max_angular_stiffness
                )
    return job.start(
        situation.pose,
        hand,
        goals,
        speed,
        from_step=from_step,
        limits=situation.motion_limits,
        workspace=workspace,
        arrival=arrival,
        **situation.move_stiffness,
        **situation.arm_arguments,
    )


def start_move(
    situation: Situation, goal: Pose, speed: float, trained: Skill | Job | None
) -> Motion:
    """A straight move, within the reach of what was `trained` if it leads to that."""
    workspace = situation.workspace_of(trained)
    check_goal(goal, workspace)
    return move_to(
        situation.pose,
        goal,
        speed,
        limits=situation.motion_limits,
        workspace=workspace,
        **situation.move_stiffness,
        **situation.arm_arguments,
    )


def start_calibration(situation: Situation, arm: WholeArm) -> Calibration:
    for name, needed in _CALIBRATION_NEEDS.items():
        if (allowed := getattr(situation.motion_limits, name)) < needed:
            raise SdsrmError(
                f"Calibration needs a {name} of {needed:g}, but the limit is {allowed:g}. "
                "Raise it in the executor's limits, and in the controller's."
            )
    return Calibration(
        arm.robot,
        arm.joints,
        obstacles=arm.obstacles,
        workspace=situation.workspace,
        **situation.move_stiffness,
    )


def check_kept_goal(situation: Situation, pose: Pose) -> None:
    """A goal for the next run must lie in the default reach, and be free from some start."""
    check_goal(pose, situation.workspace)
    if situation.arm:
        robot, joints, obstacles = situation.arm
        check_goal_alone(Cell(robot, obstacles), joints, pose)


def check_goal(pose: Pose, workspace: Workspace) -> None:
    """What can be said of a goal without a path to it."""
    if math.hypot(*pose.position) < _FOOT_RADIUS:
        raise Refusal("The goal is inside the arm's foot. Fill in its position, in metres.", pose)
    workspace.check(pose, "goal")
