"""Single key presses from a terminal."""

import contextlib
import os
import re
import select
import sys
import termios
import tty

from sdsrm_core import SdsrmError

END_OF_INPUT = "\x04"
# Ctrl-S, Ctrl-Z and Ctrl-\ would freeze or kill the program that watches the stop keys.
_STOP_KEYS = frozenset("s \x13\x1a\x1c")
_ESCAPE = re.compile(r"\x1b(?![\[o])")  # Not as the beginning of an arrow or function key.
_INPUT_FLAGS = 0  # An index into termios's list of attributes.
_CONTROL_CHARACTERS = 6  # Likewise.


def has_stop_key(keys: str) -> bool:
    return bool(_ESCAPE.search(keys)) or not _STOP_KEYS.isdisjoint(keys)


class Keyboard:
    """Within a `with` block, keys need no Enter and are not echoed. Only Ctrl-C is a signal."""

    def __init__(self) -> None:
        if not sys.stdin.isatty():
            raise SdsrmError("teach reads single keys. Run it in a terminal, not in a launch file.")
        self._terminal = sys.stdin.fileno()
        self._settings = termios.tcgetattr(self._terminal)
        self._stop_waits = False

    def __enter__(self) -> "Keyboard":
        tty.setcbreak(self._terminal)
        settings = termios.tcgetattr(self._terminal)
        settings[_INPUT_FLAGS] &= ~termios.IXON
        disabled = os.fpathconf(self._terminal, "PC_VDISABLE")
        for character in (termios.VSUSP, termios.VQUIT):
            settings[_CONTROL_CHARACTERS][character] = disabled
        termios.tcsetattr(self._terminal, termios.TCSANOW, settings)
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(termios.error):  # The terminal may have been closed.
            termios.tcsetattr(self._terminal, termios.TCSAFLUSH, self._settings)

    def read(self) -> str:
        """The keys that were pressed, or "". An arrow key gives several characters."""
        if self._stop_waits:
            self._stop_waits = False
            return "s"
        if not select.select([self._terminal], [], [], 0.0)[0]:
            return ""
        try:
            keys = os.read(self._terminal, 4096).decode(errors="replace").lower()
        except OSError:
            keys = ""
        return keys or END_OF_INPUT

    def forget(self) -> None:
        """Drop keys that were pressed while busy, so that the arm never moves for an old one.

        A stop key among them is kept.
        """
        self._stop_waits = has_stop_key(self.read())
