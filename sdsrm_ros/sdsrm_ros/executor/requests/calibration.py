"""The action `calibrate`, and the parameter file that it writes."""

import itertools
import os
import re
from pathlib import Path

from geometry_msgs.msg import Point

from sdsrm_core import SdsrmError
from sdsrm_core.calibration import Calibration
from sdsrm_core.calibration.routine import MAX_ERROR
from sdsrm_core.job import Arrival
from sdsrm_msgs.action import Calibrate
from sdsrm_ros.arm import compensates_payload
from sdsrm_ros.executor.requests.handler import Handler
from sdsrm_ros.executor.requests.situation import Situation
from sdsrm_ros.executor.running.run import Run
from sdsrm_ros.executor.running.supervisor import Ending, Outcome

_NUMBERED = re.compile(r"calibration_(\d{1,9})\.yaml")
_CURE = "Set skills_dir to a folder that is writable and has free space."
# What the swings take, in SI units. They cannot be slowed, or the joints would stick.
_NEEDED_LIMITS = {
    "linear_speed": 0.1,
    "angular_speed": 0.2,
    "linear_acceleration": 0.3,
    "angular_acceleration": 0.5,
}


class CalibrationHandler(Handler):
    ACTION = Calibrate
    generator: Calibration

    async def gather(self) -> None:
        """The arm must not move in vain, for a file that cannot be written."""
        folder = self.context.library.folder
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SdsrmError(f"{folder}: {error.strerror}. {_CURE}") from error
        if not os.access(folder, os.W_OK):
            raise SdsrmError(f"{folder} is not writable. {_CURE}")

    def start(self, situation: Situation) -> Calibration:
        cell, state = situation.cell, situation.reading.state
        if cell is None:
            raise SdsrmError(f"The arm cannot be calibrated, because {situation.no_cell}")
        if compensates_payload(state):
            raise SdsrmError("The hand still holds an object. Take it out, and open the hand.")
        if len(state.joint_torques) != len(state.joint_positions):
            raise SdsrmError("The controller's state has no joint torques. Update the controller.")
        for name, needed in _NEEDED_LIMITS.items():
            if (allowed := getattr(situation.limits, name)) < needed:
                raise SdsrmError(
                    f"Calibration needs a {name} of {needed:g}, but the limit is {allowed:g}. "
                    "Raise it in the executor's limits, and in the controller's."
                )
        return Calibration(
            cell.robot,
            state.joint_positions,
            obstacles=cell.obstacles,
            workspace=situation.workspace(),
            **situation.move_stiffness,
        )

    @property
    def arrival(self) -> Arrival:
        """An unknown load, which it is to find, keeps the tool off its goal."""
        return Arrival(*MAX_ERROR, self.situation.settings.arrival_timeout)

    def feedback(self, run: Run) -> Calibrate.Feedback:
        return Calibrate.Feedback(progress=float(run.setpoint.progress))

    def result(self, run: Run) -> Calibrate.Result:
        ending, folder = run.ending, self.context.library.folder
        if ending.outcome != Outcome.ARRIVED:
            return self.result_of(ending._replace(reason=f"{ending.reason} No file was made."))
        try:
            found = self.generator.result()
        except SdsrmError as error:
            return self.result_of(Ending(Outcome.NOT_REACHED, str(error)))
        self.warnings += [found.warning] if found.warning else []
        try:
            path, outcome = _write_new(folder, found.parameter_file()), Outcome.ARRIVED
            news = f"To use it, launch again with params_file:={path}"
        except OSError as error:
            path, outcome = None, Outcome.INTERRUPTED
            news = f"No file could be written in {folder}: {error.strerror}. {_CURE}"
        friction = ", ".join(f"{value:.2f}" for value in found.friction)
        return self.result_of(
            Ending(outcome, f"The friction is [{friction}] Nm. {news}"),
            path=str(path or ""),
            friction=found.friction,
            load_mass=found.load_mass,
            load_centre=Point(**dict(zip("xyz", found.load_centre, strict=True))),
        )


def _write_new(folder: Path, text: str) -> Path:
    """A file numbered after all others. None is replaced, even if two arms share the folder."""
    matches = [_NUMBERED.fullmatch(entry.name) for entry in folder.iterdir()]
    numbers = itertools.count(max((int(match[1]) for match in matches if match), default=0) + 1)
    while True:
        path = folder / f"calibration_{next(numbers):03}.yaml"
        try:
            path.touch(exist_ok=False)
        except FileExistsError:
            continue
        try:
            path.write_text(text)
        except OSError:
            path.unlink()
            raise
        return path
