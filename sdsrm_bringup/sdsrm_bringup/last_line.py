"""Puts the cause of a failed launch on its last line, below the other processes' exit messages."""

import atexit
import sys

from launch import Action
from launch.actions import RegisterEventHandler
from launch.event_handlers import OnProcessIO

_MARK = "error: "


def repeat_error_of(process: Action) -> Action:
    """When the launch has ended, print once more the line of `process` that begins with error:."""
    chunks: list[bytes] = []

    def repeat() -> None:
        lines = b"".join(chunks).decode(errors="replace").splitlines()
        if errors := [line for line in lines if line.startswith(_MARK)]:
            sys.stdout.flush()
            print(errors[-1], file=sys.stderr)

    atexit.register(repeat)
    return RegisterEventHandler(
        OnProcessIO(target_action=process, on_stderr=lambda event: chunks.append(event.text))
    )
