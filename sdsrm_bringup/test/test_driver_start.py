"""Through each real driver, a launch reaches torque control, or ends and says why."""

import math
import os
import time

import launching
import numpy as np
import pytest
from control_unit.protocol import Mode
from rehearsal import ARMS, STARTED, Rehearsal

from sdsrm_bringup.parameters import parameter_file

pytestmark = pytest.mark.parametrize("arm", ARMS)

GRIPPER = """
mass: 1.0
center_of_mass: [0.0, 0.0, 0.05]
inertia: [2e-3, 0, 0, 0, 2e-3, 0, 0, 0, 1e-3]
frame: {name: gripper_tcp, xyz: [0.0, 0.0, 0.15], rpy: [0.0, 0.0, 0.5]}
"""


def test_ten_launches_in_a_row_reach_torque_control(arm, tmp_path):
    with Rehearsal(arm, tmp_path) as rehearsal:
        times = []
        for _ in range(10):
            times.append(rehearsal.start())
            before = rehearsal.report()["commands"]
            rehearsal.client.state()
            assert rehearsal.report()["mode"] == Mode.MOVE
            assert rehearsal.end() == 0
            after = rehearsal.report()
            assert (after["mode"], after["reflexes"]) == (Mode.IDLE, [])
            assert after["commands"] > before
    print(f"figure: {arm}, torque control after {min(times):.1f} to {max(times):.1f} s")


@pytest.mark.parametrize(
    ("fault", "cause", "cure"),
    [
        ("fci_off", "FCI is off", "Desk"),
        ("silent", "The arm does not answer", "robot_ip"),
        ("no_hand", "Franka Hand does not answer", "hand:=false"),
        ("user_stop", "user stop is pressed", "Release it"),
        ("refused_load", "refused the load", "inertia"),
    ],
)
def test_a_failed_start_names_its_cause_and_cure_last(arm, tmp_path, fault, cause, cure):
    with Rehearsal(arm, tmp_path, fault) as rehearsal:
        begun = time.monotonic()
        rehearsal.begin()
        last_line = rehearsal.last_line_of_failure()
        seconds = time.monotonic() - begun
        assert cause in last_line
        assert cure in last_line
        assert rehearsal.report()["commands"] == 0
    print(f"figure: {arm}, {fault} ends the launch in {seconds:.1f} s")


def test_without_real_time_priority_the_arm_starts_with_a_warning(arm, tmp_path):
    with Rehearsal(arm, tmp_path) as rehearsal:
        rehearsal.prefix = ["prlimit", "--rtprio=0"]
        if os.geteuid() == 0:
            rehearsal.prefix += ["setpriv", "--bounding-set", "-sys_nice"]
        rehearsal.start()
        rehearsal.client.wait_for(lambda: "Raise rtprio to 99" in rehearsal.log, "the warning")


def test_the_controllers_refusal_reaches_the_last_line(arm, tmp_path):
    with Rehearsal(arm, tmp_path) as rehearsal:
        rehearsal.begin([parameter_file("sdsrm_controller", {"tool_frame": "no_such_tool"})])
        assert "no_such_tool" in rehearsal.last_line_of_failure()
        assert STARTED not in rehearsal.log


@pytest.mark.parametrize("in_desk", [False, True])
def test_a_tool_counts_once_and_gives_the_tool_frame(arm, tmp_path, in_desk):
    (tool := tmp_path / "gripper.yaml").write_text(f"{GRIPPER}in_desk: {in_desk}")
    without_inertia = {"payload": {"mass": 0.5, "center_of_mass": [0.0, 0.0, 0.2]}}
    with Rehearsal(arm, tmp_path, "no_hand") as rehearsal:
        payload = parameter_file("sdsrm_controller", without_inertia)
        rehearsal.start([payload], hand="false", tool=tool)
        mass, *centre = rehearsal.report()["load"][:4]
        assert (mass, centre[2]) == pytest.approx((0.5, 0.2) if in_desk else (1.5, 0.1))
        assert rehearsal.client.state().tool_frame == "gripper_tcp"
        expected = launching.ros_pose((0.307, 0.0, 0.44), math.pi, 0.0, -math.pi / 4 - 0.5)
        assert rehearsal.client.pose().distance_to(expected) < 5e-3
        assert rehearsal.client.pose().angle_to(expected) < np.radians(1.0)
