"""sdsrm inspect."""

import json
import os
import zipfile
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from sdsrm_core.cli.arguments import check_output, is_job
from sdsrm_core.cli.console import Console
from sdsrm_core.cli.reading import add_reading_arguments, reading_options
from sdsrm_core.demos.loading import SUFFIXES, read_recordings
from sdsrm_core.demos.readers.advice import UnsettledError
from sdsrm_core.errors import SdsrmError
from sdsrm_core.job import Job
from sdsrm_core.report.pages import write_skill_report
from sdsrm_core.report.summary import (
    facts,
    replay_error_text,
    step_rows,
    summarise,
    summarise_demonstrations,
    summarise_job,
    summarise_recording,
)
from sdsrm_core.report.text import pose_text
from sdsrm_core.skill.skill import Skill

SUMMARY = "Show a skill's or a job's fit and warnings, or how a recording would be read."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("skill", metavar="FILE", help="a skill, a job or a recording")
    parser.add_argument("--json", action="store_true", help="print JSON, in metres and radians")
    parser.add_argument("--report", metavar="FILE.html", help="also write a report with plots")
    add_reading_arguments(parser)


def run(arguments: Namespace, console: Console) -> int:
    if is_job(arguments.skill):
        _inspect_job(arguments.skill, arguments, console)
    elif _is_recording(arguments.skill):
        _inspect_recording(arguments.skill, arguments, console)
    else:
        _inspect_skill(arguments.skill, arguments, console)
    return 0


def _inspect_skill(path: str, arguments: Namespace, console: Console) -> None:
    if arguments.report is not None:
        check_output(arguments.report, [path])
    console.progress("Loading")
    skill = Skill.load(path)
    summary = summarise(skill)
    if arguments.report is not None:
        write_skill_report(arguments.report, path, skill, console.progress)
    if arguments.json:
        return console.say(json.dumps(summary, indent=2))
    console.say(path)
    console.table(facts(skill))
    console.say("\nDemonstrations")
    for demo in summary["demonstrations"]:
        fit = f"mean replay error {replay_error_text(demo)}"
        console.bullets(f"  {demo['source']}: {demo['duration']:.2f} s; {fit}", demo["notes"], 4)
    _list_warnings(skill.warnings, console)
    if arguments.report is not None:
        console.say(f"\nWrote {arguments.report}")


def _inspect_job(path: str, arguments: Namespace, console: Console) -> None:
    if arguments.report is not None:
        raise SdsrmError(f"{path}: is a job, and --report needs a skill. Name one beside it.")
    job = Job.load(path)
    if arguments.json:
        return console.say(json.dumps(summarise_job(job), indent=2))
    console.say(path)
    console.table(step_rows(job))
    console.say("\nMean replay errors")
    console.table(
        [
            (name, demo["source"], replay_error_text(demo))
            for name, skill in job.skills.items()
            for demo in summarise_demonstrations(skill)
        ]
    )
    warnings = [f"{name}: {text}" for name, skill in job.skills.items() for text in skill.warnings]
    _list_warnings(warnings, console)


def _inspect_recording(path: str, arguments: Namespace, console: Console) -> None:
    """Show what a file contains and how it would be read, or which options it needs."""
    if arguments.report is not None:
        raise SdsrmError(f"{path}: is a recording, and --report needs a skill. Train it first.")
    try:
        demos, warnings, contents = read_recordings(path, reading_options(arguments))
    except UnsettledError as error:
        advice = error.with_command("train", "-o", "new.skill")
        return console.say(json.dumps({"problem": advice}, indent=2) if arguments.json else advice)
    if arguments.json:
        recordings = [summarise_recording(demo) for demo in demos]
        summary = {"holds": contents, "demonstrations": recordings, "warnings": warnings}
        return console.say(json.dumps(summary, indent=2))
    for file, lines in contents.items():
        console.say("\n  ".join([f"{file} holds", *lines]))
    console.say("\nDemonstrations")
    for demo in demos:
        heading = f"  {demo.source}: {len(demo.times)} samples, {demo.duration:.2f} s"
        frames = f"{demo.tool_frame or 'the tool'} in {demo.base_frame or 'an unnamed frame'}"
        ends = f"from {pose_text(demo.pose(0))}", f"to {pose_text(demo.pose(-1))}"
        console.bullets(heading, [*demo.notes, frames, *ends], 4)
    _list_warnings(warnings, console)


def _list_warnings(warnings: Sequence[str], console: Console) -> None:
    console.bullets("\nWarnings" if warnings else "\nNo warnings.", warnings, 2)


def _is_recording(path: str) -> bool:
    """Decide by the suffix, unless the file is a skill, which may have any name."""
    try:
        with zipfile.ZipFile(path) as archive:
            if "manifest.npy" in archive.namelist():
                return False
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        pass
    return os.path.isdir(path) or path.lower().endswith((*SUFFIXES, "metadata.yaml"))
