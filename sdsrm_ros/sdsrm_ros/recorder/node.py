"""The recorder's services."""

import enum
from pathlib import Path

from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from std_srvs.srv import Trigger

from sdsrm_core import SdsrmError
from sdsrm_msgs.srv import Free, StartRecording, StopRecording
from sdsrm_ros import names
from sdsrm_ros.arm import ArmMonitor
from sdsrm_ros.guiding import Guiding
from sdsrm_ros.library import Library, check_name
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.recorder.recording import Recording
from sdsrm_ros.recorder.sources import ControllerSource, TopicSource
from sdsrm_ros.recorder.stiffness import StiffnessSource
from sdsrm_ros.recorder.widths import WidthSource
from sdsrm_ros.recording_flag import RecordingFlag


class RecorderState(enum.Enum):
    """The recorder goes round these in order. A start that fails leads back to IDLE."""

    IDLE = enum.auto()
    STARTING = enum.auto()  # The arm is being freed.
    RECORDING = enum.auto()
    STOPPING = enum.auto()  # The arm is being made to hold, and the file closed.


class Recorder(SdsrmNode):
    """Frees the arm, records it, and makes it hold again. It takes one request at a time."""

    def __init__(self) -> None:
        super().__init__("sdsrm_recorder")
        self._library = Library(self)
        topic = self.setting("pose_topic")
        tool_frame, stiffness_topic = self.setting("tool_frame"), self.setting("stiffness_topic")
        self._timeout = timeout = self.setting("timeout")
        self.claim_name()
        self._arm = ArmMonitor(self)
        self._guiding = Guiding(self, self._arm.fault)
        self._frees_arm = not topic  # Another topic's arm is left to whoever controls it.
        self._source = (
            TopicSource(self, topic, timeout, tool_frame)
            if topic
            else ControllerSource(self, timeout, self._arm)
        )
        self._widths = WidthSource(self, self._timeout)
        self._stiffness = StiffnessSource(self, stiffness_topic, timeout)
        self._flag = RecordingFlag(self)
        self._phase = RecorderState.IDLE
        self._recording: Recording | None = None  # From `start` until `stop` has reported on it.
        self._problems: list[str] = []
        self._last_kept: Path | None = None

        in_turn = MutuallyExclusiveCallbackGroup()
        self.offer(Free, names.FREE, self._free, in_turn)
        self.offer(StartRecording, names.START_RECORDING, self._start, in_turn)
        self.offer(StopRecording, names.STOP_RECORDING, self._stop, in_turn)
        self.offer(Trigger, names.DISCARD_LAST, self._discard_last, in_turn)

    async def wind_down(self) -> None:
        await self.until(lambda: self._phase is RecorderState.IDLE)

    async def _free(self, request: Free.Request) -> Free.Response:
        await self._arm.undriven(self._timeout)
        warnings = await self._guiding.begin(self._timeout)
        message = " ".join(["The arm is free.", *warnings])
        return Free.Response(success=True, message=message, warnings=warnings)

    async def _start(self, request: StartRecording.Request) -> StartRecording.Response:
        name = check_name(request.name)
        if self._phase is not RecorderState.IDLE and self._recording:
            raise SdsrmError(f"{self._recording.path} is being recorded. Stop that first.")
        self._phase = RecorderState.STARTING
        try:
            recording, warnings = await self._begin(name)
        except Exception:
            self._phase = RecorderState.IDLE
            raise
        self._phase, self._recording, self._problems = RecorderState.RECORDING, recording, []
        self._flag.show(name)
        self.executor.create_task(self._record, recording)
        warnings = [each for each in (*warnings, self._widths.warning) if each]
        message = " ".join([f"Recording to {recording.path}.", *warnings])
        self.get_logger().info(message)
        return StartRecording.Response(
            success=True, message=message, path=str(recording.path), warnings=warnings
        )

    async def _begin(self, name: str) -> tuple[Recording, list[str]]:
        """Gives the controller's warnings too."""
        width = await self._widths.prepare()
        frames = await self._source.prepare()
        await self._stiffness.prepare(base_frame=frames[0])
        if self.closing:
            raise SdsrmError("The recorder is shutting down.")
        # The file comes first, so that the arm is not freed in vain.
        path = self._library.new_recording(name)
        recording = Recording(path, *frames, self._timeout, width, self._stiffness.halves)
        try:
            warnings = await self._guiding.begin(self._timeout) if self._frees_arm else []
        except Exception:
            recording.close()
            raise
        self._source.skip_backlog()
        return recording, warnings

    async def _record(self, recording: Recording) -> None:
        try:
            await self._write(recording)
        except Exception as error:
            self._note(error, "The recording was cut short. ")
        self._phase = RecorderState.STOPPING
        await self._hold()
        try:
            recording.close()
        except Exception as error:
            self._note(error)
        self._last_kept = None if recording.is_empty else recording.path
        self._phase = RecorderState.IDLE
        self._flag.show("")

    async def _write(self, recording: Recording) -> None:
        while self._phase is RecorderState.RECORDING and not self.closing:
            await self.pause()
            recording.width, recording.stiffnesses = self._widths.latest(), self._stiffness.latest()
            for sample, received in self._source.samples():
                recording.add(sample, received)
            self._source.check_fault()
            if recording.silence > self._timeout and recording.last_problem:
                raise SdsrmError(
                    f"The poses on {self._source.topic} are not valid. {recording.last_problem}"
                )
            if recording.silence > self._timeout:
                raise SdsrmError(
                    f"Poses stopped arriving on {self._source.topic}. Check the driver."
                )

    async def _stop(self, request: StopRecording.Request) -> StopRecording.Response:
        if self._phase is RecorderState.RECORDING:
            self._phase = RecorderState.STOPPING
        await self.until(lambda: self._phase is RecorderState.IDLE)
        recording, self._recording = self._recording, None
        if recording is None:
            # An earlier recorder may have died and left the arm free.
            self._problems = ["Nothing is being recorded."]
            await self._hold()
            return StopRecording.Response(message=" ".join(self._problems))

        news = self._keep_or_discard(recording, request.discard)
        response = StopRecording.Response(
            success=not self._problems,
            message=" ".join([*self._problems, news]),
            path=str(self._last_kept or ""),
            samples=recording.samples,
            duration=recording.duration,
        )
        self.get_logger().info(response.message)
        return response

    def _keep_or_discard(self, recording: Recording, discard: bool) -> str:
        if discard:
            try:
                return self._discard() if self._last_kept else "Discarded."
            except SdsrmError as error:
                self._note(error)
        elif recording.is_empty:
            cause = "" if self._problems else recording.last_problem
            self._problems.append(f"Fewer than two valid poses came. {cause}".strip())
            return "Nothing was kept."
        news = f"Kept {recording.samples} poses, {recording.duration:.1f} s, in {recording.path}."
        if recording.skipped:
            news += f" Left out {recording.skipped} that were not valid."
        return " ".join(filter(None, [news, self._widths.warning, self._stiffness.warning]))

    def _discard_last(self, request: Trigger.Request) -> Trigger.Response:
        if self._phase is not RecorderState.IDLE:
            raise SdsrmError("A recording is under way. To discard it, stop with discard.")
        return Trigger.Response(success=True, message=self._discard())

    def _discard(self) -> str:
        if self._last_kept is None:
            raise SdsrmError("There is no last recording to discard.")
        path = self._library.discard(self._last_kept)
        self._last_kept = None
        return f"Discarded, as {path}."

    async def _hold(self) -> None:
        try:
            if self._frees_arm:
                await self._guiding.end(self._timeout)
        except Exception as error:
            self._note(error)

    def _note(self, error: Exception, preface: str = "") -> None:
        """Keep a problem for the answer of `stop`."""
        problem = preface + (str(error) if isinstance(error, SdsrmError) else self.explain(error))
        self.get_logger().error(problem)
        self._problems.append(problem)
