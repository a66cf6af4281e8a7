"""Reading a skill's recordings as a goal of TrainSkill asks."""

import dataclasses
from pathlib import Path

from sdsrm_core import Pose, SdsrmError
from sdsrm_core.demos.loading import LoadedRecordings, read_recordings
from sdsrm_core.demos.readers.advice import UnsettledError
from sdsrm_core.demos.readers.options import Options
from sdsrm_msgs.action import TrainSkill


def reading_options(request: TrainSkill.Goal) -> Options:
    """The goal has a field for each option. One that is zero or empty is not given."""
    names = [field.name for field in dataclasses.fields(Options)]
    given = {name: value for name in names if (value := getattr(request, name))}
    for name in {"base_transform", "tool_transform"} & given.keys():
        if len(numbers := given[name]) != 7:
            raise SdsrmError(f"{name} has {len(numbers)} numbers. Give seven: x y z qx qy qz qw.")
        given[name] = Pose(numbers[:3], numbers[3:])
    return Options(**given)


def read(recordings: list[Path], options: Options, kind: str = "skill") -> LoadedRecordings:
    try:
        return read_recordings(recordings, options, are_found=True, needs_gripper=kind == "job")
    except UnsettledError as error:
        advice = "Training reads them with these options in its goal:"
        raise SdsrmError(error.with_fields(advice)) from error
