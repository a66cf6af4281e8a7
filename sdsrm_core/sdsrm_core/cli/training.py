"""sdsrm train."""

import os
from argparse import ArgumentParser, Namespace

from sdsrm_core.cli.arguments import check_output
from sdsrm_core.cli.console import Console
from sdsrm_core.cli.reading import add_reading_arguments, read_demos
from sdsrm_core.demos.loading import SUFFIXES
from sdsrm_core.dynamics.learning import METHODS
from sdsrm_core.errors import SdsrmError
from sdsrm_core.report.text import counted, pose_text
from sdsrm_core.skill.options import STIFFNESS_MODES
from sdsrm_core.skill.skill import Skill
from sdsrm_core.skill.training import train

SUMMARY = "Learn a skill from recordings."


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="tables, arrays, ROS bags, or folders of them")
    add("-o", "--output", required=True, metavar="SKILL", help="the skill file to write")
    add("--method", choices=METHODS, default="blend", help="gmr is the paper's (default: blend)")
    add(
        "--stiffness",
        choices=STIFFNESS_MODES,
        default="variable",
        help="variable is soft where the demonstrations differ (default: variable)",
    )
    add_reading_arguments(parser)


def run(arguments: Namespace, console: Console) -> int:
    check_output(arguments.output, arguments.files)
    _protect_recording(arguments.output)
    console.progress("Reading")
    choices = ["--method", arguments.method] * (arguments.method != "blend")
    choices += ["--stiffness", arguments.stiffness] * (arguments.stiffness != "variable")
    demos = read_demos(arguments, console, *choices, "-o", arguments.output)
    console.progress("Training")
    skill = train(demos, arguments.method, arguments.stiffness)
    skill.save(arguments.output)
    console.say(
        f"Wrote {arguments.output}: {counted(len(demos), 'demonstration')}, "
        f"{skill.duration:.1f} s, goal {pose_text(skill.goal)}"
    )
    return 0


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
