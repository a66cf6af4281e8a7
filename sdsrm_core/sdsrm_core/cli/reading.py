"""The flags that say how to read recordings."""

import dataclasses
from argparse import ArgumentParser, Namespace
from collections import defaultdict

from sdsrm_core.cli.arguments import pose, positive, quaternion
from sdsrm_core.cli.console import Console
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.loading import read_recordings
from sdsrm_core.demos.readers.advice import UnsettledError
from sdsrm_core.demos.readers.options import (
    ANGLE_UNITS,
    METRES_PER_UNIT,
    QUATERNION_ORDERS,
    Options,
)
from sdsrm_core.errors import SdsrmError
from sdsrm_core.report.text import counted


def add_reading_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("what a recording may leave open").add_argument
    add("--rate", type=positive, metavar="HZ", help="samples a second, where there are no stamps")
    add("--position-unit", choices=tuple(METRES_PER_UNIT), help="where the file does not state it")
    add("--quaternion-order", choices=QUATERNION_ORDERS, help="where columns have no names")
    add("--rotation", metavar="KIND", help="of three angles: rotvec, rpy or a sequence such as ZYZ")
    add("--angle-unit", choices=ANGLE_UNITS, help="where the file does not state it")
    add("--robot", metavar="ARM", help="for joints alone: panda, fr3 or a URDF")
    add("--fixed-orientation", type=quaternion, metavar="Q", help="for positions alone: x y z w")
    add("--topic", metavar="NAME", help="which pose to read, where a file holds several")
    add = parser.add_argument_group(
        "where things are",
        "WHERE is an array's name or the end of its path, column names with commas between, or "
        "numbers from 1, such as 2-4 or state:1-3.",
    ).add_argument
    for part in ("position", "orientation", "time", "joints", "gripper"):
        add(f"--{part}-from", metavar="WHERE")
    add = parser.add_argument_group("frames", "POSE is x y z qx qy qz qw.").add_argument
    add("--base-frame", metavar="NAME", help="a new name for the base frame")
    add("--tool-frame", metavar="NAME", help="a new name for the tool frame")
    add("--base-transform", type=pose, metavar="POSE", help="the recorded base in the new one")
    add("--tool-transform", type=pose, metavar="POSE", help="the new tool in the recorded one")


def reading_options(arguments: Namespace) -> Options:
    return Options(**{f.name: getattr(arguments, f.name) for f in dataclasses.fields(Options)})


def read_demos(arguments: Namespace, console: Console, *others: str) -> list[Demonstration]:
    """Read the files, and say how. If an error suggests a command, `others` are added to it."""
    try:
        demos, warnings, _ = read_recordings(
            arguments.files, reading_options(arguments), needs_gripper=arguments.job
        )
    except UnsettledError as error:
        raise SdsrmError(error.with_command(arguments.command, *others)) from error
    for warning in warnings:
        console.warn(warning)
    sources = defaultdict(list)
    for demo in demos:
        for note in demo.notes:
            sources[note].append(demo.source)
    for note, names in sources.items():
        subject = names[0] if len(names) == 1 else counted(len(names), "demonstration")
        console.say(f"{subject}: {note}")
    return demos
