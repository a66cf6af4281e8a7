"""What goals that keep changing do to the stream."""

import math
import time

import numpy as np
from geometry_msgs.msg import PoseStamped
from rclpy.publisher import Publisher

from sdsrm_core import Pose
from sdsrm_core.arrays import Array
from sdsrm_ros import names
from sdsrm_ros.client import Client, require_success
from sdsrm_ros.conversions import read_pose, stamped
from sdsrm_ros.demo.probe import CommandProbe
from sdsrm_ros.demo.steps import NAME, NEW_GOAL

_RATE = 30  # Hz, as a camera's
_ROUNDS = 5  # Each is a second with goals and a second without, so that both meet the same machine.
_RADIUS = 0.05  # m, of the circle that the goal goes round
_STEP = 0.1  # rad along that circle. Every second or third goal then needs a search.
_LAST_SEARCH = 0.3  # s for the search of a round's last goal to end
_SPEED = 0.25  # The motion outlasts the rounds.


def follow_moving_goal(client: Client) -> dict[str, float]:
    """In one run, send a goal round a circle on the topic, and leave it alone, by turns."""
    require_success(client.move_to(NAME).result())
    topic = client.node.create_publisher(PoseStamped, names.GOAL, 1)
    changing, steady = [], []
    with CommandProbe(client) as probe:
        run = client.execute(NAME, _on_circle(0), speed=_SPEED, keep_following=True)
        run.wait_until(lambda feedback: feedback.progress > 0.0)
        for first in range(1, _ROUNDS * _RATE, _RATE):
            changing.append(_send(client, topic, range(first, first + _RATE)))
            _spin_until(client, time.time() + _LAST_SEARCH)
            steady.append((time.time(), _spin_until(client, time.time() + 1.0)))
        last = _on_circle(_ROUNDS * _RATE)
        run.wait_until(lambda feedback: read_pose(feedback.goal.pose).distance_to(last) < 0.005)
        run.cancel()
        run.result()
        times, sent = np.array([(arrival.time, arrival.sent) for arrival in probe.arrivals]).T
    client.node.destroy_publisher(topic)
    with_goals, without = _p99(times, changing), _p99(times, steady)
    return {
        "moving_goal_period_p99_ms": 1000 * with_goals,
        "steady_goal_period_p99_ms": 1000 * without,
        "moving_goal_p99_ratio": with_goals / without,
        "moving_goal_sent_p99_ratio": _p99(sent, changing) / _p99(sent, steady),
    }


def _on_circle(count: int) -> Pose:
    way = np.array([math.cos(count * _STEP) - 1.0, math.sin(count * _STEP), 0.0])
    return Pose(NEW_GOAL.position + _RADIUS * way, NEW_GOAL.quaternion)


def _send(client: Client, topic: Publisher, counts: range) -> tuple[float, float]:
    """Gives when it began and ended."""
    began = due = time.time()
    for count in counts:
        topic.publish(stamped(_on_circle(count)))
        due = _spin_until(client, due + 1.0 / _RATE)
    return began, due


def _spin_until(client: Client, instant: float) -> float:
    while (left := instant - time.time()) > 0.0:
        client.spin(left)
    return instant


def _p99(times: Array, spans: list[tuple[float, float]]) -> float:
    periods = [np.diff(times[(began <= times) & (times <= ended)]) for began, ended in spans]
    return float(np.percentile(np.concatenate(periods), 99))
