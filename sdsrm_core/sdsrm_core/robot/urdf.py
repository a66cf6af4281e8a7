"""Reading a chain of seven revolute joints, and its limits, from a URDF."""

import math
import os
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.robot.chain import Chain, transform
from sdsrm_core.robot.limits import JOINT_COUNT, JointLimits

_CONTINUOUS_LIMIT = 1000.0  # rad. A continuous joint has no stops, but limits must be finite.


class Description:
    """The part of a URDF between a base frame and a tool frame.

    Attributes:
        name: The robot's.
        base_frame, tool_frame: As given, or else as found.
        joint_names: From the base to the tool.
        friction: Of each joint, in Nm; zero where the URDF gives none.
    """

    def __init__(
        self, path_or_text: str | os.PathLike[str], tool_frame: str | None, base_frame: str | None
    ) -> None:
        robot = _parse(path_or_text)
        self.name = robot.get("name", "")
        self._links = [link.get("name", "") for link in robot.findall("link")]
        self._joint_above = {_link(joint, "child"): joint for joint in robot.findall("joint")}
        self.tool_frame = tool_frame or self._only_tool_frame()
        self._joints = self._moving_joints(self.tool_frame)
        kinds = [joint.get("type", "") for joint in self._joints]
        if len(kinds) != JOINT_COUNT or not {"revolute", "continuous"}.issuperset(kinds):
            raise SdsrmError(
                f"The URDF has {len(kinds)} moving joints before {self.tool_frame!r} "
                f"({', '.join(kinds) or 'none'}). Give an arm of 7 revolute joints, "
                "and a tool frame that is fixed to its last link."
            )
        self.base_frame = base_frame or _link(self._joints[0], "parent")
        if (
            self._fixed_root(self.base_frame)[0]
            != self._fixed_root(_link(self._joints[0], "parent"))[0]
        ):
            raise SdsrmError(
                f"The base frame {self.base_frame!r} is not fixed to the arm's base. "
                f"Give {_link(self._joints[0], 'parent')!r}, or a link that is fixed to it."
            )
        self.joint_names = tuple(joint.get("name", "") for joint in self._joints)
        self.friction = tuple(self._column("dynamics", "friction", 0.0).clip(min=0.0).tolist())

    def chain(self) -> Chain:
        parents = [self._fixed_root(_link(joint, "parent"))[1] for joint in self._joints]
        base = np.linalg.inv(self._fixed_root(self.base_frame)[1]) @ parents[0]
        parents[0] = np.eye(4)
        origins = np.array(parents) @ np.array([_origin(joint) for joint in self._joints])
        axes = np.array([_numbers(joint, "axis", "xyz", (1, 0, 0)) for joint in self._joints])
        lengths = np.linalg.norm(axes, axis=1, keepdims=True)
        if not lengths.all():
            raise SdsrmError(
                f"The URDF's joint {self.joint_names[lengths.argmin()]!r} has an axis of zero. "
                "Give it a direction."
            )
        return Chain(base, origins, axes / lengths, self._fixed_root(self.tool_frame)[1])

    def limits(self) -> JointLimits:
        continuous = np.array([joint.get("type") == "continuous" for joint in self._joints])
        falling = "position_based_velocity_limits"
        return JointLimits(
            lower=np.where(continuous, -_CONTINUOUS_LIMIT, self._column("limit", "lower", 0.0)),
            upper=np.where(continuous, _CONTINUOUS_LIMIT, self._column("limit", "upper", 0.0)),
            speed=self._column("limit", "velocity", 0.0),
            torque=self._column("limit", "effort", 0.0),
            deceleration=self._column(falling, "deceleration_limit", math.inf),
            speed_offset=self._column(falling, "velocity_offset", 0.0),
        )

    def hand(self) -> Array | None:
        """The frame (4, 4) of the Franka Hand in link 7, if the arm carries one."""
        for link in self._links:
            if link.endswith("hand") and self._moving_joints(link) == self._joints:
                return self._fixed_root(link)[1]
        return None

    def _column(self, tag: str, key: str, default: float) -> Array:
        return np.array([_numbers(joint, tag, key, (default,))[0] for joint in self._joints])

    def _joints_above(self, link: str) -> list[Element]:
        """The joints from `link` up to the root."""
        if link not in self._links:
            raise SdsrmError(
                f"The URDF has no link {link!r}. Choose one of: {', '.join(self._links)}."
            )
        joints: list[Element] = []
        while link in self._joint_above:
            if self._joint_above[link] in joints:
                raise SdsrmError(f"The URDF's joints form a loop at {link!r}. Give a tree.")
            joints.append(self._joint_above[link])
            link = _link(joints[-1], "parent")
        return joints

    def _moving_joints(self, link: str) -> list[Element]:
        return [joint for joint in self._joints_above(link)[::-1] if joint.get("type") != "fixed"]

    def _fixed_root(self, link: str) -> tuple[str, Array]:
        """The highest link to which `link` is fixed, and the frame (4, 4) of `link` in it."""
        frame = np.eye(4)
        for joint in self._joints_above(link):
            if joint.get("type") != "fixed":
                break
            link, frame = _link(joint, "parent"), _origin(joint) @ frame
        return link, frame

    def _only_tool_frame(self) -> str:
        ends = [link for link in self._links if len(self._moving_joints(link)) == JOINT_COUNT]
        parents = {_link(self._joint_above[link], "parent") for link in ends}
        for candidates in (
            [link for link in ends if link.endswith("tcp")],
            [link for link in ends if link.endswith("link8") and link not in parents],
            [link for link in ends if link not in parents],
        ):
            if len(candidates) == 1:
                return candidates[0]
        if not ends:
            raise SdsrmError("No link of the URDF lies beyond 7 joints. Give an arm of 7 joints.")
        raise SdsrmError(
            f"The URDF does not say where the tool is. Give tool_frame, one of: {', '.join(ends)}."
        )


