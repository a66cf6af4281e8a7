"""One demonstration, on its way from a topic to a file."""

import contextlib
import math
import time
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

from geometry_msgs.msg import PoseStamped

from sdsrm_core import SdsrmError
from sdsrm_core.demos.recording import RecordingWriter
from sdsrm_core.demos.stiffness import Half
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.conversions import read_pose, read_seconds

Sample: TypeAlias = PoseStamped | ImpedanceState

# s. A sample that is a little out of order is sorted later. Further back, the clock has jumped.
_MAX_DISORDER = 0.05


class Recording:
    """Writes samples as they come. After an SdsrmError, the file is whole up to that sample.

    Attributes:
        width: The hand's latest, in m, which goes with each sample. None if there is no hand.
        stiffnesses: The teacher's latest, likewise: nine numbers for each of the `halves`.
        last_problem: Why the latest sample was skipped. Empty if it was valid.
    """

    def __init__(
        self,
        path: Path,
        base_frame: str,
        tool_frame: str,
        max_gap: float,
        width: float | None = None,
        halves: Sequence[Half] = (),
    ) -> None:
        self.path, self.width = path, width
        self.stiffnesses: list[float] = []
        self.samples = 0
        self.skipped = 0
        self.last_problem = ""
        self._base_frame, self._max_gap = base_frame, max_gap
        self._writer = RecordingWriter(path, base_frame, tool_frame, width is not None, halves)
        self._first = self._last = -math.inf
        self._written_at = time.monotonic()

    @property
    def duration(self) -> float:
        return self._last - self._first if self.samples else 0.0

    @property
    def silence(self) -> float:
        """Real seconds since the last sample."""
        return time.monotonic() - self._written_at

    def add(self, sample: Sample, received: float) -> None:
        """`received`, in seconds, stands in for a stamp that the publisher left at zero."""
        if sample.header.frame_id != self._base_frame:
            raise SdsrmError(
                f"The frame changed from {self._base_frame!r} to {sample.header.frame_id!r}. "
                "Check that only one node publishes the pose."
            )
        try:
            pose = read_pose(sample.pose)
        except SdsrmError as error:
            self.skipped += 1
            self.last_problem = str(error)
            return
        self.last_problem = ""
        stamp = read_seconds(sample.header.stamp) or received
        if self.samples and not -_MAX_DISORDER <= stamp - self._last <= self._max_gap:
            raise SdsrmError(f"The stamps jumped by {stamp - self._last:.3g} s. Record again.")
        if not self.samples:
            self._first = stamp
        self._writer.append(stamp - self._first, pose, self.width, self.stiffnesses)
        self.samples += 1
        self._last = max(self._last, stamp)
        self._written_at = time.monotonic()

    @property
    def is_empty(self) -> bool:
        return self.samples < 2

    def close(self) -> None:
        """An empty file is removed, because it would only make training fail."""
        try:
            self._writer.close()
        finally:
            if self.is_empty:
                with contextlib.suppress(OSError):
                    self.path.unlink()
