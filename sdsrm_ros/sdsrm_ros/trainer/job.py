"""One training, on a thread of its own, so that the node can answer and cancel meanwhile."""

import threading
from pathlib import Path

import numpy as np

from sdsrm_core import Demonstration, SdsrmError, Skill, train
from sdsrm_msgs.action import TrainSkill
from sdsrm_ros.trainer.reading import read, reading_options

_STILL = 0.005  # m. A recording that goes further than this is not looked at for being motionless.


class TrainingJob(threading.Thread):
    """Writes nothing, so a cancelled job can be left to run out.

    Attributes:
        feedback: The stage that it is at.
        skill, fit, problem: Once it has ended, the skill and its `replay_errors`, or why not.
        options, doubts: How it reads the recordings, and the warnings of that.
        motionless: The recordings that it left out, because the arm never moves in them.
    """

    def __init__(self, recordings: list[Path], request: TrainSkill.Goal) -> None:
        super().__init__(daemon=True)
        self._recordings, self._request = recordings, request
        self.feedback = TrainSkill.Feedback(stage="Reading the recordings", progress=0.0)
        self.options, self.doubts = reading_options(request), list[str]()
        self.abandoned = False
        self.skill: Skill | None = None
        self.fit: list[tuple[float, float]] = []
        self.motionless: list[Path] = []
        self.problem = "Training failed. The trainer's log has the cause."

    def run(self) -> None:
        request = self._request
        try:
            found, self.doubts, _ = read(self._recordings, self.options)
            demonstrations = self._without_motionless(found)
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

    def _without_motionless(self, demonstrations: list[Demonstration]) -> list[Demonstration]:
        """If none moves, all stay, and training says what is wrong."""
        files = {str(path): path for path in self._recordings}
        still = [each.source for each in demonstrations if each.source in files and _is_still(each)]
        if len(still) == len(demonstrations):
            return demonstrations
        self.motionless = [files[source] for source in still]
        return [each for each in demonstrations if each.source not in still]

    def _reach(self, stage: str, progress: float) -> None:
        if self.abandoned:
            raise SdsrmError("Cancelled.")
        self.feedback = TrainSkill.Feedback(stage=stage, progress=progress)


def _is_still(demonstration: Demonstration) -> bool:
    """Whether the tool stays in one place, and training finds no motion in it either."""
    if np.ptp(demonstration.positions, axis=0).max() > _STILL:
        return False
    try:
        train([demonstration])
    except SdsrmError:
        return True
    return False
