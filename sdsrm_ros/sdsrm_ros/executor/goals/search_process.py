"""Searches for a new goal, in a process of their own. There is no ROS in here.

A search holds Python's lock for tens of milliseconds, so beside the stream it would stall it.
The two processes take turns at one file in memory, and a byte on a socket says whose turn it is.
So the executor never blocks, whatever becomes of the worker. And however the executor ends, its
end of the socket closes, which ends the worker.
"""

import contextlib
import os
import pickle
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, BinaryIO

from sdsrm_core import SdsrmError

_YOUR_TURN = b"."
_NICENESS = 5  # The stream comes first, even where it has no real-time priority.
_SEARCH_TIMEOUT = 30.0  # s: a hundred times a thorough search, so the worker hangs


class SearchProcess:
    """Runs one picklable function at a time. The worker starts now, as its imports take a second.

    Attributes:
        worker: The latest process.
    """

    _file: BinaryIO
    _socket: socket.socket

    def __init__(self, timeout: float = _SEARCH_TIMEOUT) -> None:
        self._timeout, self._deadline, self._is_searching = timeout, 0.0, False
        self._cores = os.sched_getaffinity(0)  # During a run, this thread has only the stream's.
        self._start()

    def begin(self, search: Callable[[], Any]) -> bool:
        """False while the worker is still at an earlier search, whose answer is then dropped."""
        if self._is_searching:
            with contextlib.suppress(SdsrmError, ChildProcessError):
                if self.poll() is None:
                    return False
        self.revive()
        _put(self._file, search)
        self._is_searching, self._deadline = True, time.monotonic() + self._timeout
        with contextlib.suppress(ConnectionError):  # `poll` reports that.
            self._socket.send(_YOUR_TURN)
        return True

    def poll(self) -> Any:
        """What the search gave, or None while it runs. Raises the SdsrmError that it raised.

        Raises ChildProcessError if the worker has died or hangs. Another is started then.
        """
        try:
            has_answered = self._socket.recv(1) == _YOUR_TURN
        except BlockingIOError:
            if time.monotonic() < self._deadline:
                return None
            has_answered = False
        except ConnectionError:
            has_answered = False
        self._is_searching = False
        if not has_answered:
            self._restart()
            raise ChildProcessError
        if isinstance(answer := _take(self._file), SdsrmError):
            raise answer
        return answer

    def revive(self) -> None:
        """Between searches: start another worker if this one has died."""
        if self.worker.poll() is not None:
            self._restart()

    def close(self) -> None:
        self.worker.kill()
        self.worker.wait()
        self._socket.close()
        self._file.close()

    def _restart(self) -> None:
        self.close()
        self._start()
        self._is_searching = False

    def _start(self) -> None:
        self._file = _open(os.memfd_create("sdsrm_search"))
        self._socket, theirs = socket.socketpair()
        self._socket.setblocking(False)
        with theirs:
            shared = theirs.fileno(), self._file.fileno()
            self.worker = subprocess.Popen(
                [sys.executable, "-m", __name__, *map(str, shared)],
                stdin=subprocess.DEVNULL,
                pass_fds=shared,
                cwd="/",  # Python would import from the current folder.
                start_new_session=True,  # Ctrl-C is for the executor.
            )
        with contextlib.suppress(OSError):
            os.sched_setaffinity(self.worker.pid, self._cores)
            os.sched_setscheduler(self.worker.pid, os.SCHED_OTHER, os.sched_param(0))
            os.setpriority(os.PRIO_PROCESS, self.worker.pid, os.nice(0) + _NICENESS)


def _open(descriptor: int) -> BinaryIO:
    return open(descriptor, "r+b", buffering=0)


def _put(file: BinaryIO, content: object) -> None:
    file.seek(0)
    pickle.dump(content, file, pickle.HIGHEST_PROTOCOL)


def _take(file: BinaryIO) -> Any:
    file.seek(0)
    return pickle.load(file)


def _work(turns: socket.socket, file: BinaryIO) -> None:
    with contextlib.suppress(ConnectionError):
        while turns.recv(1):
            try:
                answer = _take(file)()
            except SdsrmError as refusal:
                answer = refusal
            _put(file, answer)
            turns.send(_YOUR_TURN)


if __name__ == "__main__":
    _work(socket.socket(fileno=int(sys.argv[1])), _open(int(sys.argv[2])))
