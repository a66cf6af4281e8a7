"""All that the command prints. Results go to stdout; progress, warnings and errors to stderr."""

import sys
import threading
import time
from collections.abc import Sequence
from typing import TextIO

from sdsrm_core.report.text import printable

_REDRAW_INTERVAL = 0.2  # s. On a terminal, the one line of progress is overwritten.
_LOG_INTERVAL = 4.0  # s. In a log or a pipe, each update adds a line.


class Console:
    """Inside its `with` block a thread shows the progress, even during one long call."""

    def __init__(self) -> None:
        self._activity: tuple[str, float] | None = None
        self._warned: set[str] = set()
        self._drawn = 0
        self._lock = threading.Lock()
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._show_progress, daemon=True)

    def __enter__(self) -> "Console":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        self._thread.join()
        self._erase()

    def progress(self, activity: str, fraction: float = 0.0) -> None:
        """Note what is being done. It is cheap enough for every step."""
        self._activity = activity, fraction

    def say(self, text: str = "") -> None:
        self._activity = None
        self._print(text, sys.stdout)

    def bullets(self, heading: str, items: Sequence[str], indent: int) -> None:
        self.say("\n".join([heading, *(f"{' ' * indent}- {item}" for item in items)]))

    def table(self, rows: Sequence[Sequence[str]]) -> None:
        """Print `rows`, indented, in aligned columns."""
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            self.say("  " + "  ".join(map(str.ljust, row, widths)).rstrip())

    def warn(self, message: str) -> None:
        """Print a warning, unless it was printed before."""
        if message not in self._warned:
            self._warned.add(message)
            self._print(f"warning: {message}", sys.stderr)

    def fail(self, message: str) -> None:
        self._activity = None
        self._print(f"error: {message}", sys.stderr)

    def _print(self, text: str, stream: TextIO) -> None:
        encoding = stream.encoding or "utf-8"
        text = "\n".join(map(printable, text.split("\n")))
        with self._lock:
            self._erase()
            print(text.encode(encoding, "replace").decode(encoding), file=stream, flush=True)

    def _erase(self) -> None:
        if self._drawn:
            print("\r" + " " * self._drawn, end="\r", file=sys.stderr, flush=True)
            self._drawn = 0

    def _show_progress(self) -> None:
        began, on_terminal = time.monotonic(), sys.stderr.isatty()
        while not self._finished.wait(_REDRAW_INTERVAL if on_terminal else _LOG_INTERVAL):
            with self._lock:
                if (current := self._activity) is None:
                    continue
                activity, fraction = current
                share = f" {fraction:.0%}" if fraction else ""
                line = f"[{time.monotonic() - began:3.0f} s] {activity}...{share}"
                self._erase()
                print(line, end="" if on_terminal else "\n", file=sys.stderr, flush=True)
                self._drawn = len(line) if on_terminal else 0
