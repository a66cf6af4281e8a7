"""Whether the arm may make a motion. There is no ROS in here.

`plan`, `execute`, `move_to` and `set_goal` all ask here, so they agree. Each function gives what
was asked for, or raises SdsrmError with the cause and the cure, and changes nothing then.
"""

import dataclasses
import math
import sys

from sdsrm_core import Limits, Motion, Pose, SdsrmError, Skill, Workspace, move_to
from sdsrm_ros.executor.goal_owner import Goal

_UNLIMITED = sys.float_info.max
# m. No tool gets this near the base frame's origin, which is where an unfilled pose lies.
_FOOT_RADIUS = 0.1
# The controller drops a command above its speed limit, so a motion keeps to this share of it.
_SPEED_SHARE = 0.9
_MOVE_STIFFNESS = 1000.0, 50.0  # N/m, Nm/rad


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
    """

    pose: Pose
    limits: Limits
    workspace: Workspace
    controller: ControllerLimits

    @property
    def motion_limits(self) -> Limits:
        """The executor's limits, slowed to what the controller takes."""
        limits, controller = self.limits, self.controller
        return dataclasses.replace(
            limits,
            linear_speed=min(limits.linear_speed, _SPEED_SHARE * controller.max_linear_speed),
            angular_speed=min(limits.angular_speed, _SPEED_SHARE * controller.max_angular_speed),
        )

    def workspace_of(self, skill: Skill | None) -> Workspace:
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
    )


def start_move(situation: Situation, goal: Pose, speed: float, skill: Skill | None) -> Motion:
    """A straight move, within the reach of `skill` if it leads to one."""
    controller, workspace = situation.controller, situation.workspace_of(skill)
    check_goal(goal, workspace)
    return move_to(
        situation.pose,
        goal,
        speed,
        limits=situation.motion_limits,
        workspace=workspace,
        linear_stiffness=min(_MOVE_STIFFNESS[0], controller.max_linear_stiffness),
        angular_stiffness=min(_MOVE_STIFFNESS[1], controller.max_angular_stiffness),
    )


def check_goal(pose: Pose, workspace: Workspace) -> None:
    """What can be said of a goal without a path to it."""
    if math.hypot(*pose.position) < _FOOT_RADIUS:
        raise SdsrmError("The goal is inside the arm's foot. Fill in its position, in metres.")
    workspace.check(pose, "goal")
