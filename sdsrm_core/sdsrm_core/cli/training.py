"""sdsrm train."""

import os
from argparse import ArgumentParser, Namespace
from collections import defaultdict

from sdsrm_core.cli.arguments import check_output, positive
from sdsrm_core.cli.console import Console
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.loading import SUFFIXES, load_demos
from sdsrm_core.demos.readers.track import METRES_PER_UNIT, QUATERNION_ORDERS
from sdsrm_core.dynamics.learning import METHODS
from sdsrm_core.errors import SdsrmError
from sdsrm_core.report.text import counted, pose_text
from sdsrm_core.skill.options import STIFFNESS_MODES
from sdsrm_core.skill.skill import Skill
from sdsrm_core.skill.training import train

SUMMARY = "Learn a skill from recordings."


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="text, NumPy arrays, ROS bags, or folders of them")
    add("-o", "--output", required=True, metavar="SKILL", help="the skill file to write")
    add("--method", choices=METHODS, default="blend", help="gmr is the paper's (default: blend)")
    add(
        "--stiffness",
        choices=STIFFNESS_MODES,
        default="variable",
        help="variable is soft where the demonstrations differ (default: variable)",
    )
    add = parser.add_argument_group("what a recording may leave open").add_argument
    add("--rate", type=positive, metavar="HZ", help="samples a second, where there are no stamps")
    add("--position-unit", choices=tuple(METRES_PER_UNIT), help="where the file does not state it")
    add("--quaternion-order", choices=tuple(QUATERNION_ORDERS), help="where columns have no names")
    add("--topic", metavar="NAME", help="which pose to read, where a file holds several")


def run(arguments: Namespace, console: Console) -> int:
    check_output(arguments.output, arguments.files)
    _protect_recording(arguments.output)
    console.progress("Reading")
    demos = load_demos(
        arguments.files,
        rate=arguments.rate,
        position_unit=arguments.position_unit,
        quaternion_order=arguments.quaternion_order,
        topic=arguments.topic,
    )
    _say_how_they_were_read(demos, console)
    console.progress("Training")
    skill = train(demos, arguments.method, arguments.stiffness)
    skill.save(arguments.output)
    console.say(
        f"Wrote {arguments.output}: {counted(len(demos), 'demonstration')}, "
        f"{skill.duration:.1f} s, goal {pose_text(skill.goal)}"
    )
    return 0


def _say_how_they_were_read(demos: list[Demonstration], console: Console) -> None:
    sources = defaultdict(list)
    for demo in demos:
        for note in demo.notes:
            sources[note].append(demo.source)
    for note, names in sources.items():
        subject = names[0] if len(names) == 1 else counted(len(names), "demonstration")
        console.say(f"{subject}: {note}")


def _protect_recording(path: str) -> None:
    """`-o *.csv` is an easy slip, and would replace the first recording with the skill."""
    if not (path.lower().endswith(SUFFIXES) and os.path.isfile(path) and os.path.getsize(path)):
        return
    try:
        Skill.load(path)
    except SdsrmError as error:
        raise SdsrmError(
            f"{path}: looks like a recording, and would be overwritten. "
            "Give -o a name such as pour.skill."
        ) from error
