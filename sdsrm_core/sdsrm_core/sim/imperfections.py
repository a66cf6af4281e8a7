"""How one particular arm differs from its model. docs/simulation.md gives the sources."""

from dataclasses import dataclass

import numpy as np

from sdsrm_core.arrays import Array, finite_array, read_only
from sdsrm_core.errors import SdsrmError
from sdsrm_core.robot import JOINT_COUNT, Robot, franka

_PER_JOINT = ("friction", "viscous_friction", "rotor_inertia", "link_mass_factors")
_OTHER_SIZES = ("static_friction_factor", "velocity_noise", "untold_load", "width_noise")


@dataclass(frozen=True, eq=False)
class Imperfections:
    """What the controller is not told. Get one from `drawn`, and vary it with `replace`.

    Attributes:
        friction: (7,): dry friction while a joint slides, in Nm.
        viscous_friction: (7,), in Nms/rad.
        rotor_inertia: (7,), in kg·m², seen from the joint.
        link_mass_factors: (7,): each link's true inertia over the model's.
        torque_offsets: (7,): what each joint adds to its command, in Nm.
        delay: Control cycles from a measurement to the torque that answers it.
        static_friction_factor: A joint's friction at rest over that in sliding.
        velocity_noise: The standard deviation at rest and in motion, in rad/s.
        untold_load: An uncompensated payload at the tool's origin, in kg.
        seed: Of the noise.
        width_noise: The standard deviation of the hand's measured width, in metres.
    """

    friction: Array
    viscous_friction: Array
    rotor_inertia: Array
    link_mass_factors: Array
    torque_offsets: Array
    delay: int
    static_friction_factor: float = 1.2
    velocity_noise: tuple[float, float] = (0.001, 0.007)
    untold_load: float = 0.05
    seed: int = 0
    width_noise: float = 0.0001

    def __post_init__(self) -> None:
        for name in (*_PER_JOINT, "torque_offsets"):
            values = finite_array(name, getattr(self, name), (JOINT_COUNT,))
            object.__setattr__(self, name, read_only(values))
        for name in (*_PER_JOINT, *_OTHER_SIZES):
            if np.any(finite_array(name, getattr(self, name)) < 0.0):
                raise SdsrmError(f"{name} is {getattr(self, name)}. Give nothing below zero.")
        _require_whole("delay", self.delay)
        _require_whole("seed", self.seed)

    @classmethod
    def drawn(cls, robot: Robot, seed: int = 0) -> "Imperfections":
        """Those of one plausible arm of the kind `robot`. Each `seed` gives another."""
        _require_whole("seed", seed)
        random = np.random.default_rng(seed)

        def within(share: float) -> Array:
            return random.uniform(1.0 - share, 1.0 + share, JOINT_COUNT)

        return cls(
            friction=within(0.25) * robot.friction,
            viscous_friction=random.uniform(0.05, 0.2, JOINT_COUNT),
            rotor_inertia=within(0.2) * franka.ROTOR_INERTIA,
            link_mass_factors=within(0.1),
            torque_offsets=random.uniform(-0.25, 0.25, JOINT_COUNT),
            delay=int(random.integers(1, 3, endpoint=True)),
            seed=seed,
        )


def _require_whole(name: str, value: int) -> None:
    if not isinstance(value, int | np.integer) or value < 0:
        raise SdsrmError(f"{name} is {value!r}. Give a whole number, zero or more.")
