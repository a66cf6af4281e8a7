"""From a request for a job to a run that is ready, or to the reason why not."""

import contextlib
from dataclasses import dataclass
from typing import NamedTuple

from rclpy.action import ActionClient

from sdsrm_core import Job, Pose, SdsrmError
from sdsrm_core.job import Arrival, JobRun
from sdsrm_core.job.order import index_of, motion_named, naming
from sdsrm_msgs.action import MoveHand, RunJob
from sdsrm_msgs.msg import StepGoal, UnfinishedJob
from sdsrm_msgs.srv import PlanJob
from sdsrm_ros import names
from sdsrm_ros.conversions import stamped
from sdsrm_ros.executor import verdict
from sdsrm_ros.executor.goal_owner import Goal, GoalOwner, Source
from sdsrm_ros.executor.planner import Plan, Planner
from sdsrm_ros.executor.settings import Settings, read_settings
from sdsrm_ros.executor.unloading import Unloading
from sdsrm_ros.hand.monitor import NO_HAND, HandMonitor
from sdsrm_ros.hand.remote import RemoteHand
from sdsrm_ros.node import SdsrmNode

_HAND_PATIENCE = 3.0  # s that a request waits for fingers that still move


@dataclass(frozen=True, kw_only=True)
class JobPlan(Plan):
    """`motion` is the run of `job`, and `skill` its name."""

    motion: JobRun
    job: Job
    speed: float
    hand: RemoteHand


class _Unfinished(NamedTuple):
    """A job that ended in `step`, at the time `ended_at` of the goal owner's clock.

    Attributes:
        taught, given: Its taught goals, and those that it had in their place.
    """

    name: str
    step: str
    speed: float
    taught: dict[str, Pose]
    given: dict[str, Pose]
    ended_at: float


