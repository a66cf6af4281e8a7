"""What the search finds: the columns of one pose."""

from dataclasses import dataclass, field

from sdsrm_core.demos.readers.columns import Columns

MATRIX_WIDTHS = (12, 16)


@dataclass
class Layout:
    """A position and an orientation, or joints. A matrix of 12 or 16 holds the position too.

    Attributes:
        orientation: 3 angles, a quaternion or a matrix; none if it is fixed.
        order: How the file orders a named quaternion, whose columns are listed as x y z w.
        time: The first column of a table without names, if that is the time.
        is_unnamed: Whether only its width says what the columns of a table are.
    """

    source: str
    position: Columns = ()
    orientation: Columns = ()
    joints: Columns = ()
    order: str = ""
    time: Columns = ()
    is_unnamed: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def columns(self) -> Columns:
        return self.position + self.orientation + self.joints
