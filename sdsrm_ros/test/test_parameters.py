"""A node refuses what ROS would ignore, and what no cell could have."""

import pytest
from rclpy.qos import QoSProfile
from rig import ELSEWHERE

from sdsrm_msgs.srv import SetGoal
from sdsrm_ros import names
from sdsrm_ros.conversions import stamped

FLOOR = "{lower: [-1.0, -1.0, 0.45]}"


@pytest.mark.parametrize(
    ("node", "key", "reason"),
    [
        ("sdsrm_executor", "work_space", "line 3: 'work_space.lower' is unknown. Did you mean"),
        ("sdrsm_executor", "workspace", "line 1: No node is called 'sdrsm_executor'"),
    ],
)
def test_a_misspelt_limit_in_a_file_keeps_the_node_from_starting(new_rig, node, key, reason):
    rig = new_rig()
    file = rig.folder / "limits.yaml"
    file.write_text(f"/**/{node}:\n  ros__parameters:\n    {key}: {FLOOR}")
    rig.start("executor", ["sh", "-c", f'exec "$@" --params-file {file}', "sh"])
    assert rig.processes["executor"].wait(rig.client.timeout) == 2
    assert f"{file}, {reason}" in rig.log("executor")


@pytest.mark.parametrize(
    ("given", "reason"),
    [({"pose_topik": "a"}, "'pose_topic'"), ({"timeout": 2000.0}, "ms, write 2.")],
)
def test_so_does_a_slip_on_the_command_line(new_rig, given, reason):
    rig = new_rig()
    rig.start("recorder", **given)
    assert rig.processes["recorder"].wait(rig.client.timeout) == 2
    assert reason in rig.log("recorder")


def test_a_slip_is_refused_while_the_node_runs(rig):
    for name, value, reason in (
        ("position_tolerance", 5.0, "in mm, write 0.005"),
        ("orientation_tolerance", 3.0, "in degrees, write 0.05236"),
        ("limits.linear_speed", 250.0, "in mm/s, write 0.25"),
        ("workspace.lower", [-1.0, -1.0, 450.0], "in mm, write 0.45"),
        ("work_space.lower", [-1.0, -1.0, 0.45], "Did you mean 'workspace.lower'"),
    ):
        (result,) = rig.set_parameters(**{name: value})
        assert not result.successful and reason in result.reason
    assert rig.set_parameters(**{"limits.linear_speed": 0.25})[0].successful


def test_a_whole_number_serves_as_a_float_and_text_does_not(rig):
    whole, text = rig.set_parameters(hold_timeout=10, arrival_timeout="3 s")
    assert whole.successful and not text.successful


@pytest.mark.parametrize("is_running", [False, True])
def test_every_call_of_a_burst_is_answered(rig, is_running):
    client = rig.client
    service = client.node.create_client(SetGoal, names.SET_GOAL, qos_profile=QoSProfile(depth=100))
    client.wait_for(service.service_is_ready, names.SET_GOAL)
    client.connect(names.SET_GOAL)
    if is_running:
        rig.slow_run()
    with rig.frozen("executor"):
        calls = [service.call_async(SetGoal.Request(goal=stamped(ELSEWHERE))) for _ in range(100)]
    client.wait_for(lambda: all(call.done() for call in calls), "all answers")
    assert calls[-1].result().success
    client.node.destroy_client(service)
