"""The job that last ended early, so that it can go on."""

import contextlib
from collections.abc import Callable
from typing import NamedTuple

from sdsrm_core import Job, Pose, SdsrmError
from sdsrm_msgs.msg import UnfinishedJob
from sdsrm_ros import names
from sdsrm_ros.library import Library
from sdsrm_ros.node import SdsrmNode


class Interruption(NamedTuple):
    """A job that has ended early. `message` has its name and its step.

    Attributes:
        taught, given: Its taught goals, and those that it had in their place.
    """

    message: UnfinishedJob
    speed: float
    taught: dict[str, Pose]
    given: dict[str, Pose]


class Unfinished:
    """Keeps the latest interruption, and publishes it while its job is stored as it ran."""

    def __init__(self, node: SdsrmNode, library: Library, clock: Callable[[], float]) -> None:
        self._library, self._clock = library, clock
        self._publisher = node.create_publisher(UnfinishedJob, names.UNFINISHED_JOB, names.LATCHED)
        self.note(None)  # It replaces what an earlier executor has published.

    @property
    def age(self) -> float:
        return self._clock() - self._ended_at

    def note(self, interruption: Interruption | None) -> None:
        self._latest, self._ended_at = interruption, self._clock()
        self._file_time: int | None = None
        self._publisher.publish(interruption.message if interruption else UnfinishedJob())

    def of(self, name: str, job: Job) -> Interruption:
        latest = self._latest
        if latest is None or latest.message.name != name or latest.taught != job.goals:
            raise SdsrmError(
                f"This executor has no unfinished run of {name!r} as it now is, so there is "
                "nothing to go on with. Give from_step and the goals instead."
            )
        return latest

    def check_file(self) -> None:
        """Between runs: a job that was removed, or trained to other goals, cannot go on."""
        if self._latest is None:
            return
        name, file_time = self._latest.message.name, 0
        with contextlib.suppress(OSError):
            file_time = self._library.job_path(name).stat().st_mtime_ns
        if file_time != self._file_time:
            self._file_time, message = file_time, UnfinishedJob()
            with contextlib.suppress(SdsrmError):
                message = self.of(name, self._library.load_job(name)).message
            self._publisher.publish(message)
