"""The verdicts for the whole arm, without a graph."""

import math
from array import array
from types import SimpleNamespace

import numpy as np
import pytest
from bench import CELL, Bench, Call, situation
from rig import DOWN, HOME, THERE, arc
from std_msgs.msg import String
from test_requests import move_to, skill_to

from sdsrm_core import Cell, Obstacle, Pose, SdsrmError, train
from sdsrm_core.robot import franka
from sdsrm_core.sim import BASE_FRAME, TOOL_FRAME, urdf_path
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.arm import Reading
from sdsrm_ros.executor.requests.arm_model import ArmModel

URDF = urdf_path().read_text()
CRATE = Obstacle.box("crate", (0.1, 0.1, 0.1), (0.5, -0.25, 0.3))


def among(*obstacles, **parameters):
    return situation(parameters, Cell(CELL.robot, obstacles))


@pytest.mark.parametrize(
    ("position", "cause"),
    [
        ((0.93, 0.0, 0.5), "out of its reach"),
        ((0.09, 0.0, 0.1), "own base"),
        (CRATE.pose.position, "obstacle 'crate' at the goal"),
    ],
)
def test_every_way_to_give_a_goal_gets_the_same_refusal(position, cause):
    here, goal, messages = among(CRATE), Pose(position, DOWN), set()
    for ask in (
        lambda: skill_to(goal, here),
        lambda: move_to(goal, here),
        lambda: skill_to(THERE, here).request_goal(goal)(),
        lambda: here.check_kept_goal(goal),
    ):
        with pytest.raises(SdsrmError, match=cause) as refusal:
            ask()
        messages.add(str(refusal.value))
    assert len(messages) == 1


def test_a_goal_is_kept_if_some_skill_could_end_there():
    on_top = Pose((0.5, -0.25, 0.352), DOWN)
    here = among(CRATE)
    with pytest.raises(SdsrmError, match="crate"):
        skill_to(on_top, here)
    skill_to(on_top, here, skill=train([arc(HOME, on_top, bulge=0.05)]))
    here.check_kept_goal(on_top)


def test_no_pose_that_the_arm_can_take_is_called_out_of_reach():
    limits = CELL.robot.limits
    for joints in np.random.default_rng(1).uniform(limits.lower, limits.upper, (40, 7)):
        try:
            among().check_kept_goal(CELL.robot.pose(joints))
        except SdsrmError as refusal:
            assert "its reach" not in str(refusal)


@pytest.mark.parametrize("cell", [CELL, None])
def test_the_commands_carry_the_planned_joints(cell):
    bench = Bench(cell=cell)
    bench.let_pass(2.0)
    for command in bench.sent[::20]:
        if cell:
            assert cell.robot.pose(command.joints).distance_to(command.pose) < 1e-4
        else:
            assert not command.joints


class Node:
    """What `ArmModel` needs of one. Its waits end at once, after `meanwhile`."""

    def __init__(self, publishers):
        self.publishers, self.waits, self.meanwhile = publishers, 0, lambda: None

    def create_subscription(self, kind, topic, hear, qos):
        self.publish = lambda text: hear(String(data=text))
        return SimpleNamespace(topic_name=topic, get_publisher_count=lambda: self.publishers)

    async def until(self, condition, timeout):
        self.waits += 1
        self.meanwhile()


def reading(joints=franka.HOME, pose=HOME, tool_frame=TOOL_FRAME):
    state = ImpedanceState(tool_frame=tool_frame, joint_positions=array("d", joints))
    state.header.frame_id = BASE_FRAME
    return Reading(state, pose, 0.0)


def model_of(urdf):
    node = Node(publishers=int(urdf is not None))
    model = ArmModel(node)
    if urdf is not None:
        node.publish(urdf)
    return model


def test_the_arm_is_built_from_the_description_and_the_states_frames():
    flange = Pose((0.307, 0.0, 0.590), (math.cos(math.pi / 8), -math.sin(math.pi / 8), 0.0, 0.0))
    cell, _ = model_of(URDF).cell(reading(pose=flange, tool_frame="panda_link8"), (CRATE,))
    assert (cell.robot.name, cell.robot.tool_frame) == ("panda", "panda_link8")
    assert cell.obstacles == (CRATE,)


@pytest.mark.parametrize(
    ("urdf", "joints", "lack"), [(None, franka.HOME, "nothing publishes"), (URDF, [], "no joints")]
)
def test_without_description_or_joints_only_the_tool_is_planned_unless_there_are_obstacles(
    urdf, joints, lack
):
    cell, reason = model_of(urdf).cell(reading(joints), ())
    assert cell is None
    assert lack in reason
    with pytest.raises(SdsrmError, match=f"round the obstacles.*{lack}"):
        model_of(urdf).cell(reading(joints), (CRATE,))


@pytest.mark.parametrize(
    ("urdf", "state", "cause"),
    [
        (URDF, {"pose": Pose(HOME.position + np.array([0, 0, 0.01]), DOWN)}, "10 mm"),
        (URDF, {"pose": Pose(HOME.position, (1.0, 0.026, 0.0, 0.0))}, "3 degrees"),
        (URDF, {"pose": Pose(CELL.robot.pose(franka.HOME).position - 0.5, DOWN)}, " 866 mm and 0 "),
        (URDF, {"tool_frame": "drill"}, "no link 'drill'"),
        (str(urdf_path()), {}, "not XML"),
    ],
    ids=["shifted", "turned", "far", "other tool", "a path"],
)
def test_a_description_of_another_arm_is_a_refusal(urdf, state, cause):
    with pytest.raises(SdsrmError, match=f"not this arm's.*{cause}"):
        model_of(urdf).cell(reading(**state), ())


def test_a_description_that_is_on_its_way_is_waited_for():
    node = Node(publishers=0)
    model = ArmModel(node)
    for _ in range(2):
        Call(model.await_description(reading().state, 1.0))
    assert node.waits == 1  # An arm that has none is not kept waiting at each run.
    node.publishers = 1
    with pytest.raises(SdsrmError, match="has not come"):
        Call(model.await_description(reading().state, 1.0))
    node.meanwhile = lambda: node.publish(URDF)
    Call(model.await_description(reading().state, 1.0))
    assert model.cell(reading(), ())[0]
