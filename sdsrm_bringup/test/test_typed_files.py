"""Every kind of typed file: one slip is refused or harmless, and the manual agrees. No ROS."""

import math
import os
import random
import re
import string
from pathlib import Path

import pytest
from scipy.spatial.transform import Rotation

from sdsrm_bringup import tool
from sdsrm_bringup.gripper import read_gripper
from sdsrm_bringup.parameters import checked_files, last_value
from sdsrm_core import Job, SdsrmError, load_obstacles
from sdsrm_core.cell import obstacle_file
from sdsrm_core.job import Grasp, MoveStep, Release, SkillStep, Wait
from sdsrm_core.typed import Items, Number
from sdsrm_ros.hand.settings import HandSettings
from sdsrm_ros.parameters import NODES

DOCS = Path(__file__).parents[2] / "docs"
SLIPS = int(os.environ.get("SDSRM_SLIPS", 150))  # for each kind of file
# A number stands as <value unit>. No cell has more of a unit than this.
NUMBER = re.compile(r"<(\S+) ([^>]+)>")
PLAUSIBLE = {
    "m": 20,
    "rad": math.tau,
    "kg": 5,
    "kg m²": 0.5,
    "N": 300,
    "s": 3600,
    "m/s": 10,
    "1": 10,
}

OBSTACLES = """version: 1
obstacles:
  - {name: table, shape: box, size: [<1.2 m>, <1.3 m>, <0.04 m>],
     position: [<0.35 m>, <0.004 m>, <-0.02 m>]}
  - name: post
    shape: cylinder
    radius: <0.03 m>
    length: <0.6 m>
    position: [<0.5 m>, <-0.4 m>, <0.3 m>]
    quaternion: [<0.6 1>, 0, 0, <0.8 1>]
"""
TOOL = """mass: <0.9 kg>
center_of_mass: [<0.0005 m>, <0.01 m>, <0.06 m>]
in_desk: false
inertia: [<0.003 kg m²>, 0, 0, 0, <0.003 kg m²>, 0, 0, 0, <0.001 kg m²>]
frame: {name: tcp, xyz: [0, 0, <0.16 m>], rpy: [<0.02 rad>, 0, <0.785 rad>]}
"""
GRIPPER = """action: cmd
joint: knuckle
topic: states
closed_position: <0.79 rad>
open_position: <0.02 rad>
open_width: <0.085 m>
timeout: <8.5 s>
state_timeout: <0.5 s>
"""
PARAMETERS = """/**/sdsrm_executor:
  ros__parameters:
    position_tolerance: <0.005 m>
    orientation_tolerance: <0.05 rad>
    state_timeout: <0.25 s>
    limits: {linear_speed: <0.25 m/s>, hold_force: <20.5 N>}
    workspace:
      lower: [<0.2 m>, <-0.5 m>, <0.05 m>]
/**/sdsrm_controller:
  ros__parameters:
    max_spring_force: <25.5 N>
    near_angle: <0.2 rad>
"""
JOB = """version: 1
steps:
  - {name: up, speed: <0.5 1>,
     move_to: {position: [<0.4 m>, <-0.01 m>, <0.3 m>], quaternion: [<0.6 1>, <0.8 1>, 0, 0]}}
  - grasp:
      width: <0.028 m>
      force: <30.5 N>
      mass: <0.5 kg>
      tolerance: <0.005 m>
  - wait: <0.5 s>
  - release: {width: <0.08 m>}
"""


def job_numbers(file):
    up, grasp, wait, release = Job.load(file).steps
    numbers = [up.speed, *up.goal.position, *up.goal.quaternion[:2], grasp.width, grasp.force]
    return [*numbers, grasp.mass, grasp.tolerance, wait.seconds, release.width]


def obstacle_numbers(file):
    table, post = load_obstacles(file)
    numbers = [*table.size, *table.pose.position, post.size[0] / 2, post.size[2]]
    return [*numbers, *post.pose.position, *post.pose.quaternion[[0, 3]]]


def tool_numbers(file):
    read = tool.Tool.read(file)
    body, pose = read.body, read.frame[1]
    roll, _, yaw = Rotation.from_quat(pose.quaternion.copy()).as_euler("xyz")
    return [body.mass, *body.center_of_mass, *body.inertia.diagonal(), pose.position[2], roll, yaw]


def gripper_numbers(file):
    return list(vars(HandSettings.checked(read_gripper(file))).values())[4:]


