"""A child process whose log is both read and forwarded."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence

_EXIT_TIMEOUT = 2.0  # s for a clean exit


class Child:
    """It never outlives this process, so that no driver commands an arm unwatched.

    It does not receive a terminal's Ctrl-C, so that its owner can choose when it ends.
    """

    def __init__(self, command: Sequence[str], **environment: str) -> None:
        self._process = subprocess.Popen(
            ["setpriv", "--pdeathsig", "KILL", *command],
            env={**os.environ, **environment},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            process_group=0,
        )
        assert self._process.stdout is not None
        self._output, self._unfinished = self._process.stdout, b""
        os.set_blocking(self._output.fileno(), False)

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def new_lines(self) -> list[str]:
        """What it has written since the last call, which also goes to this process's output."""
        *whole, self._unfinished = (self._unfinished + (self._output.read() or b"")).split(b"\n")
        lines = [line.decode(errors="replace") for line in whole]
        if lines:
            print(*lines, sep="\n", file=sys.stdout, flush=True)
        return lines

    def end(self, timeout: float = _EXIT_TIMEOUT) -> None:
        """Interrupt it, and kill it if it is still there after `timeout` seconds."""
        self._process.send_signal(signal.SIGINT)
        deadline = time.monotonic() + timeout
        while not self.has_ended and time.monotonic() < deadline:
            self.new_lines()
            time.sleep(0.02)
        self._process.kill()
        self._process.wait()
        self.new_lines()
        self._output.close()
