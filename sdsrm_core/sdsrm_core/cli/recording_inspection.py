"""sdsrm inspect, on a recording."""

import json
import os
import zipfile
from argparse import Namespace
from typing import Any

from sdsrm_core.cli.console import Console
from sdsrm_core.cli.reading import reading_options
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.loading import SUFFIXES, read_recordings
from sdsrm_core.demos.readers.advice import UnsettledError
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import pose_values
from sdsrm_core.report.text import pose_text


def is_recording(path: str) -> bool:
    """By its suffix, though a skill may have any name."""
    try:
        with zipfile.ZipFile(path) as archive:
            if "manifest.npy" in archive.namelist():
                return False
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        pass
    return os.path.isdir(path) or path.lower().endswith((*SUFFIXES, "metadata.yaml"))


def inspect_recording(path: str, arguments: Namespace, console: Console) -> int:
    """Show what a file holds and how it would be read, or which options it needs."""
    if arguments.report is not None:
        raise SdsrmError(f"{path}: is a recording, and --report needs a skill. Train it first.")
    try:
        demos, warnings, holds = read_recordings(path, reading_options(arguments))
    except UnsettledError as error:
        advice = error.with_command("train", "-o", "new.skill")
        console.say(json.dumps({"problem": advice}, indent=2) if arguments.json else advice)
        return 0
    if arguments.json:
        summary = {"holds": holds, "demonstrations": [*map(_facts, demos)], "warnings": warnings}
        console.say(json.dumps(summary, indent=2))
        return 0
    for file, lines in holds.items():
        console.say("\n  ".join([f"{file} holds", *lines]))
    console.say("\nDemonstrations")
    for demo in demos:
        console.say(f"  {demo.source}: {len(demo.times)} samples, {demo.duration:.2f} s")
        frames = f"{demo.tool_frame or 'the tool'} in {demo.base_frame or 'an unnamed frame'}"
        ends = f"from {pose_text(demo.pose(0))}", f"to {pose_text(demo.pose(-1))}"
        console.say("\n".join(f"    - {line}" for line in (*demo.notes, frames, *ends)))
    console.say("\n  - ".join(["\nWarnings", *warnings]) if warnings else "\nNo warnings.")
    return 0


def _facts(demo: Demonstration) -> dict[str, Any]:
    return {
        "source": demo.source,
        "samples": len(demo.times),
        "duration": demo.duration,
        "base_frame": demo.base_frame,
        "tool_frame": demo.tool_frame,
        "start": pose_values(demo.pose(0)),
        "end": pose_values(demo.pose(-1)),
        "notes": demo.notes,
    }