def parameter_numbers(file):
    def value(name, node="sdsrm_executor"):
        return last_value(checked_files(str(file)), node, name, None)

    return [
        *map(value, ("position_tolerance", "orientation_tolerance", "state_timeout")),
        *value("limits").values(),
        *value("workspace")["lower"],
        *(value(name, "sdsrm_controller") for name in ("max_spring_force", "near_angle")),
    ]


KINDS = {
    "job": (JOB, job_numbers),
    "obstacles": (OBSTACLES, obstacle_numbers),
    "tool": (TOOL, tool_numbers),
    "gripper": (GRIPPER, gripper_numbers),
    "parameters": (PARAMETERS, parameter_numbers),
}


def misspelt(template, draw):
    """The template with one letter of a key dropped, changed or added, and where that is."""
    key = draw.choice(list(re.finditer(r"\w+(?=:)", template)))
    at = draw.randrange(*key.span())
    letter = draw.choice([each for each in string.ascii_lowercase if each != template[at]])
    new = draw.choice(["", letter, letter + template[at]])
    return template[:at] + new + template[at + 1 :], at


def mistyped(template, draw):
    """The same with a number times 1000, in degrees, or with a decimal comma."""
    number = draw.choice(list(NUMBER.finditer(template)))
    slips = [f"{1000 * float(number[1]):g}", number[1].replace(".", ",")]
    slips += [f"{math.degrees(float(number[1])):.4g}"] * (number[2] == "rad")
    start, end = number.span(1)
    return template[:start] + draw.choice(slips) + template[end:], start


@pytest.mark.parametrize("kind", KINDS)
def test_one_slip_is_refused_with_its_place_or_is_plausible_and_read_as_typed(kind, tmp_path):
    (template, read), file, draw = KINDS[kind], tmp_path / "a.job.yaml", random.Random(kind)

    def check_is_read_as_typed(text):
        file.write_text(NUMBER.sub(r"\1", text))
        numbers = read(file)
        typed = [(float(value.replace(",", ".")), unit) for value, unit in NUMBER.findall(text)]
        assert numbers == pytest.approx([value for value, _ in typed]), text
        assert all(abs(value) <= PLAUSIBLE[unit] for value, unit in typed), text

    check_is_read_as_typed(template)
    for _ in range(SLIPS):
        slip = draw.choice([misspelt, mistyped])
        text, at = slip(template, draw)
        try:
            check_is_read_as_typed(text)
        except SdsrmError as error:
            place = re.match(rf"{re.escape(str(file))}, line (\d+): ", str(error))
            # Of a key with others under it, the first of those may be named.
            assert place and int(place[1]) - text.count("\n", 0, at) in (1, 2), (error, text)
        else:
            assert slip is mistyped, text


TABLES = [
    ("jobs.md", Grasp.VALUE.fields | MoveStep.VALUE.fields | SkillStep.OPTIONS),
    ("jobs.md", Release.VALUE.fields | {"wait": Wait.VALUE}),
    ("robot.md", obstacle_file.KEYS),
    ("real-arm.md", tool.KEYS | tool.KEYS["frame"].fields),
    ("real-arm.md", NODES["sdsrm_hand"]),
    ("ros.md", NODES["sdsrm_executor"]),
    ("ros.md", NODES["sdsrm_recorder"]),
    ("ros.md", NODES["sdsrm_sim"]),
    ("pendant.md", NODES["sdsrm_pendant"]),
]


@pytest.mark.parametrize(("page", "fields"), TABLES, ids=[page for page, _ in TABLES])
def test_the_manuals_tables_agree_with_the_declarations(page, fields):
    rows = re.findall(r"^\|([^|]*)\|(.*)", (DOCS / page).read_text(), re.MULTILINE)
    for key in fields.keys() - {"skills_dir"}:  # Three nodes share that, and the prose has it.
        field = fields[key]
        own = [rest for names, rest in rows if re.search(rf"`{re.escape(key)}(`|: )", names)]
        if isinstance(field.item if isinstance(field, Items) else field, Number):
            own = [row for row in own if field.allowed in row]
        if type(field.default) in (int, float):
            own = [
                row for row in own if f"{field.default:g}" in re.split("[ ;|]+", row.split("|")[0])
            ]
        assert own, f"{page} has no row for {key} with {field.default} and {field.allowed}"
