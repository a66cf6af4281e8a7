"""The verdicts for the whole arm, without a graph."""

import math
from array import array
from types import SimpleNamespace

import numpy as np
import pytest
from bench import ARM, Bench, Call
from rig import DOWN, HOME, THERE, arc, skill_between
from std_msgs.msg import String

from sdsrm_core import Obstacle, Pose, SdsrmError, train
from sdsrm_core.sim import BASE_FRAME, TOOL_FRAME, urdf_path
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.arm import Reading
from sdsrm_ros.executor import verdict
from sdsrm_ros.executor.arm_model import ArmModel
from sdsrm_ros.executor.goal_owner import Goal, Source
from sdsrm_ros.executor.settings import make_settings

URDF = urdf_path().read_text()
CRATE = Obstacle.box("crate", (0.1, 0.1, 0.1), (0.5, -0.25, 0.3))


def situation(*obstacles):
    settings, arm = make_settings({}), ARM._replace(obstacles=obstacles)
    limits = verdict.ControllerLimits()
    return verdict.Situation(HOME, settings.limits, settings.workspace, limits, arm)


def start_skill(situation, goal, skill=None):
    skill = skill or skill_between(HOME, THERE)
    return verdict.start_skill(situation, skill, Goal(goal, Source.REQUEST), 1.0, True)


@pytest.mark.parametrize(
    ("position", "cause"),
    [
        ((0.93, 0.0, 0.5), "out of its reach"),
        ((0.09, 0.0, 0.1), "own base"),
        (CRATE.pose.position, "obstacle 'crate' at the goal"),
    ],
)
def test_every_way_to_give_a_goal_gets_the_same_refusal(position, cause):
    here, goal, messages = situation(CRATE), Pose(position, DOWN), set()
    for ask in (
        lambda: start_skill(here, goal),
        lambda: verdict.start_move(here, goal, 1.0, None),
        lambda: start_skill(here, THERE).request_goal(goal)(),
        lambda: verdict.check_kept_goal(here, goal),
    ):
        with pytest.raises(SdsrmError, match=cause) as refusal:
            ask()
        messages.add(str(refusal.value))
    assert len(messages) == 1


def test_a_goal_is_kept_if_some_skill_could_end_there():
    on_top = Pose((0.5, -0.25, 0.352), DOWN)
    here = situation(CRATE)
    with pytest.raises(SdsrmError, match="crate"):
        start_skill(here, on_top)
    start_skill(here, on_top, train([arc(HOME, on_top, bulge=0.05)]))
    verdict.check_kept_goal(here, on_top)


def test_no_pose_that_the_arm_can_take_is_called_out_of_reach():
    limits = ARM.robot.limits
    for joints in np.random.default_rng(1).uniform(limits.lower, limits.upper, (40, 7)):
        try:
            verdict.check_kept_goal(situation(), ARM.robot.pose(joints))
        except SdsrmError as refusal:
            assert "its reach" not in str(refusal)


@pytest.mark.parametrize("arm", [ARM, None])
def test_the_commands_carry_the_planned_joints(arm):
    bench = Bench(arm=arm)
    bench.let_pass(2.0)
    for command in bench.sent[::20]:
        if arm:
            assert arm.robot.pose(command.joints).distance_to(command.pose) < 1e-4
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


def reading(joints=ARM.joints, pose=HOME, tool_frame=TOOL_FRAME):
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
    arm, _ = model_of(URDF).whole_arm(reading(pose=flange, tool_frame="panda_link8"), (CRATE,))
    assert (arm.robot.name, arm.robot.tool_frame) == ("panda", "panda_link8")
    assert (list(arm.joints), arm.obstacles) == (list(ARM.joints), (CRATE,))


@pytest.mark.parametrize(
    ("urdf", "joints", "lack"), [(None, ARM.joints, "nothing publishes"), (URDF, [], "no joints")]
)
def test_without_description_or_joints_only_the_tool_is_planned_unless_there_are_obstacles(
    urdf, joints, lack
):
    arm, reason = model_of(urdf).whole_arm(reading(joints), ())
    assert arm is None
    assert lack in reason
    with pytest.raises(SdsrmError, match=f"round the obstacles.*{lack}"):
        model_of(urdf).whole_arm(reading(joints), (CRATE,))


@pytest.mark.parametrize(
    ("urdf", "state", "cause"),
    [
        (URDF, {"pose": Pose(HOME.position + np.array([0, 0, 0.01]), DOWN)}, "10 mm"),
        (URDF, {"pose": Pose(HOME.position, (1.0, 0.026, 0.0, 0.0))}, "3 degrees"),
        (URDF, {"tool_frame": "drill"}, "no link 'drill'"),
        (str(urdf_path()), {}, "not XML"),
    ],
    ids=["shifted", "turned", "other tool", "a path"],
)
def test_a_description_of_another_arm_is_a_refusal(urdf, state, cause):
    with pytest.raises(SdsrmError, match=f"not this arm's.*{cause}"):
        model_of(urdf).whole_arm(reading(**state), ())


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
    assert model.whole_arm(reading(), ())[0]
