"""The trainer's action."""

import math
import os
import warnings

from rclpy.action.server import ServerGoalHandle

from sdsrm_core import Job, SdsrmError, SdsrmWarning, Skill
from sdsrm_msgs.action import TrainSkill
from sdsrm_ros import names
from sdsrm_ros.library import Library
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.recording_flag import RecordingWatch
from sdsrm_ros.trainer.catalogue import Catalogue
from sdsrm_ros.trainer.display import DemonstrationDisplay
from sdsrm_ros.trainer.fit import Fit
from sdsrm_ros.trainer.training import Training

_NICENESS = 5  # Where cores are short, the stream and the controller come first.
_FEEDBACK_PERIOD = 0.2  # s


class Trainer(SdsrmNode):
    """Trains one skill or job at a time."""

    def __init__(self) -> None:
        super().__init__("sdsrm_trainer")
        os.nice(_NICENESS)
        warnings.simplefilter("ignore", SdsrmWarning)  # They go into the result.
        self._library = Library(self)
        self.claim_name()
        self._recorder = RecordingWatch(self)
        self._display = DemonstrationDisplay(self, self._library, self._recorder)
        self._training: str | None = None  # The name that is being trained.
        Catalogue(self, self._library, self._require_unused)
        self.offer_action(TrainSkill, names.TRAIN, self._train)

    async def wind_down(self) -> None:
        await self.until(lambda: self._training is None)

    async def _train(self, handle: ServerGoalHandle) -> TrainSkill.Result:
        if self._training is not None:
            raise SdsrmError("Another training is under way. Wait for it to end.")
        self._training = handle.request.name
        try:
            return await self._learn(handle)
        finally:
            self._training = None

    async def _require_unused(self, *skills: str) -> None:
        await self._require_unrecorded(*skills)
        if self._training in skills:
            raise SdsrmError(f"{self._training!r} is being trained. Wait for that to end.")

    async def _require_unrecorded(self, *skills: str) -> None:
        await self.pause()  # The news that a recording has just begun or ended comes in first.
        if (name := self._recorder.name) and name in skills:
            raise SdsrmError(f"{name!r} is being recorded. Stop the recording first.")

    async def _learn(self, handle: ServerGoalHandle) -> TrainSkill.Result:
        name = handle.request.name
        await self._require_unrecorded(name)
        self._library.refuse_step_of_job(name)
        if not (recordings := self._library.recordings(name)):
            raise SdsrmError(
                f"{self._library.folder / name} has no recordings. Record a demonstration first."
            )
        training = Training(recordings, handle.request, self._library)
        self._display.name, self._display.options = name, training.options
        training.start()

        def is_called_off() -> bool:
            return handle.is_cancel_requested or self.closing

        while training.is_alive() and not is_called_off():
            handle.publish_feedback(training.feedback)
            await self.until(lambda: not training.is_alive() or is_called_off(), _FEEDBACK_PERIOD)
        if is_called_off():
            training.abandoned = True
            cause = "The trainer was shut down" if self.closing else "Cancelled"
            raise SdsrmError(f"{cause}. Nothing was saved.")
        if training.trained is None:
            culprits = [path.name for path in recordings if str(path) in training.problem]
            cure = (
                f" To train without it: skills set-aside {name} {culprits[0]}" if culprits else ""
            )
            raise SdsrmError(training.problem + cure)
        is_job = isinstance(training.trained, Job)
        path = self._library.job_path(name) if is_job else self._library.skill_path(name)
        training.trained.save(path)
        result = _report(training.trained, training.fit, str(path))
        result.message = f"{result.message} {training.kept}".strip()
        result.warnings[:0] = training.doubts
        for recording in training.motionless:
            aside = self._library.discard(recording)
            result.warnings.append(
                f"{recording}: never moves, so it was set aside as {aside.name}."
            )
        return result


def _report(trained: Skill | Job, fit: Fit, path: str) -> TrainSkill.Result:
    steps = [step.name for step in trained.steps] if isinstance(trained, Job) else []
    message = f"Saved {path}, from {len(fit.demonstrations)} demonstration(s)."
    if fit.demonstrations:
        message += (
            f" It replays the worst to {1000 * max(fit.position_errors):.1f} mm and "
            f"{math.degrees(max(fit.orientation_errors)):.1f} degrees."
        )
    if steps:
        message += f" Its steps are {', '.join(steps)}."
    return TrainSkill.Result(success=True, message=message, path=path, steps=steps, **fit._asdict())
