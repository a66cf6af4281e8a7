"""The names that the launch files use, against the descriptions that are installed."""

import launching
import pytest

from sdsrm_bringup import description
from sdsrm_bringup.description import STOCK_PACKAGE, real_arm, stock_panda
from sdsrm_bringup.drivers import DRIVERS
from sdsrm_bringup.markup import remove
from sdsrm_core import Robot, SdsrmError
from sdsrm_core.sim import joint_limits


def names_of(arm, path):
    return [element.get("name") for element in arm.robot.findall(path)]


def assert_has_its_names(arm):
    assert names_of(arm, "joint[@type='revolute']") == arm.joints
    links = names_of(arm, "link")
    assert {arm.base_frame, arm.flange_frame, arm.tool_frame} <= set(links)
    assert (f"{arm.prefix}_hand" in links) == arm.hand
    assert {child.get("link") for child in arm.robot.findall("joint/child")} <= set(links)


@pytest.mark.parametrize("hand", [True, False])
@pytest.mark.parametrize(
    "driver",
    [
        pytest.param(driver, id=arm, marks=launching.needs(*driver.packages(hand=True)))
        for arm, driver in DRIVERS.items()
    ],
)
def test_a_driver_has_the_names_and_takes_the_address(driver, hand):
    arm = real_arm(driver, hand, "127.0.0.1")
    assert_has_its_names(arm)
    hardware = arm.robot.find("ros2_control/hardware")
    assert hardware.findtext("plugin").startswith(f"{driver.package('hardware')}/")
    assert hardware.findtext("param[@name='robot_ip']") == "127.0.0.1"
    assert names_of(arm, "ros2_control/joint/command_interface[@name='effort']/..") == arm.joints


@launching.needs(*DRIVERS["fr3"].packages(hand=True))
def test_an_fr3_whose_description_lacks_its_falling_speed_limits_gets_them(monkeypatch):
    def without_them(*arguments):
        robot = expand(*arguments)
        for joint in robot.iter("joint"):
            remove(joint, "position_based_velocity_limits")
        return robot

    expand = description._expand
    monkeypatch.setattr(description, "_expand", without_them)
    found = real_arm(DRIVERS["fr3"], True, "").robot.iter("position_based_velocity_limits")
    decelerations = [float(limit.get("deceleration_limit")) for limit in found]
    assert decelerations == list(Robot.named("fr3").limits.deceleration)


@launching.needs(STOCK_PACKAGE)
@pytest.mark.parametrize("hand", [True, False])
def test_the_stock_panda_has_the_names(hand):
    assert_has_its_names(stock_panda(hand))


@launching.needs(STOCK_PACKAGE)
def test_the_stock_panda_has_the_limits_of_the_one_in_mujoco():
    try:
        limits = joint_limits()
    except SdsrmError as error:
        pytest.skip(str(error))
    found = stock_panda().robot.findall("joint[@type='revolute']/limit")
    expected = limits.lower, limits.upper, limits.speed, limits.torque
    for key, values in zip(("lower", "upper", "velocity", "effort"), expected, strict=True):
        assert [float(limit.get(key)) for limit in found] == pytest.approx(values)
