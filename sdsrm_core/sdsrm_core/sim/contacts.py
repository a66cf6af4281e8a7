"""Telling a collision, which is reported as a strike, from an intended contact."""

from typing import Any

import numpy as np

from sdsrm_core.sim import panda
from sdsrm_core.sim.model import part_name
from sdsrm_core.sim.scene import Scene

_SET_DOWN_SPEED = 0.5  # m/s, as after a fall of 13 mm
_MIN_GRASP_COSINE = 0.7  # In a grasp, the contact normal is within 45° of the finger's travel.
# Along the finger's own y axis.
_INWARDS = dict(zip(panda.FINGER_LINKS, (-1.0, 1.0), strict=True))


class Contacts:
    """Every contact is a collision, except for two kinds that involve a free object.

    The inner side of a finger may press on it, and it may be set down on one of its supports.
    A contact is judged once, as it begins.

    Attributes:
        names: For each geom, what a person calls the thing that it belongs to.
    """

    def __init__(self, model: Any, data: Any, scene: Scene) -> None:
        self._model, self._data = model, data
        self.names = [part_name(model, geom) for geom in range(model.ngeom)]
        self._supports = {free.name: free.supports for free in scene.objects}
        self._touching: list[list[int]] = []

    def touching(self) -> list[tuple[str, str]]:
        """The names of each two things that touch, in alphabetical order."""
        return [self._named(pair) for pair in self._pairs()]

    def new_strikes(self) -> list[tuple[str, str]]:
        """Those of `touching` that are not intended, and have begun since the last call."""
        before, self._touching = self._touching, self._pairs()
        if self._touching == before:
            return []
        return [
            self._named(pair)
            for contact, pair in enumerate(self._touching)
            if pair not in before and not self._is_intended(contact, *pair)
        ]

    def _pairs(self) -> list[list[int]]:
        return self._data.contact.geom.tolist() if self._data.ncon else []

    def _named(self, pair: list[int]) -> tuple[str, str]:
        first, second = sorted(self.names[geom] for geom in pair)
        return first, second

    def _is_intended(self, contact: int, first: int, second: int) -> bool:
        # MuJoCo's normal points from the first geom to the second. Here the object is the second.
        normal = self._data.contact.frame[contact, :3]
        if self.names[first] in self._supports:
            first, second, normal = second, first, -normal
        other, name = self.names[first], self.names[second]
        if name not in self._supports:
            return False
        if other in _INWARDS:
            travel = self._data.body(other).xmat[1::3]
            return bool(_INWARDS[other] * travel.dot(normal) > _MIN_GRASP_COSINE)
        velocity = self._data.joint(name).qvel[:3]
        return other in self._supports[name] and bool(np.linalg.norm(velocity) < _SET_DOWN_SPEED)
