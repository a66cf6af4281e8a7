"""Teaching a task, and what comes of performing it."""

import warnings
from dataclasses import dataclass
from typing import Generic, TypeVar

from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.job import Job
from sdsrm_core.sim.figures import Figure
from sdsrm_core.sim.pictures.clip import Clip
from sdsrm_core.sim.run import RunLog
from sdsrm_core.sim.tasks.task import Rig, Task
from sdsrm_core.sim.trajectory import OnProgress
from sdsrm_core.skill.skill import Skill
from sdsrm_core.skill.training import train

_Trained = TypeVar("_Trained", bound=Skill | Job, covariant=True)


@dataclass(frozen=True, eq=False)
class Lesson(Generic[_Trained]):
    """The `recordings` of a task, `clips` of their making, and what was `trained` on them."""

    recordings: tuple[Demonstration, ...]
    clips: tuple[Clip, ...]
    trained: _Trained


@dataclass(frozen=True, eq=False)
class TaskResult:
    """A task that was taught, trained and performed. `summary` says in a few sentences how."""

    name: str
    summary: str
    lesson: Lesson[Skill | Job]
    runs: tuple[RunLog, ...]
    figures: tuple[Figure, ...]

    @property
    def met(self) -> bool:
        """Whether every figure is within its limit."""
        return all(figure.met for figure in self.figures)


def teach(task: Task, stiffness: str, rig: Rig, on_progress: OnProgress) -> Lesson[Skill]:
    """Record one demonstration from each of the task's starts, and train on them."""
    recordings, clips = [], []
    for number in range(len(task.starts)):
        on_progress("Teaching by hand", number / len(task.starts))
        clips.append(Clip(f"Demonstration {number + 1}", task.scene))
        recordings.append(task.demonstrate(number, clip=clips[-1], **rig._asdict()))
    on_progress("Training", 0.0)
    with warnings.catch_warnings():
        # The teacher takes different ways on purpose, to show where the arm may be soft.
        warnings.filterwarnings("ignore", "The demonstrations take different ways")
        skill = train(recordings, stiffness=stiffness)
    return Lesson(tuple(recordings), tuple(clips), skill)
