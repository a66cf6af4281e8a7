"""Which run gets a goal from `set_goal` or the topic. There is no graph."""

from unittest.mock import AsyncMock, Mock

import pytest
from bench import CELL, Bench, Call, Pause, Stored, situation
from geometry_msgs.msg import PoseStamped
from rig import DOWN, ELSEWHERE, HOME, THERE, Outcome
from test_steering import Steered

from sdsrm_core import Pose, SdsrmError
from sdsrm_msgs.srv import SetGoal
from sdsrm_ros.conversions import read_pose, stamped
from sdsrm_ros.executor.goals.inputs import GoalInputs
from sdsrm_ros.executor.goals.owner import Goal, GoalOwner, Source
from sdsrm_ros.executor.requests.move import MoveHandler
from sdsrm_ros.executor.requests.skill import SkillHandler
from sdsrm_ros.executor.running.supervisor import Ending
from sdsrm_ros.executor.settings import make_settings

STOPPED = Ending(Outcome.CANCELED, "Cancelled.")


@pytest.mark.parametrize("came_first", [True, False])
def test_a_goal_that_came_before_a_stop_is_not_kept_for_the_next_skill(came_first):
    bench, owner, settings = Steered(), GoalOwner(), make_settings({})
    context = Mock(read_goal=AsyncMock(return_value=ELSEWHERE), owner=owner, settings=settings)
    inputs = GoalInputs(context, Mock(), Mock())
    inputs._steering = bench.steering

    if not came_first:
        bench.run.stop(STOPPED)
    call = Call(inputs._set_goal(SetGoal.Request(goal=stamped(ELSEWHERE))))
    bench.run.stop(STOPPED)
    response = call.result or call.resume()

    goal, _ = owner.choose("place", Goal(THERE, Source.TAUGHT), settings.lifetimes)
    assert goal.pose == (THERE if came_first else ELSEWHERE)
    assert response.success == response.deferred == (not came_first)


class Inputs:
    """`GoalInputs` beside an idle arm. A goal whose frame is "late" waits for TF once."""

    def __init__(self):
        self.owner, self.shown, self.tasks, here = GoalOwner(), [], [], situation(cell=CELL)
        context = Mock(owner=self.owner, settings=here.settings, read_goal=self.read_goal)
        context.situation.return_value, context.node.pause = here, Pause
        context.node.executor.create_task = lambda task, *rest: self.tasks.append(task(*rest))
        self.log = context.node.get_logger().warning
        self.inputs = GoalInputs(context, Mock(), self.shown.append)

    async def read_goal(self, message):
        if message.header.frame_id == "late":
            await Pause()
        return read_pose(message.pose)

    def set_goal(self, pose=None, frame="", **fields):
        goal = stamped(pose, frame) if pose else PoseStamped()
        return Call(self.inputs._set_goal(SetGoal.Request(goal=goal, **fields)))

    def hear(self, message):
        Call(self.inputs._hear(message))

    def next_goal(self):
        lifetimes = make_settings({}).lifetimes
        return self.owner.choose("there", Goal(THERE, Source.TAUGHT), lifetimes)[0].pose

    def running(self, kind=SkillHandler):
        self.handler = Stored(situation()).planned(kind, name="there")
        return self.inputs.steering(Bench(motion=self.handler.generator).run, self.handler)


def test_between_runs_a_goal_is_checked_kept_shown_and_forgotten():
    inputs = Inputs()
    for goal, fields, cause in (
        (Pose((0.93, 0.0, 0.5), DOWN), {}, "out of its reach"),
        (ELSEWHERE, {"step": "pick"}, "No job is under way"),
        (None, {"step": "pick"}, "is empty"),
    ):
        with pytest.raises(SdsrmError, match=cause):
            inputs.set_goal(goal, **fields)
    assert inputs.set_goal(ELSEWHERE).result.deferred
    assert [inputs.next_goal()] == inputs.shown == [ELSEWHERE]
    answer = inputs.set_goal().result
    assert answer.success and answer.deferred and inputs.next_goal() == THERE


@pytest.mark.parametrize("later", [HOME, None])
def test_a_goal_that_has_waited_for_tf_does_not_replace_a_later_one(later):
    inputs = Inputs()
    slow = inputs.set_goal(ELSEWHERE, "late")
    inputs.set_goal(later)
    assert not slow.resume().success and inputs.next_goal() == (later or THERE)


def test_a_run_takes_set_goal_and_the_topics_latest_goal():
    inputs = Inputs()
    with inputs.running():
        with pytest.raises(SdsrmError, match="is empty"):
            inputs.set_goal()
        answer = inputs.set_goal(ELSEWHERE).result
        assert answer.success and not answer.deferred
        for goal in (HOME, THERE):
            inputs.hear(stamped(goal))
        for task in reversed(inputs.tasks):
            Call(task)
    assert (inputs.handler.generator.goal, inputs.handler.goal.source) == (THERE, Source.TOPIC)
    assert inputs.owner.current is None and not inputs.handler.warnings


def test_during_a_move_a_goal_waits_for_the_next_skill():
    inputs = Inputs()
    with inputs.running(MoveHandler):
        assert inputs.set_goal(ELSEWHERE).result.deferred
    assert inputs.next_goal() == ELSEWHERE


def test_the_topics_empty_or_impossible_goal_is_logged():
    inputs = Inputs()
    for message in (PoseStamped(), stamped(Pose((2.0, 0.0, 0.3), DOWN))):
        inputs.hear(message)
    logged = [call.args[0] for call in inputs.log.call_args_list]
    assert "is empty" in logged[0] and "out of reach" in logged[1]
    inputs.hear(stamped(ELSEWHERE))
    assert [inputs.next_goal()] == inputs.shown == [ELSEWHERE]
