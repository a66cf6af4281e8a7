"""Where each part of a taught path lies in one run."""

from typing import NamedTuple

from sdsrm_core.motion.geometry.nominal import NominalPath
from sdsrm_core.motion.geometry.placement import Placement


class Layout(NamedTuple):
    """The placements of the work of a `nominal` path. Its transit stretches to join them.

    Attributes:
        departure: Turns the work before the first transit, which begins at the run's start.
        midway: For the work between two stretches of transit.
        approach: For the work after the last one. It has the run's goal.
        lowest_shown: The minimum height of the demonstrations, in metres.
    """

    nominal: NominalPath
    departure: Placement
    midway: Placement
    approach: Placement
    lowest_shown: float

    def after(self, fraction: float, nodes: int | None = None) -> "Layout":
        """What is left after `fraction` of the duration. It departs as the work that it is in."""
        nominal = self.nominal.after(fraction, nodes)
        midway = self.midway if nominal.transit.to_goal.end else self.approach
        departure = self.departure if nominal.transit.from_start.end else midway
        return self._replace(nominal=nominal, departure=departure, midway=midway)
