"""Writing a demonstration to the project's own CSV while it happens."""

import contextlib
import math
import os
from collections.abc import Sequence
from time import monotonic
from typing import NoReturn

from sdsrm_core.demos.stiffness import Half
from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike
from sdsrm_core.pose import Pose, pose_values, refuse_pose

POSE_COLUMNS = ("t", "x", "y", "z", "qx", "qy", "qz", "qw")
GRIPPER_COLUMN = "gripper_width"
FRAME_COLUMNS = ("base_frame", "tool_frame")
SECONDS_BETWEEN_SYNCS = 1.0  # A sync is slow, and a power cut may cost this much.


class RecordingWriter:
    """Writes `t,x,y,z,qx,qy,qz,qw`, and the two frames if either is known, to a new file.

    The columns of the `stiffnesses` follow. With `gripper`, the last column is `gripper_width`.

    Each row goes to the operating system at once, so a program that dies loses nothing. The file
    is synced every second, which is what a power cut can cost. Not thread-safe.
    """

    def __init__(
        self,
        path: PathLike,
        base_frame: str = "",
        tool_frame: str = "",
        gripper: bool = False,
        stiffnesses: Sequence[Half] = (),
    ) -> None:
        self._path, self._has_gripper, self._halves = path, gripper, tuple(stiffnesses)
        frames = (base_frame, tool_frame) if base_frame or tool_frame else ()
        for frame in frames:
            if not frame.isprintable() or any(mark in frame for mark in ',;"#'):
                raise SdsrmError(
                    f"{path}: the frame name {frame!r} cannot be stored. "
                    'Use a name without control characters or any of , ; " #.'
                )
        self._frames = frames
        self._whole_bytes = 0
        self._synced_at = monotonic()
        try:
            self._file = open(path, "xb", buffering=0)  # noqa: SIM115 (it lives until close)
        except FileExistsError as error:
            raise SdsrmError(
                f"{path}: exists already, and a recording is never overwritten. Use another name."
            ) from error
        except OSError as error:
            self._refuse(error)
        try:
            columns: tuple[str, ...] = POSE_COLUMNS + (FRAME_COLUMNS if frames else ())
            columns += tuple(name for half in self._halves for name in half.columns)
            columns += (GRIPPER_COLUMN,) * gripper
            self._write(",".join(columns) + "\n")
        except SdsrmError:
            self._file.close()
            with contextlib.suppress(OSError):
                os.unlink(path)
            raise

    def append(
        self,
        time: float,
        pose: Pose,
        gripper_width: float | None = None,
        stiffnesses: Sequence[float] = (),
    ) -> None:
        """Add one sample: `time` in seconds from any origin, the tool's pose, and a width in m.

        `stiffnesses` are nine numbers for each half that the file has.
        """
        if self._file.closed:
            raise SdsrmError(f"{self._path}: the recording is closed. Start a new one.")
        if not isinstance(pose, Pose):
            refuse_pose("pose", pose)
        if not math.isfinite(time):
            raise SdsrmError(f"{self._path}: the time is {time}. Give a finite number of seconds.")
        widths = () if gripper_width is None else (float(gripper_width),)
        if len(widths) != self._has_gripper or not all(map(math.isfinite, widths)):
            wanted = "a finite one, in m" if self._has_gripper else "none, or record with gripper="
            raise SdsrmError(f"{self._path}: the width is {gripper_width}. Give {wanted}.")
        if len(stiffnesses) != 9 * len(self._halves):
            raise SdsrmError(f"{self._path}: give nine numbers for each half of the stiffness.")
        numbers = map(repr, (*map(float, stiffnesses), *widths))
        cells = *map(repr, (float(time), *pose_values(pose))), *self._frames, *numbers
        self._write(",".join(cells) + "\n")

    def close(self) -> None:
        """Put the file on the disk and close it. Closing twice does nothing."""
        if self._file.closed:
            return
        try:
            with self._file:
                os.fsync(self._file.fileno())
        except OSError as error:
            self._refuse(error)

    def __enter__(self) -> "RecordingWriter":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _write(self, line: str) -> None:
        data = line.encode()
        try:
            written = 0
            while written < len(data):
                written += self._file.write(data[written:])
            self._whole_bytes += written
            if monotonic() - self._synced_at > SECONDS_BETWEEN_SYNCS:
                os.fsync(self._file.fileno())
                self._synced_at = monotonic()
        except OSError as error:
            # Half a row would run into the next one once there is space again.
            with contextlib.suppress(OSError):
                self._file.seek(self._whole_bytes)
                self._file.truncate()
            self._refuse(error)

    def _refuse(self, error: OSError) -> NoReturn:
        raise SdsrmError(
            f"{self._path}: cannot be written ({error.strerror or error}). "
            "Record into a folder that exists, is writable and has free space."
        ) from error