def _parse(path_or_text: str | os.PathLike[str]) -> Element:
    if not isinstance(path_or_text, str | os.PathLike):
        raise SdsrmError(f"The URDF is a {type(path_or_text).__name__}. Give its path or its text.")
    is_text = isinstance(path_or_text, str) and path_or_text.lstrip().startswith("<")
    name = "The URDF" if is_text else os.fspath(path_or_text)
    try:
        if is_text:
            robot = ElementTree.fromstring(str(path_or_text).lstrip())
        else:
            robot = ElementTree.parse(path_or_text).getroot()
    except OSError as error:
        raise SdsrmError(
            f"{name}: cannot be read ({error.strerror}). Give a URDF's path or its text."
        ) from error
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise SdsrmError(f"{name} is not XML ({error}). Give a URDF.") from error
    if robot.tag != "robot" or robot.find("link") is None:
        raise SdsrmError(f"{name} describes no robot's links. Give a URDF; expand a xacro first.")
    return robot


def _link(joint: Element, role: str) -> str:
    element = joint.find(role)
    return "" if element is None else element.get("link", "")


def _origin(joint: Element) -> Array:
    return transform(*(_numbers(joint, "origin", key, (0, 0, 0)) for key in ("xyz", "rpy")))


def _numbers(joint: Element, tag: str, key: str, default: tuple[float, ...]) -> list[float]:
    element = joint.find(tag)
    if element is None or key not in element.attrib:
        return [float(value) for value in default]
    try:
        values = [float(word) for word in element.attrib[key].split()]
    except ValueError:
        values = []
    if len(values) != len(default) or not all(map(math.isfinite, values)):
        raise SdsrmError(
            f"The URDF's joint {joint.get('name')!r} has {tag} {key}={element.attrib[key]!r}. "
            f"Give {len(default)} finite number(s); expand a xacro first."
        )
    return values
