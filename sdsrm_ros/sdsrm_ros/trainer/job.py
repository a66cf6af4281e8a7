"""One training, on a thread of its own, so that the node can answer and cancel meanwhile."""

import threading
from pathlib import Path

from sdsrm_core import SdsrmError, Skill, load_demos, train
from sdsrm_msgs.action import TrainSkill


class TrainingJob(threading.Thread):
    """Writes nothing, so a cancelled job can be left to run out.

    Attributes:
        feedback: The stage that it is at.
        skill, fit, problem: Once it has ended, the skill and its `replay_errors`, or why not.
    """

    def __init__(self, recordings: list[Path], request: TrainSkill.Goal) -> None:
        super().__init__(daemon=True)
        self._recordings, self._request = recordings, request
        self.feedback = TrainSkill.Feedback(stage="Reading the recordings", progress=0.0)
        self.abandoned = False
        self.skill: Skill | None = None
        self.fit: list[tuple[float, float]] = []
        self.problem = "Training failed. The trainer's log has the cause."

    def run(self) -> None:
        request = self._request
        try:
            demonstrations = load_demos(self._recordings)
            self._reach("Learning", 0.2)
            skill = train(
                demonstrations,
                method=request.method,
                stiffness=request.stiffness,
                max_linear_stiffness=request.max_linear_stiffness,
                max_angular_stiffness=request.max_angular_stiffness,
            )
            self._reach("Measuring the fit", 0.6)
            self.fit = list(skill.replay_errors())
            self.skill = skill
        except SdsrmError as error:
            self.problem = str(error)

    def _reach(self, stage: str, progress: float) -> None:
        if self.abandoned:
            raise SdsrmError("Cancelled.")
        self.feedback = TrainSkill.Feedback(stage=stage, progress=progress)
