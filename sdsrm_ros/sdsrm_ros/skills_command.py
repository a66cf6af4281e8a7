"""List, rename and remove skills, and set recordings aside, through the trainer."""

import argparse
import sys
from typing import Any

from rclpy.utilities import remove_ros_args

from sdsrm_core import SdsrmError
from sdsrm_core.errors import require_choice
from sdsrm_ros import skill_text
from sdsrm_ros.client import Client, require_success

_TIMEOUT = 10.0  # s for the trainer to appear and answer
_EDITS: dict[str, tuple[Any, ...]] = {
    "set-aside": (Client.set_aside, "leave a recording out of training", "name", "recording"),
    "restore": (Client.restore, "take a recording back", "name", "recording"),
    "rename": (Client.rename_skill, "rename a skill and its recordings", "name", "new_name"),
    "remove": (Client.remove_skill, "move a skill and its recordings out of the list", "name"),
}


def main() -> int:
    arguments = _parser().parse_args(remove_ros_args()[1:])
    try:
        with Client(arguments.namespace, _TIMEOUT, sys.argv) as client:
            print(_perform(client, arguments))
    except SdsrmError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="skills", description=__doc__)
    parser.add_argument("--namespace", default="", help="the arm's namespace")
    parser.set_defaults(command="list", name=None)
    commands = parser.add_subparsers(dest="command")
    listing = commands.add_parser("list", help="list the skills, or one skill's recordings")
    listing.add_argument("name", nargs="?")
    for command, (_, purpose, *operands) in _EDITS.items():
        edit = commands.add_parser(command, help=purpose)
        for operand in operands:
            edit.add_argument(operand)
    return parser


def _perform(client: Client, arguments: argparse.Namespace) -> str:
    if arguments.command in _EDITS:
        edit, _, *operands = _EDITS[arguments.command]
        return require_success(edit(client, *(getattr(arguments, o) for o in operands))).message
    skills = client.skills()
    if arguments.name is not None:
        return skill_text.listing(skills[require_choice("The skill", arguments.name, skills)])
    return "\n".join(map(skill_text.summary, skills.values())) or "There are no skills yet."
