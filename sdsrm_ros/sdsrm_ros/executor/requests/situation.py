"""What every request is judged against, so that all actions, plans and goals agree."""

import dataclasses
import math
import sys
from typing import Any

from sdsrm_core import Cell, Job, Limits, Pose, Refusal, Skill, Workspace
from sdsrm_core.job.planning import MOVE_STIFFNESS
from sdsrm_core.motion.planning.constraints.tool_clearance import check_goal_alone
from sdsrm_ros.arm import Reading
from sdsrm_ros.executor.settings import Settings

_FOOT_RADIUS = 0.1  # m. No tool gets this near the base's origin, where an unfilled pose lies.
_SPEED_SHARE = 0.9  # of the controller's speed limits, above which it drops a command


@dataclasses.dataclass(frozen=True)
class Situation:
    """The arm at `reading`. It holds only until the node next waits.

    Attributes:
        cell: None if only the tool can be planned. `no_cell` then says why.
    """

    reading: Reading
    settings: Settings
    cell: Cell | None = None
    no_cell: str = ""

    @property
    def base_frame(self) -> str:
        return self.reading.state.header.frame_id

    @property
    def limits(self) -> Limits:
        """The executor's, slowed to what the controller takes."""
        limits = self.settings.limits
        speeds = {
            name: min(getattr(limits, name), _SPEED_SHARE * self.controller_limit(name))
            for name in ("linear_speed", "angular_speed")
        }
        return dataclasses.replace(limits, **speeds)

    @property
    def move_stiffness(self) -> dict[str, Any]:
        """For a motion that nobody taught, as keywords."""
        usual = zip(("linear_stiffness", "angular_stiffness"), MOVE_STIFFNESS, strict=True)
        return {name: min(value, self.controller_limit(name)) for name, value in usual}

    def workspace(self, trained: Skill | Job | None = None) -> Workspace:
        """A skill's reach has grown to hold its demonstrations. The executor's box cuts it."""
        box = self.settings.workspace
        reach = trained.workspace if trained else box
        return dataclasses.replace(reach, lower=box.lower, upper=box.upper)

    def keywords(self, workspace: Workspace) -> dict[str, Any]:
        """Those that `Skill.start`, `move_to` and `Job.start` share."""
        joints = self.reading.state.joint_positions if self.cell else None
        return {"limits": self.limits, "workspace": workspace, "cell": self.cell, "joints": joints}

    def check_stiffness(self, skill: Skill) -> None:
        skill.check_stiffness(*map(self.controller_limit, self.move_stiffness))

    def check_kept_goal(self, pose: Pose) -> None:
        """A goal for the next run must lie in the default reach, and be free from some start."""
        check_goal(pose, self.workspace())
        if self.cell:
            check_goal_alone(self.cell, self.reading.state.joint_positions, pose)

    def controller_limit(self, name: str) -> float:
        """One that the controller does not give is no limit."""
        limit = getattr(self.reading.state, f"max_{name}")
        return limit if limit > 0.0 else sys.float_info.max


def check_goal(pose: Pose, workspace: Workspace) -> None:
    """What can be said of a goal without a path to it."""
    if math.hypot(*pose.position) < _FOOT_RADIUS:
        raise Refusal("The goal is inside the arm's foot. Fill in its position, in metres.", pose)
    workspace.check(pose, "goal")
