"""The recorder's services."""

import contextlib
from pathlib import Path

from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from std_srvs.srv import Trigger

from sdsrm_core import SdsrmError
from sdsrm_core.errors import require_positive
from sdsrm_msgs.srv import StartRecording, StopRecording
from sdsrm_ros import names
from sdsrm_ros.library import Library, check_name
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.recorder.recording import Recording
from sdsrm_ros.recorder.sources import ControllerSource, TopicSource
from sdsrm_ros.recording_flag import RecordingFlag


class Recorder(SdsrmNode):
    """Frees the arm, writes its poses, and makes it hold again. It takes one request at a time."""

    def __init__(self) -> None:
        super().__init__("sdsrm_recorder")
        self._library = Library(self)
        topic = self.setting("pose_topic", "", "A PoseStamped topic to record instead of the arm.")
        tool_frame = self.setting("tool_frame", "", "The frame whose pose is on pose_topic.")
        timeout = self.setting("timeout", 2.0, "Seconds to wait for a pose or for the controller.")
        self._timeout = require_positive("timeout", timeout)
        self._source = (
            TopicSource(self, topic, timeout, tool_frame)
            if topic
            else ControllerSource(self, timeout)
        )
        self._flag = RecordingFlag(self)
        self._recording: Recording | None = None  # From `start` until `stop` has reported on it.
        self._writing = False
        self._stop_requested = False
        self._starting = False
        self._problems: list[str] = []
        self._last_kept: Path | None = None

        in_turn = MutuallyExclusiveCallbackGroup()
        for service, name, callback in (
            (StartRecording, names.START_RECORDING, self._start),
            (StopRecording, names.STOP_RECORDING, self._stop),
            (Trigger, names.DISCARD_LAST, self._discard_last),
        ):
            self.create_service(service, name, callback, callback_group=in_turn)

    async def wind_down(self) -> None:
        await self.until(lambda: not (self._starting or self._writing))

    async def _start(self, request: StartRecording.Request, _: object) -> StartRecording.Response:
        self._starting = True
        try:
            recording = await self._begin(check_name(request.name))
        except SdsrmError as error:
            self.get_logger().warning(str(error))
            return StartRecording.Response(message=str(error))
        finally:
            self._starting = False
        self._recording, self._problems = recording, []
        self._writing, self._stop_requested = True, False
        self._flag.show(request.name)
        self.executor.create_task(self._write, recording)
        message = f"Recording to {recording.path}."
        self.get_logger().info(message)
        return StartRecording.Response(success=True, message=message, path=str(recording.path))

    async def _begin(self, name: str) -> Recording:
        if self._writing and self._recording:
            raise SdsrmError(f"{self._recording.path} is being recorded. Stop that first.")
        frames = await self._source.prepare()
        if self.closing:
            raise SdsrmError("The recorder is shutting down.")
        # The file comes first, so that the arm is not freed in vain.
        recording = Recording(self._library.new_recording(name), *frames, self._timeout)
        try:
            await self._source.set_guiding(True)
        except SdsrmError:
            # A controller that is only slow would free the arm later, with nobody expecting it.
            with contextlib.suppress(SdsrmError):
                await self._source.set_guiding(False)
            recording.close()
            raise
        self._source.skip_backlog()
        return recording

    async def _write(self, recording: Recording) -> None:
        try:
            while not (self._stop_requested or self.closing):
                await self.pause()
                for sample, received in self._source.samples():
                    recording.add(sample, received)
                if recording.silence > self._timeout:
                    raise SdsrmError(
                        f"Poses stopped arriving on {self._source.topic}. Check the driver."
                    )
        except SdsrmError as error:
            self._note(f"The recording was cut short. {error}")
        finally:
            await self._hold()
            try:
                recording.close()
            except SdsrmError as error:
                self._note(str(error))
            self._last_kept = None if recording.is_empty else recording.path
            self._flag.show("")
            self._writing = False

    async def _stop(self, request: StopRecording.Request, _: object) -> StopRecording.Response:
        self._stop_requested = True
        await self.until(lambda: not self._writing)
        recording, self._recording = self._recording, None
        if recording is None:
            # An earlier recorder may have died and left the arm free.
            self._problems = ["Nothing is being recorded."]
            await self._hold()
            return StopRecording.Response(message=" ".join(self._problems))

        news = f"Kept {recording.samples} poses, {recording.duration:.1f} s, in {recording.path}."
        if recording.skipped:
            news += f" Left out {recording.skipped} that were not valid."
        if request.discard:
            try:
                news = self._discard() if self._last_kept else "Discarded."
            except SdsrmError as error:
                self._note(str(error))
        elif recording.is_empty:
            news = "Nothing was kept."
            self._note("Fewer than two poses came.")
        response = StopRecording.Response(
            success=not self._problems,
            message=" ".join([*self._problems, news]),
            path=str(self._last_kept or ""),
            samples=recording.samples,
            duration=recording.duration,
        )
        self.get_logger().info(response.message)
        return response

    def _discard_last(self, request: Trigger.Request, _: object) -> Trigger.Response:
        try:
            if self._writing:
                raise SdsrmError("A recording is under way. To discard it, stop with discard.")
            return Trigger.Response(success=True, message=self._discard())
        except SdsrmError as error:
            return Trigger.Response(message=str(error))

    def _discard(self) -> str:
        if self._last_kept is None:
            raise SdsrmError("There is no last recording to discard.")
        path = self._library.discard(self._last_kept)
        self._last_kept = None
        return f"Discarded, as {path}."

    async def _hold(self) -> None:
        try:
            await self._source.set_guiding(False)
        except SdsrmError as error:
            self._note(str(error))

    def _note(self, problem: str) -> None:
        self.get_logger().error(problem)
        self._problems.append(problem)
