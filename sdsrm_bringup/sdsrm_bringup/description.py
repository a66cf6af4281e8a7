"""Where an arm's URDF comes from: its driver, or else an apt package."""

import math
from dataclasses import dataclass, replace
from xml.etree import ElementTree

import xacro
from ament_index_python import get_package_share_path

from sdsrm_bringup import packages, urdf
from sdsrm_bringup.drivers import ArmDriver
from sdsrm_bringup.markup import add, as_text, remove
from sdsrm_bringup.tool import Tool
from sdsrm_core import Pose, Robot, SdsrmError
from sdsrm_core.robot import franka
from sdsrm_core.sim import HOME
from sdsrm_core.sim.scene import NO_TURN, Scene

STOCK_PACKAGE = "moveit_resources_panda_description"

_FALLING_LIMIT = "position_based_velocity_limits"
_MOCK_PLUGIN = "mock_components/GenericSystem"
_TOOL_IN_HAND = Pose((0.0, 0.0, franka.HAND_LENGTH), NO_TURN)


@dataclass(frozen=True)
class Arm:
    """A URDF, and the names in it that the controller needs."""

    robot: ElementTree.Element
    prefix: str
    hand: bool
    tool: Tool | None = None

    @property
    def joints(self) -> list[str]:
        return [f"{self.prefix}_joint{number}" for number in range(1, 8)]

    @property
    def joint_elements(self) -> list[ElementTree.Element]:
        return [self.robot.findall(f"joint[@name='{name}']")[0] for name in self.joints]

    @property
    def base_frame(self) -> str:
        return f"{self.prefix}_link0"

    @property
    def flange_frame(self) -> str:
        return f"{self.prefix}_link8"

    @property
    def tool_frame(self) -> str:
        if self.tool and self.tool.frame:
            return self.tool.frame[0]
        return f"{self.prefix}_hand_tcp" if self.hand else self.flange_frame


def real_arm(driver: ArmDriver, hand: bool, robot_ip: str) -> Arm:
    """The arm as its driver describes it."""
    packages.require(driver.packages(hand), driver.cure)
    arguments = {**driver.xacro_arguments, "robot_ip": robot_ip, "hand": str(hand).lower()}
    arm = Arm(_expand(*driver.xacro, arguments), driver.prefix, hand)
    _add_falling_speed_limits(arm)
    return arm


def stock_panda(hand: bool = True, grip: float | None = Scene().grip) -> Arm:
    """A Panda that needs no driver, named as in MuJoCo.

    Its fingers are fixed `grip` metres apart. With None they can move.
    """
    packages.require([STOCK_PACKAGE])
    arm = Arm(_expand(STOCK_PACKAGE, "urdf/panda.urdf.xacro", {}), "panda", hand)
    # The stock description allows more than the data sheet does.
    limits = franka.MODELS["panda"].limits
    known = {"lower": limits.lower, "upper": limits.upper, "velocity": limits.speed}
    for index, joint in enumerate(arm.joint_elements):
        remove(joint, "safety_controller")
        for key, values in known.items():
            joint.findall("limit")[0].set(key, str(values[index]))
    if hand:
        urdf.attach(arm.robot, arm.tool_frame, "panda_hand", _TOOL_IN_HAND)
        if grip is not None:
            urdf.fix_fingers(arm.robot, grip)
    else:
        urdf.cut_off(arm.robot, "panda_hand")
    return arm


def with_tool(arm: Arm, tool: Tool | None) -> Arm:
    """Mount the user's `tool`, if there is one, on the flange of `arm`."""
    if tool:
        tool.mount(arm.robot, arm.flange_frame)
    return replace(arm, tool=tool)


def mocked(arm: Arm) -> Arm:
    """Replace the hardware of `arm` with a mock that stands at the home position."""
    remove(arm.robot, "ros2_control")
    urdf.add_hardware(arm.robot, _MOCK_PLUGIN, arm.joints, HOME)
    urdf.fix_fingers(arm.robot, Scene().grip)
    return arm


def _add_falling_speed_limits(arm: Arm) -> None:
    """The controller reads an FR3's from the URDF, and an older description leaves them out."""
    limits = Robot.from_urdf(as_text(arm.robot), arm.flange_frame).limits
    rows = zip(arm.joint_elements, limits.deceleration, limits.speed_offset, strict=True)
    for joint, deceleration, offset in rows:
        if math.isfinite(deceleration) and joint.find(_FALLING_LIMIT) is None:
            add(joint, _FALLING_LIMIT, deceleration_limit=deceleration, velocity_offset=offset)


def _expand(package: str, path: str, arguments: dict[str, str]) -> ElementTree.Element:
    file = get_package_share_path(package) / path
    try:
        return ElementTree.fromstring(xacro.process_file(str(file), mappings=arguments).toxml())
    except (xacro.XacroException, OSError) as error:
        raise SdsrmError(
            f"{file} cannot be expanded: {error}. Check the version of {package} against "
            "docs/real-arm.md."
        ) from error
