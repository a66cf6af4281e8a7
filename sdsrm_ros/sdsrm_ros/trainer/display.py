"""The demonstrations of one skill, as lines for a display."""

import colorsys
import contextlib
import tempfile
from pathlib import Path

import numpy as np
from geometry_msgs.msg import Point
from nav_msgs.msg import Path as PathMessage
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from sdsrm_core import Demonstration, SdsrmError
from sdsrm_core.demos.readers.options import Options
from sdsrm_ros import names
from sdsrm_ros.conversions import path_message
from sdsrm_ros.library import Library
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.recording_flag import RecordingWatch
from sdsrm_ros.trainer.reading import read

_MAX_POINTS = 300  # in a drawn path, which then looks smooth
_LINE_WIDTH = 0.003  # m
_HUE_STEP = 0.382  # The golden angle keeps neighbours apart, however many there are.


class DemonstrationDisplay:
    """Shows the recordings of the skill that was last recorded or trained, as they change.

    Attributes:
        name, options: The skill to show, and how the last training read its recordings.
    """

    def __init__(self, node: SdsrmNode, library: Library, recorder: RecordingWatch) -> None:
        self.name, self.options = "", Options()
        self._library, self._recorder = library, recorder
        self._last_recorded = ""
        self._shown: tuple[list[Path], Options] = [], self.options
        self._publisher = node.create_publisher(MarkerArray, names.DEMONSTRATIONS, names.LATCHED)
        node.every(0.5, self._refresh)

    def _refresh(self) -> None:
        if self._recorder.name or self._recorder.last_name != self._last_recorded:
            self.name = self._last_recorded = self._recorder.last_name
        if self._recorder.name or not self._publisher.get_subscription_count():
            return
        # Training reports what is wrong with a name or a file. The picture just leaves it out.
        with contextlib.suppress(SdsrmError):
            if (shown := (self._library.recordings(self.name), self.options)) != self._shown:
                self._shown = shown
                self._publish()

    def _publish(self) -> None:
        markers = [Marker(action=Marker.DELETEALL)]
        paths, options = self._shown
        for path in paths:
            for number, demonstration in enumerate(_demonstrations(path, options)):
                markers.append(_line(demonstration, path.stem, len(markers) - 1))
                markers[-1].id = number
        self._publisher.publish(MarkerArray(markers=markers))


def recorded_path(recording: Path, file: Path) -> PathMessage:
    """The tool's path in `file`, which is empty if that cannot be read."""
    # A reader goes by the suffix, which a file that was set aside has lost.
    with tempfile.TemporaryDirectory() as folder:
        (link := Path(folder, recording.name)).symlink_to(file)
        for demo in _demonstrations(link, Options()):
            poses = np.hstack([demo.positions, demo.quaternions])
            return path_message(poses[:: 1 + len(poses) // _MAX_POINTS], demo.base_frame)
    return PathMessage()


def _demonstrations(path: Path, options: Options) -> list[Demonstration]:
    """The options may have been meant for the other files."""
    for attempt in (options, Options()):
        with contextlib.suppress(SdsrmError):
            return read([path], attempt).demos
    return []


def _line(demonstration: Demonstration, label: str, index: int) -> Marker:
    red, green, blue = colorsys.hsv_to_rgb(index * _HUE_STEP % 1.0, 0.7, 0.9)
    positions = demonstration.positions[:: 1 + len(demonstration.positions) // _MAX_POINTS]
    line = Marker(
        ns=label,
        type=Marker.LINE_STRIP,
        color=ColorRGBA(r=red, g=green, b=blue, a=1.0),
        points=[Point(x=x, y=y, z=z) for x, y, z in positions.tolist()],
    )
    line.header.frame_id = demonstration.base_frame
    line.scale.x = _LINE_WIDTH
    return line