class JobPlanner:
    """Moves nothing. It remembers the job that last ended early, so that it can go on."""

    def __init__(
        self,
        node: SdsrmNode,
        planner: Planner,
        owner: GoalOwner,
        hand: HandMonitor,
        unloading: Unloading,
    ) -> None:
        self._node, self._planner, self._owner, self._hand = node, planner, owner, hand
        self._unloading = unloading
        self._commands = ActionClient(node, MoveHand, names.MOVE_HAND)
        self._unfinished: _Unfinished | None = None
        self._offers = node.create_publisher(UnfinishedJob, names.UNFINISHED_JOB, names.LATCHED)
        self._offer = UnfinishedJob()
        self._offers.publish(self._offer)  # It replaces what an earlier executor has offered.
        self._checked_version: int | None = None  # The time of the job's file, in ns.

    async def plan(self, request: RunJob.Goal | PlanJob.Request) -> JobPlan:
        planner, name, settings = self._planner, request.name, read_settings(self._node)
        job = planner.library.load_job(name)
        goals = await self._read_goals(job, request.goals, settings)
        from_step, speed = request.from_step or None, request.speed
        if request.go_on:
            earlier = self._earlier(name, job)
            from_step, speed = from_step or earlier.step, min(speed, earlier.speed)
            ahead = [step.name for step in job.steps[index_of(job.steps, from_step) :]]
            self._check_age(earlier, [step for step in ahead if step not in goals], settings)
            goals = earlier.given | goals
        for step, skill in job.skills.items():
            await planner.check_frames(skill, step)
        warnings = planner.library.age_warnings(name, job)
        if job.uses_hand:
            await self._await_hand(settings)
        reading = await planner.ready(settings)

        # Nothing waits after this, so the job starts from where the arm is.
        situation, unplanned = planner.situation(reading, settings)
        hand = RemoteHand(self._hand, self._commands, settings.hand_patience)
        arrival = Arrival(
            settings.position_tolerance, settings.orientation_tolerance, settings.arrival_timeout
        )
        run = verdict.start_job(situation, job, hand, goals, speed, from_step, arrival)
        if self._unloading.carries(reading.state) and not run.is_bearing:
            raise SdsrmError(
                f"The hand still holds an object, which the step {run.current.name!r} would not "
                "bear. Go on with the job that took it, or take it out and open the hand."
            )
        taught = Goal(run.goal, Source.TAUGHT)
        if self._owner.choose(name, taught, settings.lifetimes)[0] is not taught:
            warnings.append("A goal that waited was not used, because a job's goals go by step.")
        return JobPlan(
            motion=run,
            goal=taught,
            reading=reading,
            settings=settings,
            workspace=situation.workspace_of(job),
            arm=situation.arm,
            skill=name,
            warnings=warnings + unplanned,
            job=job,
            speed=speed,
            hand=hand,
        )

    def note_end(self, plan: JobPlan, is_finished: bool) -> None:
        taught, run, now = plan.job.goals, plan.motion, self._owner.clock()
        given = {step: goal for step, goal in run.goals.items() if goal != taught[step]}
        unfinished = _Unfinished(plan.skill, run.current.name, plan.speed, taught, given, now)
        self._unfinished, self._checked_version = None if is_finished else unfinished, None
        frame = plan.reading.state.header.frame_id
        goals = [StepGoal(step=step, goal=stamped(goal, frame)) for step, goal in run.goals.items()]
        self._offer = UnfinishedJob(name=plan.skill, step=run.current.name, goals=goals)
        self._offers.publish(UnfinishedJob() if is_finished else self._offer)

    def check_unfinished(self) -> None:
        """Between runs: a job that was removed, or trained to other goals, is no longer offered."""
        if (earlier := self._unfinished) is None:
            return
        library, version = self._planner.library, 0
        with contextlib.suppress(OSError):
            version = library.job_path(earlier.name).stat().st_mtime_ns
        if version != self._checked_version:
            self._checked_version, offer = version, UnfinishedJob()
            with contextlib.suppress(SdsrmError):
                self._earlier(earlier.name, library.load_job(earlier.name))
                offer = self._offer
            self._offers.publish(offer)

    def _earlier(self, name: str, job: Job) -> _Unfinished:
        earlier = self._unfinished
        if earlier is None or earlier.name != name or earlier.taught != job.goals:
            raise SdsrmError(
                f"This executor has no unfinished run of {name!r} as it now is, so there is "
                "nothing to go on with. Give from_step and the goals instead."
            )
        return earlier

    def _check_age(self, earlier: _Unfinished, ahead: list[str], settings: Settings) -> None:
        """Objects may have moved since. `ahead` names the steps that would rely on their memory."""
        age = self._owner.clock() - earlier.ended_at
        if (
            stale := [step for step in ahead if step in earlier.given]
        ) and age > settings.goal_lifetime:
            raise SdsrmError(
                f"The job ended {age:.0f} s ago, over goal_lifetime. To go on, give the goal of "
                f"{' and '.join(map(repr, stale))} again."
            )

    async def _read_goals(
        self, job: Job, messages: list[StepGoal], settings: Settings
    ) -> dict[str, Pose]:
        goals = {}
        for message in messages:
            with naming(motion_named(job.steps, message.step)):
                if message.step in goals:
                    raise SdsrmError("It has two goals. Give it one.")
                # A camera's frame stays in TF long after its object has gone.
                lifetime = settings.goal_lifetime
                goals[message.step] = await self._planner.read_goal(message.goal, lifetime)
        return goals

    async def _await_hand(self, settings: Settings) -> None:
        node, hand = self._node, self._hand
        is_served = await node.until(self._commands.server_is_ready, settings.hand_patience)
        if not (is_served and await hand.fresh(node, settings.hand_patience)):
            raise SdsrmError(NO_HAND)
        if hand.latest and hand.latest.busy:
            await node.until(lambda: (state := hand.poll()) and not state.busy, _HAND_PATIENCE)
