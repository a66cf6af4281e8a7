"""What `teach` prints."""

import contextlib
import select
import sys
from typing import Any

HELP = """\
  r  record: the arm goes limp     x  run it; any letter stops it
  s  stop, keep, and hold          p  preview the run, without moving
  d  discard this or the last one  b  go back to the start, in a straight line
  g  guide without recording       l  list the recordings
  t  train on the recordings       a  set one aside, or take it back
  k  close the hand                n  go on with a run that was stopped
  o  open the hand                 m  home the hand; it asks first
  c  calibrate; it asks first      (space and Escape work like s)
  0  pause a run; 1 to 4 let it go on, at a quarter to all of its speed
  q  quit"""
CALIBRATION_QUESTION = """\
The arm will move by itself for a minute. Each joint swings in turn, so the elbow moves too, and
the tool stays within 10 cm and 20 degrees of where it is. Clear that space, and let go of the arm.
Press y to begin, or another key to leave it. Once it moves, any key but y stops it."""
OPENING_QUESTION = "The hand may hold an object, which would fall. Take hold of it, and press y."
HOMING_QUESTION = """\
The fingers will close and open fully. Take out what they hold, and keep your own clear of them.
Press y to begin, or another key to leave it."""


def say(text: str, end: str = "\n") -> None:
    with contextlib.suppress(OSError):  # A closed terminal must not keep the arm from stopping.
        sys.stdout.write(f"\r\x1b[K{text}{end}")
        sys.stdout.flush()


def show_progress(text: str) -> None:
    """Left out if the terminal takes no output, because the stop keys must go on working."""
    if select.select([], [sys.stdout], [], 0.0)[1]:
        say(text, end="")


def describe_run(feedback: Any) -> str:
    blocked = ", waiting because the arm is blocked" if feedback.waiting else ""
    return (
        f"Running: {feedback.progress:.0%}, {1000 * feedback.position_error:.0f} mm to go{blocked}"
    )


def describe_job(feedback: Any) -> str:
    step = f"Step {feedback.step_number} of {feedback.step_count}, {feedback.step}"
    return f"{step}. {describe_run(feedback)}"


def describe_scale(scale: float) -> str:
    if scale == 1.0:
        return ""
    return f", at {scale:.0%} speed" if scale else ". Paused: press 1 to 4 to go on"


def describe_calibration(feedback: Any) -> str:
    return f"Calibrating: {feedback.progress:.0%}"


def with_warnings(text: str, *warnings: str) -> str:
    return "\n".join([text, *(f"Warning: {warning}" for warning in warnings if warning)])
