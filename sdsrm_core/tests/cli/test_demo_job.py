"""The job that the demo has taught, with a free bottle on the imperfect arm."""

import re

import numpy as np
import pytest

from sdsrm_core import load_demos
from sdsrm_core.job import Job
from sdsrm_core.sim import SimulatedArm
from sdsrm_core.sim.figures import problems
from sdsrm_core.sim.scene import offset
from sdsrm_core.sim.tasks import pick_and_place
from sdsrm_core.sim.tasks.bottles import (
    BOTTLE_MASS,
    NECK_WIDTH,
    REST,
    SLOTS,
    TAUGHT_SPOT,
    bottle_scene,
    grasp_pose,
)


@pytest.fixture(scope="module")
def job(folder):
    return Job.load(folder / "pick-and-place" / "pick-and-place.job.yaml")


@pytest.fixture(scope="module")
def recordings(folder):
    return load_demos(folder / "pick-and-place" / "recordings")


def panda(spot=TAUGHT_SPOT, seed=0):
    joints = pick_and_place.joints_at(REST)
    return SimulatedArm.imperfect(seed=seed, scene=bottle_scene([spot]), joints=joints)


def test_the_recordings_carry_the_width_that_the_job_has_learned(recordings, job):
    for demo in recordings:
        assert demo.gripper_width[[0, -1]] == pytest.approx(0.08, abs=1e-3)
        assert demo.gripper_width.min() == pytest.approx(NECK_WIDTH, abs=1e-3)
    assert [step.name for step in job.steps] == ["pick", "grasp", "place", "release", "leave"]
    assert job.steps[1].width == pytest.approx(NECK_WIDTH, abs=5e-4)


def test_one_job_fills_three_slots_in_a_row(demo, folder, read_table):
    misses = [float(miss) for miss in re.findall(r"Bottle from its place +(\S+) mm", demo[2])]
    assert len(misses) == 3
    assert max(misses) < 3.0
    tables = [read_table(folder / "pick-and-place" / f"slot_{n}.csv") for n in (1, 2, 3)]
    paths = [table("measured_x measured_y measured_z") for table in tables]
    for path, slot in zip(paths, SLOTS, strict=True):
        assert np.linalg.norm(path - grasp_pose(slot).position, axis=1).min() < 0.003
    assert paths[1][0] == pytest.approx(paths[0][-1])
    assert paths[2][0] == pytest.approx(paths[1][-1])


@pytest.mark.parametrize("seed", [1, 2])
def test_on_another_arm_a_bottle_10_cm_off_ends_in_its_slot(job, seed):
    angle = np.random.default_rng(seed).uniform(0.0, 2 * np.pi)
    spot, slot = offset(TAUGHT_SPOT, (0.1 * np.cos(angle), 0.1 * np.sin(angle), 0)), SLOTS[1 - seed]
    arm = panda(spot, seed)
    simulation = pick_and_place.begin("", job, arm, spot, slot)
    simulation.finish()
    assert problems(simulation.log()) == []
    assert arm.object_pose("bottle").distance_to(slot) < 0.003


@pytest.mark.parametrize(("mass", "sags"), [(BOTTLE_MASS, False), (0.0, True)])
def test_a_soft_arm_sags_only_if_it_is_not_told_the_mass(recordings, mass, sags):
    sag = pick_and_place.soft_carry(recordings, panda(), mass)
    assert sag.mean() > 0.015 if sags else np.abs(sag).mean() < 0.005


def test_a_grasp_on_nothing_ends_the_job(job):
    arm = panda(SLOTS[0])
    simulation = pick_and_place.begin("", job, arm, TAUGHT_SPOT, SLOTS[1])
    simulation.finish()
    [problem] = problems(simulation.log())
    assert problem.startswith("Step 'grasp': The fingers closed on nothing.")
    assert arm.pose.distance_to(grasp_pose(TAUGHT_SPOT)) < 0.005


def test_a_bottle_that_is_lost_ends_the_job_and_is_no_longer_borne(job):
    arm = panda()
    simulation = pick_and_place.begin("", job, arm, TAUGHT_SPOT, SLOTS[1])
    next(_ for _ in simulation.steps_to_goal() if arm.object_pose("bottle").position[2] > 0.1)
    arm.place_object("bottle", offset(TAUGHT_SPOT, (0.2, 0.0, 0.0)))
    simulation.finish()
    [problem] = problems(simulation.log())
    assert problem.startswith("Step 'place': The object of 'grasp' was lost")
    assert arm.pose.position[1] < 0.1
    assert not arm.controller.commanded_wrench.any()
