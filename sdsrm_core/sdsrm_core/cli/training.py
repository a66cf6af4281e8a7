"""sdsrm train."""

from argparse import ArgumentParser, Namespace
from typing import Any

from sdsrm_core.cli.arguments import check_output, not_negative, positive
from sdsrm_core.cli.console import Console
from sdsrm_core.cli.reading import add_reading_arguments, read_demos
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.dynamics.learning import METHODS
from sdsrm_core.errors import SdsrmError
from sdsrm_core.job.reading import SUFFIX
from sdsrm_core.job.training import earlier_job, train_job
from sdsrm_core.job.writing import check_job_name
from sdsrm_core.report.summary import step_rows
from sdsrm_core.report.text import counted, pose_text
from sdsrm_core.skill.options import STIFFNESS_MODES
from sdsrm_core.skill.training import train

SUMMARY = "Learn a skill from recordings, or a job from ones with a gripper."
_DEFAULTS = {"method": "blend", "stiffness": "variable", "approach": 0.0, "departure": 0.0}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="tables, arrays, ROS bags, or folders of them")
    add("-o", "--output", required=True, metavar="FILE", help="NAME.skill, or NAME.job.yaml")
    add("--method", choices=METHODS, default="blend", help="gmr is the paper's (default: blend)")
    add(
        "--stiffness",
        choices=STIFFNESS_MODES,
        default="variable",
        help="variable is soft where the demonstrations differ (default: variable)",
    )
    for name, end in (("approach", "end"), ("departure", "beginning")):
        meaning = (
            f"metres at the path's {end} that keep their shape, besides the work that is found"
        )
        add(f"--{name}", type=not_negative, default=0.0, metavar="M", help=meaning)
    add = parser.add_argument_group("for a job").add_argument
    add("--job", action="store_true", help="split where the hand closes or opens")
    add("--mass", type=not_negative, metavar="KG", help="of the object, which the arm compensates")
    add("--force", type=positive, metavar="N", help="of the fingers (default: 30)")
    add_reading_arguments(parser)


def run(arguments: Namespace, console: Console) -> int:
    check_output(arguments.output, arguments.files, is_trained=True)
    _check_kind(arguments)
    console.progress("Reading")
    demos = read_demos(arguments, console, *_choices(arguments), "-o", arguments.output)
    console.progress("Training")
    if arguments.job:
        return _train_job(demos, arguments, console)
    skill = train(demos, **_training_options(arguments))
    skill.save(arguments.output)
    console.say(
        f"Wrote {arguments.output}: {counted(len(demos), 'demonstration')}, "
        f"{skill.duration:.1f} s, goal {pose_text(skill.goal)}"
    )
    return 0


def _train_job(demos: list[Demonstration], arguments: Namespace, console: Console) -> int:
    settings = {"mass": arguments.mass, "force": arguments.force}
    earlier = earlier_job(arguments.output)
    job = train_job(demos, **_training_options(arguments), **settings, like=earlier)
    job.save(arguments.output)
    console.say(
        f"Wrote {arguments.output} and {counted(len(job.skills), 'skill')} beside it, "
        f"from {counted(len(demos), 'demonstration')}"
    )
    console.table(step_rows(job))
    return 0


def _training_options(arguments: Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in _DEFAULTS}


def _check_kind(arguments: Namespace) -> None:
    if arguments.job:
        check_job_name(arguments.output)
    elif arguments.output.endswith(SUFFIX) or (arguments.mass, arguments.force) != (None, None):
        raise SdsrmError(f"--mass, --force and a name with {SUFFIX} are for a job. Add --job.")


def _choices(arguments: Namespace) -> list[str]:
    """The options other than those of reading, as they would be typed."""
    defaults = {**_DEFAULTS, "mass": None, "force": None}
    changed = [name for name, default in defaults.items() if getattr(arguments, name) != default]
    words = [word for name in changed for word in (f"--{name}", str(getattr(arguments, name)))]
    return ["--job"] * arguments.job + words
