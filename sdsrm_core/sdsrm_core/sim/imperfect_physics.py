"""An arm that differs from the model which its controller is given."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.robot import JOINT_COUNT, JointLimits, franka
from sdsrm_core.sim import panda
from sdsrm_core.sim.imperfections import Imperfections
from sdsrm_core.sim.model import describe
from sdsrm_core.sim.physics import ARM, Physics
from sdsrm_core.sim.scene import Scene

_STRIBECK_SPEED = 0.01  # rad/s: around it a joint passes from rest to sliding


class ImperfectPhysics(Physics):
    """Two MuJoCo models: the true arm moves, and the controller gets the nominal one's values.

    With r = exp(-(q̇ / `_STRIBECK_SPEED`)²), which is 1 at rest and 0 in motion, a joint's dry
    friction is `friction`·(1 + (`static_friction_factor` - 1)·r).
    """

    def __init__(self, scene: Scene, limits: JointLimits, imperfections: Imperfections) -> None:
        self._imperfections = imperfections
        super().__init__(scene, limits=limits)
        self._dry_friction = self._model.dof_frictionloss[ARM]
        self._delayed_torques: deque[Array] = deque([np.zeros(JOINT_COUNT)] * imperfections.delay)
        self._noise = _normal_rows(imperfections.seed)
        self._breakaway = (imperfections.static_friction_factor - 1.0) * imperfections.friction
        self._at_rest: Array = np.ones(JOINT_COUNT)

    def _describe(self, scene: Scene, friction: float, limits: JointLimits | None) -> Any:
        true = self._imperfections
        spec = describe(scene, true.friction, true.rotor_inertia, limits, bool(scene.objects))
        for number, factor in enumerate(true.link_mass_factors, start=1):
            # Their weight stays compensated, as a real arm does that with its own, better model.
            link = spec.body(f"panda_link{number}")
            link.mass *= factor
            link.fullinertia *= factor
        if true.untold_load:
            payload = spec.body(panda.TOOL_FRAME).add_body(
                mass=true.untold_load, inertia=[1e-6] * 3
            )
            payload.explicitinertial, payload.ipos = True, np.zeros(3)
        return spec

    def _describe_nominal(self, scene: Scene) -> Any:
        return describe(replace(scene, objects=()), rotor_inertia=franka.ROTOR_INERTIA)

    def place(self, joints: ArrayLike) -> None:
        self._model.dof_damping[ARM] = self._imperfections.viscous_friction
        self._at_rest = np.ones(JOINT_COUNT)
        self._dry_friction[:] = self._imperfections.friction + self._breakaway
        super().place(joints)

    def advance(self, torques: Array, external: Array | float = 0.0) -> None:
        true = self._imperfections
        self._delayed_torques.append(torques)
        self._at_rest = np.exp(-np.square(self.velocities / _STRIBECK_SPEED))
        self._dry_friction[:] = true.friction + self._breakaway * self._at_rest
        super().advance(self._delayed_torques.popleft() + true.torque_offsets, external)

    def _measured_velocities(self) -> Array:
        at_rest, moving = self._imperfections.velocity_noise
        noise = next(self._noise) * (moving + (at_rest - moving) * self._at_rest)
        return self.velocities + noise


def _normal_rows(seed: int) -> Iterator[Array]:
    random = np.random.default_rng([seed, 1])
    while True:
        yield from random.normal(size=(1000, JOINT_COUNT))
