"""How the recorder tells the other nodes that it is recording."""

import time
from collections.abc import Callable

from rclpy.node import Node
from std_msgs.msg import String

from sdsrm_ros import names
from sdsrm_ros.node import SdsrmNode

# The flag is repeated, and expires, so that a recorder that was killed blocks nobody.
_REPEAT_PERIOD = 0.5  # s
_LIFETIME = 3.0  # s: several repeats may be late


class RecordingFlag:
    """Publishes the name of the skill that is being recorded, and "" when that ends."""

    def __init__(self, node: SdsrmNode) -> None:
        self._publisher = node.create_publisher(String, names.RECORDING, names.LATCHED)
        node.every(_REPEAT_PERIOD, self._repeat)
        self.show("")

    def show(self, name: str) -> None:
        self._name = name
        self._publisher.publish(String(data=name))

    def _repeat(self) -> None:
        if self._name:
            self.show(self._name)


class RecordingWatch:
    """Listens to the flag, and calls `on_start` as each recording begins.

    Attributes:
        last_name: The skill that was recorded most recently, or "".
    """

    def __init__(self, node: Node, on_start: Callable[[], None] = lambda: None) -> None:
        self.last_name = ""
        self._on_start = on_start
        self._expires = 0.0
        node.create_subscription(String, names.RECORDING, self._hear, names.LATCHED)

    @property
    def name(self) -> str:
        """The skill that is being recorded, or ""."""
        return self.last_name if time.monotonic() < self._expires else ""

    def _hear(self, message: String) -> None:
        if message.data and not self.name:
            self._on_start()
        self.last_name = message.data or self.last_name
        self._expires = time.monotonic() + _LIFETIME if message.data else 0.0
