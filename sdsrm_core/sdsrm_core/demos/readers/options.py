"""What the user says about recordings, and the error that asks for it."""

import dataclasses
import os
import re
import shlex
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sdsrm_core.errors import SdsrmError, require_choice, require_positive
from sdsrm_core.files import PathLike
from sdsrm_core.pose import Pose, pose_values, refuse_pose
from sdsrm_core.robot import Robot
from sdsrm_core.robot.franka import MODELS

METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001}
QUATERNION_ORDERS = ("xyzw", "wxyz")
ANGLE_UNITS = ("rad", "deg")
SELECTORS = ("position_from", "orientation_from", "time_from", "joints_from", "gripper_from")

RATE_OPTION = "--rate HZ (rate= in Python)"
UNIT_OPTION = "--position-unit m, cm or mm (position_unit= in Python)"
ORDER_OPTION = "--quaternion-order xyzw or wxyz (quaternion_order= in Python)"
TOPIC_OPTION = "--topic NAME (topic= in Python)"
ANGLE_OPTION = "--angle-unit rad or deg (angle_unit= in Python)"
ROBOT_OPTION = "--robot panda, fr3 or a URDF (robot= in Python)"
FIXED_OPTION = "--fixed-orientation QX QY QZ QW (fixed_orientation= in Python)"
ROTATION_OPTION = "--rotation rotvec, rpy or a sequence such as ZYZ (rotation= in Python)"

_ROTATION = re.compile(r"rotvec|rpy|(?!.*(.)\1)(?:[xyz]{3}|[XYZ]{3})")


class Question(SdsrmError):
    """A file leaves something open that an option settles.

    Attributes:
        answers: The likely value of each such option. None means to leave it out.
        holds: What the file holds, a line for each array.
    """

    def __init__(self, message: str, **answers: Any) -> None:
        super().__init__(message)
        self.answers, self.holds = answers, list[str]()


class NoPoseError(Question):
    """Nothing was found that is a pose."""


@dataclass(frozen=True)
class Options:
    """The keywords of `load_demos`, which describes them."""

    rate: float | None = None
    position_unit: str | None = None
    quaternion_order: str | None = None
    topic: str | None = None
    position_from: str | None = None
    orientation_from: str | None = None
    time_from: str | None = None
    joints_from: str | None = None
    gripper_from: str | None = None
    rotation: str | None = None
    angle_unit: str | None = None
    robot: Robot | PathLike | None = None
    fixed_orientation: Any = None
    base_frame: str | None = None
    tool_frame: str | None = None
    base_transform: Pose | None = None
    tool_transform: Pose | None = None

    def __post_init__(self) -> None:
        for keyword, value in self.given().items():
            object.__setattr__(self, keyword, _checked(keyword, value))
        for one, other in (
            ("joints_from", "position_from"),
            ("joints_from", "orientation_from"),
            ("joints_from", "fixed_orientation"),
            ("orientation_from", "fixed_orientation"),
        ):
            if getattr(self, one) and getattr(self, other):
                raise SdsrmError(f"{flag(one)} and {flag(other)} exclude each other. Give one.")

    def given(self) -> dict[str, Any]:
        """The options that are set, by keyword."""
        values = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return {keyword: value for keyword, value in values.items() if value is not None}

    @cached_property
    def arm(self) -> Robot | None:
        """The model that `robot` names."""
        if self.robot is None or isinstance(self.robot, Robot):
            return self.robot
        if isinstance(self.robot, str) and self.robot.lower() in MODELS:
            return Robot.named(self.robot.lower())
        if not ("<" in str(self.robot) or os.path.exists(self.robot)):
            raise SdsrmError(f"The robot {self.robot!r} is unknown. Give {ROBOT_OPTION}.")
        return Robot.from_urdf(self.robot, None if self.tool_transform else self.tool_frame)


def flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def as_flags(options: dict[str, Any]) -> str:
    """Options as they are typed in a shell."""
    words = []
    for keyword, value in options.items():
        numbers = pose_values(value) if isinstance(value, Pose) else value
        if isinstance(numbers, tuple | float):
            parts = numbers if isinstance(numbers, tuple) else (numbers,)
            words += [flag(keyword), *(f"{number:.12g}" for number in parts)]
        elif (text := value.name if isinstance(value, Robot) else str(value)).startswith("-"):
            words.append(f"{flag(keyword)}={text}")
        else:
            words += [flag(keyword), text]
    return shlex.join(words)


def _checked(keyword: str, value: Any) -> Any:
    name = keyword.replace("_", " ")
    choices = {
        "position_unit": METRES_PER_UNIT,
        "quaternion_order": QUATERNION_ORDERS,
        "angle_unit": ANGLE_UNITS,
    }
    if keyword in choices:
        return require_choice(f"The {name}", value, choices[keyword])
    if keyword == "rate":
        return require_positive("The rate", value)
    if keyword == "fixed_orientation":
        try:
            return pose_values(Pose((0, 0, 0), value))[3:]
        except SdsrmError as error:
            raise SdsrmError(f"The {name} is wrong. {error}") from error
    if keyword.endswith("_transform"):
        return value if isinstance(value, Pose) else refuse_pose(name, value)
    if keyword == "robot" and isinstance(value, Robot | os.PathLike):
        return value
    if keyword in SELECTORS and isinstance(value, list | tuple | int):
        value = ",".join(map(str, [value] if isinstance(value, int) else value))
    if not isinstance(value, str) or (keyword != "topic" and not value.strip()):
        raise SdsrmError(f"The {name} is {value!r}. Give its name as a string.")
    if keyword == "rotation" and not _ROTATION.fullmatch(value):
        raise SdsrmError(f"The rotation {value!r} is unknown. Give {ROTATION_OPTION}.")
    return value
