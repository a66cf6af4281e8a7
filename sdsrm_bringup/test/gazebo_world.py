"""Does to a launched Gazebo what the buttons of its window do."""

import os
import subprocess

from launching import MAX_WAIT


def reset():
    """The button also pauses the world."""
    _request("control", "WorldControl", "reset: {all: true}, pause: true")


def play():
    _request("control", "WorldControl", "pause: false")


def remove_arm():
    _request("remove", "Entity", 'name: "panda", type: MODEL')


def move_bottle(pose):
    x, y, z = pose.position
    place = f"position: {{x: {x}, y: {y}, z: {z}}}, orientation: {{w: 1}}"
    _request("set_pose", "Pose", f'name: "bottle", {place}')


def _request(service, kind, text):
    command = ["gz", "service", "--service", f"/world/sdsrm/{service}", "--req", text]
    command += ["--reqtype", f"gz.msgs.{kind}", "--reptype", "gz.msgs.Boolean"]
    command += ["--timeout", str(round(1000 * MAX_WAIT))]
    network = {"GZ_IP": "127.0.0.1", "GZ_PARTITION": f"sdsrm_{os.environ['ROS_DOMAIN_ID']}"}
    assert "true" in subprocess.check_output(command, env=os.environ | network, text=True)
