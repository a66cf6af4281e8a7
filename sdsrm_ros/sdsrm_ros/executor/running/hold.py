"""The service `hold`, which a stop key or button calls."""

from collections.abc import Awaitable

from sdsrm_core import SdsrmError
from sdsrm_msgs.srv import Hold, StopRecording
from sdsrm_ros import names
from sdsrm_ros.arm import ArmMonitor
from sdsrm_ros.executor.running.runner import Runner
from sdsrm_ros.executor.settings import read_settings
from sdsrm_ros.guiding import Guiding
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.recording_flag import RecordingWatch

_RECORDER_TIMEOUT = 5.0  # s. The recorder itself may wait 2 s for the controller.


class HoldService:
    """Ends a run, hand guiding and a recording. If one of these fails, the others still end."""

    def __init__(
        self, node: SdsrmNode, runner: Runner, arm: ArmMonitor, recorder: RecordingWatch
    ) -> None:
        self._node, self._runner, self._arm, self._recorder = node, runner, arm, recorder
        self._guiding = Guiding(node, arm.fault)
        self._stop_recording = node.create_client(StopRecording, names.STOP_RECORDING)
        node.offer(Hold, names.HOLD, self._hold)

    async def _hold(self, request: Hold.Request) -> Hold.Response:
        self._runner.brake()
        if self._recorder.name and not self._arm.has_publisher:  # It records another pose topic.
            return await self._end_recording(request.discard)
        failure = await _attempt(self._guiding.end(read_settings(self._node).node_timeout))
        recording = await self._end_recording(request.discard)
        failure = failure or await _attempt(self._runner.stop(may_stay_free=False))
        return Hold.Response(
            success=recording.success and not failure,
            message=f"{failure or 'The arm holds.'} {recording.message}".strip(),
            path=recording.path,
        )

    async def _end_recording(self, discard: bool) -> Hold.Response:
        if not self._recorder.name:
            return Hold.Response(success=True)
        request = StopRecording.Request(discard=discard)
        if answer := await self._node.ask(self._stop_recording, request, _RECORDER_TIMEOUT):
            return Hold.Response(success=answer.success, message=answer.message, path=answer.path)
        return Hold.Response(message="The recorder does not answer. Check that it still runs.")


async def _attempt(step: Awaitable[object]) -> str:
    """Why it has failed, or ""."""
    try:
        await step
    except SdsrmError as error:
        return str(error)
    return ""
