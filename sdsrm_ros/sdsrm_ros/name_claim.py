"""One node for each name. ROS allows two, and a caller then gets the answer of either."""

import time
import uuid

from rclpy.node import Node
from std_msgs.msg import String

from sdsrm_core import SdsrmError
from sdsrm_ros import names
from sdsrm_ros.mailbox import Mailbox

_TOPIC = "~/instance"
_DISCOVERY_TIME = 1.0  # s in which the middleware usually finds another node
_POLL_PERIOD = 0.02  # s between looks at the claims


class NameClaim:
    """Nodes of one name share a latched topic, and the one whose claim sorts first stays.

    That is one that already serves, or else the older. A node that was killed claims nothing,
    although the graph goes on listing it.
    """

    def __init__(self, node: Node) -> None:
        """Listens for a moment, and raises SdsrmError if the name is taken."""
        self._name = node.get_fully_qualified_name()
        self._claims = Mailbox.open(node, String, _TOPIC, names.latched(depth=10))
        self._publisher = node.create_publisher(String, _TOPIC, names.LATCHED)
        self._birth = f"{time.time_ns():020} {uuid.uuid4().hex}"
        self._claim("starting")
        for _ in range(round(_DISCOVERY_TIME / _POLL_PERIOD)):  # A stall is no time of listening.
            time.sleep(_POLL_PERIOD)
            self.check()
        self._claim("serving")

    def check(self) -> None:
        """Raise SdsrmError if a better claim has come. Discovery can be slow, so keep asking."""
        if any(claim.data < self._own for claim, _ in self._claims.take_all()):
            raise SdsrmError(
                f"{self._name} is already running. Use that one, end it first, or give this one "
                "a namespace of its own."
            )

    def _claim(self, stage: str) -> None:
        self._own = f"{stage} {self._birth}"  # "serving" sorts before "starting".
        self._publisher.publish(String(data=self._own))
