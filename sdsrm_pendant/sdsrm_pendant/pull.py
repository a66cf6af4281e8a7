"""A person's pull on the tool of a simulated arm, which the page's handle leads."""

import contextlib

from geometry_msgs.msg import WrenchStamped
from rclpy.node import Node

from sdsrm_core import Pose, SdsrmError
from sdsrm_core.sim.teacher import pulling_wrench
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_pendant.watch import Watch
from sdsrm_ros import names
from sdsrm_ros.conversions import fill_vectors, read_pose, read_twist

_SIMULATOR = "sdsrm_sim"
_MAX_STATE_AGE = 0.1  # s. A spring that acts on an older state would shake the arm.


class Pull:
    """Keeps the tool at its target for as long as the arm is free.

    Attributes:
        target: None while it has let go.
    """

    def __init__(self, node: Node, watch: Watch) -> None:
        self._node, self._watch = node, watch
        self._publisher = node.create_publisher(WrenchStamped, names.PUSH, 1)
        self.target: Pose | None = None

    @property
    def is_simulated(self) -> bool:
        """A bag's recorder may listen to the topic on a real arm too, so this goes by name."""
        listeners = self._node.get_subscriptions_info_by_topic(self._publisher.topic_name)
        return any(listener.node_name == _SIMULATOR for listener in listeners)

    def let_go(self) -> None:
        """The simulator keeps a push until the next, so it has to be taken back."""
        if self.target:
            self.target = None
            self._publisher.publish(WrenchStamped())

    def step(self) -> None:
        if self._watch.mode != ImpedanceState.GUIDING:
            self.let_go()
        if self.target is None:
            return
        message = WrenchStamped()
        if state := self._watch.arm.within(_MAX_STATE_AGE):
            with contextlib.suppress(SdsrmError):
                wrench = pulling_wrench(self.target, read_pose(state.pose), read_twist(state.twist))
                fill_vectors(message.wrench.force, message.wrench.torque, wrench)
        self._publisher.publish(message)
