"""The last stage before the motors: it limits each torque and its rate."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.control.arm import JointLimits
from sdsrm_core.control.parameters import ControlParameters


class TorqueLimiter:
    """Adds gravity if it is asked to, and limits the result. All torques are (7,), in Nm."""

    def __init__(self, limits: JointLimits, parameters: ControlParameters, gravity: Array) -> None:
        self._highest = parameters.joint_torque_fraction * limits.torque
        self._lowest = -self._highest
        self._rate = parameters.max_joint_torque_rate
        self._adds_gravity = parameters.compensate_gravity
        # Ramping up from zero would let an arm without its own gravity compensation drop.
        self.last = self._clip(gravity) if self._adds_gravity else np.zeros_like(gravity)

    def limit(self, torques: Array, gravity: Array, dt: float) -> Array:
        # The motors carry the weight whoever adds it, so it always counts against the limit.
        weight = self._clip(gravity)
        wanted = self._clip(torques + weight)
        if not self._adds_gravity:
            wanted = self._clip(wanted - weight)
        step = self._rate * dt
        self.last = np.minimum(np.maximum(wanted, self.last - step), self.last + step)
        return self.last.copy()

    def _clip(self, torques: Array) -> Array:
        return np.minimum(np.maximum(torques, self._lowest), self._highest)
