"""The plan, the goal and the stiffness, for RViz."""

import time

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rclpy.node import Node
from scipy.spatial.transform import Rotation
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker

from sdsrm_core import Cell, Pose
from sdsrm_core.motion.generator import MotionGenerator
from sdsrm_ros import names
from sdsrm_ros.conversions import fill_pose, path_message, stamped
from sdsrm_ros.executor.displays.arm import ArmDisplay
from sdsrm_ros.executor.running.run import Run

_PATH_SAMPLES = 50  # few, since drawing them holds Python's lock
_POSTURES = 6  # for each motion. More would hide each other.
_REDRAW_PERIOD = 0.5  # s, for the same reason
_DIAMETER_PER_STIFFNESS = 1.5e-4  # m per N/m, so that the default is about the hand's size


class RunDisplay:
    """During a run it draws only for a subscriber, because it shares a process with the stream."""

    def __init__(self, node: Node) -> None:
        self._goals = node.create_publisher(PoseStamped, names.ACTIVE_GOAL, names.LATCHED)
        self._paths = node.create_publisher(Path, names.PATH, names.LATCHED)
        self._ellipsoids = node.create_publisher(Marker, names.STIFFNESS, names.LATCHED)
        self.arm = ArmDisplay(node)
        self._cell: Cell | None = None  # of the last plan
        self._frame = ""  # likewise
        self._path_due, self._arm_due, self._is_arm_outdated = 0.0, 0.0, False
        self._goal: Pose | None = None

    def show_goal(self, goal: Pose, frame: str) -> None:
        self._goal = goal
        self._goals.publish(stamped(goal, frame))
        self._path_due, self._is_arm_outdated = 0.0, True

    def show_plan(self, generator: MotionGenerator, cell: Cell | None, path: Path) -> None:
        """Its goal and `path`, the arm along that, and the obstacles that it was made for."""
        self._cell, self._frame = cell, path.header.frame_id
        self.show_goal(generator.goal, self._frame)
        self._paths.publish(path)
        self._is_arm_outdated = False
        if cell:
            self.arm.show_obstacles(cell.obstacles, self._frame)
            self.arm.show_postures(cell.robot, generator.planned_joints(_POSTURES))
        else:
            self.arm.clear_postures()

    def clear_plan(self) -> None:
        self.arm.clear_postures()
        if self._frame:
            self._paths.publish(Path(header=Header(frame_id=self._frame)))

    def show_start(self, run: Run, cell: Cell | None) -> None:
        poses = run.generator.motion.planned_path(_PATH_SAMPLES)
        self.show_plan(run.generator, cell, path_message(poses, run.base_frame))
        self._show_stiffness(run)

    def refresh(self, run: Run) -> None:
        """Only the motion under way is drawn, since a whole job would hold up the stream."""
        now = time.monotonic()
        if run.generator.goal != self._goal:
            self.show_goal(run.generator.goal, run.base_frame)
        if self._paths.get_subscription_count() and now >= self._path_due:
            with run.between_cycles() as generator:
                poses = generator.motion.planned_path(_PATH_SAMPLES)
            self._paths.publish(path_message(poses, run.base_frame))
            self._path_due = now + _REDRAW_PERIOD
        if self._ellipsoids.get_subscription_count():
            self._show_stiffness(run)
        if self._cell and self._is_arm_outdated and now >= self._arm_due and self.arm.is_watched:
            with run.between_cycles() as generator:
                postures = generator.motion.planned_joints(_POSTURES)
            self.arm.show_postures(self._cell.robot, postures)
            self._arm_due, self._is_arm_outdated = now + _REDRAW_PERIOD, False

    def _show_stiffness(self, run: Run) -> None:
        stiffness, axes = np.linalg.eigh(run.setpoint.linear_stiffness)
        rotation = Rotation.from_matrix(axes * np.linalg.det(axes))  # The axes may be left-handed.
        marker = Marker(type=Marker.SPHERE, color=ColorRGBA(r=0.2, g=0.6, b=1.0, a=0.4))
        marker.header.frame_id = run.base_frame
        fill_pose(marker.pose, Pose(run.measured.position, rotation.as_quat()))
        scale = marker.scale
        scale.x, scale.y, scale.z = (stiffness * _DIAMETER_PER_STIFFNESS).tolist()
        self._ellipsoids.publish(marker)
