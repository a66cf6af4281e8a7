"""What was read from a file, before units, stamps and options are settled."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NoReturn
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers.names import listed
from sdsrm_core.demos.readers.options import Question
from sdsrm_core.demos.stiffness import Half
from sdsrm_core.errors import SdsrmError

SECONDS_PER_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


@dataclass(frozen=True)
class Clock:
    """Stamps (samples,), with what messages call them and their unit if the file states it."""

    name: str
    stamps: Array
    unit: str = ""


@dataclass
class Track:
    """The samples of one demonstration. An empty string means that the file does not say.

    Attributes:
        positions: (samples, 3), in `position_unit`.
        quaternions: (samples, 4); xyzw if there is a `stated_order`, else as in the file.
        clocks: The best first.
        stated_order: The order in which the file names the components, or "any" if it has none.
        assumed_order: The order of unnamed components, if the table looks like a TUM trajectory.
        stiffnesses: The matrices (samples, 3, 3) of each half that was read.
        time_guess: A column that may be the time, where there is no clock.
        gripper_guess: A column whose name suggests the gripper, where none was read.
        unused: What the file says against an option, by keyword.
        file, holds: The file and what it holds, for messages.
        rows: The index of each sample among the file's, of which some may have been skipped.
        lines: The line of each of the file's samples, if it is text.
    """

    source: str
    positions: Array
    quaternions: Array
    rows: NDArray[np.int64]
    clocks: list[Clock]
    position_unit: str = ""
    stated_order: str = ""
    assumed_order: str = ""
    base_frame: str = ""
    tool_frame: str = ""
    lines: NDArray[np.int64] | None = None
    gripper_width: Array | None = None
    stiffnesses: dict[Half, Array] = field(default_factory=dict)
    time_guess: str | None = None
    gripper_guess: str | None = None
    unused: dict[str, str] = field(default_factory=dict)
    file: str = ""
    holds: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def ask(self, problem: str, **answers: Any) -> NoReturn:
        """Raise a `Question` about this track."""
        question = Question(f"{self.source}: {problem}", **answers)
        question.holds = self.holds
        raise question

    def require_finite(self, name: str, values: Array) -> None:
        """Refuse the first sample of `values` (samples, columns) that is not finite."""
        if not np.isfinite(values).all():
            self.refuse(
                np.isfinite(values).all(axis=1).argmin(),
                f"the {name} is not finite: missing, NaN or infinite. Correct or delete it.",
            )

    def refuse(self, sample: int | np.integer, problem: str) -> NoReturn:
        """Raise an error that says where in the file a sample is."""
        raise SdsrmError(f"{self.source}, {self.place_of(sample)}: {problem}")

    def place_of(self, sample: int | np.integer) -> str:
        row = self.rows[sample]
        return f"sample {row + 1}" if self.lines is None else f"line {self.lines[row]}"


def single_frame(source: str, names: Iterable[str], role: str) -> str:
    """The one frame that all samples name. As in tf2, a leading slash does not count."""
    frames = sorted({normalize("NFC", name).strip().lstrip("/") for name in names} - {""})
    if len(frames) > 1:
        raise SdsrmError(
            f"{source}: the {role} frame changes within the recording: {listed(frames)}. "
            "Poses in different frames cannot be mixed. Keep the samples of one frame."
        )
    if frames and ("\ufffd" in frames[0] or not frames[0].isprintable()):
        raise SdsrmError(
            f"{source}: the {role} frame {frames[0]!r} has control characters, or is in an "
            "unknown code page. Correct it, and save the file as UTF-8."
        )
    return frames[0] if frames else ""
