"""What each key does."""

import enum
from collections.abc import Callable
from typing import Any

from sdsrm_core import SdsrmError
from sdsrm_core.job.hand import DEFAULT_FORCE
from sdsrm_msgs.action import MoveHand, RunJob
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.arm import TRACKING_LINGERS, FaultWatch, compensates_payload
from sdsrm_ros.client import ActiveGoal, Client, require_success
from sdsrm_ros.conversions import read_seconds
from sdsrm_ros.recording_flag import RecordingWatch
from sdsrm_ros.stopwatch import Stopwatch
from sdsrm_ros.teach.keyboard import END_OF_INPUT, Keyboard, has_stop_key
from sdsrm_ros.teach.recordings import Recordings
from sdsrm_ros.teach.screen import (
    CALIBRATION_QUESTION,
    HELP,
    HOMING_QUESTION,
    OPENING_QUESTION,
    describe_calibration,
    describe_job,
    describe_run,
    describe_scale,
    say,
    show_progress,
    with_warnings,
)

_KEY_PERIOD = 0.02  # s between looks at the keyboard
_QUIT_KEYS = ("q", END_OF_INPUT)
_SCALABLE = names.EXECUTE, names.MOVE_TO, names.RUN_JOB
# Each key has one meaning, so that one that repeats does not undo itself.
_SCALE_KEYS = {"0": 0.0, "1": 0.25, "2": 0.5, "3": 0.75, "4": 1.0}
_Outcome = RunJob.Result
_EMPTY_HANDED = _Outcome.ARRIVED, _Outcome.GRASP_FAILED, _Outcome.OBJECT_LOST


class Activity(enum.Enum):
    """What this terminal has asked of the arm, and so has to undo when it ends."""

    IDLE = enum.auto()
    GUIDING = enum.auto()
    RECORDING = enum.auto()


