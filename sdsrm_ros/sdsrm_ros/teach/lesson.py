"""What each key does."""

import contextlib
import sys
from collections.abc import Callable
from typing import Any

from sdsrm_core import SdsrmError
from sdsrm_ros import names
from sdsrm_ros.client import ActiveGoal, Client, require_success
from sdsrm_ros.recording_flag import RecordingWatch
from sdsrm_ros.teach.keyboard import END_OF_INPUT, Keyboard

HELP = """\
  r  record: the arm goes limp     g  guide without recording, to reach the start
  s  stop, keep, and hold          t  train on all recordings
  d  discard this or the last one  x  run the skill; any other key stops it
  q  quit                          (space works like s)"""
_KEY_PERIOD = 0.02  # s


def say(text: str, end: str = "\n") -> None:
    with contextlib.suppress(OSError):  # A closed terminal must not keep the arm from stopping.
        sys.stdout.write(f"\r\x1b[K{text}{end}")
        sys.stdout.flush()


class Lesson:
    """Teaches one skill. However it ends, it leaves the arm holding."""

    def __init__(
        self,
        client: Client,
        keyboard: Keyboard,
        must_stop: Callable[[], bool],
        name: str,
        speed: float,
    ) -> None:
        self._client, self._keyboard, self._must_stop = client, keyboard, must_stop
        self._name, self._speed = name, speed
        self._recorder = RecordingWatch(client.node)
        self._recording = self._guiding = self._can_discard = False

    def give(self) -> None:
        actions = {
            "r": self._record,
            "s": self._stop,
            " ": self._stop,
            "d": self._discard,
            "g": self._guide,
            "t": self._train,
            "x": self._run,
        }
        say(f"Teaching {self._name!r}.\n{HELP}")
        try:
            while not self._must_stop() and (key := self._next_key()) not in ("q", END_OF_INPUT):
                if self._recording and not self._recorder.name:
                    say("\aThe recording has ended by itself.")
                    self._attempt(self._stop)
                elif key:
                    self._attempt(actions.get(key, lambda: HELP))
        finally:
            if self._recording or self._guiding:
                self._attempt(self._stop)

    def _next_key(self) -> str:
        self._client.spin(_KEY_PERIOD)
        return self._keyboard.read()

    def _attempt(self, action: Callable[[], str]) -> None:
        try:
            news = action()
        except SdsrmError as error:
            news = f"\a{error}"
        self._keyboard.forget()
        say(news)

    def _record(self) -> str:
        require_success(self._client.start_recording(self._name))
        self._recording, self._guiding = True, False
        self._client.wait_for(lambda: self._recorder.name, names.RECORDING)
        return "Recording. Guide the arm, then press s."

    def _stop(self, discard: bool = False) -> str:
        if not (self._recording or self._recorder.name):
            return self._hold()
        self._recording = self._can_discard = False
        held = ""
        # The recorder may have died. If it lives, it tries this too and reports a failure.
        if self._client.is_served(names.SET_GUIDING):
            with contextlib.suppress(SdsrmError):
                held = self._hold()
        try:
            response = self._client.stop_recording(discard)
            self._can_discard = bool(response.path)
            return f"{held} {require_success(response).message}".strip()
        except SdsrmError as error:
            raise SdsrmError(f"{held} {error}".strip()) from error

    def _hold(self) -> str:
        require_success(self._client.set_guiding(False))
        self._guiding = False
        return "The arm holds."

    def _discard(self) -> str:
        if self._recording:
            return self._stop(discard=True)
        if not self._can_discard:
            return "There is no new recording to discard."
        self._can_discard = False
        return require_success(self._client.call(names.DISCARD_LAST)).message

    def _guide(self) -> str:
        self._guiding = True
        require_success(self._client.set_guiding(True))
        return "The arm is free. Press r to record, x to run, or s to hold."

    def _train(self) -> str:
        training = self._client.train(self._name)
        result = self._follow(training, names.TRAIN, "t", lambda feedback: feedback.stage)
        return "\n".join([result.message, *(f"Warning: {text}" for text in result.warnings)])

    def _run(self) -> str:
        if self._guiding and not self._recording:
            self._hold()
        run = self._client.execute(self._name, speed=self._speed)
        return self._follow(run, names.EXECUTE, "x", _describe_run).message

    def _follow(
        self, goal: ActiveGoal, action: str, own_key: str, describe: Callable[[Any], str]
    ) -> Any:
        """Show feedback until the end. The key that began it may repeat, so it does not cancel."""
        shown = None
        while not goal.done:
            if self._next_key().strip(own_key) or self._must_stop():
                goal.cancel()
                break
            if not self._client.is_served(action):
                raise SdsrmError(f"{action} has gone away. Start its node again.")
            if goal.feedback is not shown:
                shown = goal.feedback
                say(describe(shown), end="")
        return require_success(goal.result())


def _describe_run(feedback: Any) -> str:
    held = ", waiting for the arm to be let go" if feedback.waiting else ""
    return f"Running: {feedback.progress:.0%}, {1000 * feedback.position_error:.0f} mm to go{held}"
