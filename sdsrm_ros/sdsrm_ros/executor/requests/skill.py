"""The action `execute` and the service `plan`."""

import math
from typing import Any

from sdsrm_core import Motion, Pose, SdsrmError, Skill
from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_msgs.action import ExecuteSkill
from sdsrm_msgs.msg import StepGoal, UnfinishedRun
from sdsrm_ros.conversions import stamped
from sdsrm_ros.executor.goals.frames import is_unset
from sdsrm_ros.executor.goals.owner import Goal, Source
from sdsrm_ros.executor.requests.context import Context
from sdsrm_ros.executor.requests.handler import Handler
from sdsrm_ros.executor.requests.situation import Situation, check_goal
from sdsrm_ros.executor.requests.unfinished import Interruption, taught_goals
from sdsrm_ros.executor.running.run import Run
from sdsrm_ros.executor.running.supervisor import Outcome

_ORIGINS = {
    Source.TAUGHT: "as taught",
    Source.REQUEST: "from the request",
    Source.SET_GOAL: "from set_goal",
    Source.TOPIC: "from the goal topic",
}


class SkillHandler(Handler):
    ACTION = ExecuteSkill
    goal: Goal
    generator: Motion

    def __init__(self, context: Context, request: Any) -> None:
        super().__init__(context, request)
        self.keep_following = getattr(request, "keep_following", False)
        self._asked_at = context.owner.clock()  # It decides which goal is the latest.

    async def gather(self) -> None:
        context, request = self.context, self.request
        self._skill = context.library.load(request.name)
        self._speed, self._earlier = request.speed, None
        self.goal = Goal(self._skill.goal, Source.TAUGHT, request.rotate_approach)
        if request.go_on:
            self._earlier = earlier = context.unfinished.of(request.name, self._skill)
            placement, self._speed = earlier.place.placement, min(request.speed, earlier.speed)
            rotates = request.rotate_approach or placement.rotate_approach
            self.goal = Goal(placement.goal, earlier.source, rotates)
        if not is_unset(request.goal):
            pose = await context.read_goal(request.goal)
            self.goal = Goal(pose, Source.REQUEST, self.goal.rotate_approach, self._asked_at)
        self.warnings += context.library.age_warnings(request.name, self._skill)
        await context.check_frames(self._skill, request.name)

    def start(self, situation: Situation) -> Motion:
        request, skill, own, earlier = self.request, self._skill, self.goal, self._earlier
        goal, passed_over = self.context.owner.choose(
            request.name, own, situation.settings.lifetimes
        )
        self.goal, self.warnings = goal, passed_over + self.warnings
        if earlier and earlier.given and goal is own and is_unset(request.goal):
            self.context.unfinished.check_age(earlier, "the goal", situation.settings.goal_lifetime)
        self.workspace = situation.workspace(skill)
        situation.check_stiffness(skill)
        try:
            check_goal(goal.pose, self.workspace)
            motion = skill.start(
                situation.reading.pose,
                goal.pose,
                self._speed,
                rotate_approach=goal.rotate_approach,
                resume=earlier.place if earlier else request.resume,
                **situation.keywords(self.workspace),
            )
        except SdsrmError as error:
            if goal is not own:
                origin = "set_goal has kept" if goal.source is Source.SET_GOAL else "the topic gave"
                hint = f"The goal is the one that {origin}. An empty set_goal forgets it."
                error.args = (f"{error} {hint}",)
            raise
        self.warnings += self._surprises(motion, situation.reading.pose)
        return motion

    def end(self, run: Run) -> None:
        interruption, goal, taught = None, self.generator.goal, taught_goals(self._skill)
        has_followed = self.keep_following and run.setpoint.progress == 1.0
        if not (run.ending.outcome == Outcome.ARRIVED or has_followed):
            goals = [StepGoal(goal=stamped(goal, self.situation.base_frame))]
            message = UnfinishedRun(name=self.request.name, goals=goals)
            given, place = {} if goal == self._skill.goal else {"": goal}, self.generator.place
            interruption = Interruption(
                message, self._speed, taught, given, place, self.goal.source
            )
        self.context.unfinished.note(Skill, interruption)

    def result(self, run: Run) -> ExecuteSkill.Result:
        result = super().result(run)
        self._add_origin(result)
        return result

    def preview(self, response: Any) -> None:
        super().preview(response)
        name, seconds = self.request.name, response.duration
        response.message = f"The skill {name!r} can run, and takes {seconds:.1f} s."
        response.goal = stamped(self.generator.goal, self.situation.base_frame)
        self._add_origin(response)

    def _surprises(self, motion: Motion, start: Pose) -> list[str]:
        """For a plain run, whose caller may expect it to keep the stopped run's goal."""
        stopped = self.context.unfinished.find(self.request.name, self._skill)
        if stopped is None or self._earlier:
            return []
        place, stopped_goal = stopped.place, stopped.place.placement.goal
        resumes = motion.start_progress or (self.request.resume and place.is_at(start))
        same = Tolerance(self.arrival.distance, self.arrival.angle)
        if not resumes or same.contains(motion.goal, stopped_goal):
            return []
        return [
            f"The run that was stopped had another goal, {_position_text(stopped_goal)}, which is "
            f"{1e3 * motion.goal.distance_to(stopped_goal):.0f} mm and "
            f"{math.degrees(motion.goal.angle_to(stopped_goal)):.0f} degrees from this run's. "
            "To keep a stopped run's goal, use go_on."
        ]

    def _add_origin(self, answer: Any) -> None:
        """Say which goal was used and where the run begins, in the fields and in words."""
        progress, source = float(self.generator.start_progress), self.goal.source
        answer.goal_source, answer.start_progress = source.value, progress
        answer.message += f" The goal is {_position_text(self.generator.goal)}, {_ORIGINS[source]}."
        if progress:
            answer.message += f" The start is at {progress:.0%} of the path."


def _position_text(pose: Pose) -> str:
    return "({:.3f}, {:.3f}, {:.3f})".format(*pose.position)