class KeyControls:
    """Teaches one skill or job. However it ends, it leaves the arm holding."""

    def __init__(
        self,
        client: Client,
        keyboard: Keyboard,
        must_stop: Callable[[], bool],
        name: str,
        running: dict[str, Any],
        training: dict[str, Any],
    ) -> None:
        """`running` and `training` are fields for the goals of those actions."""
        self._client, self._keyboard, self._must_stop = client, keyboard, must_stop
        self._name, self._running, self._training = name, running, training
        self._recorder = RecordingWatch(client.node)
        self._fault = FaultWatch(client.node)
        self._recordings = Recordings(client, name)
        self._activity = Activity.IDLE
        self._is_quitting = False
        self._may_carry = False  # Whether a job has ended early, perhaps with its object.
        self._actions: dict[str, Callable[[], str]] = {
            "r": self._record,
            "d": self._discard,
            "g": self._guide,
            "t": self._train,
            "x": lambda: self._run("x"),
            "p": self._preview,
            "b": self._go_back,
            "n": lambda: self._run("n", go_on=True),
            "k": lambda: self._move_hand("k", MoveHand.Goal.CLOSE),
            "o": self._open_hand,
            "m": self._home_hand,
            "c": self._calibrate,
            "l": self._recordings.listing,
            "a": lambda: self._recordings.ask_and_set_aside(self._next_keys_of_answer),
        }

    def serve(self) -> None:
        self._attempt(lambda: f"Teaching {self._name!r}.{self._recordings.first_status()}\n{HELP}")
        try:
            while not (self._must_stop() or self._is_quitting):
                self._act_on(self._next_keys())
        finally:
            if self._activity is not Activity.IDLE:
                self._attempt(self._stop)

    def _act_on(self, keys: str) -> None:
        key = "".join(dict.fromkeys(keys))  # A key that repeats counts once.
        if has_stop_key(key):
            self._attempt(self._stop)
        elif key in _QUIT_KEYS:
            self._is_quitting = True
        elif self._activity is Activity.RECORDING and not self._recorder.name:
            say("\aThe recording has ended by itself.")
            self._attempt(self._stop)
            self._attempt(lambda: self._recordings.report(self._client.stop_recording()))
        elif key:
            self._attempt(self._actions.get(key, lambda: HELP))

    def _next_keys(self) -> str:
        self._client.spin(_KEY_PERIOD)
        return self._keyboard.read()

    def _next_keys_of_answer(self) -> str:
        keys = END_OF_INPUT if self._must_stop() else self._next_keys()
        if has_stop_key(keys):
            self._attempt(self._stop)
        return keys

    def _attempt(self, action: Callable[[], str]) -> None:
        try:
            news = action()
        except SdsrmError as error:
            news = f"\a{error}"
        self._keyboard.forget()
        say(news)

    def _record(self) -> str:
        warnings = require_success(self._client.start_recording(self._name)).warnings
        self._activity = Activity.RECORDING
        self._client.wait_for(lambda: self._recorder.name, names.RECORDING)
        return with_warnings("Recording. Guide the arm, then press s.", *warnings)

    def _stop(self, discard: bool = False) -> str:
        if was_recording := self._activity is Activity.RECORDING:
            self._activity = Activity.IDLE
        answer = self._client.hold(discard)
        if answer.success:
            self._activity = Activity.IDLE
        return self._recordings.report(answer) if was_recording else _message(answer)

    def _discard(self) -> str:
        if self._activity is Activity.RECORDING:
            return self._stop(discard=True)
        return self._recordings.discard_last()

    def _guide(self) -> str:
        if (earlier := self._activity) is Activity.IDLE:
            self._activity = Activity.GUIDING  # The arm may be freed even if the answer is lost.
        if not (answer := self._client.free()).success:
            self._activity = earlier
            raise SdsrmError(answer.message)
        news = "The arm is free. Press r to record, x to run, or s to hold."
        return with_warnings(news, *answer.warnings)

    def _train(self) -> str:
        training = self._client.train(self._name, kind="auto", **self._training)
        result = self._follow(training, names.TRAIN, "t", lambda feedback: feedback.stage)
        return with_warnings(_message(result), *result.warnings)

    def _run(self, key: str, go_on: bool = False) -> str:
        self._take_arm_back()
        if self._recordings.is_job():
            result = self._run_job(key, go_on)
        else:
            run = self._client.execute(self._name, go_on=go_on, **self._running)
            result = self._follow(run, names.EXECUTE, key, describe_run)
        has_begun = getattr(result, "step", "") or getattr(result, "goal_source", "")
        if has_begun and not result.success:
            result.message += " Press n to go on from there."
        return _message(result)

    def _run_job(self, key: str, go_on: bool) -> Any:
        run = self._client.run_job(self._name, go_on=go_on, **self._running)
        carried, self._may_carry = self._may_carry, True
        result = self._follow(run, names.RUN_JOB, key, describe_job)
        is_refused = result.outcome == _Outcome.REJECTED
        self._may_carry = carried if is_refused else result.outcome not in _EMPTY_HANDED
        return result

    def _preview(self) -> str:
        plan = self._client.plan_job if self._recordings.is_job() else self._client.plan
        self._take_arm_back()
        return _message(plan(self._name, speed=self._running["speed"]))

    def _go_back(self) -> str:
        self._take_arm_back()
        options = self._running | {"speed": min(self._running["speed"], 1.0)}
        move = self._client.move_to(self._name, **options)
        return _message(self._follow(move, names.MOVE_TO, "b", describe_run))

    def _calibrate(self) -> str:
        self._take_arm_back()
        if not self._confirms(CALIBRATION_QUESTION, "c"):
            return "The arm was not calibrated."
        calibration = self._client.calibrate()
        return _message(self._follow(calibration, names.CALIBRATE, "y", describe_calibration))

    def _move_hand(self, key: str, command: int) -> str:
        self._require_no_run()
        goal = self._client.move_hand(command, force=self._training["force"] or DEFAULT_FORCE)
        return _message(self._follow(goal, names.MOVE_HAND, key, str))

    def _open_hand(self) -> str:
        """The key that has braked a job must not, pressed once more, drop its object."""
        self._require_no_run()
        may_drop = self._activity is Activity.IDLE and (
            self._may_carry or self._fault.text or compensates_payload(self._client.state())
        )
        if may_drop and not self._confirms(OPENING_QUESTION, "o"):
            return "The hand stays as it is."
        news = self._move_hand("oy", MoveHand.Goal.OPEN)
        self._may_carry = False
        return news

    def _require_no_run(self) -> None:
        """Another caller's run may carry something. One that has just ended is waited out."""
        if self._fault.text:  # An arm that has stopped sends no state.
            return
        waited = Stopwatch(lambda: read_seconds(self._client.state().header.stamp))
        while self._client.state().mode == ImpedanceState.TRACKING:
            if waited.elapsed > TRACKING_LINGERS:
                raise SdsrmError("The arm is moving, and may carry something. Press s to stop it.")

    def _home_hand(self) -> str:
        if self._activity is Activity.RECORDING:
            return "Homing would be recorded as a grasp. Stop the recording first."
        if not self._confirms(HOMING_QUESTION, "m"):
            return "The hand was not homed."
        return self._move_hand("y", MoveHand.Goal.HOME)

    def _confirms(self, question: str, own_key: str) -> bool:
        self._keyboard.forget()
        say(question)
        while not (answer := self._next_keys_of_answer().strip(own_key)):  # That key may repeat.
            pass
        return set(answer) == {"y"}

    def _take_arm_back(self) -> None:
        if self._activity is Activity.GUIDING:
            require_success(self._client.set_guiding(False))
            self._activity = Activity.IDLE

    def _follow(
        self, goal: ActiveGoal, action: str, own_key: str, describe: Callable[[Any], str]
    ) -> Any:
        """Show feedback until the end. The key that began it may repeat, so it does not cancel."""
        shown = None
        while not goal.done:
            keys = self._next_keys().strip(own_key)
            if action in _SCALABLE and keys and set(keys) <= _SCALE_KEYS.keys():
                self._change_scale(keys[-1])
            elif keys or self._must_stop():
                goal.cancel()
                self._is_quitting = keys[-1:] in _QUIT_KEYS
                if has_stop_key(keys):
                    self._attempt(self._stop)
                break
            if not self._client.is_served(action):
                goal.give_up()
                raise SdsrmError(f"{action} has gone away. Start its node again.")
            if goal.feedback is not shown:
                shown = goal.feedback
                show_progress(describe(shown) + describe_scale(self._client.speed_scale))
        return goal.result()

    def _change_scale(self, key: str) -> None:
        """If that fails, the person may believe that the arm pauses, so the run is stopped."""
        try:
            require_success(self._client.set_speed_scale(_SCALE_KEYS[key]))
        except SdsrmError:
            self._client.brake()


def _message(answer: Any) -> str:
    """The words of a node's answer. Those of a refusal are raised."""
    return str(require_success(answer).message)
