"""Goals and skills in other frames than the arm's, with the real tf2_ros where it is installed."""

import importlib.util
import math
import sys
from types import SimpleNamespace

import pytest
from bench import Call
from geometry_msgs.msg import TransformStamped
from rclpy.time import Time

from sdsrm_core import Pose, SdsrmError
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.conversions import read_seconds, stamped

NOW, LIFETIME = 100.0, 60.0
QUARTER_TURN = (0.0, 0.0, math.sqrt(0.5), math.sqrt(0.5))


class UnknownFrame(Exception):
    pass


class FlatBuffer:
    """In place of tf2's, for frames in one parent. Like the later versions, it clears all."""

    def __init__(self):
        self._latest = {}

    def clear(self):
        self._latest.clear()

    def set_transform_static(self, transform, authority):
        self._latest[transform.child_frame_id] = transform.transform, 0.0

    def set_transform(self, transform, authority):
        frame, seconds = transform.child_frame_id, read_seconds(transform.header.stamp)
        if seconds > self._latest.get(frame, (None, 0.0))[1]:
            self._latest[frame] = transform.transform, seconds

    def can_transform(self, parent, frame, time):
        return frame in self._latest

    def lookup_transform(self, parent, frame, time):
        transform, seconds = self._latest.get(frame, (None, None))
        if not transform or (seconds and time.nanoseconds > seconds * 1e9):
            raise UnknownFrame(frame)
        found = TransformStamped(transform=transform)
        found.header.stamp = (time if time.nanoseconds else Time(seconds=seconds)).to_msg()
        return found


def fresh_module(monkeypatch, name):
    spec = importlib.util.find_spec(f"sdsrm_ros.executor.goals.{name}")
    monkeypatch.setitem(sys.modules, spec.name, module := importlib.util.module_from_spec(spec))
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def frames(monkeypatch):
    if importlib.util.find_spec("tf2_ros") is None:
        tf2_ros = SimpleNamespace(Buffer=FlatBuffer, TransformException=UnknownFrame)
        monkeypatch.setitem(sys.modules, "tf2_ros", tf2_ros)
    monkeypatch.setattr(
        importlib.import_module("tf2_ros"), "TransformListener", lambda *_: None, raising=False
    )
    fresh_module(monkeypatch, "transforms")

    async def until(condition, timeout):
        return condition()

    clock = SimpleNamespace(now=lambda: Time(seconds=NOW))
    node = SimpleNamespace(until=until, get_clock=lambda: clock)
    return fresh_module(monkeypatch, "frames").Frames(node)


def publish(frames, frame, x=0.0, quaternion=(0.0, 0.0, 0.0, 1.0), seconds=None):
    """Without `seconds` it is static."""
    message = TransformStamped(child_frame_id=frame)
    message.header.frame_id, message.header.stamp = "base", Time(seconds=seconds or 1.0).to_msg()
    message.transform.translation.x, rotation = x, message.transform.rotation
    rotation.x, rotation.y, rotation.z, rotation.w = quaternion
    buffer = frames._buffer
    (buffer.set_transform if seconds else buffer.set_transform_static)(message, "test")


def goal_in(frames, frame, seconds=0.0):
    message = stamped(Pose((0.1, 0.0, 0.2), (1, 0, 0, 0)), frame)
    message.header.stamp = Time(seconds=seconds).to_msg()
    return Call(frames.read_goal(message, "base", LIFETIME)).result


def test_a_goal_is_moved_and_turned_with_its_frame(frames):
    publish(frames, "shelf", 0.5, QUARTER_TURN, NOW - 0.9 * LIFETIME)
    goal, expected = goal_in(frames, "shelf"), Pose((0.5, 0.1, 0.2), (*QUARTER_TURN[2:], 0, 0))
    assert goal.distance_to(expected) < 1e-9 and goal.angle_to(expected) < 1e-9
    assert goal_in(frames, "base") == goal_in(frames, "") == Pose((0.1, 0, 0.2), (1, 0, 0, 0))
    with pytest.raises(SdsrmError, match="'unknown', and TF cannot place it"):
        goal_in(frames, "unknown")


@pytest.mark.parametrize("seen", [NOW - 70.0, NOW + 70.0], ids=["gone", "before a reset"])
def test_a_frame_that_is_no_longer_seen_is_refused(frames, seen):
    publish(frames, "object", 0.5, seconds=seen)
    for stamp in (0.0, seen):
        with pytest.raises(SdsrmError, match="last placed that frame 70 s ago"):
            goal_in(frames, "object", stamp)


@pytest.mark.parametrize("stamp", [0.0, 2.0])
def test_a_static_frame_is_never_too_old(frames, stamp):
    publish(frames, "shelf", 0.5)
    assert goal_in(frames, "shelf", stamp).position[0] == pytest.approx(0.6)


@pytest.mark.parametrize(("second_stamp", "expected"), [(119.5, 1.1), (99.0, 2.1)])
def test_a_late_transform_is_old_but_one_after_a_reset_is_new(frames, second_stamp, expected):
    publish(frames, "shelf", 5.0)
    publish(frames, "tool", 1.0, seconds=120.0)
    publish(frames, "tool", 2.0, seconds=second_stamp)
    assert goal_in(frames, "tool").position[0] == pytest.approx(expected)
    assert goal_in(frames, "shelf").position[0] == pytest.approx(5.1)


@pytest.mark.parametrize("kind", ["base_frame", "tool_frame"])
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"x": 0.002}, "2.0 mm"),
        ({"quaternion": (0.0, 0.0, 0.002, 1.0)}, "0.23 deg"),
        ({"seconds": NOW - 5.0}, "out of date"),
    ],
)
def test_a_skill_runs_only_from_frames_that_coincide_now(frames, kind, change, reason):
    state = ImpedanceState(tool_frame="base")
    state.header.frame_id = "base"

    def check(frame):
        skill = SimpleNamespace(**{"base_frame": "", "tool_frame": "base", kind: frame})
        Call(frames.check_skill(skill, "pour", state))

    publish(frames, "same", seconds=NOW - 0.5)
    publish(frames, "other", **change)
    check("same")
    with pytest.raises(SdsrmError, match=f"{reason}.*{kind} in TrainSkill"):
        check("other")
