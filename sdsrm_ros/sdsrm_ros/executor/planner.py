"""From a request to a motion that is ready to run, or to the reason why not."""

import math
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import NamedTuple

from geometry_msgs.msg import PoseStamped

from sdsrm_core import Job, Motion, Pose, SdsrmError, Skill, Workspace
from sdsrm_core.calibration import Calibration
from sdsrm_core.job import JobRun
from sdsrm_msgs.action import ExecuteSkill, MoveTo
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_msgs.srv import PlanSkill
from sdsrm_ros.arm import Reading, compensates_payload
from sdsrm_ros.executor import verdict
from sdsrm_ros.executor.arm_access import ArmAccess
from sdsrm_ros.executor.arm_model import ArmModel
from sdsrm_ros.executor.calibrating import require_folder
from sdsrm_ros.executor.frames import check_frames
from sdsrm_ros.executor.goal_owner import Goal, GoalOwner, Source
from sdsrm_ros.executor.goals import GoalReader, is_unset
from sdsrm_ros.executor.settings import Settings, read_settings
from sdsrm_ros.executor.verdict import ControllerLimits, Situation, WholeArm
from sdsrm_ros.library import Library
from sdsrm_ros.node import SdsrmNode

_UNPLANNED = "The arm is not planned, only its tool, because "


@dataclass(frozen=True)
class Plan:
    """A motion from the pose of `reading`. It holds only until the node next waits.

    Attributes:
        workspace: Where a new goal may lie.
        arm: None if only the tool is planned.
        skill: The name of the skill or job, or "" for a straight move.
    """

    motion: Motion | JobRun
    goal: Goal
    reading: Reading
    settings: Settings
    workspace: Workspace
    arm: WholeArm | None
    skill: str = ""
    warnings: list[str] = field(default_factory=list)


class CalibrationPlan(NamedTuple):
    """A calibration about the joints of `reading`, and the `folder` for its file."""

    motion: Calibration
    reading: Reading
    settings: Settings
    folder: Path


class Planner:
    """Gathers what a verdict needs. It moves nothing and keeps nothing."""

    def __init__(self, node: SdsrmNode, access: ArmAccess, owner: GoalOwner) -> None:
        self._node, self._access, self._owner = node, access, owner
        self.library = Library(node)
        self._goals = GoalReader(node)
        self._model = ArmModel(node)

    async def plan_skill(
        self, request: ExecuteSkill.Goal | PlanSkill.Request, asked_at: float
    ) -> Plan:
        """`asked_at`, by the goal owner's clock, decides which goal is the latest."""
        name, settings = request.name, read_settings(self._node)
        skill = self.library.load(name)
        own = Goal(skill.goal, Source.TAUGHT, request.rotate_approach)
        if not is_unset(request.goal):
            pose = await self.read_goal(request.goal)
            own = Goal(pose, Source.REQUEST, request.rotate_approach, asked_at)
        outdated = self.library.age_warnings(name, skill)
        await self.check_frames(skill, name)
        reading = await self.ready(settings)

        # Nothing waits after this, so the motion starts from where the arm is.
        goal, warnings = self._owner.choose(name, own, settings.lifetimes)
        situation, unplanned = self.situation(reading, settings)
        warnings += outdated + unplanned
        try:
            motion = verdict.start_skill(situation, skill, goal, request.speed, request.resume)
        except SdsrmError as error:
            if goal is own:
                raise
            origin = "set_goal has kept" if goal.source is Source.SET_GOAL else "the topic gave"
            hint = f"The goal is the one that {origin}. An empty set_goal forgets it."
            error.args = (f"{error} {hint}",)
            raise
        workspace = situation.workspace_of(skill)
        return Plan(motion, goal, reading, settings, workspace, situation.arm, name, warnings)

    async def plan_move(self, request: MoveTo.Goal) -> Plan:
        settings, trained = read_settings(self._node), None
        if bool(request.name) != is_unset(request.goal):
            raise SdsrmError("Give either a goal, or the name of a skill to go to the start of.")
        if request.name:
            trained = self.library.load_either(request.name)
            goal = Goal(await self._start_of(trained, request.name), Source.TAUGHT)
        else:
            goal = Goal(await self.read_goal(request.goal), Source.REQUEST)
        reading = await self.ready(settings)
        situation, unplanned = self.situation(reading, settings)
        motion = verdict.start_move(situation, goal.pose, request.speed, trained)
        workspace = situation.workspace_of(trained)
        return Plan(motion, goal, reading, settings, workspace, situation.arm, "", unplanned)

    async def _start_of(self, trained: Skill | Job, name: str) -> Pose:
        if isinstance(trained, Skill):
            await self.check_frames(trained, name)
            return trained.demonstrations[0].pose(0)
        for step, skill in trained.skills.items():
            await self.check_frames(skill, step)
        if trained.start_pose is None:
            raise SdsrmError(f"The job {name!r} never moves the arm, so it has no start.")
        return trained.start_pose

    async def plan_calibration(self) -> CalibrationPlan:
        settings = read_settings(self._node)
        require_folder(self.library.folder)
        reading = await self.ready(settings)
        situation, unplanned = self.situation(reading, settings)
        if situation.arm is None:
            lack = unplanned[0].removeprefix(_UNPLANNED)
            raise SdsrmError(f"The arm cannot be calibrated, because {lack}")
        if compensates_payload(reading.state):
            raise SdsrmError("The hand still holds an object. Take it out, and open the hand.")
        if len(reading.state.joint_torques) != len(situation.arm.joints):
            raise SdsrmError("The controller's state has no joint torques. Update the controller.")
        # It need only come to rest. An untold load, which it is to find, keeps the tool off.
        lenient = replace(settings, position_tolerance=math.inf, orientation_tolerance=math.inf)
        calibration = verdict.start_calibration(situation, situation.arm)
        return CalibrationPlan(calibration, reading, lenient, self.library.folder)

    def check_kept_goal(self, pose: Pose) -> None:
        """For a goal from `read_goal`, which has waited for the arm's state."""
        if reading := self._access.arm.latest:
            verdict.check_kept_goal(self.situation(reading, read_settings(self._node))[0], pose)

    async def read_goal(self, message: PoseStamped, lifetime: float = math.inf) -> Pose:
        """The goal in the arm's base frame. `lifetime` is as in `GoalReader.read`."""
        state = await self._described_state(read_settings(self._node))
        return await self._goals.read(message, state.header.frame_id, lifetime)

    async def _described_state(self, settings: Settings) -> ImpedanceState:
        state = await self._access.any_state(settings.patience)
        await self._model.await_description(state, settings.patience)
        return state

    async def ready(self, settings: Settings) -> Reading:
        await self._described_state(settings)
        return await self._access.ready(settings.patience)

    def situation(self, reading: Reading, settings: Settings) -> tuple[Situation, list[str]]:
        """The situation, and a warning if it has no arm."""
        told = {each.name: getattr(reading.state, each.name) for each in fields(ControllerLimits)}
        limits = ControllerLimits(**{name: value for name, value in told.items() if value > 0.0})
        arm, lack = self._model.whole_arm(reading, settings.read_obstacles())
        situation = Situation(reading.pose, settings.limits, settings.workspace, limits, arm)
        return situation, [_UNPLANNED + lack] if lack else []

    async def check_frames(self, skill: Skill, name: str) -> None:
        state = await self._access.any_state(read_settings(self._node).patience)
        await check_frames(self._node, self._goals.transforms, skill, name, state)
