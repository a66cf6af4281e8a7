"""From a command line to an exit status."""

import argparse
import importlib.metadata
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from sdsrm_core.cli import demo, inspection, rollout, simulation, training
from sdsrm_core.cli.arguments import join_poses
from sdsrm_core.cli.console import Console
from sdsrm_core.errors import SdsrmError, SdsrmWarning

_BAD_INPUT = 2  # argparse's exit status for it
_INTERRUPTED = 130  # 128 + SIGINT, as a shell reports it
_PIPE_CLOSED = 141  # 128 + SIGPIPE
_COMMANDS = {
    "demo": demo,
    "train": training,
    "inspect": inspection,
    "rollout": rollout,
    "simulate": simulation,
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SdsrmError(f"{message.rstrip('.')}. See '{self.prog} --help'.")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the sdsrm command on `argv`, by default the process's, and return its exit status."""
    with Console() as console, warnings.catch_warnings():
        warnings.simplefilter("always", SdsrmWarning)
        warnings.showwarning = lambda message, *_, **__: console.warn(str(message))
        try:
            arguments = _parser().parse_args(join_poses(sys.argv[1:] if argv is None else argv))
            return _COMMANDS[arguments.command].run(arguments, console)
        except SdsrmError as error:
            console.fail(str(error))
            return _BAD_INPUT
        except KeyboardInterrupt:
            console.fail("Interrupted.")
            return _INTERRUPTED
        except BrokenPipeError:
            # Python flushes stdout at exit, which would raise this error again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return _PIPE_CLOSED


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="sdsrm",
        description="Learn stable skills for position, orientation and stiffness from "
        "demonstrations, and try them on a simulated Panda.",
        epilog="Begin with 'sdsrm demo'. 'sdsrm COMMAND --help' lists a command's options.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"sdsrm {_version()}")
    commands = parser.add_subparsers(dest="command", required=True, title="commands")
    for name, module in _COMMANDS.items():
        command = commands.add_parser(
            name, help=module.SUMMARY, description=module.SUMMARY, allow_abbrev=False
        )
        module.add_arguments(command)
    return parser


def _version() -> str:
    try:
        return importlib.metadata.version("sdsrm-core")
    except importlib.metadata.PackageNotFoundError:
        return "(not installed)"
