"""The action `move_to`."""

from sdsrm_core import Job, Motion, SdsrmError, Skill, move_to
from sdsrm_core.job.job import skills_of
from sdsrm_msgs.action import MoveTo
from sdsrm_ros.executor.goals.frames import is_unset
from sdsrm_ros.executor.requests.handler import Handler
from sdsrm_ros.executor.requests.situation import Situation, check_goal
from sdsrm_ros.executor.running.run import Run
from sdsrm_ros.executor.running.supervisor import Outcome


class MoveHandler(Handler):
    ACTION = MoveTo
    _trained: Skill | Job | None = None  # what the move leads to the start of

    async def gather(self) -> None:
        context, name = self.context, self.request.name
        if bool(name) != is_unset(self.request.goal):
            raise SdsrmError("Give either a goal, or the name of a skill to go to the start of.")
        if not name:
            self._pose = await context.read_goal(self.request.goal)
            return
        trained = self._trained = context.library.load_either(name)
        await context.check_frames(trained, name)
        pose = trained.start_pose if isinstance(trained, Job) else trained.demonstrations[0].pose(0)
        if pose is None:
            raise SdsrmError(f"The job {name!r} never moves the arm, so it has no start.")
        self._pose = pose

    def start(self, situation: Situation) -> Motion:
        workspace = situation.workspace(self._trained)
        check_goal(self._pose, workspace)
        keywords = situation.keywords(workspace) | self._stiffness(situation)
        return move_to(situation.reading.pose, self._pose, self.request.speed, **keywords)

    def _stiffness(self, situation: Situation) -> dict[str, float]:
        """As asked for. By default the way back to a soft skill is as soft as that skill."""
        skills, chosen = skills_of(self._trained), {}
        for name, usual in situation.move_stiffness.items():
            softest = min([usual, *(getattr(skill, f"max_{name}") for skill in skills)])
            chosen[name] = getattr(self.request, name) or softest
            if chosen[name] > (limit := situation.controller_limit(name)):
                raise SdsrmError(
                    f"{name} is {chosen[name]:g}, and the controller drops commands above its "
                    f"parameter max_{name}, {limit:g}. Give less."
                )
        return chosen

    def end(self, run: Run) -> None:
        """A skill whose start the tool has gone back to is to begin again."""
        skill, unfinished = self._trained, self.context.unfinished
        is_back = isinstance(skill, Skill) and run.ending.outcome == Outcome.ARRIVED
        if skill and is_back and unfinished.find(self.request.name, skill):
            unfinished.note(Skill, None)
