"""How a caller shows the executor that it is still there.

The middleware takes 20 s to give up a process that was killed, and does not say whose run it was.
So a caller names a word in its request, and repeats it on a topic for as long as it wants the run.
"""

import threading
import uuid
from collections.abc import Callable

from rclpy.node import Node
from std_msgs.msg import String

from sdsrm_ros import names
from sdsrm_ros.mailbox import Mailbox
from sdsrm_ros.stopwatch import Stopwatch

_PERIOD = 0.05  # s, so that many may be lost within the default client_timeout
_DEPTH = 100  # messages: 5 s of one caller, while the executor plans


class Heartbeat:
    """Repeats words from a thread of its own, so that the caller may sleep or compute."""

    def __init__(self, node: Node) -> None:
        self._publisher = node.create_publisher(String, names.HEARTBEAT, names.best_effort(_DEPTH))
        self._words: set[str] = set()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._repeat, daemon=True)
        self._thread.start()

    def begin(self) -> str:
        """A new word, which is repeated until `end`."""
        word = uuid.uuid4().hex
        self._words.add(word)
        return word

    def end(self, word: str) -> None:
        self._words.discard(word)

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _repeat(self) -> None:
        while not self._closed.wait(_PERIOD):
            for word in self._words.copy():
                self._publisher.publish(String(data=word))


class HeartbeatWatch:
    """Listens for one word. A caller that has named none is never missed.

    Args:
        clock: Gives the seconds of the arm's world.
    """

    def __init__(self, node: Node, clock: Callable[[], float]) -> None:
        self._silence = Stopwatch(clock)
        self._mailbox = Mailbox.open(node, String, names.HEARTBEAT, names.best_effort(_DEPTH))
        self.expect("")

    def expect(self, word: str) -> None:
        """Listen for `word` from now on. What came before does not count."""
        self._mailbox.clear()
        self._word, self._has_come = word, not word
        self._silence.restart()

    @property
    def has_come(self) -> bool:
        self._listen()
        return self._has_come

    @property
    def silence(self) -> float:
        """The seconds since the word last came, or since it was first expected."""
        self._listen()
        return self._silence.elapsed if self._word else 0.0

    def _listen(self) -> None:
        for message, _ in self._mailbox.take_all():
            if message.data == self._word:
                self._has_come = True
                self._silence.restart()
