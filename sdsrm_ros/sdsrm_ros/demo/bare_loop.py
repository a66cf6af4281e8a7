"""A deadline loop that does nothing, in a process of its own: the best that this machine allows.

Run as a program, it loops until its input closes, and then prints when it woke.
"""

import contextlib
import subprocess
import sys
import time

from sdsrm_ros.deadline_thread import DeadlineThread


class BareLoop:
    """Loops within a `with` block, at the real-time `priority` where that is allowed.

    Attributes:
        times: After the block, each waking, in seconds of the system's clock.
    """

    def __init__(self, priority: int) -> None:
        self._priority = priority
        self.times: list[float] = []

    def __enter__(self) -> "BareLoop":
        command = [sys.executable, "-m", __name__, str(self._priority)]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self._process.stdout
        self._process.stdout.read(1)  # It has begun.
        return self

    def __exit__(self, *_: object) -> None:
        self.times = [float(word) for word in self._process.communicate()[0].split()]


def _loop(priority: int) -> None:
    times: list[float] = []

    def cycle(periods: int) -> bool:
        times.append(time.time())
        return True

    thread = DeadlineThread(cycle)
    thread.start()
    with contextlib.suppress(OSError):
        thread.make_realtime(priority)
    print(end=" ", flush=True)
    with contextlib.suppress(KeyboardInterrupt):
        sys.stdin.read()
        print(*times)


if __name__ == "__main__":
    _loop(int(sys.argv[1]))
