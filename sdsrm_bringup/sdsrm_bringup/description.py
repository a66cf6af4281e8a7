"""Where an arm's URDF comes from: its driver, or else an apt package."""

from dataclasses import dataclass
from xml.etree import ElementTree

import xacro
from ament_index_python import get_package_share_path

from sdsrm_bringup import packages, urdf
from sdsrm_bringup.drivers import Driver
from sdsrm_bringup.markup import remove
from sdsrm_core import Pose, SdsrmError
from sdsrm_core.sim import HOME
from sdsrm_core.sim.scene import NO_TURN, Scene

STOCK_PACKAGE = "moveit_resources_panda_description"

_MOCK_PLUGIN = "mock_components/GenericSystem"
_TOOL_IN_HAND = Pose((0.0, 0.0, 0.1034), NO_TURN)
# From the Panda's data sheet, in rad and rad/s. The stock description allows more than the arm.
_LIMITS = {
    "lower": (-2.8973, -1.7628, -2.8973, -3.0718, -2.8973, -0.0175, -2.8973),
    "upper": (2.8973, 1.7628, 2.8973, -0.0698, 2.8973, 3.7525, 2.8973),
    "velocity": (2.175, 2.175, 2.175, 2.175, 2.61, 2.61, 2.61),
}


@dataclass(frozen=True)
class Arm:
    """A URDF, and the names in it that the controller needs."""

    robot: ElementTree.Element
    prefix: str
    hand: bool

    @property
    def joints(self) -> list[str]:
        return [f"{self.prefix}_joint{number}" for number in range(1, 8)]

    @property
    def base_frame(self) -> str:
        return f"{self.prefix}_link0"

    @property
    def flange_frame(self) -> str:
        return f"{self.prefix}_link8"

    @property
    def tool_frame(self) -> str:
        return f"{self.prefix}_hand_tcp" if self.hand else self.flange_frame


def real_arm(driver: Driver, hand: bool, robot_ip: str) -> Arm:
    """The arm as its driver describes it."""
    packages.require(driver.packages(hand), driver.cure)
    arguments = {**driver.xacro_arguments, "robot_ip": robot_ip, "hand": str(hand).lower()}
    return Arm(_expand(*driver.xacro, arguments), driver.prefix, hand)


def stock_panda(hand: bool = True, grip: float = Scene().grip) -> Arm:
    """A Panda that needs no driver, named as in MuJoCo, with its fingers `grip` metres apart."""
    packages.require([STOCK_PACKAGE])
    arm = Arm(_expand(STOCK_PACKAGE, "urdf/panda.urdf.xacro", {}), "panda", hand)
    for index, name in enumerate(arm.joints):
        joint = arm.robot.findall(f"joint[@name='{name}']")[0]
        remove(joint, "safety_controller")
        for key, values in _LIMITS.items():
            joint.findall("limit")[0].set(key, str(values[index]))
    if hand:
        urdf.attach(arm.robot, arm.tool_frame, "panda_hand", _TOOL_IN_HAND)
        urdf.fix_fingers(arm.robot, grip)
    else:
        urdf.cut_off(arm.robot, "panda_hand")
    return arm


def mocked(arm: Arm) -> Arm:
    """Replace the hardware of `arm` with a mock that stands at the home position."""
    remove(arm.robot, "ros2_control")
    urdf.add_hardware(arm.robot, _MOCK_PLUGIN, arm.joints, HOME)
    urdf.fix_fingers(arm.robot, Scene().grip)
    return arm


def _expand(package: str, path: str, arguments: dict[str, str]) -> ElementTree.Element:
    file = get_package_share_path(package) / path
    try:
        return ElementTree.fromstring(xacro.process_file(str(file), mappings=arguments).toxml())
    except (xacro.XacroException, OSError) as error:
        raise SdsrmError(
            f"{file} cannot be expanded: {error}. Check the version of {package} against "
            "docs/real-arm.md."
        ) from error
