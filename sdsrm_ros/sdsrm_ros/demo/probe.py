"""A subscriber to the commands, outside the executor."""

import contextlib
import os
import threading
import time
from typing import NamedTuple

from rclpy.serialization import deserialize_message

from sdsrm_msgs.msg import ImpedanceCommand
from sdsrm_ros import names
from sdsrm_ros.client import Client
from sdsrm_ros.mailbox import Mailbox

_DEPTH = 4000  # commands: 4 s of the stream


def receive_in_real_time(priority: int) -> None:
    """Put this process's other threads, the middleware's, under SCHED_FIFO where that is allowed.

    They note the time of arrival. Kept waiting for a core, they would measure that wait too.
    """
    for thread in map(int, os.listdir("/proc/self/task")):
        if thread != threading.get_native_id():
            with contextlib.suppress(OSError):
                os.sched_setscheduler(thread, os.SCHED_FIFO, os.sched_param(priority))


class ReceivedCommand(NamedTuple):
    """A command, and when the middleware received and sent it, in seconds of the system's clock."""

    serialized: bytes
    time: float
    sent: float = 0.0

    @property
    def command(self) -> ImpedanceCommand:
        """Unpacked only on demand, so that measuring takes little from what is measured."""
        return deserialize_message(self.serialized, ImpedanceCommand)


class CommandProbe:
    """Collects every command while the client spins."""

    def __init__(self, client: Client) -> None:
        self._node = client.node
        self._arrivals: list[ReceivedCommand] = []
        qos = names.best_effort(_DEPTH)
        self._mailbox = Mailbox(
            self._node.create_subscription(
                ImpedanceCommand, names.COMMAND, lambda _: None, qos, raw=True
            )
        )
        self._timer = self._node.create_timer(0.05, self._collect)
        client.connect(names.EXECUTE)

    @property
    def arrivals(self) -> list[ReceivedCommand]:
        self._collect()
        return self._arrivals

    def __enter__(self) -> "CommandProbe":
        return self

    def __exit__(self, *_: object) -> None:
        self._node.destroy_timer(self._timer)
        self._node.destroy_subscription(self._mailbox.subscription)

    def _collect(self) -> None:
        for command, info in self._mailbox.take_all():
            # Fast DDS notes the time of arrival. With one that does not, the periods mean nothing.
            received = info["received_timestamp"] or time.time_ns()
            self._arrivals.append(
                ReceivedCommand(command, received * 1e-9, info["source_timestamp"] * 1e-9)
            )
