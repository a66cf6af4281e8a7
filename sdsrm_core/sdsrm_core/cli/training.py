"""sdsrm train."""

import contextlib
from argparse import ArgumentParser, Namespace
from typing import Any

from sdsrm_core.cli.arguments import check_output, not_negative, positive
from sdsrm_core.cli.console import Console
from sdsrm_core.cli.reading import add_reading_arguments, read_demos
from sdsrm_core.cli.settings import add_setting_arguments, given_settings
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.readers.options import flag
from sdsrm_core.errors import SdsrmError
from sdsrm_core.job.job import Job
from sdsrm_core.job.reading import SUFFIX
from sdsrm_core.job.training import earlier_job, settings_of, train_job
from sdsrm_core.job.writing import check_job_name
from sdsrm_core.report.summary import step_rows
from sdsrm_core.report.text import counted, pose_text
from sdsrm_core.skill.options import renewed_settings
from sdsrm_core.skill.skill import Skill
from sdsrm_core.skill.training import train

SUMMARY = "Learn a skill from recordings, or a job from ones with a gripper."


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="tables, arrays, ROS bags, or folders of them")
    add("-o", "--output", required=True, metavar="FILE", help="NAME.skill, or NAME.job.yaml")
    group = parser.add_argument_group("settings", "Training the same output again keeps them.")
    add_setting_arguments(group)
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
    skill = train(demos, **_settings(arguments, _earlier_skill(arguments.output), console))
    skill.save(arguments.output)
    console.say(
        f"Wrote {arguments.output}: {counted(len(demos), 'demonstration')}, "
        f"{skill.duration:.1f} s, goal {pose_text(skill.goal)}"
    )
    return 0


def _train_job(demos: list[Demonstration], arguments: Namespace, console: Console) -> int:
    grasp = {"mass": arguments.mass, "force": arguments.force}
    earlier = earlier_job(arguments.output)
    job = train_job(demos, **_settings(arguments, earlier, console), **grasp, like=earlier)
    job.save(arguments.output)
    console.say(
        f"Wrote {arguments.output} and {counted(len(job.skills), 'skill')} beside it, "
        f"from {counted(len(demos), 'demonstration')}"
    )
    console.table(step_rows(job))
    return 0


def _earlier_skill(path: str) -> Skill | None:
    """One that does not open is trained again for just that reason."""
    with contextlib.suppress(SdsrmError):
        return Skill.load(path)
    return None


def _settings(
    arguments: Namespace, earlier: Skill | Job | None, console: Console
) -> dict[str, Any]:
    kept = {} if arguments.reset else settings_of(earlier)
    settings, news = renewed_settings(kept, given_settings(arguments))
    if news:
        console.say(news)
    return settings


def _check_kind(arguments: Namespace) -> None:
    if arguments.job:
        check_job_name(arguments.output)
    elif arguments.output.endswith(SUFFIX) or (arguments.mass, arguments.force) != (None, None):
        raise SdsrmError(f"--mass, --force and a name with {SUFFIX} are for a job. Add --job.")


def _choices(arguments: Namespace) -> list[str]:
    """The options other than those of reading, as they would be typed."""
    given = given_settings(arguments) | {"mass": arguments.mass, "force": arguments.force}
    words = [
        w for name, value in given.items() if value is not None for w in (flag(name), str(value))
    ]
    return ["--job"] * arguments.job + ["--reset"] * arguments.reset + words
