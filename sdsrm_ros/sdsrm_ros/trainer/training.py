"""One training, on a thread of its own, so that the node can answer and cancel meanwhile."""

import contextlib
import threading
from pathlib import Path
from typing import Any

import numpy as np

from sdsrm_core import Demonstration, Job, SdsrmError, Skill, train, train_job
from sdsrm_core.errors import require_choice
from sdsrm_core.job.training import earlier_job, settings_of, uses_hand
from sdsrm_core.skill.options import DEFAULT_SETTINGS, renewed_settings
from sdsrm_msgs.action import TrainSkill
from sdsrm_ros.library import Library
from sdsrm_ros.trainer.fit import Fit, measure_fit
from sdsrm_ros.trainer.reading import read, reading_options

_STILL = 0.005  # m. A recording that goes further than this is not looked at for being motionless.


class Training(threading.Thread):
    """Writes nothing, so a cancelled one can be left to run out.

    Attributes:
        feedback: The stage that it is at.
        trained, fit, problem: Once it has ended, the skill or job and its fit, or why not.
        options, doubts: How it reads the recordings, and the warnings of that.
        kept: A sentence on the settings that it took from the last training, or "".
        motionless: The recordings that it left out, because the arm never moves in them.
    """

    def __init__(self, recordings: list[Path], request: TrainSkill.Goal, library: Library) -> None:
        super().__init__(daemon=True)
        require_choice("kind", request.kind, ("skill", "job", "auto"))
        self._recordings, self._request, self._library = recordings, request, library
        self.feedback = TrainSkill.Feedback(stage="Reading the recordings", progress=0.0)
        self.options, self.doubts = reading_options(request), list[str]()
        self.abandoned, self.kept = False, ""
        self.trained: Skill | Job | None = None
        self.fit = Fit([], [], [], [])
        self.motionless: list[Path] = []
        self.problem = "Training failed. The trainer's log has the cause."

    def run(self) -> None:
        try:
            found, self.doubts, _ = read(self._recordings, self.options, self._request.kind)
            demonstrations = self._without_motionless(found)
            self._reach("Learning", 0.2)
            trained = self._learn(demonstrations)
            self._reach("Measuring the fit", 0.6)
            self.fit = measure_fit(trained)
            self.trained = trained
        except SdsrmError as error:
            self.problem = str(error)

    def _learn(self, demonstrations: list[Demonstration]) -> Skill | Job:
        request = self._request
        given = {name: value for name in DEFAULT_SETTINGS if (value := getattr(request, name))}
        options, self.kept = renewed_settings({} if request.reset else self._last_settings(), given)
        if request.kind == "skill" or (request.kind == "auto" and not uses_hand(demonstrations)):
            return train(demonstrations, **options)
        return train_job(
            demonstrations,
            mass=request.mass or None,
            force=request.force or None,
            like=earlier_job(self._library.job_path(request.name)),
            **options,
        )

    def _last_settings(self) -> dict[str, Any]:
        """A name that is new has none, nor has one whose file does not open."""
        with contextlib.suppress(SdsrmError):
            return settings_of(self._library.load_either(self._request.name))
        return {}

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
