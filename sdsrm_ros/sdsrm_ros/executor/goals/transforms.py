"""The executor's store of TF. Importing this needs tf2_ros."""

import math

from geometry_msgs.msg import TransformStamped
from tf2_ros import Buffer

from sdsrm_ros.conversions import read_seconds

_REWIND = 1.0  # s. A smaller step back is a message that was overtaken.


class RewindingBuffer(Buffer):
    """Forgets the moving frames when their time goes back, as when a simulator is reset.

    A plain buffer would refuse the new transforms as old, and place a goal by those from before.
    """

    def __init__(self) -> None:
        super().__init__()
        self._stamps: dict[str, float] = {}
        self._static: dict[str, tuple[TransformStamped, str]] = {}

    def set_transform_static(self, transform: TransformStamped, authority: str) -> None:
        self._static[transform.child_frame_id] = transform, authority
        super().set_transform_static(transform, authority)

    def set_transform(self, transform: TransformStamped, authority: str) -> None:
        frame, stamp = transform.child_frame_id, read_seconds(transform.header.stamp)
        if stamp < self._stamps.get(frame, -math.inf) - _REWIND:
            self.clear()
            self._stamps.clear()
            for static in self._static.values():  # Some versions of tf2 clear these too.
                super().set_transform_static(*static)
        self._stamps[frame] = stamp
        super().set_transform(transform, authority)
