"""Which run gets a goal from `set_goal` when a run ends at that moment. There is no graph."""

from unittest.mock import AsyncMock, Mock

import pytest
from bench import Call
from rig import ELSEWHERE, THERE, Outcome
from test_steering import Steered

from sdsrm_msgs.srv import SetGoal
from sdsrm_ros.conversions import stamped
from sdsrm_ros.executor.goals.inputs import GoalInputs
from sdsrm_ros.executor.goals.owner import Goal, GoalOwner, Source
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
