"""What differs between the Panda's driver and the FR3's."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class ArmDriver:
    """One ros2_control driver for a Franka arm.

    Attributes:
        family: How the names of its packages begin.
        prefix: How the names of its joints and links begin.
        xacro: The package that contains its description, and the file's path in it.
        xacro_arguments: What that file needs besides `robot_ip` and `hand`.
        sources: The repositories to build it from.
    """

    family: str
    prefix: str
    xacro: tuple[str, str]
    xacro_arguments: Mapping[str, str]
    sources: tuple[str, ...]

    def package(self, role: str) -> str:
        """The name of its description, gripper, hardware or msgs package."""
        return f"{self.family}_{role}"

    def packages(self, hand: bool) -> set[str]:
        """All that a real arm needs."""
        roles = ["description", "hardware", "msgs", *(["gripper"] if hand else [])]
        return {self.xacro[0], *map(self.package, roles)}

    @property
    def fingers(self) -> list[str]:
        """The names of the hand's joints."""
        return [f"{self.prefix}_finger_joint{number}" for number in (1, 2)]

    @property
    def hand_parameters(self) -> dict[str, str]:
        """What the node sdsrm_hand must know to work the Franka Hand through this driver."""
        return {"interface": self.package("msgs"), "joint": self.fingers[0]}

    @property
    def cure(self) -> str:
        return (
            "The driver has no apt package, and its version depends on the arm's firmware. "
            f"Build these GitHub repositories in a workspace: {', '.join(self.sources)}. "
            "Source that workspace, and launch again. docs/real-arm.md has the details."
        )


DRIVERS = {
    "panda": ArmDriver(
        family="agimus_franka",
        prefix="fer",
        xacro=("agimus_franka_description", "robots/fer/fer.urdf.xacro"),
        xacro_arguments={"ros2_control": "true"},
        sources=(
            "agimus-project/agimus-franka-ros2",
            "agimus-project/agimus-franka-description",
            "agimus-project/agimus-libfranka",
            "agimus-project/agimus-libfranka-common",
        ),
    ),
    "fr3": ArmDriver(
        family="franka",
        prefix="fr3",
        xacro=("franka_bringup", "urdf/franka_arm.urdf.xacro"),
        xacro_arguments={"robot_type": "fr3"},
        sources=(
            "frankarobotics/franka_ros2",
            "frankarobotics/franka_description",
            "frankarobotics/libfranka",
        ),
    ),
}
