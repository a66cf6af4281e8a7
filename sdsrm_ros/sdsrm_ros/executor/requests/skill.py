"""The action `execute` and the service `plan`."""

from typing import Any

from sdsrm_core import Motion, SdsrmError
from sdsrm_msgs.action import ExecuteSkill
from sdsrm_ros.conversions import stamped
from sdsrm_ros.executor.goals.frames import is_unset
from sdsrm_ros.executor.goals.owner import Goal, Source
from sdsrm_ros.executor.requests.context import Context
from sdsrm_ros.executor.requests.handler import Handler
from sdsrm_ros.executor.requests.situation import Situation, check_goal
from sdsrm_ros.executor.running.run import Run

_ORIGINS = {
    Source.TAUGHT: "as taught",
    Source.REQUEST: "from the request",
    Source.SET_GOAL: "from set_goal",
    Source.TOPIC: "from the goal topic",
}


class SkillHandler(Handler):
    ACTION = ExecuteSkill
    goal: Goal

    def __init__(self, context: Context, request: Any) -> None:
        super().__init__(context, request)
        self.keep_following = getattr(request, "keep_following", False)
        self._asked_at = context.owner.clock()  # It decides which goal is the latest.

    async def gather(self) -> None:
        context, request = self.context, self.request
        self._skill = context.library.load(request.name)
        self.goal = Goal(self._skill.goal, Source.TAUGHT, request.rotate_approach)
        if not is_unset(request.goal):
            pose = await context.read_goal(request.goal)
            self.goal = Goal(pose, Source.REQUEST, request.rotate_approach, self._asked_at)
        self.warnings += context.library.age_warnings(request.name, self._skill)
        await context.check_frames(self._skill, request.name)

    def start(self, situation: Situation) -> Motion:
        request, skill, own = self.request, self._skill, self.goal
        goal, passed_over = self.context.owner.choose(
            request.name, own, situation.settings.lifetimes
        )
        self.goal, self.warnings = goal, passed_over + self.warnings
        self.workspace = situation.workspace(skill)
        situation.check_stiffness(skill)
        try:
            check_goal(goal.pose, self.workspace)
            return skill.start(
                situation.reading.pose,
                goal.pose,
                request.speed,
                rotate_approach=goal.rotate_approach,
                resume=request.resume,
                **situation.keywords(self.workspace),
            )
        except SdsrmError as error:
            if goal is not own:
                origin = "set_goal has kept" if goal.source is Source.SET_GOAL else "the topic gave"
                hint = f"The goal is the one that {origin}. An empty set_goal forgets it."
                error.args = (f"{error} {hint}",)
            raise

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

    def _add_origin(self, answer: Any) -> None:
        """Say which goal was used and where the run begins, in the fields and in words."""
        progress, source = float(self.generator.start_progress), self.goal.source
        answer.goal_source, answer.start_progress = source.value, progress
        position = ", ".join(f"{value:.3f}" for value in self.generator.goal.position)
        answer.message += f" The goal is ({position}), {_ORIGINS[source]}."
        if progress:
            answer.message += f" The start is at {progress:.0%} of the path."
