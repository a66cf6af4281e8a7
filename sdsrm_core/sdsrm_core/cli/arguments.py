"""Reading the values of options, and checking the files that they name."""

import math
import os
from argparse import ArgumentTypeError
from collections.abc import Iterable, Sequence

from sdsrm_core.errors import SdsrmError
from sdsrm_core.job.stored_work import check_replaceable
from sdsrm_core.pose import Pose

_POSE_OPTIONS = (
    "--start",
    "--goal",
    "--step-goal",
    "--joints",
    "--base-transform",
    "--tool-transform",
    "--fixed-orientation",
)


def is_job(path: str) -> bool:
    """A ROS bag's metadata.yaml is the one YAML file that is a recording instead."""
    return path.lower().endswith((".yaml", ".yml")) and not path.endswith("metadata.yaml")


def join_poses(words: Sequence[str]) -> list[str]:
    """Join a pose's numbers to their option, or argparse would take `-1e-3` for an option."""
    joined: list[str] = []
    in_pose = False
    for word in words:
        names_step = joined[-1:] == ["--step-goal"] and not word.startswith("-")
        if names_step or (in_pose and _numbers(word)):
            joined[-1] += f" {word}" if "=" in joined[-1] else f"={word}"
        else:
            joined.append(word)
            in_pose = word.partition("=")[0] in _POSE_OPTIONS
    return joined


def pose(text: str) -> Pose:
    """Seven numbers, separated by spaces or commas."""
    numbers = _numbers(text)
    if len(numbers) != 7:
        found = f"has {len(numbers)} numbers" if numbers else "is not made of numbers"
        raise ArgumentTypeError(f"{text!r} {found}. Give seven: x y z qx qy qz qw")
    try:
        return Pose(numbers[:3], numbers[3:])
    except SdsrmError as error:
        raise ArgumentTypeError(str(error)) from error


def step_goal(text: str) -> tuple[str, Pose]:
    """A step's name, and then a pose."""
    step, _, numbers = text.replace("=", " ").strip().partition(" ")
    if not numbers:
        raise ArgumentTypeError(f"{text!r} has no pose. Give a step's name, and x y z qx qy qz qw")
    return step, pose(numbers)


def quaternion(text: str) -> list[float]:
    """Four numbers, separated by spaces or commas."""
    if len(numbers := _numbers(text)) != 4:
        raise ArgumentTypeError(f"{text!r} is not four numbers. Give a quaternion: qx qy qz qw")
    return numbers


def joints(text: str) -> list[float]:
    """Seven finite numbers, separated by spaces or commas."""
    numbers = _numbers(text)
    if len(numbers) != 7 or not all(map(math.isfinite, numbers)):
        raise ArgumentTypeError(f"{text!r} is not seven finite numbers. Give each joint, in rad")
    return numbers


def positive(text: str) -> float:
    """A finite number above zero."""
    if not 0.0 < (number := _number(text)) < math.inf:
        raise ArgumentTypeError(f"{text!r} is not a finite number above zero")
    return number


def not_negative(text: str) -> float:
    """A finite number, zero or above."""
    if not 0.0 <= (number := _number(text)) < math.inf:
        raise ArgumentTypeError(f"{text!r} is not a finite number, zero or above")
    return number


def check_output(path: str, others: Iterable[str | None] = (), is_trained: bool = False) -> None:
    """Refuse, before any long work, a file that is unwritable, stored work, or one of `others`.

    The output of training may replace an earlier one of its kind.
    """
    real = os.path.realpath(path)
    if not path or os.path.isdir(path) or path.endswith(os.sep):
        raise SdsrmError(f"{path or repr(path)}: is a folder. Name a file to write.")
    if not (os.path.exists(path) or os.path.isdir(os.path.dirname(real))):
        raise SdsrmError(f"{path}: its folder does not exist. Create it, or name another file.")
    if any(other and os.path.realpath(other) == real for other in others):
        raise SdsrmError(f"{path}: is named twice, and would be overwritten. Name another output.")
    if not (is_trained and is_job(path)):
        check_replaceable(path, by_skill=is_trained)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.strip("[]() ").replace(",", " ").split()]
    except ValueError:
        return []
