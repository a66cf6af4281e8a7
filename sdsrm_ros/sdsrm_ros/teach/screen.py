"""What `teach` prints."""

import contextlib
import select
import sys
from typing import Any

HELP = """\
  r  record: the arm goes limp     x  run the skill; any other key stops it
  s  stop, keep, and hold          p  preview the run, without moving
  d  discard this or the last one  b  go back to the start, in a straight line
  g  guide without recording       l  list the recordings
  t  train on the recordings       a  set one aside, or take it back
  q  quit                          (space and Escape work like s)"""


def say(text: str, end: str = "\n") -> None:
    with contextlib.suppress(OSError):  # A closed terminal must not keep the arm from stopping.
        sys.stdout.write(f"\r\x1b[K{text}{end}")
        sys.stdout.flush()


def show_progress(text: str) -> None:
    """Left out if the terminal takes no output, because the stop keys must go on working."""
    if select.select([], [sys.stdout], [], 0.0)[1]:
        say(text, end="")


def describe_run(feedback: Any) -> str:
    held = ", waiting for the arm to be let go" if feedback.waiting else ""
    return f"Running: {feedback.progress:.0%}, {1000 * feedback.position_error:.0f} mm to go{held}"
