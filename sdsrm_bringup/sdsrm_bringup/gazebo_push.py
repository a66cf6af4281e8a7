"""The node sdsrm_sim for Gazebo. As in MuJoCo, it takes pushes on the arm and draws the scene.

Gazebo adds lasting wrenches up, and a request to clear a link also wipes the wrench sent just
after it. So each push goes to one of two links at the tool, while the other is cleared.
"""

import math
import time

from geometry_msgs.msg import PoseStamped, WrenchStamped
from ros_gz_interfaces.msg import Entity, EntityWrench

from sdsrm_bringup.gazebo_scene import HANDLES, SETTINGS
from sdsrm_core.errors import require_choice
from sdsrm_core.sim import BASE_FRAME
from sdsrm_ros import names
from sdsrm_ros.conversions import read_pose, read_wrench
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.simulated_scene import SceneDrawing

# Two pushes within one step of the physics wipe each other, so the last is repeated.
_REPEAT_PERIOD = 0.2  # s


class GazeboPush(SdsrmNode):
    """A push lasts until the next replaces it."""

    def __init__(self) -> None:
        super().__init__("sdsrm_sim")
        self._handles = [Entity(name=name, type=Entity.LINK) for name in HANDLES]
        self._push = EntityWrench()
        self._sent_at = -math.inf
        self._applied = self.create_publisher(EntityWrench, "~/gazebo/apply", 10)
        self._cleared = self.create_publisher(Entity, "~/gazebo/clear", 10)
        self.listen(WrenchStamped, names.PUSH, self._take)
        self.every(_REPEAT_PERIOD, self._repeat)
        self._draw_scene()

    def _draw_scene(self) -> None:
        name = self.setting("scene", default="table")
        scene = SETTINGS[require_choice("scene", name, SETTINGS)].scene
        drawing = SceneDrawing(self, scene)
        drawing.show([free.pose for free in scene.objects])
        if scene.objects:
            topic = "~/gazebo/bottle"
            self.listen(PoseStamped, topic, lambda bottle: drawing.show([read_pose(bottle.pose)]))

    def _take(self, push: WrenchStamped) -> None:
        if push.header.frame_id not in ("", BASE_FRAME):
            self._ignore(f"Its frame is {push.header.frame_id!r}. Use {BASE_FRAME}.")
        elif not all(map(math.isfinite, read_wrench(push.wrench))):
            self._ignore("It is not finite.")
        else:
            self._push.wrench = push.wrench
            self._send()

    def _ignore(self, reason: str) -> None:
        self.get_logger().warning(f"A push was ignored. {reason}", throttle_duration_sec=1)

    def _repeat(self) -> None:
        if time.monotonic() - self._sent_at > _REPEAT_PERIOD / 2:
            self._send()

    def _send(self) -> None:
        self._handles.reverse()
        self._push.entity, idle = self._handles
        self._cleared.publish(idle)
        self._applied.publish(self._push)
        self._sent_at = time.monotonic()
