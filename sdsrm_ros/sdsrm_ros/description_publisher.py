"""The simulated arm's URDF, for a graph that has no robot_state_publisher."""

from pathlib import Path
from xml.etree import ElementTree

from rclpy.publisher import Publisher
from std_msgs.msg import String

from sdsrm_core.sim.panda import read_urdf
from sdsrm_ros import names
from sdsrm_ros.node import SdsrmNode

_PERIOD = 1.0  # s between looks for another publisher


class DescriptionPublisher:
    """Publishes only while no other node does, since a listener could get either one's last."""

    def __init__(self, node: SdsrmNode) -> None:
        self._node, self._topic = node, node.resolve_topic_name(names.DESCRIPTION)
        self._publisher: Publisher | None = None
        self._update()
        node.every(_PERIOD, self._update)

    def _update(self) -> None:
        node = self._node
        publishers = node.count_publishers(self._topic)
        if self._publisher is None and not publishers:
            self._publisher = node.create_publisher(String, names.DESCRIPTION, names.LATCHED)
            self._publisher.publish(String(data=_urdf()))
        elif self._publisher is not None and publishers > 1:
            node.destroy_publisher(self._publisher)
            self._publisher = None


def _urdf() -> str:
    robot = read_urdf()
    for mesh in robot.iter("mesh"):
        mesh.set("filename", Path(mesh.attrib["filename"]).as_uri())
    return ElementTree.tostring(robot, encoding="unicode")
