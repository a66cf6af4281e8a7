"""The trainer's action and service."""

import math
import os
import warnings

from rclpy.action.server import ServerGoalHandle

from sdsrm_core import SdsrmError, SdsrmWarning, Skill
from sdsrm_msgs.action import TrainSkill
from sdsrm_msgs.msg import SkillInfo
from sdsrm_msgs.srv import ListSkills
from sdsrm_ros import names
from sdsrm_ros.conversions import stamped
from sdsrm_ros.library import Library
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.recording_flag import RecordingWatch
from sdsrm_ros.trainer.display import DemonstrationDisplay
from sdsrm_ros.trainer.job import TrainingJob

_NICENESS = 5  # Where cores are short, the stream and the controller come first.
_FEEDBACK_PERIOD = 0.2  # s


class Trainer(SdsrmNode):
    """Trains one skill at a time."""

    def __init__(self) -> None:
        super().__init__("sdsrm_trainer")
        os.nice(_NICENESS)
        warnings.simplefilter("ignore", SdsrmWarning)  # They go into the result.
        self._library = Library(self)
        self._recorder = RecordingWatch(self)
        self._display = DemonstrationDisplay(self, self._library, self._recorder)
        self._busy = False
        self.offer(ListSkills, names.LIST_SKILLS, self._list_skills)
        self.offer_action(TrainSkill, names.TRAIN, self._train)

    async def wind_down(self) -> None:
        await self.until(lambda: not self._busy)

    async def _train(self, handle: ServerGoalHandle) -> TrainSkill.Result:
        if self._busy:
            raise SdsrmError("Another training is under way. Wait for it to end.")
        self._busy = True
        try:
            return await self._learn(handle)
        finally:
            self._busy = False

    async def _learn(self, handle: ServerGoalHandle) -> TrainSkill.Result:
        name = handle.request.name
        await self.pause()  # The news that a recording has just begun or ended comes in first.
        if name and name == self._recorder.name:
            raise SdsrmError(f"{name!r} is being recorded. Stop the recording first.")
        if not (recordings := self._library.recordings(name)):
            raise SdsrmError(
                f"{self._library.folder / name} has no recordings. Record a demonstration first."
            )
        self._display.name = name
        job = TrainingJob(recordings, handle.request)
        job.start()

        def is_called_off() -> bool:
            return handle.is_cancel_requested or self.closing

        while job.is_alive() and not is_called_off():
            handle.publish_feedback(job.feedback)
            await self.until(lambda: not job.is_alive() or is_called_off(), _FEEDBACK_PERIOD)
        if is_called_off():
            job.abandoned = True
            cause = "The trainer was shut down" if self.closing else "Cancelled"
            raise SdsrmError(f"{cause}. Nothing was saved.")
        if job.skill is None:
            raise SdsrmError(job.problem)
        path = self._library.skill_path(name)
        job.skill.save(path)
        return _report(job.skill, job.fit, str(path))

    def _list_skills(self, request: ListSkills.Request) -> ListSkills.Response:
        skills = [self._describe(name) for name in self._library.names()]
        message = f"{len(skills)} in {self._library.folder}."
        return ListSkills.Response(success=True, message=message, skills=skills)

    def _describe(self, name: str) -> SkillInfo:
        info = SkillInfo(name=name, recordings=len(self._library.recordings(name)))
        if not self._library.has_skill(name):
            return info
        info.path = str(self._library.skill_path(name))
        try:
            skill = self._library.load(name)
        except SdsrmError as error:
            info.problem = str(error)
            return info
        info.trained, info.method, info.stiffness = True, skill.method, skill.stiffness
        info.demonstrations, info.duration = len(skill.demonstrations), float(skill.duration)
        info.start = stamped(skill.demonstrations[0].pose(0), skill.base_frame)
        info.goal = stamped(skill.goal, skill.base_frame)
        info.tool_frame = skill.tool_frame
        return info


def _report(skill: Skill, fit: list[tuple[float, float]], path: str) -> TrainSkill.Result:
    distances, angles = ([float(value) for value in column] for column in zip(*fit, strict=True))
    return TrainSkill.Result(
        success=True,
        message=(
            f"Saved {path}, from {len(fit)} demonstration(s). It replays the worst to "
            f"{1000 * max(distances):.1f} mm and {math.degrees(max(angles)):.1f} degrees."
        ),
        path=path,
        demonstrations=[demonstration.source for demonstration in skill.demonstrations],
        position_errors=distances,
        orientation_errors=angles,
        warnings=list(skill.warnings),
    )
