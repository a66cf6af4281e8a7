"""The executor's TF when time goes back."""

import pytest

pytest.importorskip("tf2_ros")

from geometry_msgs.msg import TransformStamped
from rclpy.time import Time

from sdsrm_ros.executor.transforms import RewindingBuffer


def shifted(frame, x, seconds=0.0):
    message = TransformStamped(child_frame_id=frame)
    message.header.frame_id, message.header.stamp = "base", Time(seconds=seconds).to_msg()
    message.transform.translation.x = x
    return message


@pytest.mark.parametrize(("second_stamp", "expected"), [(99.5, 1.0), (3.0, 2.0)])
def test_a_late_transform_is_old_but_one_after_a_reset_is_new(second_stamp, expected):
    buffer = RewindingBuffer()
    buffer.set_transform_static(shifted("shelf", 5.0), "test")
    buffer.set_transform(shifted("tool", 1.0, 100.0), "test")
    buffer.set_transform(shifted("tool", 2.0, second_stamp), "test")
    assert buffer.lookup_transform("base", "tool", Time()).transform.translation.x == expected
    assert buffer.lookup_transform("base", "shelf", Time()).transform.translation.x == 5.0
