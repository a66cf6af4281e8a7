"""What stands around the simulated arm: drawn for displays, and moved on request."""

from collections.abc import Callable, Sequence

from geometry_msgs.msg import PoseStamped
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from sdsrm_core import Obstacle, Pose, SdsrmError
from sdsrm_core.errors import require_choice
from sdsrm_core.sim import BASE_FRAME, SimulatedArm
from sdsrm_core.sim.scene import Scene, placed
from sdsrm_core.sim.tasks.bottles import bottle_scene
from sdsrm_ros import names
from sdsrm_ros.conversions import fill_pose, read_pose
from sdsrm_ros.mailbox import SharedMailbox
from sdsrm_ros.node import SdsrmNode

_SCENES: dict[str, Callable[[], Scene]] = {"empty": Scene, "bottles": bottle_scene}
_MARKERS = {"box": Marker.CUBE, "sphere": Marker.SPHERE}
_MIN_DISPLACEMENT = 1e-4  # m. An object that has moved less is not drawn again.
_MIN_ROTATION = 1e-3  # rad, likewise


def chosen_scene(node: SdsrmNode) -> Scene:
    name = node.setting("scene")
    return _SCENES[require_choice("scene", name, _SCENES)]()


class SceneDrawing:
    """The markers of a scene, in the frame `base_frame`."""

    def __init__(self, node: SdsrmNode, scene: Scene, base_frame: str = BASE_FRAME) -> None:
        self._scene = scene
        self._drawings = node.create_publisher(MarkerArray, names.SCENE, names.LATCHED)
        self._shown: Sequence[Pose] | None = None
        # The objects' parts come last, and making the markers anew would cost several cycles.
        parts = [(shape.name, shape) for shape in scene.fixtures]
        parts += [(free.name, shape) for free in scene.objects for shape in free.shapes]
        markers = [_marker(number, *part, base_frame) for number, part in enumerate(parts)]
        self._drawing = MarkerArray(markers=markers)

    def show(self, poses: Sequence[Pose]) -> None:
        """Publish it with the free objects at `poses`, unless they have not moved."""
        if self._shown is not None and all(map(_is_still, poses, self._shown)):
            return
        self._shown, markers = poses, iter(self._drawing.markers[len(self._scene.fixtures) :])
        for free, pose in zip(self._scene.objects, poses, strict=True):
            for shape in free.shapes:
                fill_pose(next(markers).pose, placed(shape, pose).pose)
        self._drawings.publish(self._drawing)


class SceneLink:
    """For a scene with free objects. Only the stepping thread calls it."""

    def __init__(self, node: SdsrmNode, arm: SimulatedArm, base_frame: str = BASE_FRAME) -> None:
        self._node, self._arm, self._base_frame = node, arm, base_frame
        self._places = SharedMailbox(node, PoseStamped, names.PLACE_OBJECT)
        self._drawing = SceneDrawing(node, arm.scene, base_frame)

    def update(self) -> None:
        """Take a request, and publish what has moved."""
        self._place()
        self._drawing.show([self._arm.object_pose(free.name) for free in self._arm.scene.objects])

    def _place(self) -> None:
        if (request := self._places.take()) is None:
            return
        try:
            if (frame := request.header.frame_id) not in ("", self._base_frame):
                raise SdsrmError(f"Its frame is {frame!r}. Use {self._base_frame}.")
            self._arm.place_object(self._arm.scene.objects[0].name, read_pose(request.pose))
        except SdsrmError as error:
            self._node.get_logger().warning(f"The object was not placed. {error}")


def _is_still(pose: Pose, shown: Pose) -> bool:
    return pose.distance_to(shown) < _MIN_DISPLACEMENT and pose.angle_to(shown) < _MIN_ROTATION


def _marker(number: int, name: str, shape: Obstacle, frame: str) -> Marker:
    """A capsule is drawn as the cylinder around it, less half of each cap."""
    marker = Marker(ns=name, id=number, type=_MARKERS.get(shape.shape, Marker.CYLINDER))
    marker.header.frame_id = frame
    marker.color = ColorRGBA(**dict(zip("rgba", map(float, shape.colour), strict=True)))
    marker.scale.x, marker.scale.y, marker.scale.z = shape.size
    marker.scale.z -= shape.rounded * shape.size[0] / 2
    fill_pose(marker.pose, shape.pose)
    return marker
