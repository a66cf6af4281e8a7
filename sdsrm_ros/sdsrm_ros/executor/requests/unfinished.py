"""The skill and the job that last ended early, so that each can go on."""

import contextlib
from collections.abc import Callable
from typing import NamedTuple

from sdsrm_core import Job, Pose, SdsrmError, Skill
from sdsrm_core.motion.running.place import Place
from sdsrm_msgs.msg import UnfinishedRun
from sdsrm_ros import names
from sdsrm_ros.executor.goals.owner import Source
from sdsrm_ros.library import Library
from sdsrm_ros.node import SdsrmNode

Kind = type[Skill] | type[Job]


class Interruption(NamedTuple):
    """A run that has ended early. `message` has its name and its step.

    Attributes:
        taught, given: Its taught goals by step, and those that it had in their place.
        place: Where the motion under way has stopped.
        source: Of a skill's goal.
        ended_at: In seconds. `Unfinished.note` fills it in.
    """

    message: UnfinishedRun
    speed: float
    taught: dict[str, Pose]
    given: dict[str, Pose]
    place: Place
    source: Source = Source.TAUGHT
    ended_at: float = 0.0


def taught_goals(trained: Skill | Job) -> dict[str, Pose]:
    """By step. A skill's one step has no name."""
    return trained.goals if isinstance(trained, Job) else {"": trained.goal}


class Unfinished:
    """Keeps one interruption of each kind, so that a skill in between does not cost a job its own.

    It publishes the later one whose skill or job is still stored as it ran.
    """

    def __init__(self, node: SdsrmNode, library: Library, clock: Callable[[], float]) -> None:
        self._library, self._clock = library, clock
        self._publisher = node.create_publisher(UnfinishedRun, names.UNFINISHED_RUN, names.LATCHED)
        self._kept: dict[Kind, Interruption] = {}  # The later one comes last.
        self._file_times: list[int] | None = None
        self.note(Job, None)  # It replaces what an earlier executor has published.

    def note(self, kind: Kind, interruption: Interruption | None) -> None:
        """A run of that `kind` has ended. None means that nothing is left of it."""
        self._kept.pop(kind, None)
        if interruption:
            self._kept[kind] = interruption._replace(ended_at=self._clock())
        self._file_times = None
        self._publish(list(self._kept.values()))

    def find(self, name: str, trained: Skill | Job) -> Interruption | None:
        kept = self._kept.get(type(trained))
        is_its = kept and kept.message.name == name and kept.taught == taught_goals(trained)
        return kept if is_its else None

    def of(self, name: str, trained: Skill | Job) -> Interruption:
        if kept := self.find(name, trained):
            return kept
        cure = "Give from_step and the goals" if isinstance(trained, Job) else "Run it plainly"
        raise SdsrmError(
            f"This executor has no unfinished run of {name!r} as it now is, so there is "
            f"nothing to go on with. {cure} instead."
        )

    def check_age(self, interruption: Interruption, goals: str, lifetime: float) -> None:
        """Refuse to go on to its `goals`, given in words, since objects may have moved by now."""
        if (age := self._clock() - interruption.ended_at) > lifetime:
            raise SdsrmError(
                f"The run ended {age:.0f} s ago, over goal_lifetime. To go on, give {goals} again."
            )

    def check_files(self) -> None:
        """Between runs: what was removed, or trained to other goals, cannot go on."""
        file_times = [self._file_time(kind, kept.message.name) for kind, kept in self._kept.items()]
        if file_times and file_times != self._file_times:
            self._file_times = file_times
            self._publish(
                [kept for kind, kept in self._kept.items() if self._is_stored(kind, kept)]
            )

    def _file_time(self, kind: Kind, name: str) -> int:
        path = self._library.job_path(name) if kind is Job else self._library.skill_path(name)
        with contextlib.suppress(OSError):
            return path.stat().st_mtime_ns
        return 0

    def _is_stored(self, kind: Kind, interruption: Interruption) -> bool:
        name, library = interruption.message.name, self._library
        with contextlib.suppress(SdsrmError):
            trained = library.load_job(name) if kind is Job else library.load(name)
            return self.find(name, trained) is not None
        return False

    def _publish(self, interruptions: list[Interruption]) -> None:
        self._publisher.publish(interruptions[-1].message if interruptions else UnfinishedRun())
