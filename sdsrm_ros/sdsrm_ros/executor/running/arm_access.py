"""The executor's line to the controller, and whether it has the arm to itself."""

from sdsrm_core import SdsrmError
from sdsrm_msgs.msg import ImpedanceCommand, ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.arm import ArmMonitor, Reading
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.recording_flag import RecordingWatch


class ArmAccess:
    """Holds the publisher of commands and the monitor of the arm's state."""

    def __init__(self, node: SdsrmNode, recorder: RecordingWatch) -> None:
        self._node, self._recorder = node, recorder
        self.arm = ArmMonitor(node)
        self.commands = node.create_publisher(ImpedanceCommand, names.COMMAND, names.best_effort())

    def other_publishers(self) -> str:
        """A sentence that names the other publishers of commands, or "" if there are none."""
        node, topic = self._node, self.commands.topic_name
        if node.count_publishers(topic) < 2:
            return ""
        others = [
            f"{info.node_namespace.rstrip('/')}/{info.node_name}"
            for info in node.get_publishers_info_by_topic(topic)
        ]
        if node.get_fully_qualified_name() in others:
            others.remove(node.get_fully_qualified_name())
        return (
            f"Another node publishes on {topic}: {', '.join(others)}. End it, because an arm takes "
            "commands from one node only. One that was killed is listed for up to 20 s more."
        )

    async def any_state(self, timeout: float) -> ImpedanceState:
        """A state however old, for its frames."""
        if self.arm.latest:
            return self.arm.latest.state
        await self._await_controller(timeout)
        return (await self.arm.fresh(timeout)).state

    async def ready(self, timeout: float) -> Reading:
        """A fresh reading of an arm that a motion may take over. Otherwise raises SdsrmError."""
        if others := self.other_publishers():
            raise SdsrmError(others)
        await self._await_controller(timeout)
        reading = await self.arm.undriven(timeout)
        if self._recorder.name:
            raise SdsrmError(
                f"{self._recorder.name!r} is being recorded. Stop the recording first."
            )
        if reading.state.mode == ImpedanceState.GUIDING:
            raise SdsrmError(f"The arm is being guided. Call {names.SET_GUIDING} with false first.")
        return reading

    async def _await_controller(self, timeout: float) -> None:
        listeners = self.commands.get_subscription_count
        await self._node.until(lambda: self.arm.fault.text or listeners(), timeout)
        self.arm.fault.check()
        if not listeners():
            raise SdsrmError(
                f"No controller listens on {self.commands.topic_name}, so no state of the arm "
                "arrives. Start the controller or the simulator, and check the namespace."
            )
