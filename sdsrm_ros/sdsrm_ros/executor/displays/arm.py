"""The obstacles, and the arm along its plan, for RViz."""

from collections.abc import Sequence

from geometry_msgs.msg import Point
from rclpy.node import Node
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from sdsrm_core import Obstacle, Robot
from sdsrm_core.arrays import Array
from sdsrm_ros import names
from sdsrm_ros.conversions import fill_pose

_SHAPES = {"box": Marker.CUBE, "sphere": Marker.SPHERE, "cylinder": Marker.CYLINDER}
_OBSTACLE_COLOUR = ColorRGBA(r=0.9, g=0.45, b=0.1, a=0.6)
_ARM_COLOUR = ColorRGBA(r=0.1, g=1.0, b=0.0, a=0.25)
_LINK_WIDTH = 0.04  # m: thin enough to see the arm behind it


class ArmDisplay:
    """Each drawing replaces the one before."""

    def __init__(self, node: Node) -> None:
        self._obstacles = node.create_publisher(MarkerArray, names.OBSTACLES, names.LATCHED)
        self._postures = node.create_publisher(MarkerArray, names.PLANNED_ARM, names.LATCHED)
        self._shown: tuple[Sequence[Obstacle], str] | None = None

    @property
    def is_watched(self) -> bool:
        return self._postures.get_subscription_count() > 0

    def show_obstacles(self, obstacles: Sequence[Obstacle], frame: str) -> None:
        if self._shown == (obstacles, frame):
            return
        self._shown, markers = (obstacles, frame), []
        for obstacle in obstacles:
            marker = Marker(type=_SHAPES[obstacle.shape], ns=obstacle.name, color=_OBSTACLE_COLOUR)
            marker.scale.x, marker.scale.y, marker.scale.z = obstacle.size
            fill_pose(marker.pose, obstacle.pose)
            markers.append(marker)
        self._obstacles.publish(_drawing(markers, frame))

    def show_postures(self, robot: Robot, postures: Array) -> None:
        """A line through the joints, for each of `postures` (n, 7)."""
        markers = []
        for origins in robot.chain.frames(postures)[..., :3, 3].tolist():
            # Joints that share an origin would give RViz a line of no length.
            corners = dict.fromkeys(tuple(round(value, 6) for value in each) for each in origins)
            points = [Point(x=x, y=y, z=z) for x, y, z in corners]
            markers.append(Marker(type=Marker.LINE_STRIP, points=points, color=_ARM_COLOUR))
            markers[-1].scale.x = _LINK_WIDTH
        self._postures.publish(_drawing(markers, robot.base_frame))

    def clear_postures(self) -> None:
        self._postures.publish(_drawing([], ""))


def _drawing(markers: list[Marker], frame: str) -> MarkerArray:
    drawing = MarkerArray(markers=[Marker(action=Marker.DELETEALL), *markers])
    for number, marker in enumerate(drawing.markers):
        marker.header, marker.id = Header(frame_id=frame), number
    return drawing
