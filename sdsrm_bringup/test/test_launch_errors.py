"""A launch that cannot work ends by itself, with a failure and a message that says why."""

import subprocess

import launching
import pytest

from sdsrm_bringup import packages
from sdsrm_bringup.drivers import DRIVERS
from sdsrm_bringup.parameters import parameter_file

pytestmark = launching.needs("ros2launch")


def failure_of(*arguments):
    command = ["ros2", "launch", "sdsrm_bringup", "panda.launch.py", *arguments]
    command.append(f"namespace:={launching.NAMESPACE}")
    # With Ctrl-C at the time-out, a launch that wrongly goes on ends its processes.
    command = ["timeout", "--signal=INT", str(launching.MAX_WAIT), *command]
    ended = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert ended.returncode == 1, ended.stdout
    assert "Traceback" not in ended.stdout
    return ended.stdout


def test_robot_ip_has_no_default():
    assert "robot_ip" in failure_of()


def test_a_bad_file_of_obstacles_is_named(tmp_path):
    output = failure_of("use_mock_hardware:=true", f"obstacles:={tmp_path}/cell.yaml")
    assert "cell.yaml: cannot be read" in output
    assert "process started" not in output


@launching.needs("control_msgs")
@pytest.mark.parametrize(
    ("hand", "text", "named"),
    [("true", "{}", "hand:=false"), ("false", "{action: grip, joint: knuckle}", "open_position")],
)
def test_a_gripper_that_cannot_be_worked_is_refused(tmp_path, hand, text, named):
    (tool := tmp_path / "tool.yaml").write_text("{mass: 1, center_of_mass: [0,0,0], in_desk: no}")
    (gripper := tmp_path / "gripper.yaml").write_text(text)
    arguments = f"hand:={hand}", f"tool:={tool}", f"gripper:={gripper}"
    output = failure_of("use_mock_hardware:=true", *arguments)
    assert named in output
    assert "process started" not in output


@pytest.mark.parametrize("arm", DRIVERS)
def test_a_missing_driver_is_named_with_its_source(arm):
    driver = DRIVERS[arm]
    if not packages.missing([driver.package("hardware")]):
        pytest.skip("the driver is installed")
    output = failure_of("robot_ip:=127.0.0.1", f"arm:={arm}")
    assert driver.package("hardware") in output
    assert driver.sources[0] in output
    assert "process started" not in output


@launching.needs(*launching.CONTROL)
@pytest.mark.parametrize(
    ("parameters", "named"),
    [
        ({"tool_frame": "no_such_tool"}, "no_such_tool"),
        ({"joints": [f"axis{number}" for number in range(7)]}, "axis0"),
        ({"max_linear_speed": 9.0}, "max_linear_speed"),
        ({"max_spring_forse": 9.0}, "max_spring_forse"),
    ],
)
def test_a_wrong_parameter_of_the_controller_is_named(parameters, named):
    file = parameter_file("sdsrm_controller", parameters)
    assert named in failure_of("use_mock_hardware:=true", f"params_file:={file}")
