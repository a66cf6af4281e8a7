"""The Gazebo scenes are the MuJoCo ones. This needs no ROS."""

from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sdsrm_bringup import urdf
from sdsrm_bringup.gazebo_scene import SETTINGS, furnished_world
from sdsrm_core import Pose
from sdsrm_core.sim import SimulatedArm
from sdsrm_core.sim.tasks.bottles import BOTTLE_MASS, TAUGHT_SPOT
from sdsrm_core.sim.tasks.plate import DRILLING
from sdsrm_core.sim.tasks.rack import STACKING

EMPTY_WORLD = Path(__file__).parents[1] / "worlds" / "empty.sdf"


def numbers(text):
    return np.array(text.split(), float)


@pytest.mark.parametrize("name", SETTINGS)
def test_each_fixture_stands_where_it_does_in_mujoco(name):
    scene = SETTINGS[name].scene
    world = furnished_world(EMPTY_WORLD, scene, Path("arm.urdf"))
    solids = world.findall("world/model[static='true']/link/collision")
    for solid, shape in zip(solids, scene.fixtures, strict=True):
        place, (roll, pitch, yaw) = numbers(solid.findtext("pose")).reshape(2, 3)
        pose = Pose(place, Rotation.from_euler("ZYX", [yaw, pitch, roll]).as_quat())
        assert pose.distance_to(shape.pose) < 1e-9
        assert pose.angle_to(shape.pose) < 1e-6
        assert numbers(solid.findtext("geometry/box/size")) == pytest.approx(shape.size)


def test_the_bottle_is_free_and_as_heavy_as_in_mujoco():
    world = furnished_world(EMPTY_WORLD, SETTINGS["bottles"].scene, Path("arm.urdf"))
    bottle = world.find("world/model[@name='bottle']")
    assert bottle.find("static") is None
    assert numbers(bottle.findtext("pose"))[:3] == pytest.approx(TAUGHT_SPOT.position)
    assert float(bottle.findtext("link/inertial/mass")) == pytest.approx(BOTTLE_MASS)
    assert numbers(bottle.findtext("link/inertial/pose"))[2] == pytest.approx(0.074)


@pytest.mark.parametrize(("name", "task"), [("rack", STACKING), ("drilling", DRILLING)])
def test_the_arm_starts_where_the_task_does(name, task):
    pytest.importorskip("mujoco")
    pose = SimulatedArm(task.scene, joints=SETTINGS[name].start).pose
    assert pose.distance_to(task.starts[0]) < 1e-3
    assert pose.angle_to(task.starts[0]) < 0.01


def test_a_capsule_becomes_a_cylinder_between_two_spheres():
    capsule = next(shape for shape in STACKING.scene.held if shape.rounded)
    robot = Element("robot")
    urdf.add_solid(robot, "shoulder", "tool", capsule)
    radius, half = 0.032, 0.03
    ends = robot.findall("link/collision/geometry/sphere/../../origin")
    assert [numbers(end.get("xyz"))[2] for end in ends] == pytest.approx([-half, half])
    cylinder = robot.find("link/collision/geometry/cylinder")
    assert float(cylinder.get("radius")) == radius
    assert float(cylinder.get("length")) == pytest.approx(2 * half)
    assert float(robot.find("link/inertial/mass").get("value")) == capsule.mass
