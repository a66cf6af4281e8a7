"""What a reader found in a file, before units, stamps and options are settled."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NoReturn
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError

METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001}
SECONDS_PER_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
QUATERNION_ORDERS = ("xyzw", "wxyz")

RATE_OPTION = "--rate HZ (rate= in Python)"
UNIT_OPTION = "--position-unit m, cm or mm (position_unit= in Python)"
ORDER_OPTION = "--quaternion-order xyzw or wxyz (quaternion_order= in Python)"
TOPIC_OPTION = "--topic NAME (topic= in Python)"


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
        stated_order: The order in which the file names the components, or "matrix".
        usual_order: The order that the format prescribes for components without names.
        lines: The line of each sample, in a text file.
    """

    source: str
    positions: Array
    quaternions: Array
    clocks: list[Clock]
    position_unit: str = ""
    stated_order: str = ""
    usual_order: str = ""
    base_frame: str = ""
    tool_frame: str = ""
    lines: NDArray[np.int64] | None = None
    notes: list[str] = field(default_factory=list)

    def refuse(self, sample: int | np.integer, problem: str) -> NoReturn:
        """Raise an error that says where in the file a sample is."""
        place = f"sample {sample + 1}" if self.lines is None else f"line {self.lines[sample]}"
        raise SdsrmError(f"{self.source}, {place}: {problem}")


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


def listed(names: Sequence[str], most: int = 20) -> str:
    """Names from a file, fit for a message: quoted, and not too many or too long."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(repr(name[:120]) for name in names[:most]) + more
