"""Single key presses from a terminal."""

import contextlib
import os
import select
import sys
import termios
import tty

from sdsrm_core import SdsrmError

END_OF_INPUT = "\x04"


class Keyboard:
    """Within a `with` block, keys need no Enter and are not echoed. Ctrl-C keeps its meaning."""

    def __init__(self) -> None:
        if not sys.stdin.isatty():
            raise SdsrmError("teach reads single keys. Run it in a terminal, not in a launch file.")
        self._terminal = sys.stdin.fileno()
        self._settings = termios.tcgetattr(self._terminal)

    def __enter__(self) -> "Keyboard":
        tty.setcbreak(self._terminal)
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(termios.error):  # The terminal may have been closed.
            termios.tcsetattr(self._terminal, termios.TCSAFLUSH, self._settings)

    def read(self) -> str:
        """The key that was pressed, or "". An arrow key gives several characters at once."""
        if not select.select([self._terminal], [], [], 0.0)[0]:
            return ""
        try:
            keys = os.read(self._terminal, 64).decode(errors="replace").lower()
        except OSError:
            keys = ""
        return "".join(dict.fromkeys(keys)) or END_OF_INPUT  # A key that repeats counts once.

    def forget(self) -> None:
        """Drop keys that were pressed while busy, so that the arm never acts on an old one."""
        with contextlib.suppress(termios.error):
            termios.tcflush(self._terminal, termios.TCIFLUSH)
