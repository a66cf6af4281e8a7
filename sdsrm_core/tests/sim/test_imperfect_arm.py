from dataclasses import replace

import numpy as np
import pytest

from sdsrm_core import Robot, SdsrmError
from sdsrm_core.sim import HOME, Imperfections, SimulatedArm

DRAWN = Imperfections.drawn(Robot.named("panda"), seed=1)
NONE = Imperfections(
    friction=np.zeros(7),
    viscous_friction=np.zeros(7),
    rotor_inertia=[0.195] * 4 + [0.074] * 3,
    link_mass_factors=np.ones(7),
    torque_offsets=np.zeros(7),
    delay=0,
    velocity_noise=(0.0, 0.0),
    untold_load=0.0,
)


class Ramp:
    """A controller that takes one joint to a torque, within the limit of torque rate."""

    def __init__(self, joint=7, torque=0.0, rate=900.0):
        self.wanted, self.rate, self.torques = torque * np.eye(7)[joint - 1], rate, np.zeros(7)

    def activate(self, state):
        pass

    def update(self, state, dt):
        self.torques += np.clip(self.wanted - self.torques, -self.rate * dt, self.rate * dt)
        return self.torques


def run(arm, seconds):
    for _ in range(round(seconds * 1000)):
        arm.step()
    return arm


def having(controller=None, **imperfections):
    return SimulatedArm(controller=controller, imperfections=replace(NONE, **imperfections))


def test_a_seed_gives_the_same_arm_again_and_another_seed_another():
    first, again, other = (run(SimulatedArm.imperfect("fr3", seed), 0.05) for seed in (1, 1, 2))
    assert np.array_equal(first.state.velocities, again.state.velocities)
    assert not np.array_equal(first.state.positions, other.state.positions)
    fr3 = Imperfections.drawn(Robot.named("fr3"), 5)
    assert 0.05 < np.abs(fr3.friction / Robot.named("fr3").friction - 1).max() <= 0.25


def test_the_controller_is_told_the_nominal_model():
    nominal, told = having().state, SimulatedArm(imperfections=DRAWN).state
    assert np.array_equal(told.mass_matrix, nominal.mass_matrix)
    assert np.array_equal(told.gravity, nominal.gravity)


@pytest.mark.parametrize(("torque", "turns"), [(0.58, False), (0.62, True)])
def test_a_joint_needs_a_fifth_more_to_break_away(torque, turns):
    turned = run(having(Ramp(7, torque), friction=[0.5] * 7), 0.4).state.positions[6] - HOME[6]
    assert turned > 0.05 if turns else abs(turned) < 1e-4


def test_a_sliding_joint_meets_dry_and_viscous_friction():
    arm = having(Ramp(7, 0.8), friction=[0.5] * 7, viscous_friction=[0.6] * 7)
    assert run(arm, 0.8).state.velocities[6] == pytest.approx((0.8 - 0.5) / 0.6, rel=0.02)


def test_the_torque_comes_late_and_with_its_offset():
    late = having(Ramp(7, 0.5), delay=3)
    assert abs(run(late, 0.003).state.velocities[6]) < 1e-12 < run(late, 0.001).state.velocities[6]
    offset = run(having(Ramp(), torque_offsets=0.2 * np.eye(7)[6]), 0.001).state
    assert offset.mass_matrix @ offset.velocities / 0.001 == pytest.approx(
        0.2 * np.eye(7)[6], abs=1e-4
    )


@pytest.mark.parametrize("error", [{"link_mass_factors": [1.5] * 7}, {"rotor_inertia": [0.5] * 7}])
def test_a_heavier_arm_than_its_model_lags_but_does_not_sink(error):
    heavy, nominal = (run(having(Ramp(1, 0.9), **e), 0.02).state for e in (error, {}))
    assert heavy.velocities[0] < 0.9 * nominal.velocities[0]
    assert run(having(Ramp(), **error), 0.05).state.positions == pytest.approx(HOME, abs=1e-9)


def test_an_untold_load_sags_by_its_weight():
    arm = having(untold_load=0.5)
    height = arm.pose.position[2]
    assert height - run(arm, 0.6).pose.position[2] == pytest.approx(0.5 * 9.81 / 1000, rel=0.03)


def test_velocities_are_noisier_in_motion():
    arm = having(Ramp(7, 0.7), friction=[0.5] * 7, velocity_noise=(0.001, 0.007))
    speeds = np.array([run(arm, 0.001).state.velocities for _ in range(400)])[100:]
    noise = np.diff(speeds, axis=0).std(axis=0) / 2**0.5
    assert noise[[0, 6]] == pytest.approx([0.001, 0.007], rel=0.2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"controller": Ramp(7, 0.5), "joints": [*HOME[:6], 2.85]}, "joint 7 passed its position"),
        ({"controller": Ramp(7, 2.0)}, "joint 7 passed its speed limit"),
        ({"controller": Ramp(7, 13.0)}, "joint 7 passed its torque limit"),
        ({"controller": Ramp(1, 1.2, rate=1100)}, "joint 1 passed its limit of torque rate"),
        ({"joints": [0, 0.3, 0, -2.9, 0, 1.2, 0.8]}, "the arm came too near itself"),
        (
            {"controller": Ramp(7, 1.0), "joints": [*HOME[:6], 2.9], "arm": "fr3"},
            "joint 7 passed its speed limit",
        ),
    ],
)
def test_what_would_be_a_reflex_is_reported(options, cause):
    assert next(iter(run(SimulatedArm(**options), 0.25).reflexes)).startswith(cause)


@pytest.mark.parametrize(
    ("wrench", "causes"),
    [
        ([0, 39, 0, 0, 0, 0], []),
        ([0, 41, 0, 0, 0, 0], ["the tool passed its collision threshold"]),
        ([0, 0, 0, 0, 0, 25], ["joint 7 passed its collision threshold"]),
    ],
)
def test_a_hard_push_is_a_reflex_from_its_moment_on(wrench, causes):
    arm = run(SimulatedArm.imperfect(), 0.21)
    arm.push(wrench)
    assert run(arm, 0.005).reflexes == pytest.approx(dict.fromkeys(causes, 0.21))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: SimulatedArm.imperfect("ur5"), "panda, fr3"),
        (lambda: SimulatedArm.imperfect(seed=-1), "seed is -1"),
        (lambda: SimulatedArm(friction=0.5, imperfections=DRAWN), "only one"),
        (lambda: SimulatedArm(arm="fr3", joints=[*HOME[:5], 0.3, 0]), "fr3's limits"),
        (lambda: replace(DRAWN, untold_load=-1), "below zero"),
        (lambda: replace(DRAWN, delay=0.002), "whole number"),
    ],
)
def test_bad_input_is_refused(mistake, message):
    with pytest.raises(SdsrmError, match=message):
        mistake()
