"""The recordings of the skill that is being taught."""

import contextlib
from collections.abc import Callable

from sdsrm_core import SdsrmError
from sdsrm_core.job.reading import SUFFIX
from sdsrm_msgs.msg import SkillInfo
from sdsrm_msgs.srv import Hold, StopRecording
from sdsrm_ros import names, skill_text
from sdsrm_ros.client import Client, require_success
from sdsrm_ros.teach.screen import say

_DISCOVERY_TIME = 1.0  # s that the greeting waits for the trainer
_SLOW_DISCOVERY_TIME = 5.0  # s that the first run waits for it, to tell a job from a skill
_ENTER = "\r\n"
_BACKSPACE = "\x7f\b"


class Recordings:
    """Each method gives the words to show."""

    def __init__(self, client: Client, name: str) -> None:
        self._client, self._name = client, name
        self._has_sought_trainer = False
        self._last_kept = ""  # Only this terminal's own recording is discarded by a single key.

    def status(self) -> str:
        """A further line with the number of recordings, or "" where there is no trainer to ask."""
        with contextlib.suppress(SdsrmError):
            if self._client.is_served(names.LIST_SKILLS):
                return "\n" + skill_text.summary(self._info())
        return ""

    def first_status(self) -> str:
        self._await_trainer(_DISCOVERY_TIME)
        return self.status()

    def is_job(self) -> bool:
        """Without a trainer to ask, the name is taken for a skill's."""
        if not self._has_sought_trainer:
            self._has_sought_trainer = True
            self._await_trainer(_SLOW_DISCOVERY_TIME)
        return self._client.is_served(names.LIST_SKILLS) and self._info().path.endswith(SUFFIX)

    def listing(self) -> str:
        return skill_text.listing(self._info())

    def report(self, answer: Hold.Response | StopRecording.Response) -> str:
        """For the answer of a call that has ended a recording."""
        self._last_kept = answer.path
        return ("" if answer.success else "\a") + answer.message + self.status()

    def discard_last(self) -> str:
        if not self._last_kept:
            return "There is no new recording to discard. Press a to set an older one aside."
        self._last_kept = ""
        return require_success(self._client.call(names.DISCARD_LAST)).message + self.status()

    def ask_and_set_aside(self, next_keys: Callable[[], str]) -> str:
        info = self._info()
        files = dict(enumerate(skill_text.files(info), start=1))
        if not files:
            return "There are no recordings."
        say(skill_text.listing(info))
        file = files.get(_ask_number("Set aside or take back which? Number and Enter: ", next_keys))
        if file is None:
            return "Nothing was changed."
        change = self._client.set_aside if file in info.recording_files else self._client.restore
        return require_success(change(self._name, file)).message + self.status()

    def _await_trainer(self, seconds: float) -> None:
        client = self._client
        with contextlib.suppress(SdsrmError):
            client.wait_for(lambda: client.is_served(names.LIST_SKILLS), "it", seconds)

    def _info(self) -> SkillInfo:
        return self._client.skills().get(self._name, SkillInfo(name=self._name))


def _ask_number(question: str, next_keys: Callable[[], str]) -> int:
    """0 if the answer is anything else."""
    digits = ""
    say(question, end="")
    while True:
        for key in next_keys():
            if key in _ENTER:
                return int(digits or 0)
            if key not in _BACKSPACE and not key.isdecimal():
                return 0
            digits = digits[:-1] if key in _BACKSPACE else digits + key
            say(question + digits, end="")
