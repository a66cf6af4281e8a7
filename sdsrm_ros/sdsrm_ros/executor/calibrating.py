"""The result of a calibration, and its parameter file."""

import itertools
import os
import re
from pathlib import Path

from geometry_msgs.msg import Point

from sdsrm_core import SdsrmError
from sdsrm_core.calibration import Calibration
from sdsrm_msgs.action import Calibrate
from sdsrm_ros.executor.supervisor import Ending, Result

_NUMBERED = re.compile(r"calibration_(\d{1,9})\.yaml")
_CURE = "Set skills_dir to a folder that is writable and has free space."


def require_folder(folder: Path) -> None:
    """Raise SdsrmError if no file could be written, so that the arm does not move in vain."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SdsrmError(f"{folder}: {error.strerror}. {_CURE}") from error
    if not os.access(folder, os.W_OK):
        raise SdsrmError(f"{folder} is not writable. {_CURE}")


def conclude(calibration: Calibration, ending: Ending, folder: Path) -> Calibrate.Result:
    """Write the file of a calibration that has come to its end, and say what it found."""
    if ending.outcome != Result.ARRIVED:
        return Calibrate.Result(
            outcome=ending.outcome, message=f"{ending.reason} No file was made."
        )
    try:
        found = calibration.result()
    except SdsrmError as error:
        return Calibrate.Result(outcome=Result.NOT_REACHED, message=str(error))
    result = Calibrate.Result(
        friction=found.friction,
        load_mass=found.load_mass,
        load_centre=Point(**dict(zip("xyz", found.load_centre, strict=True))),
        warnings=[found.warning] if found.warning else [],
    )
    try:
        result.path = str(_write_new(folder, found.parameter_file()))
        result.success, result.outcome = True, Result.ARRIVED
        news = f"To use it, launch again with params_file:={result.path}"
    except OSError as error:
        result.outcome = Result.INTERRUPTED
        news = f"No file could be written in {folder}: {error.strerror}. {_CURE}"
    friction = ", ".join(f"{value:.2f}" for value in found.friction)
    result.message = "\n".join([f"The friction is [{friction}] Nm. {news}", *result.warnings])
    return result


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
