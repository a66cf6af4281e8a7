"""Every caller gets an answer, and every publisher is heard once."""

import pytest
import rclpy
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PoseStamped
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile
from std_srvs.srv import Trigger

from sdsrm_msgs.action import TrainSkill
from sdsrm_ros import names
from sdsrm_ros.any_publisher import RepeatFilter
from sdsrm_ros.mailbox import SharedMailbox
from sdsrm_ros.node import SdsrmNode


@pytest.fixture(scope="module")
def node():
    rclpy.init()
    node, executor = SdsrmNode("answering"), SingleThreadedExecutor()
    executor.add_node(node)
    yield node
    executor.shutdown()
    node.destroy_node()
    rclpy.shutdown()


def spin_until(node, condition):
    waiting = node.executor.create_task(node.until, condition, 30.0)
    node.executor.spin_until_future_complete(waiting)
    assert waiting.result()


def answer(node, future):
    spin_until(node, future.done)
    return future.result()


def test_a_callback_that_fails_after_it_has_waited_still_answers(node):
    async def fail(_):
        await node.pause()
        raise KeyError("a bug")

    node.offer(Trigger, "failing", fail)
    node.offer_action(TrainSkill, "failing_action", fail)
    service = node.create_client(Trigger, "failing")
    action = ActionClient(node, TrainSkill, "failing_action")
    spin_until(node, lambda: service.service_is_ready() and action.server_is_ready())

    response = answer(node, service.call_async(Trigger.Request()))
    ending = answer(
        node, answer(node, action.send_goal_async(TrainSkill.Goal())).get_result_async()
    )
    assert ending.status == GoalStatus.STATUS_ABORTED
    for reply in (response, ending.result):
        assert not reply.success
        assert "a bug" in reply.message


@pytest.mark.parametrize("reliable", [True, False])
def test_either_kind_of_publisher_is_heard_once(node, reliable):
    topic, heard, taken = f"once_{reliable}", [], []
    node.listen(PoseStamped, topic, heard.append)
    mailbox = SharedMailbox(node, PoseStamped, topic)
    qos = QoSProfile(depth=1) if reliable else names.best_effort()
    publisher = node.create_publisher(PoseStamped, topic, qos)
    spin_until(node, lambda: publisher.get_subscription_count() == (4 if reliable else 2))
    for count in (1, 2, 3):
        publisher.publish(PoseStamped())
        spin_until(node, lambda count=count: len(heard) >= count)
        answer(node, node.executor.create_task(node.until, lambda: False, 0.1))
        taken += filter(None, [mailbox.take(), mailbox.take()])
    assert len(heard) == len(taken) == 3


def test_a_message_that_was_sent_again_does_not_undo_a_later_one():
    repeats, second = RepeatFilter(), 10**9
    times = [100 * second, 100 * second - 5, 100 * second, 50 * second, 101 * second]
    verdicts = [repeats.is_new({"source_timestamp": sent}) for sent in times]
    assert verdicts == [True, False, False, True, True]
