"""What the handlers of all requests draw on. Nothing in here moves the arm."""

from geometry_msgs.msg import PoseStamped
from rclpy.action import ActionClient

from sdsrm_core import Job, Pose, Skill
from sdsrm_msgs.action import MoveHand
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.arm import Reading
from sdsrm_ros.executor.goals.frames import Frames
from sdsrm_ros.executor.goals.owner import GoalOwner
from sdsrm_ros.executor.requests.arm_model import ArmModel
from sdsrm_ros.executor.requests.situation import Situation
from sdsrm_ros.executor.requests.unfinished import Unfinished
from sdsrm_ros.executor.running.arm_access import ArmAccess
from sdsrm_ros.executor.running.payload import PayloadWatch
from sdsrm_ros.executor.settings import Settings, read_settings
from sdsrm_ros.hand.monitor import HandMonitor
from sdsrm_ros.library import Library
from sdsrm_ros.node import SdsrmNode


class Context:
    def __init__(self, node: SdsrmNode, access: ArmAccess, owner: GoalOwner) -> None:
        self.node, self.access, self.owner = node, access, owner
        self.library, self.hand = Library(node), HandMonitor(node)
        self.hand_commands = ActionClient(node, MoveHand, names.MOVE_HAND)
        self.payload = PayloadWatch(access, self.hand)
        self.unfinished = Unfinished(node, self.library, owner.clock)
        self._frames, self._model = Frames(node), ArmModel(node)

    @property
    def settings(self) -> Settings:
        return read_settings(self.node)

    async def read_goal(self, message: PoseStamped) -> Pose:
        """The one way from a ROS goal to a pose in the arm's base frame."""
        base_frame = (await self._described_state()).header.frame_id
        return await self._frames.read_goal(message, base_frame, self.settings.goal_lifetime)

    async def check_frames(self, trained: Skill | Job, name: str) -> None:
        state = await self.access.any_state(self.settings.node_timeout)
        for each, skill in (
            trained.skills if isinstance(trained, Job) else {name: trained}
        ).items():
            await self._frames.check_skill(skill, each, state)

    async def fresh_situation(self) -> Situation:
        """Of an arm that a run may take over. Wait for nothing between this and that run."""
        await self._described_state()
        return self.situation(await self.access.ready(self.settings.node_timeout))

    def situation(self, reading: Reading) -> Situation:
        settings = self.settings
        return Situation(reading, settings, *self._model.cell(reading, settings.read_obstacles()))

    async def _described_state(self) -> ImpedanceState:
        timeout = self.settings.node_timeout
        state = await self.access.any_state(timeout)
        await self._model.await_description(state, timeout)
        return state
