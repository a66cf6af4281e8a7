"""One run of a job."""

from collections import defaultdict
from functools import partial

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.job.actuators import Actuators, Cycles
from sdsrm_core.job.final_approach import FinalApproach
from sdsrm_core.job.hand import Hand
from sdsrm_core.job.order import first_of, index_of, motion_named, naming
from sdsrm_core.job.payload import check_payloads
from sdsrm_core.job.planning import JobPlanner
from sdsrm_core.job.readiness import next_hand_step
from sdsrm_core.job.steps import Grasp, HandStep, Step
from sdsrm_core.motion.fault import Fault, FaultKind
from sdsrm_core.motion.generator import MotionGenerator
from sdsrm_core.motion.limits import require_stiffness_scale
from sdsrm_core.motion.measurement import Measurement, measured_pose
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.running.arrival import Arrival
from sdsrm_core.motion.running.goal_stream import GoalStream
from sdsrm_core.motion.running.place import Place
from sdsrm_core.motion.running.replanning import GoalChange, Replan, Replanning, Search
from sdsrm_core.motion.setpoint import Setpoint
from sdsrm_core.motion.tolerance import ROUNDING
from sdsrm_core.pose import Pose
from sdsrm_core.robot.franka import GRAVITY


class JobRun(MotionGenerator):
    """Gives a job's setpoints as a `Motion` does, and commands its hand. `Job.start` makes one."""

    def __init__(
        self,
        planner: JobPlanner,
        first: int,
        start: Measurement,
        hand: Hand | None,
        carried: Grasp | None,
        arrival: Arrival,
        resume: bool | Place,
    ) -> None:
        self._planner, self._steps, self._first, self._index = planner, planner.steps, first, first
        motions = self._motions = planner.motions(first, start, resume)
        self._durations = [
            motions[step.name].duration if step.name in motions else step.duration
            for step in self._steps[first:]
        ]
        motion = motions.get(self.current.name) or planner.standstill(start)
        check_payloads(self._steps, first, motion, motions, 1.0)
        self._actuators = Actuators(motion, hand, arrival)
        if carried:
            carried.take_hold(self._actuators)
        self._cycles: Cycles | None = self._perform()
        self._progress, self._is_finished, self._needs_hand = 0.0, False, self._has_hand_step()
        self._approach, self._replanning = FinalApproach(), Replanning()
        self._streams: defaultdict[str, GoalStream] = defaultdict(GoalStream)
        self._awaited: set[str] = set()  # the steps whose new goals are being planned

    @property
    def current(self) -> Step:
        """The step under way, or the one that the job ended in."""
        return self._steps[self._index]

    @property
    def motion(self) -> Motion:
        return self._actuators.motion

    @property
    def goal(self) -> Pose:
        return self.motion.goal

    @property
    def goals(self) -> dict[str, Pose]:
        """The goal of every step that moves the arm, by its name."""
        return dict(self._planner.goals)

    @property
    def done(self) -> bool:
        # A run that is stopped first finds out whether it still has its object.
        is_settled = self._is_finished or not self._actuators.is_slipping
        return self._cycles is None and self.motion.done and is_settled

    @property
    def waiting(self) -> bool:
        return self.motion.waiting

    @property
    def is_bearing(self) -> bool:
        """Whether the setpoints' wrench compensates a payload."""
        return self._actuators.payload > 0.0

    @property
    def duration(self) -> float:
        return sum(self._durations)

    @property
    def warnings(self) -> tuple[str, ...]:
        motions = self._motions.items()
        return tuple(f"Step {name!r}: {each}" for name, m in motions for each in m.warnings)

    def step(self, dt: float, measured: Measurement | Pose | None = None) -> Setpoint:
        actuators, position = self._actuators, self._index - self._first
        setpoint = self._approach.setpoint = actuators.motion.step(dt, measured)
        actuators.advance(dt, measured_pose(measured), is_paused=not self.speed_scale)
        actuators.awaits_goal = self.current.name in self._awaited
        share = setpoint.progress if self.current.name in self._motions else 0.0
        seconds = sum(self._durations[:position]) + share * self._durations[position]
        self._progress = max(self._progress, seconds / (self.duration or 1.0))
        try:
            self._act()
        except Fault as fault:
            if not self._is_finished:
                self.fault = self.fault or fault
                self.stop()
        wrench = np.array((0.0, 0.0, GRAVITY * actuators.payload, 0.0, 0.0, 0.0))
        return Setpoint(*setpoint[:4], self._progress, setpoint.joints, wrench)

    def stop(self) -> None:
        """Brake for good, and give the hand no further command. Keep stepping until `done`."""
        self._cycles = None
        self.motion.stop()

    def set_speed_scale(self, scale: float) -> None:
        """As for a `Motion`. In a pause no step goes on, so the hand gets no new command."""
        self.motion.set_speed_scale(scale)
        self.speed_scale = self.motion.speed_scale

    def set_stiffness_scale(self, scale: float) -> None:
        """As for a `Motion`. One that is too soft for what the job will carry is refused."""
        scale = require_stiffness_scale(scale)
        check_payloads(self._steps, self._index, self.motion, self._motions, scale)
        self.motion.set_stiffness_scale(scale)
        self.stiffness_scale = scale

    def set_goal(self, step: str, goal: Pose) -> bool:
        """Give another goal to the step under way, or to a later one, as `Motion.set_goal` does.

        All steps from it on are planned anew. A refusal raises `SdsrmError` and changes nothing.
        """
        if search := self._search(GoalChange(goal, step=step)):
            self.adopt(search())
        return ROUNDING.contains(goal, self.goal_of(step))

    def request_goal(self, step: str, goal: Pose) -> Search | None:
        """As `Motion.request_goal`. That step does not end until `adopt` or `forget_search`."""
        return self.change_goal(GoalChange(goal, step=step))

    def goal_of(self, step: str) -> Pose:
        return self._planner.goals[step]

    def change_goal(self, change: GoalChange) -> Search | None:
        if change.step == "":  # It could reach another step than the one that it was meant for.
            raise SdsrmError("A job is under way, and its goals go by step. Name the step.")
        if search := self._search(change):
            self._awaited.add(change.step)
        return search

    def adopt(self, replan: Replan) -> bool:
        if not self._replanning.is_current(replan) or self._cycles is None:
            return False
        (planner, motions, transition), index = replan.found, index_of(self._steps, replan.step)
        if replan.step in motions:  # It was planned from its start.
            if index <= self._index:
                return False
        elif index != self._index or not self._redirect(planner.goals[replan.step], transition):
            return False
        self._planner, self._motions = planner, self._motions | motions
        self._replanning.take(replan.step, replan.goal_filter)
        self._awaited.discard(replan.step)
        return True

    def forget_search(self) -> None:
        self._awaited.clear()

    def planned_path(self, samples: int = 100) -> Array:
        return np.vstack([motion.planned_path(samples) for motion in self._remaining()])

    def planned_joints(self, samples: int = 100) -> Array:
        return np.vstack([motion.planned_joints(samples) for motion in self._remaining()])

    def _perform(self) -> Cycles:
        for index in range(self._first, len(self._steps)):
            self._index, self._approach.first_goal = index, None
            self._needs_hand = self._has_hand_step()
            self._actuators.motion = self._motions.get(self.current.name, self.motion)
            self.motion.set_speed_scale(self.speed_scale)
            self.motion.set_stiffness_scale(self.stiffness_scale)
            yield from self.current.perform(self._actuators)
        self._cycles, self._progress, self._is_finished = None, 1.0, True

    def _act(self) -> None:
        hand = self._actuators.hand
        self._actuators.watch()
        if self._cycles is not None:
            if hand and hand.fault and (self._needs_hand or self._actuators.held):
                raise Fault(FaultKind.HAND_LOST, hand.fault)
            if self.speed_scale:
                next(self._cycles, None)

    def _has_hand_step(self) -> bool:
        return first_of(HandStep, self._steps[self._index :]) is not None

    def _search(self, change: GoalChange) -> Search | None:
        step = motion_named(self._steps, change.step)
        index = index_of(self._steps, step.name)
        if self.fault and self.fault.kind is FaultKind.INTERRUPTED:  # as in `Motion`
            return None
        if self._cycles is None:
            raise SdsrmError("The job has ended, so it takes no goal. Start it again.")
        if index < self._index:
            raise SdsrmError(f"The step {step.name!r} is over. Name one that is not.")
        with naming(step):
            self._planner.workspace.check(change.pose, "goal")
        if not self._admits(self._streams[step.name], change, self._actuators.time):
            return None
        in_use = self.goal_of(step.name)
        goal_filter, goal = self._replanning.filtered(change, self._actuators.time, in_use)
        if goal == in_use:
            self._replanning.confirm(step.name, goal_filter)
            self._awaited.discard(step.name)
            return None
        planner = self._planner.with_goal(step.name, goal)
        if index > self._index:
            find = partial(planner.replan_ahead, index, self._motions[step.name].plan.planner.start)
        elif self._may_change_to(goal, is_request=True):
            own_search = self._request_of_motion(goal) if planner.cell else None
            find = partial(planner.replan_under_way, index, own_search)
        else:
            raise SdsrmError(
                f"The step {step.name!r} is too near its goal for so large a change, "
                "which would move the hand sideways. Stop the job, and go on with the new goal."
            )
        return self._replanning.search(step.name, goal_filter, find)

    def _redirect(self, goal: Pose, transition: Replan | None) -> bool:
        """Lead the motion under way to `goal`, unless the arm has come too far meanwhile."""
        if not self._may_change_to(goal, is_request=False):
            return False
        return self.motion.adopt(transition) if transition else not self._request_of_motion(goal)

    def _may_change_to(self, goal: Pose, is_request: bool) -> bool:
        is_before_hand = next_hand_step(self._steps[self._index + 1 :]) is not None
        return not is_before_hand or self._approach.allows(goal, self.goal, is_request)

    def _request_of_motion(self, goal: Pose) -> Search | None:
        step = motion_named(self._steps, self.current.name)
        with naming(step):
            return self.motion.request_goal(goal, step.rotate_approach, exact=True)

    def _remaining(self) -> list[Motion]:
        later = [step.name for step in self._steps[self._index + 1 :]]
        return [self.motion, *(self._motions[name] for name in later if name in self._motions)]
