"""The command line of `teach`."""

import argparse
import sys
from collections.abc import Callable

from rclpy.utilities import remove_ros_args

from sdsrm_core import SdsrmError
from sdsrm_core.cli.settings import add_setting_arguments, given_settings
from sdsrm_core.errors import require_positive
from sdsrm_core.job import Grasp
from sdsrm_core.job.hand import DEFAULT_FORCE
from sdsrm_core.motion.limits import require_stiffness_scale
from sdsrm_core.skill.options import WORK_LENGTH
from sdsrm_ros.client import Client
from sdsrm_ros.library import check_name
from sdsrm_ros.teach.key_controls import KeyControls
from sdsrm_ros.teach.keyboard import Keyboard
from sdsrm_ros.teach.screen import HELP

_TIMEOUT = 10.0  # s for an answer. The keys wait meanwhile, so it is short.


def main(must_stop: Callable[[], bool]) -> int:
    parser = argparse.ArgumentParser(
        prog="teach",
        description="Record, train and run a skill or a job with single key presses.",
        epilog=f"keys:\n{HELP}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("name", help="the skill or job")
    parser.add_argument("--namespace", default="", help="the arm's namespace")
    parser.add_argument("--speed", type=float, default=1.0, help="a factor on the taught speed")
    parser.add_argument("--mass", type=float, default=0.0, help="of a job's object, in kg")
    parser.add_argument(
        "--force", type=float, default=0.0, help="of the fingers, in N (default: 30)"
    )
    parser.add_argument("--stiffness-scale", type=float, default=1.0, help="of each run, up to 1")
    add_setting_arguments(parser.add_argument_group("training", "The next training keeps these."))
    arguments = parser.parse_args(remove_ros_args()[1:])
    try:
        name, settings = check_name(arguments.name), given_settings(arguments)
        running = {
            "speed": require_positive("--speed", arguments.speed),
            "stiffness_scale": require_stiffness_scale(arguments.stiffness_scale),
        }
        Grasp(
            "grasp", mass=arguments.mass, force=arguments.force or DEFAULT_FORCE
        )  # It checks them.
        for end in ("approach", "departure"):
            WORK_LENGTH.read(f"--{end}", settings.get(end, 0.0))
        training = settings | {key: getattr(arguments, key) for key in ("mass", "force", "reset")}
        keyboard = Keyboard()
        with Client(arguments.namespace, _TIMEOUT, sys.argv) as client, keyboard:
            KeyControls(client, keyboard, must_stop, name, running, training).serve()
    except SdsrmError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0
