"""What ends a run early."""

import enum

from sdsrm_core.errors import SdsrmError


class FaultKind(enum.Enum):
    """The names are those of the outcomes of the action RunJob."""

    INTERRUPTED = enum.auto()
    NOT_REACHED = enum.auto()
    GRASP_FAILED = enum.auto()
    OBJECT_LOST = enum.auto()
    HAND_LOST = enum.auto()


class Fault(SdsrmError):
    """What has ended a run early. The message gives the cause and the cure."""

    def __init__(self, kind: FaultKind, message: str) -> None:
        super().__init__(message)
        self.kind = kind
