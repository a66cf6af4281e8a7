"""Without its arm, gazebo.launch.py ends and says why."""

import signal
import subprocess

import gazebo_world
import launching

from sdsrm_ros.client import Client


@launching.needs(*launching.GAZEBO, "ros2launch")
def test_removing_the_arm_ends_the_launch(tmp_path):
    command = ["ros2", "launch", "sdsrm_bringup", "gazebo.launch.py", "gui:=false"]
    command += [f"namespace:={launching.NAMESPACE}", f"skills_dir:={tmp_path}"]
    log = tmp_path / "launch.log"
    with (
        log.open("w") as output,
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output) as launch,
        Client(launching.NAMESPACE, launching.MAX_WAIT) as client,
    ):
        try:
            client.wait_for(lambda: "Torque control is on" in log.read_text(), "torque control")
            gazebo_world.remove_arm()
            assert launch.wait(launching.MAX_WAIT) == 1
        finally:
            launch.send_signal(signal.SIGINT)
    assert "The arm was removed" in log.read_text().splitlines()[-1]
