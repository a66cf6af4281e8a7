"""What a node knows about the hand, from its state topic."""

from rclpy.node import Node

from sdsrm_msgs.msg import HandState
from sdsrm_ros import names
from sdsrm_ros.mailbox import StateStream
from sdsrm_ros.node import SdsrmNode

NO_HAND = (
    f"The hand does not answer on {names.HAND_STATE}. Check its cable, and that it is launched."
)


class HandMonitor(StateStream[HandState]):
    """Reads the state on demand."""

    def __init__(self, node: Node) -> None:
        super().__init__(node, HandState, names.HAND_STATE)

    async def fresh(self, node: SdsrmNode, timeout: float) -> HandState | None:
        """A state that came after this call began, within `timeout` real seconds."""
        self.poll()
        before = self.latest
        await node.until(lambda: self.poll() or self.latest is not before, timeout)
        return None if self.latest is before else self.latest
