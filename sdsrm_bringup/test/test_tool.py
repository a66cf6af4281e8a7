"""A tool's file, and the loads that the arm is told. This needs no ROS."""

from xml.etree import ElementTree

import numpy as np
import pytest

pytest.importorskip("yaml")

import yaml

from sdsrm_bringup.load import NO_LOAD, Load
from sdsrm_bringup.tool import Tool
from sdsrm_core import Robot, SdsrmError
from sdsrm_core.sim import HOME, urdf_path
from sdsrm_core.sim.scene import offset

INERTIA = [0.01, 0.001, 0.002, 0.001, 0.02, 0.003, 0.002, 0.003, 0.025]
FRAME = {"name": "gripper_tcp", "xyz": [0.01, 0.02, 0.15], "rpy": [np.pi / 2, 0.0, np.pi / 2]}
GRIPPER = {"mass": 0.9, "center_of_mass": [0.0, 0.01, 0.06], "inertia": INERTIA, "in_desk": False}


@pytest.fixture
def read(tmp_path):
    def read(**changes):
        content = {key: value for key, value in (GRIPPER | changes).items() if value is not None}
        (file := tmp_path / "gripper.yaml").write_text(yaml.safe_dump(content))
        return Tool.read(file)

    return read


@pytest.fixture
def panda():
    try:
        return ElementTree.parse(urdf_path()).getroot()
    except SdsrmError as error:
        pytest.skip(str(error))


@pytest.mark.parametrize("in_desk", [False, True])
def test_the_model_always_has_the_tool_and_the_arm_has_it_once(read, panda, in_desk):
    tool = read(in_desk=in_desk)
    tool.mount(panda, "panda_link8")
    link, joint = panda[-1], panda[-2]
    assert joint.find("parent").get("link") == "panda_link8"
    assert joint.find("origin").get("xyz") == "0.0 0.01 0.06"
    assert float(link.find("inertial/mass").get("value")) == 0.9
    inertia = link.find("inertial/inertia")
    pairs = ["".join(sorted(row + column)) for row in "xyz" for column in "xyz"]
    assert [float(inertia.get(f"i{pair}")) for pair in pairs] == INERTIA
    assert tool.load.mass == (0.0 if in_desk else 0.9)


def test_a_mass_that_is_given_twice_is_refused(tmp_path):
    (file := tmp_path / "gripper.yaml").write_text(f"{yaml.safe_dump(GRIPPER)}mass: 3.0")
    with pytest.raises(SdsrmError, match="'mass' is given twice"):
        Tool.read(file)


def test_the_frame_lies_on_the_flange_as_in_a_urdf(read, panda):
    read(frame=FRAME).mount(panda, "panda_link8")
    text = ElementTree.tostring(panda, encoding="unicode")
    flange, tool = (
        Robot.from_urdf(text, name).pose(HOME) for name in ("panda_link8", "gripper_tcp")
    )
    expected = offset(flange, FRAME["xyz"], (0.5, 0.5, 0.5, 0.5))
    assert tool.distance_to(expected) + tool.angle_to(expected) < 1e-6


def test_a_frame_of_the_arm_cannot_be_named_again(read, panda):
    with pytest.raises(SdsrmError, match="already has a frame 'panda_hand_tcp'"):
        read(frame=FRAME | {"name": "panda_hand_tcp"}).mount(panda, "panda_link8")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"in_desk": None}, "lacks in_desk"),
        ({"in_desk": "maybe"}, "true or false"),
        ({"centre_of_mass": [0, 0, 0]}, "'centre_of_mass' is unknown"),
        ({"mass": 900}, "0 to 5 kg"),
        ({"mass": float("nan")}, "mass is nan"),
        ({"mass": "heavy"}, "mass is 'heavy'"),
        ({"center_of_mass": [0, 0, 60]}, "in mm, write 0.06"),
        ({"inertia": [0.01, 0.01, 0.01]}, "Give 9 numbers"),
        ({"inertia": [3000, 0, 0, 0, 3000, 0, 0, 0, 1000]}, "in kg mm², write 0.003"),
        ({"inertia": [0.9, 0, 0, 0, 0.9, 0, 0, 0, 0.3]}, "too large for 0.9 kg"),
        ({"inertia": [1, 0, 0, 0, 0.1, 0, 0, 0, 0.1]}, "no real body"),
        ({"inertia": [1, 0.1, 0, 0, 1, 0, 0, 0, 1]}, "no real body"),
        ({"frame": FRAME | {"xyz": [0, 0, 150]}}, "in mm, write 0.15"),
        ({"frame": FRAME | {"name": None}}, "frame.name is empty"),
        ({"frame": FRAME | {"rpy": [0, 0, 45]}}, "in degrees, write 0.7854"),
        ({"frame": FRAME | {"name": "my tool"}}, "underscores"),
        ({"frame": "tcp"}, "Give keys"),
    ],
)
def test_a_slip_is_refused_with_its_file(read, changes, cause):
    with pytest.raises(SdsrmError, match=rf"gripper\.yaml.*{cause}"):
        read(**changes)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(SdsrmError, match=r"absent\.yaml"):
        Tool.read(tmp_path / "absent.yaml")


def test_a_mass_without_inertia_gets_that_of_a_ball(read):
    assert read(mass="5e-1", inertia=None).load.inertia == pytest.approx(5e-4 * np.eye(3))


def test_two_loads_join_as_their_particles_do():
    def body(masses, places):
        centre = masses @ places / masses.sum()
        spread = (masses * (places - centre).T) @ (places - centre)
        return Load(masses.sum(), centre, np.trace(spread) * np.eye(3) - spread)

    random = np.random.default_rng(0)
    masses, places = random.uniform(0.1, 0.3, 9), random.normal(0.1, 0.05, (9, 3))
    first, whole = body(masses[:4], places[:4]), body(masses, places)
    joined = first.joined(body(masses[4:], places[4:]))
    for part in ("mass", "center_of_mass", "inertia"):
        assert getattr(joined, part) == pytest.approx(getattr(whole, part))
    assert NO_LOAD.joined(first) is first.joined(NO_LOAD) is first
